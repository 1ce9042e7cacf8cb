//! What the engine knows about characters: case, words and word boundaries.

mod blocks;
pub(crate) mod boundary;
mod table;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

pub(crate) use blocks::block;
use table::CASED;
pub(crate) use table::{Traits, WORD};

const DOTTED_CAPITAL_I: char = '\u{130}';
const DOTLESS_I: char = '\u{131}';

/// The characters beyond ASCII that [`fold`] turns into ASCII.
pub(crate) const FOLDED_TO_ASCII: [char; 4] = [DOTTED_CAPITAL_I, DOTLESS_I, 'ſ', '\u{212a}'];

/// Pairs that Python's `regex` lets match each other, though no simple case folding joins them.
const TURKIC_PAIRS: [(char, char); 2] = [('i', DOTTED_CAPITAL_I), ('I', DOTLESS_I)];

/// Which characters count as the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Case {
    Exact,
    IgnoreAscii,
    Ignore,
}

impl Case {
    #[inline]
    pub(crate) fn equates(self, a: char, b: char) -> bool {
        match self {
            Self::Exact => a == b,
            Self::Ignore if !(a.is_ascii() && b.is_ascii()) => a == b || differ_only_in_case(a, b),
            _ => a.eq_ignore_ascii_case(&b),
        }
    }

    /// Adds to `class` every character that counts as one of its members.
    pub(crate) fn widen(self, class: &mut ClassUnicode) {
        let pairs: Vec<_> = match self {
            Self::Exact => return,
            Self::IgnoreAscii => ('a'..='z').zip('A'..='Z').collect(),
            Self::Ignore => TURKIC_PAIRS.into(),
        };
        let twins = pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]);
        let twins = class_of(
            twins
                .filter(|&(a, _)| contains(class, a))
                .map(|(_, b)| (b, b)),
        );
        if self == Self::Ignore {
            // Folding visits every member, and a range can have a million.
            let mut cased = class.clone();
            cased.intersect(&CASED);
            cased.case_fold_simple();
            class.union(&cased);
        }
        class.union(&twins);
    }
}

fn differ_only_in_case(a: char, b: char) -> bool {
    match fold(a) {
        folded if folded != fold(b) => false,
        'i' => TURKIC_PAIRS.contains(&(a, b)) || TURKIC_PAIRS.contains(&(b, a)),
        _ => true,
    }
}

/// One character for all that any [`Case`] equates with `c`. It is never longer than `c` in UTF-8.
#[inline]
pub(crate) fn fold(c: char) -> char {
    if c.is_ascii() {
        c.to_ascii_lowercase()
    } else {
        Traits::of(c).folded
    }
}

/// Whether `\w` matches `c`.
#[inline]
pub(crate) fn is_word(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphanumeric() || c == '_'
    } else {
        Traits::of(c).is_word
    }
}

/// The characters of a class written in the syntax of `regex-syntax`, whose tables these are.
pub(crate) fn lookup(class: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Literal(only) => Some(class_of(
            str::from_utf8(&only.0).ok()?.chars().map(|c| (c, c)),
        )),
        _ => None,
    }
}

pub(crate) fn class_of(ranges: impl IntoIterator<Item = (char, char)>) -> ClassUnicode {
    ClassUnicode::new(
        ranges
            .into_iter()
            .map(|(first, last)| ClassUnicodeRange::new(first, last)),
    )
}

pub(crate) fn contains(class: &ClassUnicode, c: char) -> bool {
    let ranges = class.ranges();
    ranges
        .get(ranges.partition_point(|range| range.end() < c))
        .is_some_and(|range| range.start() <= c)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_is_simple_with_pythons_rules_for_i() {
        let same = [
            ('k', '\u{212a}'),
            ('S', 'ſ'),
            ('I', 'ı'),
            ('i', 'İ'),
            ('σ', 'ς'),
            ('Ж', 'ж'),
            ('ß', 'ẞ'),
        ];
        let different = [('i', 'ı'), ('I', 'İ'), ('ı', 'İ'), ('s', 'ß'), ('e', 'é')];
        for (pairs, want) in [(&same[..], true), (&different[..], false)] {
            for &(a, b) in pairs {
                assert_eq!(Case::Ignore.equates(a, b), want, "{a} {b}");
                assert_eq!(Case::Ignore.equates(b, a), want, "{b} {a}");
                let mut class = class_of([(a, a)]);
                Case::Ignore.widen(&mut class);
                assert_eq!(contains(&class, b), want, "[{a}] {b}");
            }
        }
    }

    #[test]
    fn only_cased_characters_have_other_cases() {
        let mut others = CASED.clone();
        others.negate();
        let mut folded = class_of(others.iter().map(|range| (range.start(), range.end())));
        folded.case_fold_simple();
        assert_eq!(folded, others);
    }

    /// Views and sweeps rely on these.
    #[test]
    fn folding_keeps_words_and_never_lengthens() {
        for c in '\0'..='\u{1ffff}' {
            assert!(fold(c).len_utf8() <= c.len_utf8(), "{c:?}");
            assert_eq!(
                fold(c).is_ascii(),
                c.is_ascii() || FOLDED_TO_ASCII.contains(&c),
                "{c:?}"
            );
            assert_eq!(is_word(fold(c)), is_word(c), "{c:?}");
        }
    }
}
