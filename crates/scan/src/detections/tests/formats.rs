//! Detections mean the same in every markup and kind of post.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;
use crate::BodyFormat::{Html, Markdown, Text, Wikitext};

#[test]
fn links_are_read_in_each_markup_and_never_in_code() {
    let cases = [
        (
            Html,
            "<a href='http://evil.test'>bank&#46;com</a>",
            "<pre>",
            "</pre>",
        ),
        (Markdown, "[*bank.com*](http://evil.test)", "`", "`"),
        (
            Markdown,
            "<a href='http://evil.test'>bank.com</a>",
            "\n```\n",
            "\n```",
        ),
        (
            Wikitext,
            "[http://evil.test ''bank.com'']",
            "<nowiki>",
            "</nowiki>",
        ),
        (Wikitext, "[//evil.test bank.com]", "\n ", "\n"),
    ];
    for (format, link, open_code, close_code) in cases {
        let post = written(Kind::Edit, format, &format!("Sé\u{ad}e {link} now"));
        assert_eq!(found("misleading-link", &post), Some(link));
        let post = written(
            Kind::Edit,
            format,
            &format!("See {open_code}{link}{close_code} now"),
        );
        assert_eq!(found("misleading-link", &post), None, "{link}");
    }
}

#[test]
fn images_are_read_in_each_markup() {
    for (format, image) in [
        (Html, "<IMG src=a>"),
        (Markdown, "![a](b)"),
        (Wikitext, "[[File:A.png|thumb"),
    ] {
        assert_eq!(
            found("any-image", &written(Kind::Edit, format, image)),
            Some(image)
        );
        assert_eq!(found("any-image", &written(Kind::Edit, Text, image)), None);
    }
}

#[test]
fn markup_is_not_taken_for_filler() {
    let defaults = Detections::new(&Settings::default());
    let cases = [
        (
            Markdown,
            "Sizes\n==============\n| a | b |\n|---|---|\n| 1 | 2 |",
        ),
        (
            Wikitext,
            "==== A ====\n{{stub}}\n[[B]], '''[[C]]''', [[D|d]]\n{|\n|-\n| a || b\n|}",
        ),
        (Wikitext, "#REDIRECT [[Internationalization]]"),
    ];
    for (format, body) in cases {
        assert_eq!(
            run(&defaults, &written(Kind::Edit, format, body)),
            [],
            "{body}"
        );
    }
}

#[test]
fn a_remark_may_be_excited() {
    let hit = |kind, format| {
        found(
            "repeating-characters",
            &written(kind, format, "wow!!!!!!!!!!!!"),
        )
        .is_some()
    };
    assert!(hit(Kind::Answer, Text) && hit(Kind::Post, Html));
    assert!(!hit(Kind::Comment, Html) && !hit(Kind::Post, Text));
}

#[test]
fn an_editor_answers_only_for_what_is_new() {
    let mut post = written(Kind::Edit, Wikitext, "Spam says \"buy Viagra\".");
    post.title = Some("1984".into());
    assert_eq!(found("numbers-only-title", &post), None);
    assert_eq!(found("pills-and-casinos", &post), Some("buy Viagra"));
    post.previous_body = Some("Spam syas \"buy Viagra\".".into());
    assert_eq!(found("pills-and-casinos", &post), None);
}

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "<a href=//a.test>", "</a>", "<p>", "<code>", "</code>", "<blockquote>", "</blockquote>", "<img>", "<", ">",
    "[", "]", "](//b.test)", "![", "[[File:", "[//c.test ", "''", "`", "*", "|", "> ", "\n", "\n\n", " ", "\t",
    "&amp;", "&", "\u{ad}", "\0", "é", "你", "🍆", "http://bit.ly/a", "://", "shopping.com", ".", "@", "a", "1",
    "keto max ", "800-555-", "[/url]", "\\", "aaaaaaaaaa", "[r]: //d.test\n", "[r]",
    "𝐚𝐛𝐜𝐝", "cаsа", "u\u{332}", "\u{200b}", "t.me/abcde", "👉", "[url=", "1.2.3",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn spans_point_into_the_field(
        pieces in prop::collection::vec(select(PIECES), 0..24),
        format in select(&[Html, Markdown, Wikitext, Text][..]),
        kind in select(&[Kind::Question, Kind::Answer][..]),
    ) {
        let text = pieces.concat();
        let mut post = written(kind, format, &text);
        post.title = Some(text.clone());
        for hit in run(&chosen(|_| true), &post) {
            prop_assert!(text.get(hit.range.clone()).is_some_and(|span| !span.is_empty()), "{hit:?}");
        }
    }
}
