//! Keeps the latest posts in memory: those that this process takes in, and those that others store.

use std::collections::{BTreeSet, HashSet, VecDeque};

use parking_lot::Mutex;
use smokejumper_store::posts::RevisionName;

use super::recent::{REMEMBERED_POSTS, Recent, Seen};
use crate::likeness::Sketch;
use crate::{Result, Store};

const POSTS_PER_READ: usize = 1024;

/// Read from the store when it is first needed.
#[derive(Default)]
pub(super) struct Memory(Mutex<Option<Known>>);

pub(super) struct Known {
    pub(super) recent: Recent,
    /// Those of the posts in `recent`, as a set and oldest first. A post that is sent again is not added again.
    names: HashSet<RevisionName>,
    names_by_age: VecDeque<RevisionName>,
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
    pub(super) fn forget(&self) {
        *self.0.lock() = None;
    }

    /// The same, but intake goes on with the old memory while the new one is read.
    pub(super) fn renew(&self, store: &Store) -> Result<()> {
        let known = Known::load(store).inspect_err(|_| self.forget())?;
        *self.0.lock() = Some(known);
        Ok(())
    }

    pub(super) fn with<T>(&self, store: &Store, work: impl FnOnce(&mut Known) -> T) -> Result<T> {
        let mut memory = self.0.lock();
        let known = match &mut *memory {
            Some(known) => known,
            empty => empty.insert(Known::load(store)?),
        };
        Ok(work(known))
    }

    pub(super) fn note_own(&self, posts: impl Iterator<Item = i64>) {
        let Some(known) = &mut *self.0.lock() else {
            return;
        };
        known.own.extend(posts);
        while known.own.len() > REMEMBERED_POSTS.into() {
            known.own.pop_first();
        }
    }

    pub(super) fn recall(&self, store: &Store) -> Result<()> {
        let Some(last) = store.settled_post_id()? else {
            return Ok(());
        };
        let unread = self.with(store, |known| known.unread(last))?;
        // Without the lock, which intake waits for.
        let posts = read_posts(store, &unread)?;
        if let Some(known) = &mut *self.0.lock() {
            known.add(posts, last);
        }
        Ok(())
    }
}

impl Known {
    fn load(store: &Store) -> Result<Self> {
        let mut known = Self {
            recent: Recent::new(),
            names: HashSet::new(),
            names_by_age: VecDeque::new(),
            read_to: 0,
            own: BTreeSet::new(),
        };
        let last = store.read(|db| db.post_ids(0))?.map_or(0, |ids| *ids.end());
        known.add(read_posts(store, &known.unread(last))?, last);
        Ok(known)
    }

    pub(super) fn remember(&mut self, sketch: Sketch, seen: Seen) {
        if !self.names.insert(seen.name) {
            return;
        }
        self.names_by_age.push_back(seen.name);
        if self.names_by_age.len() > REMEMBERED_POSTS.into()
            && let Some(oldest) = self.names_by_age.pop_front()
        {
            self.names.remove(&oldest);
        }
        self.recent.posts.add(sketch, seen);
    }

    /// The ids up to `last` that may be those of others' posts. A lone process has none.
    fn unread(&self, last: i64) -> Vec<i64> {
        let first = self.read_to.max(last - i64::from(REMEMBERED_POSTS)) + 1;
        (first..=last).filter(|id| !self.own.contains(id)).collect()
    }

    fn add(&mut self, posts: Vec<Recalled>, last: i64) {
        for Recalled {
            mut seen,
            sketch,
            is_archive,
        } in posts
        {
            seen.is_newcomers = self.recent.meet(&seen) && !is_archive;
            if let Some(sketch) = sketch {
                self.remember(self.recent.own_words(sketch, &seen), seen);
            }
        }
        self.read_to = self.read_to.max(last);
        self.own.retain(|&id| id > last);
    }
}

fn read_posts(store: &Store, ids: &[i64]) -> Result<Vec<Recalled>> {
    let mut posts = Vec::new();
    for some in ids.chunks(POSTS_PER_READ) {
        for post in store.read(|db| db.recent_posts(some))? {
            let row = post.row;
            let mut seen = Seen::of(post.name, &row.post, row.site_id, row.received_at);
            seen.is_reported = row.report_id.is_some();
            seen.burst = post.burst;
            posts.push(Recalled {
                seen,
                sketch: Sketch::of(&row.post),
                is_archive: post.is_archive,
            });
        }
    }
    Ok(posts)
}
