//! Telephone and messaging numbers, and the false help desks that publish them.

use std::ops::Range;

use super::numerals::is_no_telephone;
use super::{ascii_words, is_listed, start_of};
use crate::detections::cue::{Cue, Scope};
use crate::detections::detection::Found;
use crate::detections::subject::Subject;

pub static MESSAGING: Cue = Cue::new(
    Scope::Prose,
    &[
        r"(?<![a-z\d])qq(?:[^a-z\d\n]{0,6})[1-9]\d{8,9}(?!\d)",
        r"\bicq\W{0,4}\d{9}(?!\d)",
        r"\bwhats ?app(?: (?:me|us|on|at|no|number))*\W{0,6}\d(?:[ ()-]{0,2}\d){9,12}(?!\d)",
    ],
);

static TECHNICAL: Cue = Cue::new(
    Scope::OnDemand,
    &[
        r"\b(?:error|exception|version|server|code|build|id|isbn|doi|issue|timestamp|epoch|integer|prime|convert|value|bytes|seconds)\b",
        r"\b\d{1,3}(?:\.\d{1,3}){3}\b|\b(?:19|20)\d\d[-/.]\d\d[-/.]\d\d\b|\b0x[\da-f]|2147|4294|(\d)\1{5}",
    ],
);

const BRANDS: &str = "
    airline airlines amazon aol apple avast avg binance canon coinbase dell delta epson facebook gmail
    google hotmail hp kaspersky lexmark mcafee microsoft netflix norton outlook paypal quickbooks sage
    windows yahoo";
const SUPPORT_WORDS: &str = "
    care contact customer helpline number phone recovery reservation service support technical telephone
    toll";
/// The support words that seldom come up when somebody has a real problem with a product.
const HELP_DESK_WORDS: &str = "care customer helpline reservation support toll";

pub fn in_title(subject: &Subject) -> Found {
    let title = subject.prose();
    let Number { range, .. } = numbers(title).find(|number| is_dialable(&number.digits))?;
    let is_in_url = subject.page.link_at(range.start).is_some();
    (!is_in_url && !TECHNICAL.is_in(title)).then(|| subject.source(range))
}

/// A number that begins like 1-800 or 1-888, and is written in groups.
pub fn toll_free(subject: &Subject) -> Found {
    let start = start_of(subject.prose(), 267);
    let Number { range, .. } = numbers(start).find(|Number { range, digits }| {
        matches!(digits[..], [b'1', b'8', a, b, ..] if a == b)
            && digits.len() == 11
            && range.len() >= 14
    })?;
    Some(subject.source(range))
}

pub fn messaging(subject: &Subject) -> Found {
    let prose = subject.prose();
    let mut matches = subject.matches(&MESSAGING);
    let found = matches.find(|found| !is_no_telephone(prose, found.clone()))?;
    Some(subject.source(found))
}

pub fn false_help_desk(subject: &Subject) -> Found {
    let start = start_of(subject.prose(), 300);
    let Number { range, .. } =
        numbers(start).find(|number| subject.page.link_at(number.range.start).is_none())?;
    names_a_help_desk(start).then(|| subject.source(range))
}

/// Whether `text` has a brand and two different support words.
pub(super) fn names_a_help_desk(text: &str) -> bool {
    let words = || ascii_words(text).map(|(_, word)| word);
    let is_desk_word = |word: &&str| word.len() >= 4 && is_listed(word, HELP_DESK_WORDS);
    let Some(first) = words().find(is_desk_word) else {
        return false;
    };
    let is_another =
        |word: &str| !word.eq_ignore_ascii_case(first) && is_listed(word, SUPPORT_WORDS);
    words().any(is_another) && words().any(|word| is_listed(word, BRANDS))
}

struct Number {
    range: Range<usize>,
    /// In ASCII, with look-alike letters turned into digits.
    digits: Vec<u8>,
}

/// The runs of 10 to 13 digits that may be dialled. Short gaps and look-alike letters may be inside.
fn numbers(text: &str) -> impl Iterator<Item = Number> {
    const MAX_GAP: usize = 3;
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let start = at + text.as_bytes()[at..].iter().position(u8::is_ascii_digit)?;
            let mut digits = Vec::new();
            // The count up to the last real digit. Letters after that begin the next word.
            let mut certain = 0;
            let mut gap = 0;
            for (offset, c) in text[start..].char_indices() {
                match c {
                    '0'..='9' => {
                        digits.push(c as u8);
                        at = start + offset + 1;
                        certain = digits.len();
                        gap = 0;
                    }
                    'o' | 'O' => digits.push(b'0'),
                    'i' | 'I' | 'l' | '|' => digits.push(b'1'),
                    's' | 'S' => digits.push(b'5'),
                    _ if c.is_alphabetic() || matches!(c, ',' | ':' | '\n') || gap == MAX_GAP => {
                        break;
                    }
                    _ => gap += 1,
                }
            }
            digits.truncate(certain);
            if (10..=13).contains(&certain) && !is_no_telephone(text, start..at) {
                return Some(Number {
                    range: start..at,
                    digits,
                });
            }
        }
    })
}

/// Whether the digits fit the numbering plan of North America, or of mobiles in India or Nigeria.
fn is_dialable(digits: &[u8]) -> bool {
    let (prefix, national) = digits.split_at(digits.len() - 10);
    let is_american = national[0] >= b'2' && national[1] != b'9' && national[3] >= b'2';
    let is_indian = national[0] >= b'6';
    match prefix {
        b"" => is_american || is_indian,
        b"1" => is_american,
        b"0" | b"91" | b"091" => is_indian,
        b"234" => national[0] >= b'7' && national[1] <= b'1',
        _ => false,
    }
}
