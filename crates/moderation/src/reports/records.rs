//! Each entry's own record.

use std::cell::Cell;

use smokejumper_scan::{Post, Scanner};
use smokejumper_store::Db;
use smokejumper_store::records::RecordRow;

use super::hits::entry_name;
use crate::evidence::Record;
use crate::{Result, Service, Time};

/// One submitted post in this many is scanned a second time, to see where the work goes.
const SAMPLED_ONE_IN: i64 = 64;

impl From<RecordRow> for Record {
    fn from(
        RecordRow {
            reason,
            hits,
            tp,
            fp,
            last_hit_at,
            last_tp_at,
            steps,
            ..
        }: RecordRow,
    ) -> Self {
        Self {
            hits,
            tp,
            fp,
            last_hit_at: last_hit_at.map(Time),
            last_tp_at: last_tp_at.map(Time),
            steps,
            reason,
        }
    }
}

impl Record {
    pub(crate) fn load(db: &mut Db, list: &str, entry: &str) -> Result<Self> {
        Ok(db
            .record(entry_name(list, entry).0)?
            .map(Self::from)
            .unwrap_or_default())
    }
}

impl Service {
    /// Each with its list's name and its entry.
    pub fn records_with_hits(&self) -> Result<Vec<(String, String, Record)>> {
        let rows = self.store.read(|db| db.records_with_hits())?;
        Ok(rows
            .into_iter()
            .map(|row| (row.list.clone(), row.entry.clone(), row.into()))
            .collect())
    }

    pub(super) fn sample_work(&self, scanner: &Scanner, post: &Post) {
        thread_local!(static POSTS: Cell<i64> = const { Cell::new(0) });
        POSTS.set((POSTS.get() + 1) % SAMPLED_ONE_IN);
        if POSTS.get() == 0 {
            let work = self.in_turn(post, || scanner.work(post));
            let mut totals = self.reports.steps.lock();
            for (origin, steps) in work {
                *totals.entry((origin.list, origin.entry)).or_default() +=
                    steps as i64 * SAMPLED_ONE_IN;
            }
        }
    }

    /// Stores what this process has sampled. Call it every minute or so.
    pub fn save_work(&self) -> Result<()> {
        let totals = Vec::from_iter(std::mem::take(&mut *self.reports.steps.lock()));
        for some in totals.chunks(256) {
            self.store.write(|db| {
                some.iter().try_for_each(|((list, entry), steps)| {
                    db.add_steps(entry_name(list, entry), *steps)
                })
            })?;
        }
        Ok(())
    }
}
