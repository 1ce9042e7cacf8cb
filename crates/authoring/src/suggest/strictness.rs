//! What an aim for the precision allows.

use super::USUAL_PRECISION;

/// So many ordinary posts can be kept out by look-arounds, if an entry has twenty times as much spam.
const MOST_EXCEPTED: u32 = 3;
const SPAM_FOR_AN_EXCEPTION: f32 = 20.0;

#[derive(Clone, Copy)]
pub(super) struct Strictness {
    pub(super) precision: f32,
}

impl Strictness {
    pub(super) fn of(precision: f64) -> Self {
        Self {
            precision: precision.clamp(0.5, 0.9999) as f32,
        }
    }

    /// The ordinary posts that an entry with so much spam may hit in the end.
    pub(super) fn tolerated(self, spam: f32) -> u32 {
        if self.precision >= USUAL_PRECISION as f32 {
            0
        } else {
            (spam * (1.0 - self.precision) / self.precision) as u32
        }
    }

    /// The same, before any are excepted.
    pub(super) fn most_ordinary(self, spam: f32) -> u32 {
        let excepted = MOST_EXCEPTED.min((spam / SPAM_FOR_AN_EXCEPTION) as u32);
        self.tolerated(spam).max(excepted)
    }

    /// How many spam posts are given up to spare one ordinary post. The last entries are far less precise
    /// than the list as a whole, so it is much less than the odds of the precision.
    pub(super) fn cost(self) -> f32 {
        0.05 / (1.0 - self.precision)
    }
}
