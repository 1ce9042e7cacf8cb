//! Moving through a text in either direction. Look-behinds are matched from right to left.
//!
//! The direction is a constant of the type, so each has its own code and no test at run time.
//! Positions are offsets in bytes, and always at the boundary of a character.

use crate::char_set::CharSet;
use crate::unicode::Case;

/// Where a comparison ended: past all that was expected, or at the first difference.
pub(super) type Comparison = Result<usize, usize>;

/// How far a run of members went.
pub(super) struct Passed {
    pub(super) end: usize,
    /// How many fewer members it took than were asked for.
    pub(super) missing: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a, const BACKWARD: bool>(pub(super) &'a str);

impl<const BACKWARD: bool> Cursor<'_, BACKWARD> {
    /// The next byte in the direction of travel.
    #[inline(always)]
    pub(super) fn byte(self, at: usize) -> Option<u8> {
        self.0
            .as_bytes()
            .get(if BACKWARD { at.wrapping_sub(1) } else { at })
            .copied()
    }

    #[inline(always)]
    fn moved(at: usize, bytes: usize) -> usize {
        if BACKWARD { at - bytes } else { at + bytes }
    }

    #[inline]
    fn char(self, at: usize) -> Option<char> {
        if BACKWARD {
            self.0[..at].chars().next_back()
        } else {
            self.0[at..].chars().next()
        }
    }

    /// The position one character against the direction of travel.
    #[inline]
    pub(super) fn retreat(self, mut at: usize) -> usize {
        loop {
            at = if BACKWARD { at + 1 } else { at - 1 };
            if self.0.is_char_boundary(at) {
                return at;
            }
        }
    }

    /// The position past one member of `set`.
    #[inline(always)]
    pub(super) fn member(self, at: usize, set: &CharSet) -> Option<usize> {
        match self.byte(at)? {
            byte @ ..0x80 => set.first_bytes.contains(byte).then(|| Self::moved(at, 1)),
            lead if !BACKWARD && set.has_all_beyond_ascii() => {
                // A leading byte has as many leading ones as its character has bytes.
                Some(at + lead.leading_ones() as usize)
            }
            _ => self
                .char(at)
                .filter(|&c| set.contains(c))
                .map(|c| Self::moved(at, c.len_utf8())),
        }
    }

    /// Passes up to `count` members of `set`, but not the position `stop`.
    #[inline]
    pub(super) fn members(
        self,
        mut at: usize,
        set: &CharSet,
        mut count: u32,
        stop: usize,
    ) -> Passed {
        while count > 0 && at != stop {
            let Some(next) = self.member(at, set) else {
                break;
            };
            at = next;
            count -= 1;
        }
        Passed {
            end: at,
            missing: count,
        }
    }

    /// Compares the text at `at` with `literal`. Each has its own offset, since two cases of a letter
    /// may differ in length.
    #[inline]
    pub(super) fn literal(self, mut at: usize, literal: &str, case: Case) -> Comparison {
        let literal = Cursor::<BACKWARD>(literal);
        let mut read = if BACKWARD { literal.0.len() } else { 0 };
        while let Some(expected) = literal.byte(read) {
            let found = self.byte(at).ok_or(at)?;
            if (expected | found).is_ascii() {
                if expected != found
                    && (case == Case::Exact || !expected.eq_ignore_ascii_case(&found))
                {
                    return Err(at);
                }
                read = Self::moved(read, 1);
                at = Self::moved(at, 1);
            } else {
                let (expected, found) = literal.char(read).zip(self.char(at)).ok_or(at)?;
                if !case.equates(expected, found) {
                    return Err(at);
                }
                read = Self::moved(read, expected.len_utf8());
                at = Self::moved(at, found.len_utf8());
            }
        }
        Ok(at)
    }
}
