//! Turns entries into patterns.
//!
//! A list was written for another tool, and an entry must mean here what it means there. So each
//! format has a [`Notation`], which puts around an entry what its tool would.

use std::borrow::Cow;
use std::sync::Arc;

use smokejumper_engine::{Pattern, Syntax, SyntaxError};

use super::{Entry, Format, NamedLists};

/// How the entries of a format are written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Notation {
    /// Whether an entry is a regex. Otherwise it stands for itself.
    pub(super) is_regex: fn(&str) -> bool,
    /// The dialect of its regexes.
    pub(super) syntax: fn() -> Syntax,
    pub(super) ends: Ends,
    /// Makes the regex that is run in place of an entry.
    pub(super) wrap: Option<fn(&Entry) -> String>,
}

impl Notation {
    pub(super) const REGEX: Self = Self {
        is_regex: |_| true,
        syntax: Syntax::python,
        ends: Ends::Anywhere,
        wrap: None,
    };

    pub(super) const LITERAL: Self = Self {
        is_regex: |_| false,
        ..Self::REGEX
    };
}

/// Where a match may begin and end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ends {
    /// Inside a word too.
    Anywhere,
    /// At a `\b`, or at a word boundary of Unicode's UAX 29.
    AtEdges,
    /// Where it touches no word. The format's own wrapping sees to that.
    ApartFromWords,
}

impl Ends {
    /// Those of the entries of `format`.
    pub fn of(format: Format) -> Self {
        format.spec().notation.ends
    }
}

/// Turns the entries of one list into patterns.
#[derive(Clone, Debug)]
pub struct Reading {
    notation: Notation,
    regex: Syntax,
    literal: Syntax,
}

/// The source of an entry's pattern, and how to read it.
pub struct Source<'a, 's> {
    /// The entry, with what its format puts around it.
    pub text: Cow<'a, str>,
    /// A dialect of regexes, or literal text.
    pub syntax: &'s Syntax,
}

impl Source<'_, '_> {
    /// The pattern, or what is wrong with it.
    pub fn compile(&self) -> Result<Pattern, SyntaxError> {
        Pattern::new(&self.text, self.syntax)
    }
}

impl Reading {
    /// For a list of `format`, in which `\L<NAME>` stands for `named_lists`.
    pub fn new(format: Format, named_lists: &Arc<NamedLists>) -> Self {
        let notation = format.spec().notation;
        let adapted = |syntax: Syntax| match notation.ends {
            Ends::AtEdges => syntax.ignoring_case().at_edges(),
            Ends::Anywhere | Ends::ApartFromWords => syntax.ignoring_case(),
        };
        let regex = (notation.syntax)().with_named_lists(Arc::clone(named_lists));
        Self {
            notation,
            regex: adapted(regex),
            literal: adapted(Syntax::literal()),
        }
    }

    /// Whether `entry` is a regex. Otherwise it stands for itself.
    pub fn is_regex(&self, entry: &Entry) -> bool {
        (self.notation.is_regex)(&entry.text)
    }

    /// The pattern that `entry` is by itself, without what its format puts around a regex.
    pub fn alone(&self, entry: &Entry) -> Result<Pattern, SyntaxError> {
        if self.is_regex(entry) {
            Pattern::new(&entry.text, &self.regex)
        } else {
            self.pattern(entry).compile()
        }
    }

    /// The pattern for `entry`, with what its format puts around it.
    pub fn pattern<'a>(&self, entry: &'a Entry) -> Source<'a, '_> {
        let wrapped = self.notation.wrap.map(|wrap| wrap(entry));
        let syntax = if wrapped.is_some() || self.is_regex(entry) {
            &self.regex
        } else {
            &self.literal
        };
        Source {
            text: wrapped.map_or(Cow::from(&entry.text), Cow::from),
            syntax,
        }
    }
}
