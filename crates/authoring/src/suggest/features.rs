//! What an entry could say about a text, and how it is written.
//!
//! A [`Term`] stands for one word, and a [`Feature`] is one to three terms. Features borrow from
//! their text and are counted by hash. Only one that becomes a candidate is written out, as a [`Form`].

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use smokejumper_scan::lists::Format;
use unicode_script::{Script, UnicodeScript};

use super::Draft;
use super::words::stands_alone;

/// In characters.
pub(super) const STEM_LENGTHS: std::ops::RangeInclusive<usize> = 4..=9;
/// So many words may stand between the two of a loose phrase.
pub(super) const MOST_BETWEEN: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Word,
    Stem,
    /// The text, and then so many digits.
    Digits(usize),
    /// A word with at least so many digits in a row.
    Run(usize),
    /// Digits, and then the text.
    Unit,
    /// The text is a currency's sign.
    Amount,
    Phone,
    Domain,
    /// The text is a top-level domain.
    Ending,
    /// Any of the oldest top-level domains.
    UsualEnding,
    /// Anywhere in a link's host.
    Fragment,
    /// The text is the pattern of a trick of lettering.
    Lettering,
}

/// How easily an entry could be everyday language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wording {
    /// A word, a stem, or a shape that ordinary posts may have.
    Word,
    Phrase,
    Combination,
    /// A domain, a phone number, or a word that no language has.
    Name,
}

/// What can be one of the words of a combination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Member {
    Word,
    /// Two characters of a script without spaces.
    Pair,
}

#[derive(Clone, Copy)]
pub(super) struct Term<'a> {
    pub(super) shape: Shape,
    pub(super) text: &'a str,
    hash: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Feature<'a> {
    pub(super) terms: &'a [Term<'a>],
    pub(super) is_loose: bool,
    pub(super) is_markup: bool,
    /// For a domain: whether it is a link's.
    pub(super) is_linked: bool,
}

/// A feature that outlasts its text.
#[derive(Clone, Debug)]
pub(super) struct Form {
    pub(super) keyword: Box<str>,
    pub(super) family: Box<str>,
    /// That of the last term.
    pub(super) shape: Shape,
    pub(super) terms: usize,
    pub(super) is_loose: bool,
    pub(super) wording: Wording,
    /// How much fixed text it has.
    pub(super) letters: usize,
    pub(super) member: Option<Member>,
}

pub(super) fn hash(value: impl std::hash::Hash) -> u64 {
    FixedState::default().hash_one(value)
}

pub(super) fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if r"\.+*?()|[]{}^$#".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

pub(super) fn first_chars(text: &str, count: usize) -> &str {
    text.char_indices()
        .nth(count)
        .map_or(text, |(at, _)| &text[..at])
}

impl<'a> Term<'a> {
    pub(super) fn new(shape: Shape, text: &'a str) -> Self {
        Self {
            shape,
            text,
            hash: hash((shape, text)),
        }
    }

    /// That of the feature that is only this term.
    pub(super) fn hash_as_feature(self) -> u64 {
        let feature = Feature {
            terms: &[self],
            is_loose: false,
            is_markup: false,
            is_linked: false,
        };
        feature.hash()
    }

    fn pattern(&self) -> String {
        let text = escaped(self.text);
        match self.shape {
            Shape::Word | Shape::Domain => text,
            Shape::Stem => format!(r"{text}\w*"),
            Shape::Digits(1) => format!(r"{text}\d"),
            Shape::Digits(count) => format!(r"{text}\d{{{count}}}"),
            Shape::Run(count) => format!(r"\w*\d{{{count}}}\w*"),
            Shape::Unit => format!(r"\d+{text}"),
            Shape::Amount => format!(r"{text}\d\w*"),
            Shape::Phone => text.replace(' ', r"\W*"),
            Shape::Ending => format!(r"\w+\.{text}"),
            Shape::UsualEnding => r"\w+\.(?:com|net|org)".into(),
            Shape::Fragment => format!(r"https?://[\w.-]*{text}\w*"),
            Shape::Lettering => self.text.into(),
        }
    }

