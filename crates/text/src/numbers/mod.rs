//! Phone numbers: the digits that an entry stands for, and the stretches of a text that could be one.
//!
//! A text is read once, and each stretch is looked up by its digits, so the size of a list does not matter.

mod entry;
mod homoglyphs;
mod stretches;

pub use entry::NumberEntry;
pub use stretches::{Numerals, Stretch, for_each_stretch, has_native_digits, may_have_number};

use std::fmt;
use std::ops::RangeInclusive;

/// How many digits a number can have.
pub const LENGTHS: RangeInclusive<usize> = 7..=20;

/// Up to 20 digits. Leading zeros count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Digits {
    value: u128,
    len: usize,
}

impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:01$}", self.value, self.len)
    }
}

impl Digits {
    /// Past 20 digits, only the length is kept true.
    fn then(self, next: Self) -> Self {
        let len = self.len.saturating_add(next.len);
        let fits = len <= *LENGTHS.end();
        Self {
            value: if fits {
                self.value * 10u128.pow(next.len as u32) + next.value
            } else {
                0
            },
            len,
        }
    }

    /// Takes the ASCII digits of `text`.
    fn of(text: &str) -> Self {
        let digits = text.bytes().filter(u8::is_ascii_digit);
        digits
            .map(|digit| Self {
                value: (digit - b'0').into(),
                len: 1,
            })
            .fold(Self::default(), Self::then)
    }
}
