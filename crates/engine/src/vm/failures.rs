//! What the machine remembers of where it has failed, so that it never fails there twice.
//!
//! Only a failure is recorded, and only once every way on from it has been tried. That holds
//! whatever led there, so it stays true from one start to the next, and inside look-arounds.

use super::program::MemoRow;

/// In bits. Past it a search does without the table, and has only its budget.
const LARGEST_TABLE: usize = 1 << 28;

#[derive(Debug, Default)]
pub(super) struct Failures {
    /// For each unbounded run, the latest stretch from all of which it failed.
    /// This alone makes `\w*foo` and `.*bar` linear, and costs next to nothing.
    pub(super) stretches: Stretches,
    /// For each unbounded lazy run, the latest stretch from all of which it first succeeds at the last
    /// position. This makes `(?=.*?</a>)` linear when it holds.
    pub(super) approaches: Stretches,
    /// A bit for each choice and position. It tames `(a+)+b`, but takes time to clear, so it stays
    /// empty until a search proves hard.
    table: Vec<u64>,
    columns: usize,
}

impl Failures {
    pub(super) fn forget(&mut self) {
        self.stretches.0.clear();
        self.approaches.0.clear();
        self.table = Vec::new();
    }

    pub(super) fn start_table(&mut self, rows: u32, text_len: usize) {
        self.columns = text_len + 1;
        if let Some(bits) = self.columns.checked_mul(rows as usize)
            && bits <= LARGEST_TABLE
        {
            self.table = vec![0; bits.div_ceil(64)];
        }
    }

    #[inline]
    pub(super) fn has_table(&self) -> bool {
        !self.table.is_empty()
    }

    pub(super) fn contains(&self, row: u32, at: usize) -> bool {
        let bit = row as usize * self.columns + at;
        self.table[bit / 64] >> (bit % 64) & 1 != 0
    }

    pub(super) fn record(&mut self, row: u32, at: usize) {
        let bit = row as usize * self.columns + at;
        self.table[bit / 64] |= 1 << (bit % 64);
    }
}

/// One stretch of the text for each row.
#[derive(Debug, Default)]
pub(super) struct Stretches(Vec<Option<Stretch>>);

/// Positions from `first` to `last`, in the direction of travel.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub(super) first: u32,
    pub(super) last: u32,
}

impl Stretches {
    #[inline]
    pub(super) fn get(&self, row: MemoRow) -> Option<Stretch> {
        *self.0.get(row? as usize)?
    }

    #[inline]
    pub(super) fn record(&mut self, row: u32, first: u32, last: u32) {
        if self.0.len() <= row as usize {
            self.0.resize(row as usize + 1, None);
        }
        self.0[row as usize] = Some(Stretch { first, last });
    }
}

impl Stretch {
    #[inline]
    pub(super) fn contains<const BACKWARD: bool>(self, at: usize) -> bool {
        let positions = if BACKWARD {
            self.last..=self.first
        } else {
            self.first..=self.last
        };
        positions.contains(&(at as u32))
    }
}
