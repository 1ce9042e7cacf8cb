//! The stretches of a text that could be a phone number.
//!
//! A *group* is an unbroken run of digits, and is never split. Groups are joined if at most one
//! letter and fifty characters lie between them. Every run of joined groups with 7 to 20 digits is
//! a stretch, so `1 800 555 0199` has four.

use std::collections::VecDeque;
use std::ops::Range;

use super::{Digits, LENGTHS, homoglyphs};
use crate::disguise::{Disguise, Disguises};
use crate::markup::element::leading_tag;
use crate::sieve;
use crate::unicode::digit_value;

const LONGEST_GAP: usize = 50;

/// What counts as a digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numerals {
    /// ASCII's digits alone.
    AsWritten,
    /// Also whatever looks like one, as in SmokeDetector, so an Arabic five is a zero. Tags are spaces.
    ByLook,
    /// The same, but the digits of every script count by their value.
    ByValue,
}

/// Digits that could be a phone number.
#[derive(Clone, Debug, Default)]
pub struct Stretch {
    /// From its first digit to its last.
    pub range: Range<usize>,
    /// Without what is between them.
    pub digits: Digits,
    /// What was undone to read them.
    pub disguises: Disguises,
}

impl Stretch {
    /// With up to two opening marks before it, as an entry would have it.
    pub fn raw_range(&self, text: &str) -> Range<usize> {
        let before = text.as_bytes()[..self.range.start].iter().rev().take(2);
        let openers = before.take_while(|byte| b"(+{[".contains(byte)).count();
        self.range.start - openers..self.range.end
    }
}

/// Whether `text` has enough digits that no letter can stand for. Most posts stop here.
pub fn may_have_number(text: &str, distinctive_digits: usize) -> bool {
    let is_distinctive = |byte: &u8| matches!(byte, b'2'..=b'4' | b'6'..=b'9');
    // The count of 255 bytes fits in a byte.
    let in_ascii = text.as_bytes().chunks(255).map(|chunk| {
        chunk
            .iter()
            .map(|b| u8::from(is_distinctive(b)))
            .sum::<u8>()
    });
    let is_digit = |c| homoglyphs::digits_of(c).is_some() || digit_value(c).is_some();
    in_ascii.map(usize::from).sum::<usize>() >= distinctive_digits
        || beyond_ascii(text).any(is_digit)
}

/// Whether `text` has digits that [`Numerals::ByValue`] reads otherwise than [`Numerals::ByLook`].
pub fn has_native_digits(text: &str) -> bool {
    beyond_ascii(text).any(|c| native_digit(c).is_some())
}

fn beyond_ascii(text: &str) -> impl Iterator<Item = char> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = sieve::find(text, at, |_, byte, _| sieve::is_lead(byte))?;
        at = start + 1;
        text[start..].chars().next()
    })
}

fn native_digit(c: char) -> Option<Digits> {
    let value = digit_value(c).filter(|_| !c.is_ascii())?;
    let digits = Digits {
        value: value.into(),
        len: 1,
    };
    // Styled digits are ASCII's own.
    let is_styled = c >= '\u{ff10}' && homoglyphs::digits_of(c) == Some(digits);
    (!is_styled).then_some(digits)
}

