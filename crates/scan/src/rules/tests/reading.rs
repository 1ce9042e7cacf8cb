//! What is said of a rule that is wrong or idle, and how a file of rules is cut and edited.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::lists::{Format, List, ListFile, STARTER_RULES, Signature};
use crate::rules::{Idle, read};
use crate::{Scanner, Settings};

#[test]
fn a_mistake_is_named_with_its_line() {
    let cases = [
        ("bdoy: x", 1, "did you mean `body`"),
        ("account_age: '< 1'", 1, "under `author:`"),
        ("author:\n  account_age: '<= 3'", 2, "no `<=`"),
        ("author:\n  account_age: '< 3days'", 2, "comparison"),
        ("body (regex):\n- ok\n- '(x'", 3, "never closed"),
        ("body (regexp): x", 1, "modifiers"),
        ("body: no", 1, "no value"),
        ("body: [a, '']", 1, "empty value"),
        ("any: [{}]", 1, "groups"),
        ("type: any", 1, "no check"),
        ("rate: {posts: 5, within: 60, by: ip}", 1, "10 minutes"),
        ("author: {ip: 192.0.2.0/40}", 1, "no range"),
    ];
    for (checks, line, words) in cases {
        match read(&format!("{checks}\naction: remove")).rule {
            Err(Idle::Mistake(fault)) if fault.line == line && fault.cause.contains(words) => {}
            other => panic!("{checks}: {other:?}"),
        }
    }
}

#[test]
fn rules_that_are_idle_or_doubtful_say_so() {
    let idle = |text| read(text).rule.err();
    assert_eq!(idle("body: x\nset_flair: y"), Some(Idle::Harmless));
    assert!(matches!(
        idle("reports: 2\naction: remove"),
        Some(Idle::Lacking(_))
    ));
    assert!(matches!(
        idle("body: x\nacton: remove"),
        Some(Idle::Mistake(_))
    ));
    assert_eq!(idle("any: [{reports: 2}, {body: x}]\naction: remove"), None);
    let doubtful = [
        "~domain: a.example",
        "body: a\nbody: b",
        "body: [1.10]",
        "standard: facebook links",
    ];
    for checks in doubtful {
        assert_eq!(
            read(&format!("{checks}\naction: spam")).warnings.len(),
            1,
            "{checks}"
        );
    }
}

#[test]
fn yaml_that_is_huge_deep_or_full_of_aliases_is_refused() {
    let mut laughs = "a0: &a0 [x, x, x, x, x, x, x, x]\n".to_owned();
    for level in 1..30 {
        let eight = format!("*a{}, ", level - 1).repeat(8);
        laughs += &format!("a{level}: &a{level} [{eight}]\n");
    }
    let cases = [
        (laughs, "aliases"),
        (format!("body: {}", "[".repeat(100_000)), "nesting"),
        (format!("body: {}", "x".repeat(200_000)), "128 KiB"),
        ("body: x\n---\n".repeat(6_000), "5000 rules"),
        ("#".repeat(5 << 20), "4 MiB"),
    ];
    for (text, words) in cases {
        let (list, problems) = List::parse("rules.yaml", Format::Rules, &text);
        assert!(
            list.entries().is_empty() && problems[0].cause.contains(words),
            "{problems:?}"
        );
    }
}

#[test]
fn a_rule_is_added_removed_and_put_back_and_the_rest_of_the_file_stays() {
    let text =
        "# Shop\r\n  body: a\r\n  action: spam\r\n------\r\n# Why\r\nbody: b\r\naction: spam\r\n";
    let file = ListFile::new("rules.yaml", Some(Format::Rules), text);
    let entries = file.entries(&mut Vec::new()).unwrap();
    assert_eq!(
        (entries[0].line, &*entries[0].text),
        (2, "body: a\naction: spam")
    );
    for entry in &entries {
        let (without, left, cuts) = file.without_entry(&entries, &entry.text).unwrap();
        assert_eq!(left.len(), 1);
        assert_eq!(
            without.with_cuts(&left, &entry.text, &cuts).unwrap().0,
            file
        );
    }
    let signature = Signature {
        author: "Ann".into(),
        time: 0,
    };
    let (longer, _) = file
        .with_entry(&entries, "body: c\naction: spam", &signature)
        .unwrap();
    assert_eq!(
        longer.bytes,
        format!("{text}---\r\nbody: c\r\naction: spam\r\n").as_bytes()
    );
    assert!(
        file.with_entry(&entries, "body: c\n---\nbody: d", &signature)
            .is_err()
    );
}

#[test]
fn every_starter_rule_runs() {
    let scanner = super::scanner_of(STARTER_RULES, false);
    assert_eq!(
        scanner.rules().count(),
        STARTER_RULES.matches("name:").count()
    );
}

const PIECES: &[&str] = &[
    "body",
    "author",
    "any",
    "rate",
    "action: spam",
    "~",
    " (regex)",
    ": ",
    ":",
    "\n",
    "\n  ",
    "\n---",
    "- ",
    "[",
    "]",
    "{",
    "}",
    ",",
    "'",
    "\"",
    "\\",
    "&a ",
    "*a",
    "<<",
    "!",
    "!!str ",
    "|",
    ">",
    "#",
    "%",
    "?",
    "é",
    "\t",
    "\0",
    "(?i)",
    "\u{2028}",
    "...",
    "1",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 4096, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_gives_rules_or_problems_on_its_own_lines(pieces in prop::collection::vec(select(PIECES), 0..16)) {
        let text = pieces.concat();
        let (list, mut problems) = List::parse("rules.yaml", Format::Rules, &text);
        problems.extend(Scanner::new(vec![list], Settings { as_written: true, ..Settings::default() }).1);
        let lines = text.split(['\n', '\u{2028}']).count() as u32;
        prop_assert!(problems.iter().all(|problem| problem.line <= Some(lines)), "{problems:?}");
    }
}
