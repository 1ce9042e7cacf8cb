//! Joins letters that were written apart, as in `c a s h`, `C.A.S.H` and `c💰a💰s💰h`.

use std::ops::Range;

use super::spacing::line_breaks;
use crate::disguise::Disguise;
use crate::mapped::{Mapped, Rewriter};
use crate::sieve::{self, is_digit, is_lead};
use crate::unicode::{is_invisible, is_letter, is_mark, is_unspaced, is_wordy};

/// Fewer are ordinary writing, as the notes of a chord are.
const FEWEST_LETTERS: usize = 4;
/// A mark with a space on either side.
const MOST_ASCII_IN_SEPARATOR: usize = 3;
/// In bytes. The longest emoji take 35.
const LONGEST_SEPARATOR: usize = 40;

pub(crate) fn join(text: &str) -> Mapped<'_> {
    let is_ascii_wordy = |byte| sieve::is_letter(byte) | is_digit(byte);
    let may_be_single = |before, byte, after| {
        is_lead(byte) | (sieve::is_letter(byte) & !is_ascii_wordy(before) & !is_ascii_wordy(after))
    };
    let mut rewriter = Rewriter::whole(text);
    let mut at = 0;
    while let Some(start) = sieve::find(text, at, may_be_single) {
        at = start + 1;
        let Some(separators) = separators_from(text, start) else {
            continue;
        };
        if separators.clone().nth(FEWEST_LETTERS - 2).is_some() {
            for separator in separators {
                at = separator.end + 1;
                rewriter.undo(separator, "", Disguise::PartedLetters);
            }
        }
    }
    rewriter.finish()
}

/// If a single letter is at `start`, the like separators after it that each lead to another.
fn separators_from(text: &str, start: usize) -> Option<impl Iterator<Item = Range<usize>> + Clone> {
    let mut at = start + single_letter_len(&text[start..])?;
    let letter = text[start..].chars().next()?;
    // The `s` of `it's` is no letter by itself.
    let before = text[..start]
        .strip_suffix(['\'', '’'])
        .unwrap_or(&text[..start]);
    if before.ends_with(|c| are_of_one_word(letter, c)) {
        return None;
    }
    let separator = separator_at_start(&text[at..])?;
    Some(std::iter::from_fn(move || {
        let letter_len = single_letter_len(text[at..].strip_prefix(separator)?)?;
        let found = at..at + separator.len();
        at = found.end + letter_len;
        Some(found)
    }))
}

/// The length of the letter that `text` begins with and of its marks, if no more of a word follows.
fn single_letter_len(text: &str) -> Option<usize> {
    let letter = text.chars().next().filter(|&c| is_letter(c))?;
    let after = text[letter.len_utf8()..].trim_start_matches(is_mark);
    let is_single = !after.starts_with(|c| are_of_one_word(letter, c));
    is_single.then_some(text.len() - after.len())
}

/// A Latin letter stands alone between Chinese ones.
fn are_of_one_word(letter: char, neighbour: char) -> bool {
    is_wordy(neighbour) && is_unspaced(letter) == is_unspaced(neighbour)
}

fn separator_at_start(text: &str) -> Option<&str> {
    let most = &text[..text.floor_char_boundary(LONGEST_SEPARATOR)];
    // The selector that makes an emoji colourful is a mark.
    let separator = &text[..most.find(|c| is_wordy(c) && !is_invisible(c))?];
    let ascii = separator.bytes().filter(u8::is_ascii).count();
    let is_list = matches!(separator, ", " | "; " | "、");
    let is_separator = !separator.is_empty() && ascii <= MOST_ASCII_IN_SEPARATOR && !is_list;
    (is_separator && line_breaks(separator) < 2).then_some(separator)
}
