use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::lists::Format::{self, *};
use crate::{BodyFormat, Kind, Verdict};

fn scanner(lists: &[(Format, &str)]) -> Scanner {
    let lists = lists
        .iter()
        .map(|&(format, text)| List::parse(format.file_name(), format, text).0);
    let (scanner, problems) = Scanner::new(
        lists.collect(),
        Settings {
            as_written: true,
            ..Settings::default()
        },
    );
    assert_eq!(problems, []);
    scanner
}

fn texts(scanner: &Scanner, post: &Post) -> Vec<String> {
    scanner
        .scan(post)
        .hits
        .into_iter()
        .map(|hit| hit.text)
        .collect()
}

#[test]
fn each_format_searches_its_own_fields_under_its_own_reason() {
    let mut post = Post::new("pills http://pills.example/");
    post.kind = Kind::Answer;
    post.title = Some("pills".into());
    post.author.name = Some("pills".into());
    post.author.url = Some("pills.example".into());
    post.author.email = Some("a@pills.example".into());
    let cases = [
        (
            BadKeywords,
            "pills",
            "bad keyword in",
            "answer, title, username",
        ),
        (
            WatchedKeywords,
            "1\tme\tpills",
            "potentially bad keyword in",
            "answer, title, username",
        ),
        (
            BlacklistedWebsites,
            "ill",
            "blacklisted website in",
            "answer, author URL, title, username",
        ),
        (BlacklistedUsernames, "ill", "blacklisted", "username"),
        (
            SpamBlacklist,
            "ill",
            "blacklisted link in",
            "answer, author URL",
        ),
        (
            SpamWatchlist,
            "ill",
            "potentially bad link in",
            "answer, author URL",
        ),
        (
            BlockedDomains,
            r#"[{"domain": "pills.example"}]"#,
            "blocked domain in",
            "answer, author URL",
        ),
        (
            LinkKeywords,
            "ill",
            "bad link keyword in",
            "answer, author URL",
        ),
        (
            DisallowedKeys,
            "ILL",
            "disallowed key in",
            "answer, author URL, author e-mail, title, username",
        ),
        (BadContent, "p.lls", "bad content in", "answer"),
    ];
    for (format, text, reason, places) in cases {
        let outcome = scanner(&[(format, text)]).scan(&post);
        assert_eq!(
            outcome.reasons,
            Vec::from_iter(places.split(", ").map(|place| format!("{reason} {place}")))
        );
        assert_eq!(
            outcome.verdict == Verdict::Suspect,
            format.is_experimental(),
            "{format}"
        );
    }
}

#[test]
fn limits_spare_established_authors_and_can_be_changed() {
    let list = || vec![List::parse("bad_keywords.txt", BadKeywords, "pills").0];
    let usual = Scanner::new(list(), Settings::default()).0;
    let lists = [(
        BadKeywords,
        ListSettings {
            reputation: Some(99),
            score: Some(9),
            ..ListSettings::default()
        },
    )]
    .into();
    let strict = Scanner::new(
        list(),
        Settings {
            lists,
            ..Settings::default()
        },
    )
    .0;
    for (reputation, score, want) in [(32, 1, 1), (33, 1, 0), (32, 2, 0)] {
        let mut post = Post::new("pills");
        post.author.reputation = Some(reputation);
        post.score = Some(score);
        assert_eq!(
            (texts(&usual, &post).len(), texts(&strict, &post).len()),
            (want, 1)
        );
    }
}

