//! What an entry of a number list stands for.
//!
//! A number is matched by its digits, however they are spaced. `1-202-555-0143` stands for
//! `12025550143`, and since it is written as North American numbers are, for `2025550143` too.

use super::{Digits, LENGTHS, homoglyphs};
use crate::unicode::digit_value;

const OPENERS: [char; 4] = ['(', '+', '{', '['];

/// An entry of a number list.
#[derive(Clone, Debug)]
pub struct NumberEntry {
    /// Without its comments.
    pub verbatim: String,
    /// Its digits as written, with look-alikes read as digits, and with or without a North American 1.
    pub forms: Vec<Digits>,
    /// Its digits with look-alikes read as digits.
    pub digits: String,
}

impl NumberEntry {
    /// Reads an entry, with its comments.
    pub fn new(entry: &str) -> Self {
        let (verbatim, comments) = split_comments(entry);
        let mut mapped = String::new();
        for c in verbatim.chars() {
            // Who lists a number in Persian digits means their values.
            let by_value = digit_value(c).map(|value| Digits {
                value: value.into(),
                len: 1,
            });
            match by_value.or_else(|| homoglyphs::digits_of(c)) {
                Some(digits) => mapped += &format!("{:01$}", digits.value, digits.len),
                None => mapped.push(c),
            }
        }
        let digits: String = mapped.chars().filter(char::is_ascii_digit).collect();
        let twin = north_american_twin(&mapped, &digits, comments);
        let mut forms: Vec<_> = [verbatim, &digits]
            .into_iter()
            .chain(twin.as_deref())
            .map(Digits::of)
            .collect();
        forms.retain(|form| LENGTHS.contains(&form.len));
        forms.dedup();
        Self {
            verbatim: verbatim.into(),
            forms,
            digits,
        }
    }

    /// The fewest digits that a text with this number has which no ASCII letter can stand for.
    pub fn distinctive_digits(&self) -> usize {
        let count = |form: &Digits| {
            form.value
                .to_string()
                .bytes()
                .filter(|b| !b"015".contains(b))
                .count()
        };
        self.forms.iter().map(count).min().unwrap_or(usize::MAX)
    }
}

/// The number, and the `(?#…)` comments that follow it.
fn split_comments(entry: &str) -> (&str, &str) {
    let mut number = entry.trim_end();
    while let Some((before, comment)) = number
        .strip_suffix(')')
        .and_then(|open| open.rsplit_once("(?#"))
        && !comment.contains(')')
        && !before.ends_with('\\')
    {
        number = before.trim_end();
    }
    (number.trim_start(), &entry[number.len()..])
}

/// The same number with the country code 1 added or removed, if it is known to be North American.
fn north_american_twin(mapped: &str, digits: &str, comments: &str) -> Option<String> {
    let says = |long: &str, short: &str| {
        comments.to_lowercase().contains(long) || comments.contains(short)
    };
    let national = if digits.len() == 11 {
        digits.strip_prefix('1')?
    } else {
        digits
    };
    let has_code = national.len() < digits.len();
    if !matches!(
        national.as_bytes(),
        [b'2'..=b'9', _, _, b'2'..=b'9', _, _, _, _, _, _]
    ) || says("no noram", "NO NA")
    {
        return None;
    }
    // What stands before each digit, and after the last.
    let gaps: Vec<_> = mapped.split(|c: char| c.is_ascii_digit()).collect();
    let opening = gaps[0];
    let inner = &gaps[usize::from(has_code)..];
    let after_code = if has_code { inner[0] } else { "" };
    let is_separator = |gap: &str| gap.chars().count() <= 1 || !gap.contains(char::is_alphanumeric);
    let is_shaped = opening.len() <= 2
        && opening.trim_start_matches(OPENERS).is_empty()
        && is_separator(after_code)
        && (1..inner.len()).all(|at| {
            if matches!(at, 3 | 6) {
                is_separator(inner[at])
            } else {
                inner[at].is_empty()
            }
        });
    let is_in_blocks = !inner[3].is_empty() && !inner[6].is_empty();
    let is_short = |gap: &str| gap.chars().count() <= 2;
    let is_international = has_code
        && matches!(opening, "" | "+")
        && is_short(after_code)
        && is_short(inner[3])
        && inner[6].is_empty();
    let is_known = says("is noram", "IS NA") || (is_shaped && (is_in_blocks || is_international));
    if !is_known {
        return None;
    }
    Some(if has_code {
        national.into()
    } else {
        format!("1{national}")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn north_american_numbers_get_a_twin() {
        let cases: &[(&str, &[&str])] = &[
            ("(202) 555-0143", &["2025550143", "12025550143"]),
            (
                "+1 202.555.0143 (?#seen twice)(?#1234)",
                &["12025550143", "2025550143"],
            ),
            ("+12025550143", &["12025550143", "2025550143"]),
            ("2025550143", &["2025550143"]),
            ("202-5550143", &["2025550143"]),
            ("102-555-0143", &["1025550143"]),
            ("20-25-55-01-43(?#Is NorAm)", &["2025550143", "12025550143"]),
            ("202-555-0143(?#IS NA)(?#no noram)", &["2025550143"]),
            ("2O2-555-0143", &["225550143", "2025550143", "12025550143"]),
            ("+44 020 7946 0018", &["4402079460018"]),
            ("555-014", &[]),
        ];
        for (entry, want) in cases {
            assert_eq!(
                NumberEntry::new(entry).forms,
                Vec::from_iter(want.iter().map(|form| Digits::of(form))),
                "{entry}"
            );
        }
    }
}
