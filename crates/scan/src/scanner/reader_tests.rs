//! What a scan finds in a post as its reader sees it.

use super::*;
use crate::BodyFormat::{self, Html, Markdown, Text, Wikitext};
use crate::lists::Format::{self, *};

fn scanner(lists: &[(Format, &str)]) -> Scanner {
    let lists = lists.iter().map(|&(format, text)| {
        let (list, bad_lines) = List::parse(format.name(), format, text);
        assert_eq!(bad_lines, []);
        list
    });
    let mut settings = Settings::default();
    settings.detections.disable = crate::detections::all()
        .map(|it| it.name().parse().unwrap())
        .collect();
    let (scanner, problems) = Scanner::new(lists.collect(), settings);
    assert_eq!(problems, []);
    scanner
}

fn post(format: BodyFormat, body: &str) -> Post {
    let mut post = Post::new(body);
    post.format = format;
    post
}

/// Each case has the text of the one hit that it must get, or nothing.
#[track_caller]
fn assert_hits(lists: &[(Format, &str)], cases: &[(BodyFormat, &str, &str)]) {
    let scanner = scanner(lists);
    // Among ordinary paragraphs, only an excerpt is searched at first.
    let filler = "Some other words. ".repeat(100);
    for &(format, body, want) in cases {
        for body in [body.to_owned(), format!("{filler}\n\n{body}\n\n{filler}")] {
            let hits = scanner.scan(&post(format, &body)).hits;
            assert_eq!(
                String::from_iter(hits.iter().map(|hit| &*hit.text)),
                want,
                "{body:?}"
            );
        }
    }
}

#[test]
fn a_phrase_is_found_through_markup_and_spacing_but_not_across_blocks() {
    assert_hits(
        &[(BadKeywords, "quick\\W*loan\nbingo\nمی\u{200c}خرم")],
        &[
            (Html, "a <i>quick</i>&nbsp;loan", "quick</i>&nbsp;loan"),
            (Html, "<li>qu<b>ick</b></li><li>loan</li>", ""),
            (Markdown, "[quick](/a) loan", "quick](/a) loan"),
            (Markdown, "_bingo_", "bingo"),
            (Markdown, "b*i*n*g*o", "b*i*n*g*o"),
            (Markdown, "my_bingo_card", ""),
            (Wikitext, "[[bin]]go", "bin]]go"),
            (Text, "من می\u{200c}خرم", "می\u{200c}خرم"),
            (Text, "bingo\u{200c}card", ""),
        ],
    );
}

#[test]
fn an_excerpt_makes_no_hit_of_its_own() {
    assert_hits(
        &[(BadKeywords, "quick loan(?!.*</code>)(?!.*sorry)")],
        &[
            (Markdown, "**quick** loan", "quick** loan"),
            (Markdown, "**quick** loan\n\nsorry", ""),
        ],
    );
}

#[test]
fn a_weak_disguise_makes_a_post_suspect_under_a_reason_of_its_own() {
    let scanner = scanner(&[(BadKeywords, "bingo"), (BlockedDomains, "odds.example.com")]);
    let cases = [
        (
            "b1ngo",
            Verdict::Suspect,
            "disguised bad keyword in body (weak)",
        ),
        (
            "b1ngo or b.i.n.g.o",
            Verdict::Spam,
            "disguised bad keyword in body",
        ),
        (
            "odds dot example dot com",
            Verdict::Suspect,
            "disguised blocked domain in body (weak)",
        ),
        (
            "hxxp://odds.example.com",
            Verdict::Suspect,
            "disguised blocked domain in body (weak)",
        ),
        (
            "odds[.]example.com www.odds.example.com",
            Verdict::Spam,
            "disguised blocked domain in body",
        ),
    ];
    for (body, verdict, reason) in cases {
        let outcome = scanner.scan(&post(Text, body));
        assert_eq!(
            (outcome.verdict, &outcome.reasons[..]),
            (verdict, &[reason.to_owned()][..])
        );
        assert_eq!(outcome.hits[0].experimental, verdict == Verdict::Suspect);
    }
}

#[test]
fn the_whitelist_goes_by_where_a_link_leads() {
    let whitelist = (
        SpamWhitelist,
        "\\bblogs\\.test/about\\b\n\\barchive\\.test/web/.*",
    );
    let cases = [
        ("http://blogs.test/about/a/../b", false),
        ("http://blogs.test/about/../loans", true),
        ("www.blogs.test/about", false),
        ("www.blogs.test/loans", true),
        ("http://archive.test/web/http://blogs.test/loans", false),
        ("http://archive.test/go?http://blogs.test/loans", true),
    ];
    for listed in [
        (BlockedDomains, "blogs.test"),
        (BlacklistedWebsites, r"blogs\.test"),
    ] {
        let scanner = scanner(&[listed, whitelist]);
        for (body, is_hit) in cases {
            assert_eq!(
                scanner.scan(&post(Text, body)).verdict == Verdict::Spam,
                is_hit,
                "{body} {listed:?}"
            );
        }
    }
}

#[test]
fn an_edit_answers_only_for_the_bare_links_that_it_adds() {
    let scanner = scanner(&[(BlockedDomains, "a.test\nb.test")]);
    let mut edit = post(Markdown, "www.a.test and www.b.test");
    edit.previous_body = Some("See www.a.test.".into());
    let hits = scanner.scan(&edit).hits;
    assert_eq!(
        Vec::from_iter(hits.iter().map(|hit| &hit.text)),
        ["www.b.test"]
    );
}

#[test]
fn a_number_is_found_in_any_digits_and_through_any_markup() {
    assert_hits(
        &[(BlacklistedNumbers, "202-555-0143\n۳۱۲-۵۵۵-۰۱۲۶")],
        &[
            (Text, "๒๐๒ 555 ०१४३", "๒๐๒ 555 ०१४३"),
            (Text, "312 555 0126", "312 555 0126"),
            (
                Markdown,
                "2&#48;2-[555](/more)-0143",
                "2&#48;2-[555](/more)-0143",
            ),
        ],
    );
}

#[test]
fn a_field_that_is_too_long_to_search_is_named() {
    let long = post(
        Text,
        &"a".repeat(smokejumper_text::mapped::LONGEST_SOURCE + 1),
    );
    let outcome = scanner(&[(BadKeywords, "bingo")]).scan(&long);
    assert_eq!(
        (outcome.verdict, outcome.incomplete[0].field),
        (Verdict::Suspect, Field::Body)
    );
}
