//! Where each possessive loop has ended before.
//!
//! Such a loop takes the same rounds from a position, whatever led there. Lists test for code with
//! `(?!(?:[^<]|<(?!/?code>))*+</code>)`, which would otherwise read the rest of the text each time.

/// In positions: 32 MB. Past it a search does without the table, and has only its budget.
const LARGEST_TABLE: usize = 1 << 23;

#[derive(Debug, Default)]
pub(super) struct Ends {
    /// For each loop and position, one more than the end, or zero. Empty until a search proves hard.
    table: Vec<u32>,
    columns: usize,
    /// Where the rounds of the loops that are now running began, outermost loop first.
    rounds: Vec<u32>,
}

impl Ends {
    pub(super) fn forget(&mut self) {
        if self.has_table() {
            *self = Self::default();
        }
    }

    pub(super) fn start_table(&mut self, rows: u32, text_len: usize) {
        self.columns = text_len + 1;
        if let Some(len) = self.columns.checked_mul(rows as usize)
            && len <= LARGEST_TABLE
        {
            self.table = vec![0; len];
        }
    }

    pub(super) fn has_table(&self) -> bool {
        !self.table.is_empty()
    }

    pub(super) fn open_rounds(&self) -> usize {
        self.rounds.len()
    }

    /// The end of a loop that has a round at `at`. If that is not known, opens the round.
    #[inline]
    pub(super) fn get_or_open(&mut self, row: u32, at: usize) -> Option<usize> {
        let end = (self.table[row as usize * self.columns + at] as usize).checked_sub(1);
        if end.is_none() {
            self.rounds.push(at as u32);
        }
        end
    }

    /// Records `end` for all open rounds but the first `outer`.
    pub(super) fn close(&mut self, row: u32, outer: usize, end: usize) {
        for at in self.rounds.drain(outer..) {
            self.table[row as usize * self.columns + at as usize] = end as u32 + 1;
        }
    }
}
