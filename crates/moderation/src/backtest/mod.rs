//! Tries an entry on every stored post.
//!
//! Posts are filed in blocks of sixteen, each with a [signature](smokejumper_scan::signature) of its
//! text, so an entry with a word in it reads a few posts in a hundred. What is read goes through the
//! same scanner as a new post, so the counts are those of a scan. A rule that asks for more than the post
//! goes through `history`.

mod history;
mod index;
mod links;
mod tally;
#[cfg(test)]
mod tests;
mod walk;

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use parking_lot::Mutex;
use smokejumper_scan::Scanner;
use smokejumper_scan::lists::{Entry, List};

use crate::evidence::Evidence;
pub(crate) use index::drop_empty_signatures;

use crate::models::Models;
use crate::shelf::LiveLists;
use crate::sites::Sites;
use crate::{Error, Policy, Result, Store};
use tally::Tally;
use walk::{Caught, Walk};

const MOST_THREADS: usize = 4;

/// Runs entries on the past, and keeps the index that makes it quick.
pub struct Backtests {
    pub(crate) store: Arc<Store>,
    pub(crate) policy: Arc<Policy>,
    pub(crate) scan: Arc<smokejumper_scan::Settings>,
    pub(crate) sites: Arc<Sites>,
    pub(crate) shelf: Arc<LiveLists>,
    pub(crate) models: Arc<Models>,
    /// Held by the one backtest that runs, so that together they cannot crowd intake out.
    pub(crate) turn: Mutex<()>,
}

impl Backtests {
    /// What the one entry of `list` would have caught. The live whitelist applies.
    pub fn evidence(&self, list: &List) -> Result<Evidence> {
        let tally = Mutex::new(Tally::default());
        let (walk, blank) = self.walk_all_posts(list, |caught| tally.lock().add(&caught))?;
        self.store
            .read(|db| tally.into_inner().finish(self, db, &walk, blank))
    }

    /// The same for a whole list, less its entries that do not compile.
    pub(crate) fn evidence_of_list(&self, list: &List) -> Result<Evidence> {
        let problems = Scanner::new(vec![list.clone()], (*self.scan).clone()).1;
        let bad_lines = HashSet::<_>::from_iter(problems.iter().filter_map(|problem| problem.line));
        let mut entries = list.entries().to_vec();
        entries.retain(|entry| !bad_lines.contains(&entry.line));
        let mut sound = List::new(list.name(), list.name(), list.format(), entries);
        sound.set_named_lists(self.shelf.live().shelf.named_lists());
        self.evidence(&sound)
    }

    /// What each entry of `list` would have caught, without samples. The posts are read once for all of them.
    /// The entries are on lines of their own.
    pub(crate) fn evidence_of_each(&self, list: &List) -> Result<Vec<Evidence>> {
        let tallies = Mutex::new(HashMap::<u32, Tally>::new());
        let (_, blank) = self.walk_all_posts(list, |caught| {
            let mut tallies = tallies.lock();
            caught
                .lines
                .iter()
                .for_each(|&line| tallies.entry(line).or_default().add(&caught));
        })?;
        let mut tallies = tallies.into_inner();
        let of_entry = |entry: &Entry| {
            tallies
                .remove(&entry.line)
                .unwrap_or_default()
                .counts(&blank)
        };
        Ok(list.entries().iter().map(of_entry).collect())
    }

    /// Also gives the evidence of an entry that caught nothing.
    fn walk_all_posts(
        &self,
        list: &List,
        visit: impl Fn(Caught) + Sync,
    ) -> Result<(Walk, Evidence)> {
        let limit = self.policy.time_limit();
        let _turn = self
            .turn
            .try_lock_for(limit)
            .ok_or(Error::Busy("other backtests are running"))?;
        let walk = Walk::new(self, &self.shelf.scanner(), list)?;
        let (ids, ordinary_posts) = self
            .store
            .read(|db| Result::<_>::Ok((db.post_ids(0)?, db.count_unreported_posts()?)))?;
        match ids {
            Some(ids) if history::is_needed(&walk) => history::walk(self, &walk, ids, visit)?,
            Some(ids) => self.walk_chunks(&walk, ids, visit)?,
            None => {}
        }
        let blank = Evidence {
            ordinary_posts,
            complete: walk.is_complete(),
            time_limit_ms: self.policy.time_limit_ms,
            ..Evidence::default()
        };
        Ok((walk, blank))
    }

    fn walk_chunks(
        &self,
        walk: &Walk,
        ids: RangeInclusive<i64>,
        visit: impl Fn(Caught) + Sync,
    ) -> Result<()> {
        let size = walk.posts_per_chunk();
        let first = ids.start() / size;
        let last = ids.end() / size;

        // Newest first, so that a search which runs out of time has seen what matters most.
        let next = AtomicI64::new(last);
        let work = || -> Result<()> {
            while let chunk = next.fetch_sub(1, Ordering::Relaxed)
                && chunk >= first
                && !walk.is_out_of_time()
            {
                self.store.read(|db| walk.chunk(db, chunk, &visit))?;
            }
            Ok(())
        };
        let threads = std::thread::available_parallelism()
            .map_or(1, usize::from)
            .min(MOST_THREADS)
            .min((last - first + 1) as usize);
        std::thread::scope(|scope| {
            let others = Vec::from_iter((1..threads).map(|_| scope.spawn(work)));
            others.into_iter().fold(work(), |result, other| {
                result.and(
                    other
                        .join()
                        .unwrap_or(Err(Error::internal("a backtest panicked"))),
                )
            })
        })
    }
}