/// Visits stretches in order of their ends.
pub fn for_each_stretch(text: &str, numerals: Numerals, mut visit: impl FnMut(&Stretch)) {
    let undoing = numerals != Numerals::AsWritten;
    let mut chain = Chain::default();
    let mut at = 0;
    let mut tags_resume = 0;
    let mut next_sign = 0;
    while let Some(c) = text[at..].chars().next() {
        let mut len = c.len_utf8();
        if let Some(digit) = c.to_digit(10) {
            chain.digits(
                at..at + len,
                Digits {
                    value: digit.into(),
                    len: 1,
                },
                Disguises::NONE,
            );
        } else if numerals == Numerals::ByValue
            && !c.is_ascii()
            && let Some(digits) = native_digit(c)
        {
            chain.digits(at..at + len, digits, Disguise::NativeDigits.into());
        } else if undoing && let Some(digits) = homoglyphs::digits_of(c) {
            chain.digits(at..at + len, digits, Disguise::DigitLookAlikes.into());
        } else {
            chain.gap(c.is_ascii_alphabetic(), &mut visit);
            if undoing && c == '<' && at >= tags_resume {
                match tag_len(&text[at..]) {
                    Ok(tag) => {
                        len = tag;
                        chain.gap_has_tag = true;
                    }
                    Err(unskipped) => tags_resume = at + unskipped,
                }
            }
        }
        at += len;
        if chain.is_broken() && at >= next_sign {
            next_sign = find_sign(text, at, numerals);
            at = if undoing {
                last_break(text, at..next_sign)
            } else {
                next_sign
            };
        }
    }
    chain.gap(false, &mut visit);
}

/// The next place from `from` on that could be in a number and is no ASCII letter. What is spelled in those
/// alone, as `lOOSSlO`, is not taken for a number.
fn find_sign(text: &str, from: usize, numerals: Numerals) -> usize {
    let found = match numerals {
        Numerals::AsWritten => sieve::find(text, from, |_, byte, _| sieve::is_digit(byte)),
        _ => sieve::find(text, from, |_, byte, _| {
            sieve::is_digit(byte) | sieve::is_lead(byte) | (byte == b'<')
        }),
    };
    found.unwrap_or(text.len())
}

/// The last place in `range` that no number reaches across, or else its start.
fn last_break(text: &str, range: Range<usize>) -> usize {
    let is_no_digit =
        |&byte: &u8| byte.is_ascii_alphabetic() && homoglyphs::digits_of(byte.into()).is_none();
    let mut pairs = text.as_bytes()[range.clone()].windows(2);
    range.start
        + pairs
            .rposition(|pair| pair.iter().all(is_no_digit))
            .unwrap_or(0)
}

/// `Ok` for a tag that is read as a space. Links are kept, as their attributes may hold a number.
fn tag_len(text: &str) -> Result<usize, usize> {
    let name = text[1..].strip_prefix('/').unwrap_or(&text[1..]);
    let after_letters = name.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let after_name = after_letters
        .strip_prefix(|c: char| c.is_ascii_digit())
        .unwrap_or(after_letters);
    match after_name
        .strip_prefix('>')
        .or_else(|| after_name.strip_prefix("/>"))
    {
        Some(rest) if after_letters.len() < name.len() => Ok(text.len() - rest.len()),
        _ if name[..name.len() - after_letters.len()].eq_ignore_ascii_case("a") => Err(1),
        _ => match leading_tag(text) {
            Some(tag) if tag.is_inline && text[..tag.len].ends_with('>') => Ok(tag.len),
            Some(tag) => Err(tag.len),
            None => Err(1),
        },
    }
}

struct Group {
    stretch: Stretch,
    /// Whether a tag came before it.
    follows_tag: bool,
}

/// The latest joined groups.
#[derive(Default)]
struct Chain {
    groups: VecDeque<Group>,
    total_digits: usize,
    is_in_group: bool,
    gap_chars: usize,
    gap_letters: usize,
    gap_has_tag: bool,
}

impl Chain {
    /// Whether the next group will begin a new chain.
    fn is_broken(&self) -> bool {
        self.gap_letters > 1 || self.gap_chars > LONGEST_GAP
    }

    #[inline]
    fn digits(&mut self, range: Range<usize>, digits: Digits, disguises: Disguises) {
        match self.groups.back_mut() {
            Some(Group { stretch: group, .. }) if self.is_in_group => {
                group.range.end = range.end;
                group.digits = group.digits.then(digits);
                group.disguises |= disguises;
            }
            _ => {
                if self.is_broken() {
                    self.groups.clear();
                    self.total_digits = 0;
                }
                let stretch = Stretch {
                    range,
                    digits,
                    disguises,
                };
                self.groups.push_back(Group {
                    stretch,
                    follows_tag: self.gap_has_tag,
                });
                self.is_in_group = true;
                self.gap_chars = 0;
                self.gap_letters = 0;
                self.gap_has_tag = false;
            }
        }
        self.total_digits += digits.len;
    }

