//! Counts posts for the rules that have a rate, such as five in a minute by one author.
//!
//! The counting is done in memory (`counter`). What a batch of posts adds is stored with them as one row, and each
//! batch first reads the rows of other processes (`progress`). So a post counts every post that was stored before it,
//! on any replica and across a restart, for two more statements a batch, and none without such a rule.

mod claim;
mod counter;
mod progress;

use std::sync::Arc;

use parking_lot::Mutex;
use smokejumper_store::Db;

pub(crate) use claim::Claim;
pub(crate) use counter::{Counted, Counter};

use crate::events::{Consequence, Event};
use crate::json::{from_json, to_json};
use crate::{Clock, Result, Store};
use counter::Mark;
use progress::Progress;

const ROWS_PER_READ: i64 = 2_000;
const ROWS_PER_DELETION: i64 = 500;

/// The counts of all rates.
pub struct Rates {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) memory: Mutex<Memory>,
}

pub(crate) struct Memory {
    /// Tells this process's rows from those of others.
    writer: i64,
    counter: Counter,
    progress: Progress,
}

impl Default for Memory {
    fn default() -> Self {
        Self {
            writer: fastrand::i64(..),
            counter: Counter::default(),
            progress: Progress::default(),
        }
    }
}

impl Rates {
    /// Does not block. Whether the rate would hold if the post were submitted.
    pub(crate) fn would_hold(&self, claim: &Claim, counted: Counted) -> bool {
        self.memory.lock().counter.holds(claim, counted)
    }

    /// In the write that stores the posts. Counts each in turn, and says whether its rate holds.
    pub(crate) fn count(&self, db: &mut Db, claims: &[(&Claim, Counted)]) -> Result<Vec<bool>> {
        if claims.is_empty() {
            return Ok(Vec::new());
        }
        self.read_some(db)?;
        let now = self.clock.now().0;
        let mut marks = Vec::new();
        let mut memory = self.memory.lock();
        let count = |&(claim, counted): &(&Claim, Counted)| {
            memory.counter.count(claim, counted, now, &mut marks)
        };
        let results = claims.iter().map(count).collect();
        let writer = memory.writer;
        drop(memory);
        if let Some(expires_at) = marks.iter().map(|mark| mark.expires_at).max() {
            db.add_rate_marks(writer, expires_at, &to_json(&marks)?)?;
        }
        Ok(results)
    }

    /// For when posts were counted, and then not stored. All that was is read again.
    pub(crate) fn forget(&self) {
        *self.memory.lock() = Memory::default();
    }

    /// Call it every minute or so.
    pub(crate) fn drop_old_marks(&self) -> Result<()> {
        let now = self.clock.now().0;
        while self
            .store
            .write(|db| db.delete_rate_marks(now, ROWS_PER_DELETION))?
            > 0
        {}
        if std::mem::take(&mut self.memory.lock().counter.has_overflowed) {
            tracing::warn!(
                "rates count more posts than fit in memory, so the oldest are left out; shorten a `within`"
            );
        }
        Ok(())
    }

    /// Says whether more may be waiting.
    fn read_some(&self, db: &mut Db) -> Result<bool> {
        let now = self.clock.now().0;
        let mut memory = self.memory.lock();
        let writer = memory.writer;
        let unread = memory.progress.unread(now);
        drop(memory);
        let rows = db.rate_marks(writer, &unread, ROWS_PER_READ)?;
        let mut marks = Vec::<Mark>::new();
        for json in rows.iter().filter_map(|row| row.marks.as_deref()) {
            marks.append(&mut from_json(json)?);
        }
        let mut memory = self.memory.lock();
        // It has been forgotten meanwhile, and these rows are not the first.
        if memory.writer != writer {
            return Ok(true);
        }
        rows.iter()
            .for_each(|row| memory.progress.note(row.id, now));
        let live = marks.iter().filter(|mark| mark.expires_at >= now);
        live.for_each(|mark| memory.counter.add(mark));
        Ok(rows.len() as i64 >= ROWS_PER_READ)
    }
}

/// It has no use for events. It keeps up, so that a write has little left to read.
impl Consequence for Rates {
    fn apply(&self, _: &mut Db, _: &[Event]) -> Result<()> {
        Ok(())
    }

    fn resume(&self) -> Result<()> {
        while self.store.read(|db| self.read_some(db))? {}
        self.memory.lock().counter.expire(self.clock.now().0);
        Ok(())
    }
}
