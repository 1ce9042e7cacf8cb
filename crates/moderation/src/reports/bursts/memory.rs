//! Keeps the latest posts in memory: those that this process takes in, and those that others store.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use parking_lot::Mutex;
use smokejumper_store::Db;

use super::recent::{REMEMBERED_POSTS, Recent, Seen};
use crate::likeness::Sketch;
use crate::{Result, Service};

/// Read from the store when it is first needed.
#[derive(Default)]
pub(in crate::reports) struct Memory(Mutex<Option<Known>>);

pub(super) struct Known {
    pub(super) recent: Recent,
    /// Every post up to this id is known.
    read_to: i64,
    /// The later ones that this process took in.
    own: BTreeSet<i64>,
}

struct Recalled {
    seen: Seen,
    sketch: Option<Sketch>,
    is_archive: bool,
}

impl Memory {
    /// For when it holds what the store does not: a write failed, or an author was erased.
    pub(in crate::reports) fn forget(&self) {
        *self.0.lock() = None;
    }

    pub(super) fn with<T>(
        &self,
        db: &mut Db,
        work: impl FnOnce(&mut Db, &mut Known) -> Result<T>,
    ) -> Result<T> {
        match &mut *self.0.lock() {
            Some(known) => work(db, known),
            empty => {
                let mut known = Known::new();
                let last = last_post(db)?;
                let posts = recall(db, known.unread(last))?;
                known.add(posts, last);
                work(db, empty.insert(known))
            }
        }
    }
}

impl Known {
    fn new() -> Self {
        Self {
            recent: Recent::new(),
            read_to: 0,
            own: BTreeSet::new(),
        }
    }

    pub(super) fn note_own(&mut self, post: i64) {
        self.own.insert(post);
        if self.own.len() > REMEMBERED_POSTS.into() {
            self.own.pop_first();
        }
    }

    /// The ids up to `last` among which there are posts of others. A lone process has none.
    fn unread(&self, last: i64) -> RangeInclusive<i64> {
        let first = self.read_to.max(last - i64::from(REMEMBERED_POSTS)) + 1;
        (first..=last)
            .find(|id| !self.own.contains(id))
            .unwrap_or(last + 1)..=last
    }

    fn add(&mut self, posts: Vec<Recalled>, last: i64) {
        for Recalled {
            mut seen,
            sketch,
            is_archive,
        } in posts
        {
            if seen.post > self.read_to && !self.own.contains(&seen.post) {
                seen.is_newcomers = self.recent.meet(&seen) && !is_archive;
                if let Some(sketch) = sketch {
                    self.recent
                        .posts
                        .add(self.recent.own_words(sketch, &seen), seen);
                }
            }
        }
        self.read_to = self.read_to.max(last);
        self.own.retain(|&id| id > last);
    }
}

fn last_post(db: &mut Db) -> Result<i64> {
    Ok(db.post_ids(0)?.map_or(0, |ids| *ids.end()))
}

fn recall(db: &mut Db, ids: RangeInclusive<i64>) -> Result<Vec<Recalled>> {
    let mut posts = Vec::new();
    db.each_post_with_burst(ids, |row, is_archive, burst| {
        let mut seen = Seen::of(&row.post, row.site_id, row.received_at);
        seen.post = row.id;
        seen.is_reported = row.report_id.is_some();
        seen.burst = burst;
        posts.push(Recalled {
            seen,
            sketch: Sketch::of(&row.post),
            is_archive,
        });
    })?;
    Ok(posts)
}

impl Service {
    /// Learns the posts that other processes have stored, so that a wave is noticed however it is spread
    /// over them. Call it every second or so.
    pub fn recall_posts(&self) -> Result<()> {
        let memory = &self.reports.bursts;
        self.store.read(|db| {
            let last = last_post(db)?;
            let unread = memory.with(db, |_, known| Ok(known.unread(last)))?;
            // Without the memory's lock, which intake waits for.
            let posts = recall(db, unread)?;
            if let Some(known) = &mut *memory.0.lock() {
                known.add(posts, last);
            }
            Ok(())
        })
    }
}
