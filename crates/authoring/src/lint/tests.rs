use smokejumper_scan::Post;
use smokejumper_scan::lists::Format::{self, *};

use super::Code::*;
use super::*;

fn lists(lists: &[(Format, &str)]) -> Vec<List> {
    lists
        .iter()
        .map(|&(format, text)| List::parse(format.file_name(), format, text).0)
        .collect()
}

#[test]
fn each_fault_is_found_at_its_place() {
    let cases = [
        (BadKeywords, "cheap(pills", Syntax, "("),
        (SpamBlacklist, r"a\/é[b", Syntax, "["),
        (BlacklistedWebsites, ".", MatchesAnything, "."),
        (BadKeywords, "pills|", MatchesAnything, "pills|"),
        (
            SpamWhitelist,
            r"good\.test|",
            MatchesAnything,
            r"good\.test|",
        ),
        (DisallowedKeys, "e", MatchesAnything, "e"),
        (SpamBlacklist, r"^pills\.test", NeverMatches, "^"),
        (BadKeywords, "earn $500", NeverMatches, "earn $500"),
        (BlacklistedNumbers, "555-014", NeverMatches, "555-014"),
        (
            SpamBlacklist,
            r"https?:\/\/pills\.test",
            Scheme,
            r"https?:\/\/",
        ),
        (SpamBlacklist, r"\bpills.test\b", UnescapedDot, "."),
        (BadKeywords, "pi\u{200b}lls", Invisible, "\u{200b}"),
        (BadKeywords, "pills\nPills", Duplicate, "Pills"),
        (
            BlacklistedNumbers,
            "202-555-0143\n+1 (202) 555 0143",
            Duplicate,
            "+1 (202) 555 0143",
        ),
        (BadKeywords, "cheap pills?\npills?", Covered, "cheap pills?"),
        (
            SpamBlacklist,
            "\\bpills\\.test\\b\n\\bmy-pills\\.test/a",
            Covered,
            r"\bmy-pills\.test/a",
        ),
        (BadKeywords, r"\d+\W\w{9}", NoLiteral, r"\d+\W\w{9}"),
        (
            BadKeywords,
            r"(?:[a-z]+ ?)+ hotline",
            Backtracking,
            r"(?:[a-z]+ ?)+ hotline",
        ),
        (
            BlacklistedNumbers,
            "222333444",
            PatternedNumber,
            "222333444",
        ),
        (BlacklistedNumbers, "53535353", PatternedNumber, "53535353"),
        (
            BlacklistedNumbers,
            "+91 123456789",
            PatternedNumber,
            "+91 123456789",
        ),
    ];
    for (format, text, code, place) in cases {
        let found = check(&lists(&[(format, text)]));
        let found = Vec::from_iter(
            found
                .iter()
                .map(|found| (found.code, &found.entry[found.span.clone()])),
        );
        assert!(found.contains(&(code, place)), "{text}: {found:?}");
    }
}

#[test]
fn sound_entries_draw_no_diagnostic() {
    let sound = lists(&[
        (
            BadKeywords,
            "dog\ndoggone\nbuy.now\npills[.]com(?#a.com)\n❤\u{fe0f} offers\n(?-i:ACME)\nacme ltd\nshop(?! ok)\nshop here",
        ),
        (WatchedKeywords, "1\tme\tnow"),
        (BlacklistedUsernames, "^cat$"),
        (
            SpamBlacklist,
            "\\bpills\\.test\\b\n\\bpills\\.testing\n\\bpills\\.test",
        ),
        (DisallowedKeys, "pills.org\n^(a"),
        (BlacklistedNumbers, "202-555-0143\n1-800-555-0100"),
    ]);
    let found = Vec::from_iter(
        check(&sound)
            .into_iter()
            .map(|found| (found.code, found.entry)),
    );
    let covered = [r"\bpills\.test\b", r"\bpills\.testing"];
    assert_eq!(found, covered.map(|entry| (Covered, entry.to_owned())));
}

#[test]
fn the_starter_lists_are_sound() {
    assert_eq!(check(&smokejumper_scan::lists::starter()), []);
}

#[test]
fn codes_index_their_table() {
    assert!(
        Code::all()
            .enumerate()
            .all(|(index, code)| code as usize == index)
    );
}

#[test]
fn a_trial_shows_the_word_that_an_entry_hit_in() {
    let mut trial = Trial::new(lists(&[(BlacklistedWebsites, "rape\nunseen")]));
    let mut post = Post::new("See western-grapes.example.");
    post.id = Some("7".into());
    trial.add(&post);
    let mut post = Post::new("unseen");
    post.label = Some(smokejumper_scan::Label::Spam);
    trial.add(&post);
    let found = Vec::from_iter(
        trial
            .diagnostics()
            .into_iter()
            .filter(|found| found.code == HitsOrdinary),
    );
    assert_eq!(
        Vec::from_iter(found.iter().map(|found| &found.message)),
        ["hits 1 of 1 ordinary posts: `rape` in `western-grapes.example` (7)"]
    );
}