#[test]
fn link_lists_match_as_their_own_tools_do() {
    let blocked = r#"[{"domain": "spam.example"}]"#;
    let cases = [
        (
            SpamBlacklist,
            r"\bspam\.example\b",
            "http://a.test/?u=http://not-spam.example/",
            true,
        ),
        (
            SpamBlacklist,
            r"\bspam\.example\b",
            "http://a.test/?u=spam.example",
            false,
        ),
        (
            SpamBlacklist,
            r"spam\.example",
            "http://é.spam.example/",
            false,
        ),
        (
            SpamBlacklist,
            r"spam\.example\\/a..b$",
            "http://spam.example/aéb",
            true,
        ),
        (SpamBlacklist, "пример", "http://пример.example/", true),
        (SpamBlacklist, "пример", "http://ПРИМЕР.example/", false),
        (BlockedDomains, blocked, "http://WWW.spam.example:80/", true),
        (BlockedDomains, blocked, "http://notspam.example/", false),
        (
            BlockedDomains,
            blocked,
            "http://spam.example.test/spam.example",
            false,
        ),
        (LinkKeywords, "a.b", "http://x.test/axb", false),
        (LinkKeywords, "(a.b)", "http://x.test/axb", true),
    ];
    for (format, entry, url, want) in cases {
        let found = texts(
            &scanner(&[(format, entry)]),
            &Post::new(format!(r#"<a href="{url}">x</a>"#)),
        );
        assert_eq!(found.len(), usize::from(want), "{entry} on {url}");
    }
}

#[test]
fn link_lists_judge_only_the_links_that_an_edit_added() {
    let mut post = Post::new("http://old.spam.example/ http://new.spam.example/");
    post.previous_body = Some("http://old.spam.example/".into());
    assert_eq!(
        texts(&scanner(&[(SpamBlacklist, "spam")]), &post),
        ["http://new.spam.example/"]
    );
}

#[test]
fn the_whitelist_excuses_only_what_begins_in_a_match_that_covers_the_host() {
    let scanner = scanner(&[
        (SpamWhitelist, r"\bgood\.example\b"),
        (SpamBlacklist, r"\.example\b"),
        (BlacklistedWebsites, r"\w+\.example"),
    ]);
    let cases: &[(&str, &[&str])] = &[
        ("https://good.example/a", &[]),
        ("https://good.example/ and bad.example", &["bad.example"]),
        (
            "https://good.example.x.test/",
            &["https://good.example.x.test/", "good.example"],
        ),
        (
            "https://good.example@x.test/",
            &["https://good.example@x.test/", "good.example"],
        ),
        (
            "https://good.example/?u=//b.example",
            &["https://good.example/?u=//b.example", "b.example"],
        ),
        ("https://x.test/?u=https://good.example/", &[]),
        (
            "https://x.test/?//good.example.b",
            &["https://x.test/?//good.example.b", "good.example"],
        ),
    ];
    for (body, want) in cases {
        assert_eq!(texts(&scanner, &Post::new(*body)), *want, "{body}");
    }
}

#[test]
fn wordpress_keys_see_the_body_both_decoded_and_raw() {
    let scanner = scanner(&[(DisallowedKeys, "a&b\n&amp;b"), (BadKeywords, "amp")]);
    assert_eq!(
        texts(&scanner, &Post::new("a&amp;b")),
        ["a&amp;b", "&amp;b"]
    );
}

#[test]
fn an_entry_that_gives_up_is_named_once_and_the_others_stand() {
    let scanner = scanner(&[(SpamBlacklist, "x/(a+)+b\\2c\nspam")]);
    let outcome = scanner.scan(&Post::new(
        format!("http://x/{}bc ", "a".repeat(60)).repeat(500) + "http://spam.test",
    ));
    assert_eq!(
        Vec::from_iter(
            outcome
                .incomplete
                .iter()
                .map(|gap| gap.origin.as_ref().unwrap().line)
        ),
        [1]
    );
    assert_eq!(outcome.hits[0].text, "http://spam.test");
}

#[test]
fn edits_are_live_at_once_and_leave_clones_alone() {
    let before = scanner(&[(BadKeywords, "pills")]);
    let mut after = before.clone();
    let post = Post::new("pills and essays");
    after
        .add_entry("bad_keywords.txt", Entry::new(2, "essays?"))
        .unwrap();
    assert_eq!(after.remove_entry("bad_keywords.txt", "pills"), Ok(1));
    assert_eq!(after.remove_entry("bad_keywords.txt", "pills"), Ok(0));
    assert!(matches!(
        after.add_entry("bad_keywords.txt", Entry::new(3, "(")),
        Err(EditError::BadEntry(_))
    ));
    assert_eq!(
        after.remove_entry("other.txt", "pills"),
        Err(EditError::UnknownList("other.txt".into()))
    );
    assert_eq!(
        (texts(&before, &post), texts(&after, &post)),
        (vec!["pills".into()], vec!["essays".into()])
    );
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn start_and_end_cut_the_match_out_of_the_original_field(
        noise in vec(select(&["é", "&amp;", "&#x1F600;", "\u{200b}", "<b>", " ", "İ", "http://é.test/&lt;"][..]), 0..12),
        word in select(&["PILLS", "p&#105;lls", "pi\u{ad}ll&#x73;", "pillſ"][..]),
        split in 0..12usize,
    ) {
        let (before, after) = noise.split_at(split.min(noise.len()));
        let mut post = Post::new(format!("{} {word} {}", before.concat(), after.concat()));
        post.format = BodyFormat::Html;
        let hits = scanner(&[(BadKeywords, "pills"), (SpamBlacklist, "."), (LinkKeywords, "(/.$)")]).scan(&post).hits;
        prop_assert!(hits.iter().any(|hit| hit.text == word && hit.start == before.concat().len() + 1));
        for hit in hits {
            prop_assert_eq!(post.body.get(hit.start..hit.end), Some(&*hit.text));
        }
    }
}

fn found(lists: &[(Format, &str)], body: &str) -> Vec<String> {
    let lists = lists
        .iter()
        .map(|&(format, text)| List::parse(format.file_name(), format, text).0);
    let hits = Scanner::new(lists.collect(), Settings::default())
        .0
        .scan(&Post::new(body))
        .hits
        .into_iter();
    hits.filter(|hit| hit.origin.is_some())
        .map(|hit| format!("{}: {}", hit.reason, hit.text))
        .collect()
}

#[test]
fn disguised_hits_have_reasons_of_their_own_and_point_into_the_original() {
    let cases = [
        (
            BadKeywords,
            "casino",
            "é &amp; сa<b>ѕ</b>ino!",
            "disguised bad keyword in body: сa<b>ѕ</b>ino",
        ),
        (
            BadKeywords,
            "casino",
            "сasino casino",
            "bad keyword in body: casino",
        ),
        (
            BadKeywords,
            "casino",
            "http://a.test/%63asino",
            "disguised bad keyword in body: http://a.test/%63asino",
        ),
        (
            SpamBlacklist,
            r"\ba\.test",
            "http://x@a.test/",
            "disguised blacklisted link in body: http://x@a.test/",
        ),
        (
            DisallowedKeys,
            "buy now",
            "<p>buy <b>now</b>",
            "disguised disallowed key in body: buy <b>now",
        ),
        (
            BlacklistedNumbers,
            "202-555-0143",
            "+1 (202) 555 0143",
            "bad phone number in body: (202) 555 0143",
        ),
        (
            BlacklistedNumbers,
            "2025550143",
            "x 2O2 555 0l43",
            "disguised bad phone number in body: 2O2 555 0l43",
        ),
        (
            WatchedWords,
            "Bet*,,true",
            "betting my_Bet Better",
            "watched word in body: Better",
        ),
    ];
    for (format, entry, body, want) in cases {
        assert_eq!(found(&[(format, entry)], body), [want]);
    }
}

#[test]
fn a_disguised_hit_must_touch_what_was_undone() {
    assert_eq!(
        found(&[(BadKeywords, "pills(?=.*casino)")], "pills and a сasino"),
        [""; 0]
    );
}

#[test]
fn the_whitelist_judges_a_link_once_its_disguises_are_undone() {
    let lists = [
        (SpamWhitelist, r"\bgood\.test"),
        (SpamBlacklist, r"\w+\.test"),
        (BlacklistedWebsites, r"\w+\.test"),
    ];
    assert_eq!(found(&lists, "http://good.test./%61"), [""; 0]);
    assert_eq!(
        found(&lists, "http://good.test/?u=http%3A%2F%2Fbad%2Etest").len(),
        2
    );
    let excusals = scanner(&lists).excusals(&Post::new("http://good.test/"));
    assert_eq!(
        Vec::from_iter(excusals.iter().map(|excusal| excusal.by.line)),
        [1, 1]
    );
}

#[test]
fn a_number_spelled_as_an_entry_is_a_hit_of_that_entry_alone() {
    let lists = [(BlacklistedNumbers, "202-555-0143\n202.555.0143")];
    assert_eq!(
        (
            found(&lists, "202.555.0143").len(),
            found(&lists, "202 555 0143").len()
        ),
        (1, 2)
    );
}

#[test]
fn a_watched_word_needs_no_edge_beside_a_script_without_spaces() {
    let cases = [
        ("彩票", "请买彩票吧", true),
        ("彩票", "vip彩票88", true),
        ("バーゲン", "スーパーバーゲンセール", true),
        ("sale", "スーパーsaleです", true),
        ("หวย", "ซื้อหวยวันนี้", true),
        ("slot", "ເກມslotໃໝ່", true),
        ("slot", "ល្បែងslotဂိမ်း", true),
        ("slot", "玩slots吧", false),
        ("slot", "玩my_slot吧", false),
        ("카지노", "온라인카지노", false),
        ("бет", "алфабет", false),
    ];
    for (word, body, hits) in cases {
        let scanner = scanner(&[(WatchedWords, word)]);
        assert_eq!(texts(&scanner, &Post::new(body)) == [word], hits, "{body}");
    }
}

#[test]
fn a_blocked_word_stands_for_itself_between_edges() {
    let scanner = scanner(&[(BlockedWords, "c++ (pro)\nв личку\na.b*")]);
    let hits = |body| texts(&scanner, &Post::new(body));
    assert_eq!(
        hits("Get C++ (Pro) now: В ЛИЧКУ!"),
        ["C++ (Pro)", "В ЛИЧКУ"]
    );
    assert_eq!(hits("abc++ (pro), став личку, axbb"), [""; 0]);
}
