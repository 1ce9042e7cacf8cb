//! How far before a literal a match can start.
//!
//! In `\d{1,3} pills`, at most three digits come before ` pills`. So the matcher need only try
//! the starts found by walking back from the literal over up to three digits.
//!
//! Invariant: a reach may be too long or allow too many bytes, which costs starts. One that was
//! too short would lose a match.

use std::ops::Range;

use crate::byte_set::ByteSet;
use crate::char_set::first_bytes_of;
use crate::syntax::{Node, UNBOUNDED};

/// A bound on the text that part of a pattern matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reach {
    most_chars: u32,
    /// The first bytes of its characters.
    alphabet: ByteSet,
    /// False for a literal in a look-behind, which may lie before the start of the match.
    is_placed: bool,
}

impl Reach {
    /// Of a part that takes no text.
    pub(super) const NONE: Self = Self {
        most_chars: 0,
        alphabet: ByteSet::EMPTY,
        is_placed: true,
    };
    /// Of a part about which nothing is known.
    pub(super) const ANY: Self = Self {
        most_chars: UNBOUNDED,
        alphabet: ByteSet::ALL,
        is_placed: true,
    };
    /// Of a literal that says nothing about where the match starts.
    pub(super) const UNPLACED: Self = Self {
        is_placed: false,
        ..Self::ANY
    };

    pub(super) fn of(node: &Node) -> Self {
        let children = node.children().iter().map(Self::of);
        match node {
            Node::Literal { text, case } => {
                let of_char = |c| Self {
                    most_chars: 1,
                    alphabet: first_bytes_of(c, *case),
                    ..Self::NONE
                };
                text.chars().map(of_char).fold(Self::NONE, Self::then)
            }
            Node::Class(set) => Self {
                most_chars: 1,
                alphabet: set.first_bytes,
                ..Self::NONE
            },
            Node::Assert(_) | Node::IsCaptured(_) | Node::Look { .. } => Self::NONE,
            Node::Backreference { .. } => Self::ANY,
            Node::Either(_) => children.fold(Self::NONE, Self::or),
            Node::Sequence(_) | Node::Atomic(_) | Node::Capture { .. } => {
                children.fold(Self::NONE, Self::then)
            }
            Node::Repeat { node, max, .. } => {
                let once = Self::of(node);
                Self {
                    most_chars: once.most_chars.saturating_mul(*max),
                    ..once
                }
            }
        }
    }

    /// The reach of this part followed by `next`.
    pub(super) fn then(self, next: Self) -> Self {
        Self {
            most_chars: self.most_chars.saturating_add(next.most_chars),
            ..self.or(next)
        }
    }

    /// A reach that covers both.
    pub(super) fn or(self, other: Self) -> Self {
        Self {
            most_chars: self.most_chars.max(other.most_chars),
            alphabet: self.alphabet | other.alphabet,
            is_placed: self.is_placed && other.is_placed,
        }
    }

    /// About how many starts a literal with this reach leaves to try in prose.
    pub(crate) fn typical_starts(self) -> u32 {
        let has = |bytes: &[u8]| bytes.iter().all(|&byte| self.alphabet.contains(byte));
        // Rough guesses: the commonest letters of English with the space run on through a paragraph,
        // and any other alphabet ends with a word.
        let typical_run = if has(b"etaoinshrdl ") { 500 } else { 6 };
        self.most_chars.min(typical_run)
    }

    /// The starts from `floor` on of a match that has its literal at `at`.
    pub(crate) fn starts(&self, text: &str, at: usize, floor: usize) -> Range<usize> {
        if !self.is_placed {
            return floor..text.len() + 1;
        }
        let mut first = at;
        let mut chars_left = self.most_chars;
        for (index, &byte) in text.as_bytes()[..at].iter().enumerate().skip(floor).rev() {
            if !text.is_char_boundary(index) {
                continue;
            }
            if chars_left == 0 || !self.alphabet.contains(byte) {
                break;
            }
            first = index;
            chars_left -= 1;
        }
        first.max(floor)..at + 1
    }
}
