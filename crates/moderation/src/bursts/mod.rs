//! Notices bursts: near-identical posts from several new accounts. The API and the pages call them noticed waves.
//!
//! The latest posts are kept in memory (`memory`), and each new one is compared with them (`recent`) before it
//! is stored. A burst is known there by a *mark*. It gets its row later, as a consequence of its first reports,
//! so that noticing one costs intake no statement.

mod announcing;
mod memory;
mod recent;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use parking_lot::{Mutex, RwLock};
use smokejumper_scan::{Field, Hit, Verdict};
use smokejumper_store::Db;
use smokejumper_store::bursts::BurstMember;
use smokejumper_store::posts::RevisionName;

pub use crate::hits::BURST_REASON;
pub use announcing::Burst;
use memory::{Known, Memory};
use recent::Seen;

use crate::backtest::Backtests;
use crate::chat::Outbox;
use crate::events::{Consequence, Event};
use crate::intake::{Filed, Lookout, Scanned};
use crate::sites::Sites;
use crate::weights::Weights;
use crate::{Clock, Result, Store};

/// An earlier post may still be on its way to the store, in another batch. It is looked for by so many.
const MOST_TRIES: u8 = 3;

/// Looks out for bursts, and tells of them.
pub struct Bursts {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) scan: Arc<smokejumper_scan::Settings>,
    pub(crate) sites: Arc<Sites>,
    pub(crate) weights: Arc<Weights>,
    pub(crate) backtests: Arc<Backtests>,
    pub(crate) outbox: Arc<Outbox>,
    pub(crate) state: State,
}

#[derive(Default)]
pub(crate) struct State {
    memory: Memory,
    /// The marks of the bursts that reviewers found to be harmless.
    false_alarms: RwLock<HashSet<i64>>,
    /// Those that were not in the store yet when they were looked for.
    awaited: Mutex<Vec<Earlier>>,
}

/// A post that turns out to have been the start of a burst.
struct Earlier {
    name: RevisionName,
    burst: i64,
    tries: u8,
}

impl Lookout for Bursts {
    fn look(&self, batch: &mut [Scanned]) -> Result<Vec<Scanned>> {
        let mut earlier = std::mem::take(&mut *self.state.awaited.lock());
        self.state.memory.with(&self.store, |known| {
            for scanned in batch.iter_mut() {
                self.look_at(known, scanned, &mut earlier);
            }
        })?;
        let places = HashMap::<_, _>::from_iter(
            (0..)
                .zip(&*batch)
                .map(|(place, scanned)| (scanned.name, place)),
        );
        let mut stored = Vec::new();
        for post in earlier {
            match places.get(&post.name) {
                Some(&place) => self.join_late(&mut batch[place], post.burst),
                None => stored.push(post),
            }
        }
        self.fetch_earlier(stored)
    }

    fn stored(&self, filed: &[Filed]) {
        self.state.memory.note_own(
            filed
                .iter()
                .filter(|filed| filed.is_new)
                .map(|filed| filed.post),
        );
    }

    fn lost(&self) {
        self.state.memory.forget();
    }
}

impl Consequence for Bursts {
    fn apply(&self, db: &mut Db, events: &[Event]) -> Result<()> {
        let mut members = Vec::new();
        let mut judged = Vec::new();
        for event in events {
            match event {
                &Event::Grouped { report, group } => members.push(BurstMember {
                    mark: group,
                    report,
                }),
                Event::Judged(it) => judged.push(it.change.after.id),
                _ => {}
            }
        }
        db.add_to_bursts(&members, self.clock.now().0)?;
        Ok(db.judge_bursts_of(&judged)?)
    }

    fn follow_up(&self, events: &[Event]) -> Result<()> {
        if events.iter().any(|event| event.judged().is_some()) {
            self.resume()
        } else {
            Ok(())
        }
    }

    fn resume(&self) -> Result<()> {
        let marks = self.store.read(Db::false_alarms)?;
        *self.state.false_alarms.write() = marks.into_iter().collect();
        Ok(())
    }
}

impl Bursts {
    /// For when memory holds what the store no longer does.
    pub(crate) fn forget_erased(&self) -> Result<()> {
        self.state.memory.renew(&self.store)
    }

    /// Learns the posts that other processes have stored, so that a burst is noticed however it is spread
    /// over them. Call it every second or so.
    pub fn recall_posts(&self) -> Result<()> {
        self.state.memory.recall(&self.store)
    }

    fn look_at(&self, known: &mut Known, scanned: &mut Scanned, earlier: &mut Vec<Earlier>) {
        let recent = &mut known.recent;
        let mut seen = Seen::of(
            scanned.name,
            &scanned.post,
            scanned.site_id,
            self.clock.now().0,
        );
        seen.is_newcomers = recent.meet(&seen);
        let Some(sketch) = scanned.sketch.take() else {
            return;
        };
        let sketch = recent.own_words(sketch, &seen);
        let sighting = if seen.is_newcomers {
            recent.sight(&sketch, &seen)
        } else {
            None
        };
        if let Some(sighting) = sighting {
            // Processes that notice one burst at once agree on its mark, if they know the same posts of it.
            let names = sighting
                .earlier
                .iter()
                .map(|&slot| recent.posts.get(slot).1.name);
            let least_key = names.map(|name| name.key).min().unwrap_or(seen.name.key);
            let burst = sighting
                .burst
                .unwrap_or(u128::from_be_bytes(least_key) as i64);
            seen.burst = Some(burst);
            scanned.group = Some(burst);
            if !self.state.false_alarms.read().contains(&burst) {
                self.add_burst_hit(scanned);
                for slot in sighting.earlier {
                    let other = recent.posts.value_mut(slot);
                    other.burst = Some(burst);
                    other.is_reported = true;
                    earlier.push(Earlier {
                        name: other.name,
                        burst,
                        tries: 0,
                    });
                }
            }
        }
        seen.is_reported = !scanned.judgement.outcome.hits.is_empty();
        known.remember(sketch, seen);
    }

    fn fetch_earlier(&self, earlier: Vec<Earlier>) -> Result<Vec<Scanned>> {
        if earlier.is_empty() {
            return Ok(Vec::new());
        }
        let names = Vec::from_iter(earlier.iter().map(|post| post.name));
        let mut rows = self.store.read(|db| db.posts_named(&names))?;
        let mut found = Vec::new();
        for post in earlier {
            match rows.remove(&post.name) {
                Some(mut row) => {
                    row.post.site = Some(self.sites.host_of_site(row.site_id));
                    let mut scanned = Scanned {
                        name: post.name,
                        ..Scanned::without_hits(row.post, row.site_id)
                    };
                    self.join_late(&mut scanned, post.burst);
                    found.push(scanned);
                }
                None if post.tries < MOST_TRIES => self.state.awaited.lock().push(Earlier {
                    tries: post.tries + 1,
                    ..post
                }),
                None => {}
            }
        }
        Ok(found)
    }

    /// A post that has hits or a report keeps them as they are, since people may have judged it already.
    fn join_late(&self, scanned: &mut Scanned, burst: i64) {
        scanned.group = Some(burst);
        if scanned.judgement.outcome.hits.is_empty() {
            self.add_burst_hit(scanned);
        }
    }

    fn add_burst_hit(&self, scanned: &mut Scanned) {
        let judgement = &mut scanned.judgement;
        judgement.outcome.add_hit(
            Hit::without_text(BURST_REASON, Field::Body),
            Verdict::Suspect,
        );
        judgement.weight = self.weights.weigh(&judgement.outcome.reasons);
    }
}
