//! Reads digits as the letters that they stand for, as in `c4s1no`.
//!
//! A `1` stands for `i` or for `l`, and nothing short of a dictionary tells which. So a text is read in up to
//! three ways, and an entry may match any of them.

use std::ops::Range;

use crate::disguise::Disguise;
use crate::mapped::{Mapped, Rewriter};
use crate::sieve;
use crate::unicode::{is_unspaced, is_wordy};

/// In characters. Shorter words are codes, and longer ones keys.
const LENGTHS: Range<usize> = 5..32;
/// Git abbreviates a hash to so many digits.
const SHORTEST_HASH: usize = 7;

/// How the digits that could stand for two letters are read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    /// `1` is `i`. In Cyrillic, `3` is `з` and `4` is `ч`.
    First,
    /// `1` is `l`. In Cyrillic, `3` is `е` and `4` is `а`.
    Second,
    /// `1` is `l` beside a vowel or another `1`, as in `onl1ne s1ots`.
    ByNeighbours,
}

/// Each reading of `text` that differs from it and from those before.
pub(crate) fn readings(text: &str) -> impl Iterator<Item = Mapped<'_>> {
    let words = words_with_digits(text);
    let count = |digits: &[char]| -> usize {
        let in_word = |word: &Range<usize>| text[word.clone()].matches(digits).count();
        words.iter().map(in_word).sum()
    };
    let ones = count(&['1']);
    let has_cyrillic = words.iter().any(|word| is_cyrillic(&text[word.clone()]));
    let ways = [
        (!words.is_empty()).then_some(Way::First),
        (ones > 0 || has_cyrillic).then_some(Way::Second),
        (ones > 1).then_some(Way::ByNeighbours),
    ];
    ways.into_iter()
        .flatten()
        .map(move |way| read(text, &words, way))
}

fn stands_for_letter(byte: u8) -> bool {
    (byte.wrapping_sub(b'0') < 6) & (byte != b'2')
}

fn words_with_digits(text: &str) -> Vec<Range<usize>> {
    let may_be_letter = |byte: u8| sieve::is_letter(byte) | !byte.is_ascii();
    let is_candidate = |before, byte, after| {
        stands_for_letter(byte) & (may_be_letter(before) | may_be_letter(after))
    };
    let is_in_word = |c| is_wordy(c) && !is_unspaced(c);
    let mut words = Vec::new();
    let mut at = 0;
    while let Some(digit) = sieve::find(text, at, is_candidate) {
        let start = at + text[at..digit].trim_end_matches(is_in_word).len();
        let passed = &text[at..start];
        at = text.len() - text[digit..].trim_start_matches(is_in_word).len();
        // The codes in a URL are no words.
        if passed
            .rsplit([' ', '\n'])
            .next()
            .is_some_and(|token| token.contains("://"))
        {
            at += text[at..].find([' ', '\n']).unwrap_or(text.len() - at);
        } else if is_disguised_word(&text[start..at]) {
            words.push(start..at);
        }
    }
    words
}

fn is_disguised_word(word: &str) -> bool {
    let len = word.chars().count();
    let digits = word.bytes().filter(u8::is_ascii_digit);
    let has_other_digits = !digits.clone().all(stands_for_letter);
    let is_hexadecimal = word.bytes().all(|byte| byte.is_ascii_hexdigit());
    let is_hash = is_hexadecimal && (has_other_digits || len >= SHORTEST_HASH);
    LENGTHS.contains(&len) && 2 * digits.count() <= len && !is_hash
}

fn is_cyrillic(word: &str) -> bool {
    word.contains(|c| matches!(c, '\u{400}'..='\u{4ff}'))
}

fn read<'a>(text: &'a str, words: &[Range<usize>], way: Way) -> Mapped<'a> {
    let mut rewriter = Rewriter::whole(text);
    for range in words {
        let word = &text[range.clone()];
        let is_cyrillic = is_cyrillic(word);
        for (offset, digit) in word
            .bytes()
            .enumerate()
            .filter(|&(_, byte)| stands_for_letter(byte))
        {
            let suggests_l = |c| "aeiouyAEIOUY0134".contains(c);
            let is_l = match way {
                Way::First => false,
                Way::Second => true,
                Way::ByNeighbours => {
                    word[..offset].ends_with(suggests_l)
                        || word[offset + 1..].starts_with(suggests_l)
                }
            };
            let letter = match (digit, is_cyrillic) {
                (b'0', false) => "o",
                (b'1', false) if is_l => "l",
                (b'1', false) => "i",
                (b'3', false) => "e",
                (b'4', false) => "a",
                (_, false) => "s",
                (b'0', true) => "о",
                (b'1', true) => "і",
                (b'3', true) if way == Way::Second => "е",
                (b'3', true) => "з",
                (b'4', true) if way == Way::Second => "а",
                (b'4', true) => "ч",
                (_, true) => "б",
            };
            let at = range.start + offset;
            rewriter.undo(at..at + 1, letter, Disguise::DigitsForLetters);
        }
    }
    rewriter.finish()
}
