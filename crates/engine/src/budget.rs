//! How much work a search may do. It is counted in steps of the matcher, not in time, so that the
//! same text always gives the same result.

/// What all patterns may take together: milliseconds on a short text, about a second on 4 MiB. Half as
/// much again let a text of 30,000 characters take nearly 100 times as long as an ordinary one.
const STEPS_PER_TEXT: u64 = 2_000_000;
/// Not per byte, or a text could buy four times the work with wide characters.
const STEPS_PER_CHAR: u64 = 64;
/// Once that is spent, a pattern still gets this much for each place where its literal is. It is
/// enough for a plain pattern of 500 bytes, so no padding can hide one.
const STEPS_PER_OCCURRENCE: u64 = 128;
const LEAST_STEPS: u64 = 4_000;

/// The work that searches may still do. Share one between the pieces of a text that is searched piece
/// by piece, or each piece could take as long as the whole should.
#[derive(Clone, Debug)]
pub struct Budget {
    total: u64,
    spent: u64,
}

impl Budget {
    /// A budget for `text`, or for its pieces.
    pub fn for_text(text: &str) -> Self {
        Self {
            total: STEPS_PER_TEXT + STEPS_PER_CHAR * text.chars().count() as u64,
            spent: 0,
        }
    }

    /// Half of what is left, so that a few slow patterns do not starve all the others.
    pub(crate) fn grant(&self, occurrences: usize) -> u64 {
        let left = self.total.saturating_sub(self.spent);
        (left / 2).max(LEAST_STEPS + STEPS_PER_OCCURRENCE * occurrences as u64)
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    pub(crate) fn spend(&mut self, steps: u64) {
        self.spent += steps;
    }
}