    #[inline]
    fn gap(&mut self, is_letter: bool, visit: &mut impl FnMut(&Stretch)) {
        self.gap_chars += 1;
        self.gap_letters += usize::from(is_letter);
        if std::mem::take(&mut self.is_in_group) && self.total_digits >= *LENGTHS.start() {
            self.visit_stretches(visit);
        }
    }

    /// Visits those that end with the last group.
    fn visit_stretches(&mut self, visit: &mut impl FnMut(&Stretch)) {
        while self.total_digits > *LENGTHS.end() {
            self.total_digits -= self
                .groups
                .pop_front()
                .map_or(self.total_digits, |group| group.stretch.digits.len);
        }
        let end = self.groups.back().map_or(0, |last| last.stretch.range.end);
        let mut stretch = Stretch::default();
        for Group {
            stretch: group,
            follows_tag,
        } in self.groups.iter().rev()
        {
            stretch.range = group.range.start..end;
            stretch.digits = group.digits.then(stretch.digits);
            stretch.disguises |= group.disguises;
            if LENGTHS.contains(&stretch.digits.len) {
                visit(&stretch);
            }
            // The tag is inside only the longer stretches, which come next.
            if *follows_tag {
                stretch.disguises |= Disguise::Markup;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stretches(text: &str, numerals: Numerals) -> Vec<String> {
        let mut found = Vec::new();
        for_each_stretch(text, numerals, |found_now| {
            found.push(format!(
                "{:01$}",
                found_now.digits.value, found_now.digits.len
            ));
        });
        found
    }

    #[test]
    fn every_run_of_whole_joined_groups_is_a_stretch() {
        assert_eq!(
            stretches("1 800 555 0199", Numerals::AsWritten),
            ["1800555", "5550199", "8005550199", "18005550199"]
        );
        assert_eq!(
            stretches("055 x 0199 or 55", Numerals::AsWritten),
            ["0550199"]
        );
        assert_eq!(
            stretches(&format!("555{}0199", "é".repeat(50)), Numerals::AsWritten),
            ["5550199"]
        );
        assert_eq!(
            stretches(&format!("555{}0199", "é".repeat(51)), Numerals::AsWritten),
            [""; 0]
        );
        assert_eq!(
            stretches("555 123456789012345678901 0199", Numerals::AsWritten),
            [""; 0]
        );
    }

    #[test]
    fn look_alikes_and_tags_count_only_when_undoing() {
        assert_eq!(stretches("1234S67890", Numerals::AsWritten), ["123467890"]);
        assert_eq!(stretches("1234S67890", Numerals::ByLook), ["1234567890"]);
        assert_eq!(
            stretches("⑫½𝟑<span class=x>𝐎</span>٥", Numerals::ByLook),
            ["1212300"]
        );
        assert_eq!(
            stretches("call us: OlS OlS 2, or not", Numerals::ByLook)[0],
            "0150152"
        );
        assert_eq!(stretches("555</h1><p>0199", Numerals::ByLook), ["5550199"]);
        assert_eq!(stretches("555</em><p>0199", Numerals::AsWritten), [""; 0]);
    }

    #[test]
    fn the_digits_of_other_scripts_count_by_look_or_by_value() {
        assert_eq!(stretches("2O2-٥٥٥١", Numerals::ByLook), ["2020001"]);
        assert_eq!(stretches("2O2-٥٥٥١", Numerals::ByValue), ["2025551"]);
        assert!(has_native_digits("৪") && !has_native_digits("４ 𝟑 é"));
    }
}
