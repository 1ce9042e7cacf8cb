//! Cuts Markdown into parts that its parser can take in bounded memory.
//!
//! `pulldown-cmark` keeps over a hundred bytes for each mark, so 4 MiB of `[` would take 500 MB. Any
//! post that a person wrote is one part. Across a cut, a code block ends and a reference is unknown.

use std::ops::Range;

/// After so many marks and lines a part ends at the next blank line. A novel has about as many.
const ENOUGH_MARKS: usize = 50_000;
/// After so many it ends at the next white space, and after twice as many anywhere.
const TOO_MANY_MARKS: usize = 2 * ENOUGH_MARKS;

/// The parts of `markdown`, in order.
pub(crate) fn parts(markdown: &str) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at;
        at += first_part_len(&markdown.as_bytes()[start..]);
        (start < at).then_some(start..at)
    })
}

fn first_part_len(markdown: &[u8]) -> usize {
    if markdown.len() <= ENOUGH_MARKS {
        return markdown.len();
    }
    let mut marks = 0;
    for (at, byte) in markdown.iter().enumerate() {
        marks += usize::from(byte.is_ascii_punctuation() || byte.is_ascii_control());
        let read = &markdown[..=at];
        let is_end = match marks {
            ..ENOUGH_MARKS => false,
            ENOUGH_MARKS..TOO_MANY_MARKS => read.ends_with(b"\n\n") || read.ends_with(b"\n\r\n"),
            _ => byte.is_ascii_whitespace() || marks == 2 * TOO_MANY_MARKS,
        };
        if is_end {
            return read.len();
        }
    }
    markdown.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_flood_of_marks_is_cut_and_at_the_best_place() {
        let ends = |markdown: &str| Vec::from_iter(parts(markdown).map(|part| part.end));
        assert_eq!(ends(&"word ".repeat(100_000)), [500_000]);
        let flood = "[".repeat(60_000);
        assert_eq!(ends(&format!("{flood} a\n\nb")), [60_004, 60_005]);
        assert_eq!(ends(&format!("{flood}{flood} é")), [120_001, 120_003]);
        assert_eq!(ends(&flood.repeat(4)), [200_000, 240_000]);
    }
}
