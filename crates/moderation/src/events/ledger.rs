//! Runs writes, and sees to it that their events have their consequences.
//!
//! Consequences change rows that all posts share, such as today's count, so they need a write that runs
//! alone. A write that does, such as a verdict or any write on SQLite, applies its own events before it
//! commits. Posts on PostgreSQL are written side by side, so they queue theirs, and a later round takes
//! those of all processes together.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use parking_lot::{Condvar, FairMutex, Mutex};
use smokejumper_store::{Db, Hash};

use super::{Consequence, Event};
use crate::json::{from_json, to_json};
use crate::{Error, Result, Store};

/// A round of so many holds other writes up for some tens of milliseconds.
const EVENTS_PER_ROUND: usize = 500;
/// The longest that the events of a process which crashed wait for another.
const BETWEEN_LOOKS: Duration = Duration::from_secs(1);

pub struct Ledger {
    store: Arc<Store>,
    consequences: Vec<Arc<dyn Consequence>>,
    /// How many writes of this process have queued events, and for how many of them those are applied.
    queued: Mutex<u64>,
    applied: AtomicU64,
    more_queued: Condvar,
    /// Held through a round. Fair, so that a reader who waits for one comes before the worker's next.
    round: FairMutex<()>,
    has_worker: AtomicBool,
}

impl Ledger {
    pub(crate) fn new(store: Arc<Store>, consequences: Vec<Arc<dyn Consequence>>) -> Self {
        Self {
            store,
            consequences,
            queued: Mutex::new(0),
            applied: AtomicU64::new(0),
            more_queued: Condvar::new(),
            round: FairMutex::new(()),
            has_worker: AtomicBool::new(false),
        }
    }

    /// A write that runs alone. Once it returns, its events have had all their consequences.
    pub(crate) fn write<T>(
        &self,
        work: impl FnOnce(&mut Db, &mut Vec<Event>) -> Result<T>,
    ) -> Result<T> {
        let mut events = Vec::new();
        let result = self.store.write(|db| {
            let result = work(db, &mut events)?;
            self.apply(db, &events).map(|()| result)
        })?;
        self.follow_up(&events);
        Ok(result)
    }

    /// A write to the posts with these keys. Its consequences may come a moment after it returns.
    pub(crate) fn write_posts<T>(
        &self,
        keys: &[Hash],
        work: impl FnOnce(&mut Db, &mut Vec<Event>) -> Result<T>,
    ) -> Result<T> {
        let mut events = Vec::new();
        let mut has_queued = false;
        let result = self.store.write_posts(keys, |db| {
            let result = work(db, &mut events)?;
            events.retain(|event| self.is_wanted(event));
            if db.is_alone() {
                self.apply(db, &events)?;
            } else {
                has_queued = !events.is_empty();
                db.add_events(&events.iter().map(to_json).collect::<Result<Vec<_>>>()?)?;
            }
            Result::<_>::Ok(result)
        })?;
        if !has_queued {
            self.follow_up(&events);
            return Ok(result);
        }
        *self.queued.lock() += 1;
        self.more_queued.notify_one();
        if !self.has_worker.load(Ordering::Relaxed) {
            self.catch_up();
        }
        Ok(result)
    }

    /// Returns once all that this process has written has had its consequences, so that a caller reads their
    /// own write. If the store fails, they go on with what is there.
    pub fn catch_up(&self) {
        let queued = *self.queued.lock();
        if let Err(error) = self.apply_up_to(queued) {
            tracing::debug!(cause = ?error.to_string(), "cannot apply the waiting events");
        }
    }

    /// Waits a while for events, and applies them. From the first call on, writers leave theirs to it, so
    /// call it again at once.
    pub fn work(&self) -> Result<()> {
        self.has_worker.store(true, Ordering::Relaxed);
        let mut queued = self.queued.lock();
        let is_idle = |queued: &mut u64| *queued <= self.applied.load(Ordering::Acquire);
        let timed_out = self
            .more_queued
            .wait_while_for(&mut queued, is_idle, BETWEEN_LOOKS)
            .timed_out();
        let own = *queued;
        drop(queued);
        if timed_out && self.store.read(Db::has_events)? {
            let _round = self.round.lock();
            while self.apply_some()? == EVENTS_PER_ROUND {}
        }
        self.apply_up_to(own)
    }

    /// Takes up the consequences that other processes have drawn, or have left. Call it every second or so.
    pub fn resume(&self) -> Result<()> {
        // Collected first, so that one which fails keeps no other from it.
        let results = Vec::from_iter(
            self.consequences
                .iter()
                .map(|consequence| consequence.resume()),
        );
        results.into_iter().collect()
    }

    fn apply_up_to(&self, write: u64) -> Result<()> {
        let is_done = || self.applied.load(Ordering::Acquire) >= write;
        while !is_done() {
            let _round = self.round.lock();
            let queued = *self.queued.lock();
            // A round that is not full has emptied the queue of all that was committed before it began.
            if !is_done() && self.apply_some()? < EVENTS_PER_ROUND {
                self.applied.store(queued, Ordering::Release);
            }
        }
        Ok(())
    }

    /// Gives the number of events.
    fn apply_some(&self) -> Result<usize> {
        let round = self.store.write(|db| {
            let events = db.take_events(EVENTS_PER_ROUND)?;
            let events = events
                .iter()
                .map(|json| from_json(json))
                .collect::<Result<Vec<_>>>()?;
            self.apply(db, &events).map(|()| events)
        });
        match round {
            Ok(events) => {
                self.follow_up(&events);
                Ok(events.len())
            }
            Err(error) if is_outage(&error) => Err(error),
            Err(_) => self.apply_singly(),
        }
    }

    /// One event that a consequence cannot take must not hold up all later ones for good. So each is tried
    /// by itself, and what still fails is logged and left out.
    fn apply_singly(&self) -> Result<usize> {
        for count in 0..EVENTS_PER_ROUND {
            let taken = self.store.write(|db| {
                let Some(json) = db.take_events(1)?.pop() else { return Ok(None) };
                let give_up = |error: Error| {
                    tracing::error!(event = json, cause = ?error.to_string(), "an event lacks a consequence");
                };
                let events = Vec::from_iter(from_json(&json).map_err(give_up));
                for consequence in &self.consequences {
                    match db.attempt(|db| consequence.apply(db, &events)) {
                        Err(error) if is_outage(&error) => return Err(error),
                        Err(error) => give_up(error),
                        Ok(()) => {}
                    }
                }
                Ok(Some(events))
            })?;
            let Some(events) = taken else {
                return Ok(count);
            };
            self.follow_up(&events);
        }
        Ok(EVENTS_PER_ROUND)
    }

    fn is_wanted(&self, event: &Event) -> bool {
        let Event::Posted(posted) = event else {
            return true;
        };
        self.consequences
            .iter()
            .any(|consequence| consequence.wants(posted))
    }

    fn apply(&self, db: &mut Db, events: &[Event]) -> Result<()> {
        if events.is_empty() {
            return Ok(());
        }
        self.consequences
            .iter()
            .try_for_each(|consequence| consequence.apply(db, events))
    }

    /// The facts are on disk by now, so a failure is no failure of the write. `resume` makes up for it.
    fn follow_up(&self, events: &[Event]) {
        for consequence in self.consequences.iter().filter(|_| !events.is_empty()) {
            if let Err(error) = consequence.follow_up(events) {
                tracing::warn!(cause = ?error.to_string(), "a follow-up failed, and will be tried again");
            }
        }
    }
}

fn is_outage(error: &Error) -> bool {
    matches!(error, Error::Store(error) if error.is_outage())
}
