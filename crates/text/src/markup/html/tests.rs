use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;

fn describe(html: &str) -> Vec<String> {
    let describe_token = |Token { kind, span }| match kind {
        TokenKind::StartTag { name, addresses } => {
            let addresses = addresses.into_iter().map(|it| format!(" [{}]", &html[it]));
            format!("start {name}{}", addresses.collect::<String>())
        }
        TokenKind::EndTag { name } => format!("end {name}"),
        TokenKind::Comment => format!("comment {}", &html[span]),
        TokenKind::Text => format!("text {}", &html[span]),
        TokenKind::RawText => format!("raw {}", &html[span]),
    };
    tokens(html).map(describe_token).collect()
}

#[test]
fn boundaries_are_where_a_browser_puts_them() {
    let cases: &[(&str, &[&str])] = &[
        ("<P>é</P >", &["start P", "text é", "end P"]),
        (
            "<a href='1>2'SRC = \"'\" src=e/ href>",
            &["start a [1>2] ['] [e/]"],
        ),
        ("<a/href=x\"y>z", &["start a [x\"y]", "text z"]),
        ("<a =b \"c>d\">", &["start a", "text d\">"]),
        ("<br/><a href=>", &["start br", "start a"]),
        (
            "<form action=a><p action=b>",
            &["start form [a]", "start p"],
        ),
        ("</a b='>'>c", &["end a", "text c"]),
        (
            "1 < 2 <3 <é <<b></",
            &["text 1 < 2 <3 <é <", "start b", "text </"],
        ),
        ("<!-- <a> --!>x", &["comment <!-- <a> --!>", "text x"]),
        (
            "<!--><!---><!--!>-->",
            &["comment <!-->", "comment <!--->", "comment <!--!>-->"],
        ),
        (
            "<!x><?y></ z></>",
            &[
                "comment <!x>",
                "comment <?y>",
                "comment </ z>",
                "comment </>",
            ],
        ),
        (
            "<style><b></styles></STYLE>",
            &["start style", "raw <b></styles>", "end STYLE"],
        ),
        (
            "<script></script><b>",
            &["start script", "end script", "start b"],
        ),
        (
            "<plaintext></plaintext>",
            &["start plaintext", "raw </plaintext>"],
        ),
    ];
    for (html, want) in cases {
        assert_eq!(describe(html), *want, "{html}");
    }
}

#[test]
fn what_is_left_open_runs_to_the_end() {
    assert_eq!(describe("<a href=\"x> y"), ["start a [x> y]"]);
    assert_eq!(describe("<!-- <b>"), ["comment <!-- <b>"]);
    assert_eq!(describe("<title><b>"), ["start title", "raw <b>"]);
}

#[test]
fn raw_text_is_only_where_a_browser_has_it() {
    let cases = [
        ("<svg><title/></svg><a href=x>", true),
        ("<svg><style><a xlink:href=x>", true),
        ("<math><style><p><a href=x>", true),
        ("<svg><foreignObject><style><a href=x>", false),
        ("<svg><desc></desc><style><a href=x>", true),
        ("<math><mi><style><a href=x>", false),
        (
            "<math><annotation-xml encoding='TEXT/html'><style><a href=x>",
            false,
        ),
        ("<math><annotation-xml><style><a href=x>", true),
        ("<svg><font color=red><style><a href=x>", false),
        ("<svg><font><style><a href=x>", true),
        ("<svg/><style><a href=x>", false),
        ("<div><svg></div><style><a href=x>", false),
        ("<svg></div><style><a href=x>", true),
        ("<svg><![CDATA[><a href=x>]]>", false),
        ("<![CDATA[><a href=x>]]>", true),
        ("<noscript><!--</noscript><a href=x>", true),
        ("<script><!--<script></script><a href=x>", false),
    ];
    for (html, is_tag) in cases {
        assert_eq!(
            describe(html).contains(&"start a [x]".into()),
            is_tag,
            "{html}"
        );
    }
}

const PIECES: &[&str] = &[
    "<",
    ">",
    "</",
    "<a",
    "<!",
    "--",
    "!",
    "?",
    "/",
    "=",
    "\"",
    "'",
    " ",
    "b",
    "é",
    "<xmp>",
    "</xmp",
    "<a href=\"",
    " src=\"b\"",
    "\">",
    "</a>",
    "<svg>",
    "<script>",
    "</script>",
    "\r\n",
    "\r",
    "\0",
    "&",
    "&amp",
    "<![CDATA[",
    "]]>",
    "<!DOCTYPE",
    "<title>",
    "</title",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn tokens_cover_the_input_and_hold_their_attributes(
        pieces in prop::collection::vec(select(PIECES), 0..24),
    ) {
        let html = pieces.concat();
        let mut at = 0;
        for Token { kind, span } in tokens(&html) {
            prop_assert!(span.start == at && !span.is_empty() && html.is_char_boundary(span.end));
            at = span.end;
            if let TokenKind::StartTag { addresses, .. } = kind {
                for value in addresses {
                    prop_assert!(span.start < value.start && value.end <= span.end);
                    prop_assert!(html.get(value).is_some());
                }
            }
        }
        prop_assert_eq!(at, html.len());
        prop_assert!(tokens(&html).eq(standard::tokens_from(&html, 0)), "the short cut differs");
    }
}
