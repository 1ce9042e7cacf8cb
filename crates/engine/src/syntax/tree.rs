//! The syntax tree of a pattern. Flags are already applied to its leaves.
//!
//! The gate, the sweep and the compiler all start from this tree, so none of them knows a dialect.
//! Much syntax has no node: calls and named lists are written out, a conditional is an alternation,
//! and in a pattern that reads no capture a group is just its body.

use std::sync::Arc;

use crate::char_set::CharSet;
use crate::unicode::{Case, boundary};

/// The `max` of a repeat that has none.
pub(crate) const UNBOUNDED: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) enum Node {
    /// Never empty.
    Literal {
        text: String,
        case: Case,
    },
    Class(Arc<CharSet>),
    Assert(Assertion),
    Sequence(Vec<Node>),
    Either(Vec<Node>),
    Repeat {
        node: Box<Node>,
        min: u32,
        max: u32,
        greed: Greed,
    },
    Atomic(Box<Node>),
    Look {
        node: Box<Node>,
        behind: bool,
        negated: bool,
    },
    /// Groups are numbered from 1. Only patterns with a back-reference have these.
    Capture {
        node: Box<Node>,
        group: u32,
    },
    Backreference {
        group: u32,
        case: Case,
    },
    /// Matches nothing, and only if this group has captured.
    IsCaptured(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Greed {
    Greedy,
    Lazy,
    Possessive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Assertion {
    TextStart,
    TextEnd,
    TextEndOrFinalNewline,
    LineStart,
    LineEnd,
    Boundary {
        words: Words,
        negated: bool,
    },
    WordStart,
    WordEnd,
    /// Where a keyword may begin or end.
    Edge,
}

/// Which definition of a word `\b` goes by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Words {
    Ascii,
    Unicode,
    Segmented,
}

impl Assertion {
    #[inline]
    pub(crate) fn holds(self, text: &str, at: usize) -> bool {
        let differ = |(before, after): (bool, bool)| before != after;
        let (before, after) = text.as_bytes().split_at(at);
        match self {
            Self::Edge => boundary::is_edge(text, at),
            Self::TextStart => before.is_empty(),
            Self::TextEnd => after.is_empty(),
            Self::TextEndOrFinalNewline => matches!(after, [] | [b'\n']),
            Self::LineStart => matches!(before, [] | [.., b'\n']),
            Self::LineEnd => matches!(after, [] | [b'\n', ..]),
            Self::WordStart => boundary::words_around(text, at) == (false, true),
            Self::WordEnd => boundary::words_around(text, at) == (true, false),
            Self::Boundary { words, negated } => {
                let is_boundary = match words {
                    Words::Ascii => differ(boundary::ascii_words_around(text, at)),
                    Words::Unicode => differ(boundary::words_around(text, at)),
                    Words::Segmented => boundary::is_default_boundary(text, at),
                };
                is_boundary != negated
            }
        }
    }
}

impl Node {
    /// Matches everywhere, and takes no text.
    pub(crate) const EMPTY: Self = Self::Sequence(Vec::new());
    /// Matches nowhere.
    pub(crate) const NEVER: Self = Self::Either(Vec::new());

    pub(crate) fn sequence(mut nodes: Vec<Self>) -> Self {
        if nodes.len() == 1 {
            nodes.swap_remove(0)
        } else {
            Self::Sequence(nodes)
        }
    }

    pub(crate) fn either(mut branches: Vec<Self>) -> Self {
        if branches.len() == 1 {
            branches.swap_remove(0)
        } else {
            Self::Either(branches)
        }
    }

    /// The nodes that match one after another to make this one.
    pub(crate) fn as_sequence(&self) -> &[Self] {
        match self {
            Self::Sequence(nodes) => nodes,
            _ => std::slice::from_ref(self),
        }
    }

    pub(crate) fn children(&self) -> &[Self] {
        match self {
            Self::Sequence(nodes) | Self::Either(nodes) => nodes,
            Self::Repeat { node, .. }
            | Self::Atomic(node)
            | Self::Look { node, .. }
            | Self::Capture { node, .. } => std::slice::from_ref(node),
            Self::Literal { .. }
            | Self::Class(_)
            | Self::Assert(_)
            | Self::Backreference { .. }
            | Self::IsCaptured(_) => &[],
        }
    }

    /// Whether a match could take no text. It may say yes in error, but never no.
    pub(crate) fn may_be_empty(&self) -> bool {
        match self {
            Self::Literal { .. } | Self::Class(_) => false,
            Self::Repeat { min: 0, .. } | Self::Look { .. } => true,
            Self::Either(branches) => branches.iter().any(Self::may_be_empty),
            _ => self.children().iter().all(Self::may_be_empty),
        }
    }

    /// Whether every match begins at the start of the text.
    pub(crate) fn is_anchored(&self) -> bool {
        match self {
            Self::Assert(assertion) => *assertion == Assertion::TextStart,
            Self::Either(branches) => branches.iter().all(Self::is_anchored),
            Self::Repeat { min: 0, .. } | Self::Look { .. } => false,
            _ => self.children().iter().any(Self::is_anchored),
        }
    }

    /// Each copy of a literal has its own text, so a long one counts as several instructions.
    pub(super) fn size_of_literal(text: &str) -> u64 {
        1 + text.len() as u64 / 64
    }

    /// About how many instructions this compiles to, with counted repeats written out.
    pub(crate) fn size(&self) -> u64 {
        let children = self
            .children()
            .iter()
            .fold(1, |sum: u64, child| sum.saturating_add(child.size()));
        match self {
            Self::Literal { text, .. } => Self::size_of_literal(text),
            Self::Repeat { node, .. } if matches!(**node, Self::Class(_)) => 2,
            &Self::Repeat {
                ref node,
                min,
                max: UNBOUNDED,
                ..
            } => {
                // The loop has a copy of its own, unless the last required round can serve as its body.
                let has_own_copy = min == 0 || node.may_be_empty();
                children.saturating_mul(u64::from(min) + u64::from(has_own_copy))
            }
            &Self::Repeat { max, .. } => children.saturating_mul(u64::from(max)),
            _ => children,
        }
    }
}
