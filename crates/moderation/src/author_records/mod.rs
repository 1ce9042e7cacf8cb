//! How long each author has been known, and how many good posts they have.
//!
//! It is worked out from the stored posts and kept in memory, so a scan never waits for it and a post costs no
//! further write. A process knows its own posts at once, and those of others within a second or so.

mod past;

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use parking_lot::{Mutex, RwLock};
use smokejumper_scan::{Label, Post};
use smokejumper_store::Db;
use smokejumper_store::author_records::Arrival;

pub(crate) use past::Past;

use crate::events::{Consequence, Event};
use crate::hash::{self, Hash};
use crate::identity::{author_key, name_key, post_key, time_of};
use crate::sites::Site;
use crate::{Clock, DAY, Result, Store, Time};

/// Older posts are not read at a start. That bounds its time, and the memory.
const MOST_POSTS: i64 = 2_000_000;
const POSTS_PER_READ: i64 = 20_000;
/// So often it is all read anew, which drops the posts that have expired.
const RENEWED_AFTER: i64 = DAY;
/// Nobody is spared sooner, however many posts they make.
const SPARED_AFTER: i64 = 7 * DAY;

/// Every author's past.
pub struct AuthorRecords {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) memory: RwLock<Memory>,
    /// Held while the store is read, so that nothing is counted twice.
    pub(crate) reading: Mutex<()>,
}

#[derive(Default)]
pub(crate) struct Memory {
    by_author: HashMap<u64, Past>,
    /// Every post up to this id is counted, and the later ones in `own`.
    read_to: i64,
    own: BTreeSet<i64>,
    last_spam_count: i64,
    begun_at: Option<Time>,
}

/// The pasts of the authors of a batch that is not stored yet, so that its posts count for each other.
#[derive(Default)]
pub(crate) struct Preceding(HashMap<Hash, Past>);

impl AuthorRecords {
    /// Does not block. Gives `post` its author's record, unless it has one from when it was stored.
    pub(crate) fn describe(&self, post: &mut Post, site: i64, preceding: &mut Preceding) {
        let Some(author) = author_key(site, &post.author) else {
            return;
        };
        let past = preceding
            .0
            .entry(author)
            .or_insert_with(|| self.past_of(author));
        let key = post.id.as_deref().map(|id| post_key(site, id));
        let at = time_of(post, self.clock.now().0);
        post.author.record.get_or_insert(past.record_for(key, at));
        if let Some(key) = key {
            past.add(key, at);
            past.spam += u32::from(post.label == Some(Label::Spam));
        }
    }

    /// Does not block. Anyone can type any name, so an author who is known by no more is never spared.
    pub(crate) fn spares(&self, post: &Post, site: &Site) -> bool {
        let (Some(needed), Some(record)) = (site.verdicts.spare_after, post.author.record) else {
            return false;
        };
        let key = author_key(site.id, &post.author);
        let account = key.filter(|&key| Some(key) != name_key(site.id, &post.author));
        record.good_posts >= needed
            && record.seen_for >= SPARED_AFTER
            && account.is_some_and(|key| self.past_of(key).spam == 0)
    }

    /// For posts that this process has just stored.
    pub(crate) fn note(&self, arrivals: impl Iterator<Item = Arrival>) {
        let mut memory = self.memory.write();
        for arrival in arrivals {
            if arrival.id > memory.read_to && memory.own.insert(arrival.id) {
                memory.add(arrival);
            }
        }
    }

    /// Takes up the posts and the verdicts that it has not counted.
    pub(crate) fn catch_up(&self) -> Result<()> {
        let _reading = self.reading.lock();
        self.read_into(&self.memory)
    }

    /// For when memory holds what the store no longer does. Intake goes on with the old meanwhile.
    pub(crate) fn renew(&self) -> Result<()> {
        let _reading = self.reading.lock();
        let fresh = RwLock::new(Memory {
            begun_at: Some(self.clock.now()),
            ..Memory::default()
        });
        self.read_into(&fresh)?;
        *self.memory.write() = fresh.into_inner();
        self.read_into(&self.memory)
    }

    fn past_of(&self, author: Hash) -> Past {
        let memory = self.memory.read();
        let past = memory.by_author.get(&hash::short(author));
        past.copied().unwrap_or_default()
    }

    fn read_into(&self, memory: &RwLock<Memory>) -> Result<()> {
        let last = self.store.settled_post_id()?.unwrap_or(0);
        let mut read_to = memory.read().read_to.max(last - MOST_POSTS);
        while read_to < last {
            let end = last.min(read_to + POSTS_PER_READ);
            let mut arrivals = self.store.read(|db| db.arrivals(read_to + 1..=end))?;
            arrivals.sort_unstable_by_key(|arrival| arrival.id);
            let mut memory = memory.write();
            arrivals.retain(|arrival| !memory.own.contains(&arrival.id));
            arrivals.into_iter().for_each(|arrival| memory.add(arrival));
            memory.own = memory.own.split_off(&(end + 1));
            memory.read_to = end;
            read_to = end;
        }
        self.read_spam_into(memory)
    }

    fn read_spam_into(&self, memory: &RwLock<Memory>) -> Result<()> {
        let after = memory.read().last_spam_count;
        let counts = self.store.read(|db| db.spam_counts_after(after))?;
        let mut memory = memory.write();
        for count in counts {
            // A verdict's own thread reads without the lock, so a later count may be here already.
            if count.id > memory.last_spam_count {
                memory.last_spam_count = count.id;
                memory.past_mut(count.author_key).spam = count.posts as u32;
            }
        }
        Ok(())
    }
}

impl Memory {
    fn past_mut(&mut self, author: Hash) -> &mut Past {
        self.by_author.entry(hash::short(author)).or_default()
    }

    fn add(&mut self, arrival: Arrival) {
        let past = self.past_mut(arrival.author_key);
        past.add(arrival.post_key, arrival.known_since);
    }
}

impl Consequence for AuthorRecords {
    fn apply(&self, db: &mut Db, events: &[Event]) -> Result<()> {
        for (is_spam, step) in [(true, 1), (false, -1)] {
            let changes = events.iter().filter_map(Event::judged).filter(|change| {
                change.after.is_counted
                    && change.after.marks.is_tp == is_spam
                    && change.before.marks.is_tp != is_spam
            });
            let posts = Vec::from_iter(changes.map(|change| change.after.post_id));
            db.count_spam_of_authors(&posts, step)?;
        }
        Ok(())
    }

    fn follow_up(&self, events: &[Event]) -> Result<()> {
        match events.iter().any(|event| event.judged().is_some()) {
            true => self.read_spam_into(&self.memory),
            false => Ok(()),
        }
    }

    fn resume(&self) -> Result<()> {
        let begun_at = self.memory.read().begun_at;
        match begun_at.is_some_and(|at| self.clock.now().since(at) < RENEWED_AFTER) {
            true => self.catch_up(),
            false => self.renew(),
        }
    }
}
