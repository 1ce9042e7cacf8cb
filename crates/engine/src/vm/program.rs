//! The instructions of the virtual machine.
//!
//! Targets such as `then` are indices into the program. The body of an atomic group, a possessive
//! loop or a look-around follows its instruction and ends in a `Done` of its own.

use std::sync::Arc;

use crate::byte_set::ByteSet;
use crate::char_set::CharSet;
use crate::syntax::{Assertion, Greed};
use crate::unicode::Case;

/// Stands for an end of the text in a set of next bytes. UTF-8 never has it.
pub(super) const END_OF_TEXT: u8 = 0xff;

/// A compiled pattern. Unless it says otherwise, an instruction goes on to the next.
#[derive(Debug)]
pub(crate) struct Program {
    pub(super) steps: Box<[Step]>,
    pub(super) registers: usize,
    /// How many instructions have a row in the table of failures.
    pub(super) memo_rows: u32,
    /// How many loops have a row in the table of ends.
    pub(super) loop_rows: u32,
    pub(super) has_captures: bool,
}

#[derive(Debug)]
pub(super) struct Step {
    pub(super) op: Op,
    /// The bytes that can come next in the text if a match is to be reached from here.
    pub(super) viable: ByteSet,
    /// In a look-behind, which runs from right to left, so that the next byte is the one before.
    pub(super) backward: bool,
}

/// An instruction's row in the table of failures. It has none where failing depends on more than
/// the position: with back-references, or inside a loop that can match nothing.
pub(super) type MemoRow = Option<u32>;

#[derive(Debug)]
pub(super) enum Op {
    Literal {
        text: Box<str>,
        case: Case,
    },
    /// Exactly `count` members of `set`.
    Class {
        set: Arc<CharSet>,
        count: u32,
    },
    /// Up to `max` members of `set`.
    Run {
        set: Arc<CharSet>,
        max: u32,
        greed: Greed,
        memo: MemoRow,
    },
    Assert(Assertion),
    /// Tries `first`, and if that fails, `second`.
    Split {
        first: u32,
        second: u32,
        memo: MemoRow,
    },
    Jump(u32),
    /// Notes the position in a register.
    Mark(u32),
    /// Ends a round of a loop: back to `head`, unless nothing was matched since `mark`.
    Again {
        mark: u32,
        head: u32,
    },
    /// Ends a group that began at `Mark(registers)`, and puts its ends in the next two registers.
    Capture {
        registers: u32,
    },
    Backreference {
        registers: u32,
        case: Case,
    },
    IsCaptured {
        registers: u32,
    },
    /// Runs what follows to its `Done`, and goes on at `then` with no way back into it.
    Atomic {
        then: u32,
    },
    /// Like `Atomic`, again and again until that fails, and then goes on at `then`.
    Loop {
        /// A round that can take one of these does so, and nothing else.
        shortcut: Option<Arc<CharSet>>,
        /// Whether it may have no round at all.
        is_optional: bool,
        /// In the table of ends.
        row: Option<u32>,
        then: u32,
    },
    /// Like `Atomic`, but goes on from where it began.
    Look {
        behind: bool,
        negated: bool,
        then: u32,
    },
    Done,
}

impl Program {
    /// Whether a match can begin in a text that has only these bytes.
    pub(crate) fn may_begin_among(&self, bytes: &ByteSet) -> bool {
        let viable = &self.steps[0].viable;
        viable.meets(bytes) || viable.contains(END_OF_TEXT)
    }
}
