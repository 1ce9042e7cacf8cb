//! Which rows of marks a process has read.
//!
//! On PostgreSQL, ids are not committed in order. So those that were skipped are asked for again, for a while.

use std::ops::RangeInclusive;

/// In seconds. A write that takes longer has failed.
const AWAITED_FOR: i64 = 60;
const MOST_GAPS: usize = 32;

#[derive(Default)]
pub(super) struct Progress {
    highest: i64,
    gaps: Vec<Gap>,
}

struct Gap {
    ids: RangeInclusive<i64>,
    noticed_at: i64,
}

impl Progress {
    pub(super) fn unread(&mut self, now: i64) -> Vec<RangeInclusive<i64>> {
        self.gaps.retain(|gap| now - gap.noticed_at < AWAITED_FOR);
        let gaps = self.gaps.iter().map(|gap| gap.ids.clone());
        gaps.chain([self.highest + 1..=i64::MAX]).collect()
    }

    pub(super) fn note(&mut self, id: i64, now: i64) {
        if id > self.highest {
            self.add_gap(self.highest + 1..=id - 1, now);
            self.highest = id;
        } else if let Some(place) = self.gaps.iter().position(|gap| gap.ids.contains(&id)) {
            let Gap { ids, noticed_at } = self.gaps.remove(place);
            self.add_gap(*ids.start()..=id - 1, noticed_at);
            self.add_gap(id + 1..=*ids.end(), noticed_at);
        }
    }

    fn add_gap(&mut self, ids: RangeInclusive<i64>, noticed_at: i64) {
        if !ids.is_empty() {
            self.gaps.push(Gap { ids, noticed_at });
        }
        if self.gaps.len() > MOST_GAPS {
            self.gaps.remove(0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_that_commits_late_is_asked_for_until_it_comes_or_is_given_up() {
        let mut progress = Progress::default();
        [1, 5, 3].into_iter().for_each(|id| progress.note(id, 0));
        assert_eq!(progress.unread(1), [2..=2, 4..=4, 6..=i64::MAX]);
        assert_eq!(progress.unread(AWAITED_FOR), [6..=i64::MAX]);
    }
}
