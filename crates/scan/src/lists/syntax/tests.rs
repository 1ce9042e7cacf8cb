//! What must hold for every format, and a helper for the tests of each.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{MAX_ENTRIES, MAX_ENTRY_BYTES};
use crate::lists::usage::{Topic, Usage};
use crate::lists::{Entry, Format, List};

/// Each problem is given as its line, or 0 if it has none, and a part of its cause.
#[track_caller]
pub(in crate::lists) fn assert_parses(
    format: Format,
    text: &str,
    entries: &[(u32, &str)],
    problems: &[(u32, &str)],
) {
    let (list, found) = List::parse("list", format, text);
    assert_eq!(
        list.entries()
            .iter()
            .map(|entry| (entry.line, &*entry.text))
            .collect::<Vec<_>>(),
        entries
    );
    assert_eq!(found.len(), problems.len(), "{found:?}");
    for (problem, (line, cause)) in found.iter().zip(problems) {
        assert!(
            problem.line.unwrap_or(0) == *line && problem.cause.contains(cause),
            "{problem}"
        );
    }
}

#[test]
fn byte_order_marks_and_line_ends_are_no_part_of_an_entry() {
    let plain = |format: &Format| {
        let takes_any_word = Usage::of(*format).topic != Topic::Senders;
        format.file_name().ends_with(".txt")
            && !format.name().starts_with("watched")
            && takes_any_word
    };
    for format in Format::all().filter(plain) {
        for end in ["\n", "\r\n", "\r", "\r\r\n"] {
            assert_parses(
                format,
                &format!("\u{feff}a{end} \t{end}b"),
                &[(1, "a"), (3, "b")],
                &[],
            );
        }
    }
}

#[test]
fn an_entry_past_the_limit_spoils_no_other() {
    let longest = "a".repeat(MAX_ENTRY_BYTES);
    let text = format!("{longest}a\n{longest}");
    assert_parses(
        Format::BadKeywords,
        &text,
        &[(2, &longest)],
        &[(1, "16385 bytes")],
    );
}

#[test]
fn a_list_of_too_many_entries_is_refused_whole() {
    let (list, problems) = List::parse(
        "big.txt",
        Format::DisallowedKeys,
        &"a\n".repeat(MAX_ENTRIES + 1),
    );
    assert_eq!(list.entries(), []);
    assert_eq!(problems.len(), 1);
    assert_eq!(
        problems[0].to_string(),
        "big.txt: the list has more than 2000000 entries"
    );
}

const PIECES: &[&str] = &[
    "a", "é", "0", "#", "##", " # ", " ", "\u{a0}", "\t", "\n", "\r\n", "\\", "1\tme\t", "[", "]",
    "\0",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_entry_stands_on_the_line_it_names(pieces in prop::collection::vec(select(PIECES), 0..24)) {
        let text = pieces.concat();
        let lines: Vec<_> = text.split('\n').collect();
        for format in Format::all().filter(|&format| format != Format::Rules) {
            for Entry { line, text, .. } in List::parse("list", format, &text).0.entries() {
                prop_assert!(!text.is_empty() && lines[*line as usize - 1].contains(text), "{format}: {text:?}");
            }
        }
    }
}
