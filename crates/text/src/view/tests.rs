use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use smokejumper_post::BodyFormat::{Html, Markdown, Text, Wikitext};

use super::reading::Kind;
use super::*;
use crate::Disguise::{self, *};

fn post(format: BodyFormat, body: &str) -> Post {
    let mut post = Post::new(body);
    post.format = format;
    post
}

fn readings(body: &str, kind: Kind) -> Vec<String> {
    let mut texts = Vec::new();
    View::of(&post(Html, body), Field::Body)
        .unwrap()
        .each_reading(&mut |reading| {
            if reading.kind == kind {
                texts.push(reading.text.text().to_owned());
            }
        });
    texts
}

fn link_readings(post: &Post) -> Vec<String> {
    let mut urls = Vec::new();
    View::of(post, Field::Body)
        .unwrap()
        .each_link_reading(&mut |reading| urls.push(reading.url.to_owned()));
    urls
}

#[test]
fn disguises_in_text_are_undone() {
    let cases: &[(&str, &str, &[Disguise])] = &[
        (
            "𝐜𝐡𝐞𝐚𝐩 ｐｉｌｌｓ．ｔｅｓｔ ⓝⓞⓦ 🅱🅴🆃 ʟᴏᴀɴ ᵛⁱᵖ",
            "cheap pills.test now bet loan vip",
            &[StyledLetters],
        ),
        (
            "сasіnо СІALIS lοαn ɡɑme, or ΒᎬТ online",
            "casino CIALIS loan game, or BET online",
            &[LookAlikes],
        ),
        (
            "быстрый кpeдит и ceкс, зαрαбοτοκ",
            "быстрый кредит и секс, заработок",
            &[LookAlikes],
        ),
        ("ᴘᴀбᴏᴛᴀ", "работа", &[StyledLetters, LookAlikes]),
        ("a ᎠᎬᎪᏞ in ꓚꓮꓢꓧ", "a DEAL in CASH", &[LookAlikes]),
        ("🇧\u{200c}🇪\u{200c}🇹", "bet", &[LookAlikes, Invisibles]),
        (
            "lo\u{2060}a\u{e0041}n\u{200d}.test",
            "loan.test",
            &[Invisibles],
        ),
        (
            "l\u{351}\u{34a}o\u{301}an b\u{336}e\u{336}t",
            "loan bet",
            &[StackedMarks],
        ),
        (
            "ﬁx ﻻ ｶﾞｽ cafe\u{301} Vie\u{302}\u{323}t \u{1103}\u{1169} مـال",
            "fix لا ガス café Việt 도 مال",
            &[EquivalentLetters],
        ),
        (
            "<b>ja</b><x>ck<!-- - -->p&#111;<i>t</i>",
            "jackpot",
            &[Markup],
        ),
        (
            "a&nbsp;bb \t cc\r\ndd\u{3164}ee \u{200b} ff\u{3000}gg",
            "a bb cc dd ee ff gg",
            &[Spacing],
        ),
        (
            "“it’s” e\u{2011}mail",
            "\"it's\" e-mail",
            &[TypographicMarks],
        ),
        (
            "a c.a.s.h and b - e - t - s, 赌 场 代 开",
            "a cash and bets, 赌场代开",
            &[PartedLetters],
        ),
        (
            "с❤\u{fe0f}a❤\u{fe0f}s❤\u{fe0f}h",
            "cash",
            &[LookAlikes, Invisibles, PartedLetters],
        ),
        ("F R E E   B E T S", "FREE BETS", &[Spacing, PartedLetters]),
    ];
    for &(body, text, disguises) in cases {
        let post = post(Html, body);
        let view = View::of(&post, Field::Body).unwrap();
        assert_eq!(view.shown().text(), text);
        assert_eq!(
            view.shown().disguises_around(0..text.len()).to_vec(),
            disguises,
            "{body}"
        );
    }
}

#[test]
fn ordinary_writing_has_no_reading() {
    let cases = [
        "café, 1ª, x², x⁴, Brand™ and 5 µm",
        "сор and ροζ and kır and əli",
        "हिन्दी क़ ที่นี่ น้ำ ㅋㅋ և",
        "ᏣᎳᎩ ᎦᏬᏂᎯᏍᏗ ᎠᎴ",
        "你好，世界！用Python写",
        "I ❤\u{fe0f} 👩\u{200d}💻 🇩🇪🇫🇷",
        "<ul>\n<li>pay</li>\n<li><b>day</b></li></ul>",
        "pay&lt;b&gt;day, a—b \n \n and c",
        "A C E, then a, b, c, d, e; it's a b c",
        "B3T a55 12345 8a8e5 deadb3ef http://a.test/w4tch",
        "The end . It is a dot there. Net [.] nosuchsuffix",
    ];
    for body in cases {
        let post = post(Html, body);
        View::of(&post, Field::Body)
            .unwrap()
            .each_reading(&mut |reading| panic!("{reading:?}"));
    }
}

#[test]
fn the_source_keeps_its_tags_and_takes_the_other_guess() {
    assert_eq!(
        readings("<a>ja<b></b>ck pills<i>.</i>test</a>", Kind::Source),
        ["<a>jack pills.test</a>"]
    );
    assert_eq!(readings("ca\u{2800}sh сop", Kind::Source), ["cash сор"]);
    assert_eq!(readings("ca\u{2800}sh сop", Kind::Shown), ["ca sh cop"]);
}

