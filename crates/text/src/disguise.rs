//! The names of the ways in which text is hidden from a list but not from a reader.

use std::fmt;
use std::ops::{BitOr, BitOrAssign};

use serde::Serialize;

/// A way of hiding text from a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Disguise {
    /// Bold, circled, full-width and other styled letters.
    StyledLetters,
    /// Letters of another script inside a word.
    LookAlikes,
    /// Characters that take no room.
    Invisibles,
    /// Combining marks piled on a letter.
    StackedMarks,
    /// Tags, comments, and the marks of Markdown and wikitext.
    Markup,
    /// Letters or symbols in place of digits.
    DigitLookAlikes,
    /// `%70` for `p` in a link.
    PercentEncoding,
    /// An international host in its other spelling.
    Punycode,
    /// `。` for `.` in a host.
    DotLookAlikes,
    /// A dot after a host.
    FinalDot,
    /// `user@` before a host.
    UserInfo,
    /// A link that is encoded inside another.
    CarriedLink,
    /// A line break, several spaces or an unusual one, in place of a space.
    Spacing,
    /// Ligatures, half-width and shaped forms, letters stored apart from their accents, and the tatweel.
    EquivalentLetters,
    /// Curled quotation marks and Unicode's hyphens.
    TypographicMarks,
    /// `c a s h`.
    PartedLetters,
    /// The digits of another script.
    NativeDigits,
    /// Backslashes, missing slashes, a default port or `..` in a link.
    BrowserSpelling,
    /// An IP address in hexadecimal, in octal or as one number.
    NumericHost,
    /// A link without a scheme.
    BareLink,
    /// `c4s1no`. It is [weak](Self::is_weak).
    DigitsForLetters,
    /// `cash dot example` or `hxxp`. It is [weak](Self::is_weak).
    SpelledOutHost,
}

/// Each disguise, and what people are told of it.
const NAMES: [(Disguise, &str); 22] = [
    (Disguise::StyledLetters, "styled letters"),
    (Disguise::LookAlikes, "look-alike letters"),
    (Disguise::Invisibles, "invisible characters"),
    (Disguise::StackedMarks, "stacked marks"),
    (Disguise::Markup, "markup"),
    (Disguise::DigitLookAlikes, "look-alike digits"),
    (Disguise::PercentEncoding, "percent-encoding"),
    (Disguise::Punycode, "punycode"),
    (Disguise::DotLookAlikes, "look-alike dots"),
    (Disguise::FinalDot, "a final dot"),
    (Disguise::UserInfo, "a user name before the host"),
    (Disguise::CarriedLink, "a link inside a link"),
    (Disguise::Spacing, "spacing"),
    (Disguise::EquivalentLetters, "other forms of its letters"),
    (Disguise::TypographicMarks, "typographic marks"),
    (Disguise::PartedLetters, "parted letters"),
    (Disguise::NativeDigits, "the digits of another script"),
    (Disguise::BrowserSpelling, "a spelling that browsers mend"),
    (Disguise::NumericHost, "a numeric host"),
    (Disguise::BareLink, "a link without a scheme"),
    (Disguise::DigitsForLetters, "digits for letters"),
    (Disguise::SpelledOutHost, "a spelled-out address"),
];

impl Disguise {
    /// Whether honest people write so too, so that a hit through it makes a post suspect at most.
    pub fn is_weak(self) -> bool {
        Disguises::WEAK.has(self)
    }
}

impl fmt::Display for Disguise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(NAMES[*self as usize].1)
    }
}

/// A set of disguises.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Disguises(u32);

impl Disguises {
    /// The empty set.
    pub const NONE: Self = Self(0);
    /// Every disguise.
    pub const ALL: Self = Self(u32::MAX);
    /// See [`Disguise::is_weak`].
    pub const WEAK: Self = Self::of(&[Disguise::DigitsForLetters, Disguise::SpelledOutHost]);

    /// The set of these.
    pub const fn of(disguises: &[Disguise]) -> Self {
        match disguises {
            [] => Self::NONE,
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }

    /// Whether it has none.
    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    /// Whether it has any of `others`.
    pub fn has(self, others: impl Into<Self>) -> bool {
        self.0 & others.into().0 != 0
    }

    /// Whether it has none but `others`.
    pub(crate) fn is_within(self, others: Self) -> bool {
        self.0 & !others.0 == 0
    }

    /// In the order of their declaration.
    pub fn to_vec(self) -> Vec<Disguise> {
        let all = NAMES.iter().map(|&(disguise, _)| disguise);
        all.filter(|&disguise| self.has(disguise)).collect()
    }
}

impl From<Disguise> for Disguises {
    fn from(disguise: Disguise) -> Self {
        Self(1 << disguise as u32)
    }
}

impl<T: Into<Disguises>> BitOr<T> for Disguises {
    type Output = Self;

    fn bitor(self, more: T) -> Self {
        Self(self.0 | more.into().0)
    }
}

impl<T: Into<Disguises>> BitOrAssign<T> for Disguises {
    fn bitor_assign(&mut self, more: T) {
        *self = *self | more;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_names_are_in_the_order_of_the_variants() {
        for (row, (disguise, _)) in NAMES.into_iter().enumerate() {
            assert_eq!(disguise as usize, row);
        }
    }
}