    fn letters(&self) -> usize {
        // A character of Chinese or Korean says about as much as three letters.
        let is_syllable = |c: char| matches!(c.script(), Script::Han | Script::Hangul);
        let of_char = |c| if is_syllable(c) { 3 } else { 1 };
        let digits = match self.shape {
            Shape::Digits(count) | Shape::Run(count) => count,
            _ => 0,
        };
        digits + self.text.chars().map(of_char).sum::<usize>()
    }

    fn is_name(&self) -> bool {
        match self.shape {
            Shape::Domain | Shape::Phone | Shape::Lettering => true,
            // As `zorblax88`, but not `mp3` or `10th`.
            Shape::Word => {
                let letters = self.text.chars().take_while(|c| c.is_alphabetic()).count();
                letters >= *STEM_LENGTHS.start() && self.text.contains(char::is_numeric)
            }
            _ => false,
        }
    }

    /// What its variants have in common.
    fn root(&self) -> String {
        match self.shape {
            Shape::Word | Shape::Stem => first_chars(self.text, *STEM_LENGTHS.start()).into(),
            Shape::Digits(_) | Shape::Run(_) => "#".into(),
            Shape::Ending | Shape::UsualEnding => "com".into(),
            _ => self.text.replace(' ', ""),
        }
    }
}

impl Feature<'_> {
    pub(super) fn hash(&self) -> u64 {
        let mix = |sum: u64, term: &Term<'_>| {
            (sum.rotate_left(23) ^ term.hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        self.terms.iter().fold(u64::from(self.is_loose), mix)
    }

    /// The hashes of the two shorter features that a text with this one also has.
    pub(super) fn parts(&self) -> Option<[u64; 2]> {
        let part = |terms| {
            let part = Feature {
                terms,
                is_loose: false,
                ..*self
            };
            part.hash()
        };
        if self.terms.len() < 2 {
            return None;
        }
        let without_first = &self.terms[1..];
        let without_last = &self.terms[..self.terms.len() - 1];
        Some([part(without_first), part(without_last)])
    }

    pub(super) fn form(&self) -> Form {
        let is_unspaced = self
            .terms
            .iter()
            .any(|term| term.text.starts_with(stands_alone));
        let between = match (self.is_loose, is_unspaced) {
            (true, _) => format!(r"\W+(?:\w+\W+){{0,{MOST_BETWEEN}}}"),
            (false, true) => r"\W*".into(),
            (false, false) => r"\W+".into(),
        };
        let patterns: Vec<_> = self.terms.iter().map(Term::pattern).collect();
        let roots: Vec<_> = self.terms.iter().map(Term::root).collect();
        Form {
            keyword: patterns.join(&between).into(),
            family: roots.join(" ").into(),
            shape: self.terms[self.terms.len() - 1].shape,
            terms: self.terms.len(),
            is_loose: self.is_loose,
            wording: self.wording(),
            letters: self.terms.iter().map(Term::letters).sum(),
            member: self.member(),
        }
    }

    fn wording(&self) -> Wording {
        let is_unspaced = |term: &Term<'_>| term.text.starts_with(stands_alone);
        match self.terms {
            terms if terms.iter().any(Term::is_name) => Wording::Name,
            [_] => Wording::Word,
            terms if terms.iter().all(is_unspaced) => Wording::Word,
            _ => Wording::Phrase,
        }
    }

    fn member(&self) -> Option<Member> {
        let is_word = |term: &Term<'_>| term.shape == Shape::Word;
        let is_unspaced = |term: &Term<'_>| term.text.starts_with(stands_alone);
        if self.is_loose || !self.terms.iter().all(is_word) {
            return None;
        }
        match self.terms {
            [word] if !is_unspaced(word) => Some(Member::Word),
            [first, second] if is_unspaced(first) && is_unspaced(second) => Some(Member::Pair),
            _ => None,
        }
    }
}

impl Form {
    pub(super) fn draft(&self) -> Draft {
        let (entry, format) = match self.shape {
            Shape::Domain => (format!(r"\b{}", self.keyword), Format::BlacklistedWebsites),
            Shape::Phone => (
                self.keyword.replace(r"\W*", "-"),
                Format::BlacklistedNumbers,
            ),
            Shape::Fragment => (self.family.to_string(), Format::LinkKeywords),
            _ => (self.keyword.to_string(), Format::BadKeywords),
        };
        Draft { entry, format }
    }
}