#[test]
fn weak_disguises_have_readings_of_their_own() {
    let cases: &[(&str, &[&str])] = &[
        ("c4sh0ut", &["cashout"]),
        (
            "onl1ne s1ots",
            &["online siots", "onllne slots", "online slots"],
        ),
        ("3аработ0к", &["заработок", "еаработок"]),
        ("a.b dot com dot so-called", &["a.b.com dot so-called"]),
        (
            "a [DOT] b(.)c . org, hXXps[:]//d.test",
            &["a.b.c.org, https://d.test"],
        ),
    ];
    for (body, want) in cases {
        assert_eq!(readings(body, Kind::Weak), *want);
    }
}

#[test]
fn a_reader_finds_links_that_the_source_lacks() {
    let cases: &[(_, _, &[&str])] = &[
        (
            Text,
            "(WWW.a.test/b), see.www.c.test 请看ftp.d.test吧",
            &[
                "http://WWW.a.test/b",
                "http://www.c.test",
                "http://ftp.d.test",
            ],
        ),
        (
            Text,
            "a.com/b... so...c.co.uk:81/ [URL=\"d.test\"]",
            &["http://a.com/b", "http://c.co.uk:81/", "http://d.test"],
        ),
        (
            Text,
            "a.com b.py c.nosuchsuffix/d e/f.sh/g h.sh/i.sh www.j me@www.k.test",
            &[],
        ),
        (Text, "http://a.test/?b=www.c.test,d.com/e", &[]),
        (
            Text,
            "a[.]b.com/c hxxp://d[.]test/e",
            &["http://a.b.com/c", "http://d.test/e"],
        ),
        (Text, "ｈｔｔｐ://a.test", &["http://a.test"]),
        (
            Html,
            "http://a<b></b>b.test <code>www.c.test</code>",
            &["http://ab.test"],
        ),
        (
            Markdown,
            "www.a**b**.test `www.c.test`",
            &["http://www.ab.test"],
        ),
        (
            Wikitext,
            "www.a.test b.com/c <nowiki>http://d.test</nowiki> http://e''f''.test",
            &["http://ef.test"],
        ),
    ];
    for &(format, body, want) in cases {
        assert_eq!(link_readings(&post(format, body)), want, "{body}");
    }
    let mut on_forum = post(Markdown, "a.com, b.net and me@c.com");
    on_forum.linked_endings = Some("com|org".into());
    assert_eq!(link_readings(&on_forum), ["http://a.com"]);
}

#[test]
fn an_excerpt_has_the_places_and_ends_with_their_blocks() {
    let filler = "word ".repeat(200);
    let post = post(
        Html,
        &format!("<p>{filler}</p><p>pay <b>day</b></p><p>{filler}</p>"),
    );
    let mut excerpts = Vec::new();
    View::of(&post, Field::Body)
        .unwrap()
        .each_reading(&mut |reading| excerpts.push(reading.excerpt()));
    assert_eq!(excerpts, [Excerpt::Part("\n\npay day\n\n".into())]);
}

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "a", "b ", "cash", "1", "с", "𝐚", "ﬃ", "\u{301}", "\u{336}", "\u{200c}", "\u{2800}", "🇦", "赌", "。", "’", "ｶ", "ﾞ",
    " ", "\u{a0}", "\n", "\n\n", "\r", "\t", ".", "www.", ".com", " dot ", "[.]", "hxxp://", "http://", "/", "%41", "@", ",",
    "<b>", "</b>", "<p>", "<br>", "<code>", "</code>", "<a href=//a>", "</a>", "<!--", "-->", "<nowiki>", "</nowiki>", "<",
    "&amp;", "&#1;", "&", "*", "_", "`", "\\", "[", "]", "](", ")", "![", "> ", "|", "{{", "}}", "{|", "=", "''",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_form_leads_back_into_the_field_in_order(pieces in prop::collection::vec(select(PIECES), 0..32)) {
        let body = pieces.concat();
        for format in [Html, Markdown, Wikitext, Text] {
            let post = post(format, &body);
            let view = View::of(&post, Field::Body).unwrap();
            let check = |text: &Mapped<'_>| {
                let origins = Vec::from_iter(text.text().char_indices().map(|(at, c)| text.source_range(at..at + c.len_utf8())));
                assert!(origins.iter().all(|origin| body.get(origin.clone()).is_some()), "{text:?}");
                assert!(origins.is_sorted_by_key(|origin| origin.start), "{text:?}");
            };
            check(view.shown());
            view.each_reading(&mut |reading| {
                check(reading.text);
                reading.excerpt();
            });
            view.each_link_reading(&mut |reading| {
                assert!(body.get(reading.source.clone()).is_some() && !reading.disguises.is_empty(), "{reading:?}");
            });
            let page = view.page();
            let labels = page.anchors.iter().map(|anchor| &anchor.label);
            for range in labels.chain(&page.code).chain(&page.deep_quotes) {
                prop_assert!(page.text.text().get(range.clone()).is_some(), "{page:?}");
            }
        }
    }
}
