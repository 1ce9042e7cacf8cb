//! Why a pattern was refused.
//!
//! The reader is someone who edits a list, so each fault has the bytes to point at and advice.

use std::ops::Range;

/// A fault in a pattern, and where it is.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{fault}")]
pub struct SyntaxError {
    pub(super) fault: Fault,
    pub(super) span: Range<usize>,
}

impl SyntaxError {
    /// The bytes of the pattern that are at fault.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What to write instead.
    pub fn advice(&self) -> &'static str {
        match self.fault {
            Fault::UnclosedGroup => r"close it with `)`, or write `\(` for the character",
            Fault::UnopenedGroup => r"write `\)` for the character",
            Fault::UnclosedClass => r"close it with `]`, or write `\[` for the character",
            Fault::BackwardRange => r"put the lower end first, or write `\-` for the character",
            Fault::NothingToRepeat => r"put `\` before it for the character; any text is `.*`",
            Fault::RepeatedRepeat => "put the first repeat in a group, as in `(?:a+){2}`",
            Fault::BackwardCount => "put the lower count first",
            Fault::TrailingBackslash | Fault::BadEscape(_) => r"write `\\` for a backslash",
            Fault::UnknownProperty(_) => {
                r"name a category or a script, as in `\p{Lu}` or `\p{Cyrillic}`"
            }
            Fault::UnknownList(_) => {
                "put the words, one a line, in a `.list` file of that name beside the list"
            }
            Fault::UnknownGroup(_) => "refer to a group in `(…)` that this entry has",
            Fault::BadGroup => "a plain group is `(?:…)`, and a comment `(?#…)`",
            Fault::Unsupported(_) => "spell the cases out with groups and look-arounds",
            Fault::TooDeep | Fault::TooLarge => "split the entry into simpler ones",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Fault {
    #[error("this `(` is never closed")]
    UnclosedGroup,
    #[error("this `)` closes no group")]
    UnopenedGroup,
    #[error("this `[` is never closed")]
    UnclosedClass,
    #[error("the range ends before it begins")]
    BackwardRange,
    #[error("there is nothing before this to repeat")]
    NothingToRepeat,
    #[error("a repeat is repeated")]
    RepeatedRepeat,
    #[error("the least count is above the greatest")]
    BackwardCount,
    #[error("a backslash ends the pattern")]
    TrailingBackslash,
    #[error("`{0}` is not a valid escape")]
    BadEscape(String),
    #[error("`{0}` is not a known property")]
    UnknownProperty(String),
    #[error("there is no named list `{0}`")]
    UnknownList(String),
    #[error("there is no group `{0}`")]
    UnknownGroup(String),
    #[error("this is not a known kind of group")]
    BadGroup,
    #[error("{0} are not supported")]
    Unsupported(&'static str),
    #[error("groups nest more than {} deep", super::DEEPEST_NESTING)]
    TooDeep,
    #[error("the pattern is too large once its repeats are written out")]
    TooLarge,
}
