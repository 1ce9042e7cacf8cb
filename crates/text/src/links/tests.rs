//! What must hold for every markup, and helpers for the tests of each.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{extract, host_range};
use crate::mapped::Mapped;
use crate::markup::as_written;
use smokejumper_post::BodyFormat::{self, Html, Markdown, Text, Wikitext};

const FORMATS: [BodyFormat; 4] = [Html, Markdown, Wikitext, Text];

#[track_caller]
pub(super) fn assert_urls(format: BodyFormat, cases: &[(&str, &[&str])]) {
    for (body, want) in cases {
        let links = extract(body, format);
        assert_eq!(
            links.iter().map(|link| link.url.text()).collect::<Vec<_>>(),
            *want,
            "{body:?}"
        );
    }
}

/// What the links of `body` point at.
pub(super) fn origins(body: &str, format: BodyFormat) -> Vec<&str> {
    extract(body, format)
        .iter()
        .map(|link| &body[link.url.source_span()])
        .collect()
}

/// Each character must come from itself or from markup that could spell it, and in order.
fn assert_maps_back(body: &str, mapped: &Mapped<'_>) {
    let mut previous = 0..0;
    for (at, c) in mapped.text().char_indices() {
        let range = mapped.source_range(at..at + c.len_utf8());
        let origin = &body[range.clone()];
        assert!(
            origin.contains([c, '&', '\0']),
            "{c:?} from {origin:?} in {body:?}"
        );
        assert!(
            range == previous || range.start >= previous.end,
            "{range:?} after {previous:?} in {body:?}"
        );
        previous = range;
    }
}

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "http://", "http://a.test", "//", "tel:", ":", "/", "@", "?", ".", "b", "é", "。", "\u{ad}", "\u{200b}", "\0",
    " ", "    ", "\t", "\n", "\n\n", "\r\n", "&", "&amp;", "&#32;", "&shy;", "&fjlig;", "&#1;", "&copy", ";",
    "<", ">", "<a href=", "<div>", "<xmp>", "\"", "'", "<!--", "-->", "<nowiki>", "</nowiki>",
    "[", "]", "(", ")", "[b](", "![", "](", "[b]: ", "\\", "`", "```", "*", "_", "__", "> ", "- ", "# ",
    "{{", "}}", "{|", "|", "|link=",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_body_maps_back(pieces in prop::collection::vec(select(PIECES), 0..32)) {
        let body = pieces.concat();
        for format in FORMATS {
            assert_maps_back(&body, &as_written(&body, format));
            let links = extract(&body, format);
            prop_assert!(links.is_sorted_by_key(|link| link.url.source_span().start));
            for link in links {
                let url = link.url.text();
                assert_maps_back(&body, &link.url);
                prop_assert!(!url.is_empty() && !url.contains(['\t', '\n', '\u{ad}', '\u{200b}']), "{url:?}");
                prop_assert!(host_range(url).is_none_or(|host| url.get(host).is_some()));
            }
        }
    }

    #[test]
    fn a_url_is_found_however_its_letters_are_spelled(
        letters in prop::collection::vec((prop::char::range('a', 'z'), 0..3), 1..12),
        (format, before, after) in select(&[
            (Html, "&lt;<a href='", "'>"),
            (Html, "<p>&lt;", ".</p>"),
            (Markdown, "\\* [a](", " 'b')"),
            (Markdown, "> \\* ", "!"),
            (Wikitext, "<!-- -->[", " a]"),
            (Wikitext, "{{a|", "}}"),
        ][..]),
    ) {
        let spell = |&(letter, way): &(char, i32)| match way {
            0 => letter.to_string(),
            1 => format!("&#{};", u32::from(letter)),
            _ => format!("\u{ad}{letter}"),
        };
        let host: String = letters.iter().map(|(letter, _)| letter).collect();
        let written = format!("http://{}", letters.iter().map(spell).collect::<String>());
        let body = format!("{before}{written}{after}");
        assert_urls(format, &[(&body, &[&format!("http://{host}")])]);
        prop_assert_eq!(origins(&body, format), [written]);
    }
}

#[test]
fn padding_does_not_hide_a_link() {
    for padding in [
        "[", "[//a ", "![a](", "{{", "<pre>", "< ", "> ", "&#", "a:", "http://.", "*a ",
    ] {
        let body = format!("{}\n\nhttp://last.test", padding.repeat(20_000));
        for format in FORMATS {
            assert_eq!(
                origins(&body, format).last(),
                Some(&"http://last.test"),
                "{padding} in {format:?}"
            );
        }
    }
}
