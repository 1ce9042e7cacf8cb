//! Patterns and texts that would stall or overflow a plain backtracker.

use super::{search, set_of};
use crate::Syntax;

#[test]
fn nested_and_leading_repeats_are_answered_in_full() {
    let sources = [
        r"(?:[a-z]+ ?)+ hotline\d",
        r"(a|aa)+\d",
        r"\w*a hotline\d",
        r".*?a.*a.*\d",
        r"[a-z]*+\d",
    ];
    let text = "a".repeat(20_000) + " hotline";
    let results = search(&set_of(&sources, &Syntax::python()), &text, false);
    assert_eq!((results.matches.len(), results.gave_up), (0, vec![]));
}

#[test]
fn look_arounds_that_read_far_are_answered_in_full() {
    let sources = [
        r"buy(?!(?:[^<]|<(?!/?code>))*+</code>)",
        r"buy(?: buy){3,}+!",
        r"buy(?!.*?</code>)",
        r"buy(?<!<code>.*?)",
        r"buy(?<=<a href.*?)",
        r"buy(?<=<a href.*)",
    ];
    let text = format!(
        "<a href>\n<code>{}</code> buy buy buy buy! <a href>buy",
        "buy ".repeat(7_000)
    );
    let results = search(&set_of(&sources, &Syntax::python()), &text, false);
    assert_eq!(results.gave_up, []);
    assert_eq!(Vec::from_iter(results.matches.into_keys()), [0, 1, 2, 4, 5]);
}

#[test]
fn a_few_slow_patterns_leave_steps_for_a_long_one() {
    let mut sources = vec![r"(a+)+\1[^a ]"; 5];
    sources.push("^(?:a|b)+ needle");
    let results = search(
        &set_of(&sources, &Syntax::python()),
        &("a".repeat(5_000) + " needle"),
        false,
    );
    assert_eq!(results.gave_up, Vec::from_iter(0..5));
    assert!(results.matches.contains_key(&5));
}

#[test]
fn a_catastrophic_pattern_gives_up_and_the_others_stand() {
    let set = set_of(&[r"(a+)+\1[^a ]", "needle"], &Syntax::python());
    let results = search(&set, &("a".repeat(100_000) + " needle"), false);
    assert_eq!(results.gave_up, [0]);
    assert_eq!(results.matches[&1].first(), Some(&(100_001..100_007)));
}

#[test]
fn padding_cannot_hide_a_plain_pattern() {
    let mut sources = vec![r"(a+)+\1[^a ]"; 10];
    sources.push("aaaaaaaa");
    let text = "a".repeat(100_000) + " aaaaaaaa";
    let results = search(
        &set_of(&sources, &Syntax::python().at_edges()),
        &text,
        false,
    );
    assert_eq!(results.gave_up, Vec::from_iter(0..10));
    assert_eq!(results.matches[&10].first(), Some(&(100_001..100_009)));
}

#[test]
fn a_long_match_needs_no_call_stack() {
    let text = "ab".repeat(200_000) + "c";
    let results = search(
        &set_of(&["(?:a|(?=b).)*c"], &Syntax::python()),
        &text,
        false,
    );
    assert_eq!(results.matches[&0].first(), Some(&(0..text.len())));
}

#[test]
fn the_deepest_nesting_runs() {
    let source = "(?=(?:a".repeat(50) + &")++)".repeat(50);
    let results = search(
        &set_of(&[&source], &Syntax::python()),
        &"a".repeat(50),
        false,
    );
    assert_eq!(results.matches[&0].first(), Some(&(0..0)));
}
