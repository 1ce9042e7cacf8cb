//! Who wrote which post when, and how many of each author's were called spam.

use std::ops::RangeInclusive;

use crate::batch::Batch;
use crate::row::from_row;
use crate::{Db, Hash, Result};

/// The first revision of a post that has an author.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    pub id: i64,
    pub author_key: Hash,
    pub post_key: Hash,
    /// When the author was first seen, as far as this post knows.
    pub known_since: i64,
}

from_row!(Arrival {
    id,
    author_key,
    post_key,
    known_since
});

pub struct SpamCount {
    /// Grows with every change.
    pub id: i64,
    pub author_key: Hash,
    pub posts: i64,
}

from_row!(SpamCount {
    id,
    author_key,
    posts
});

/// A revision, by the time at which it was written.
#[derive(Clone, Copy)]
pub struct Moment {
    pub id: i64,
    pub at: i64,
    pub is_repeat: bool,
    pub is_counted: bool,
}

from_row!(Moment {
    id,
    at,
    is_repeat,
    is_counted
});

/// A sender's clock may be ahead.
const WRITTEN_AT: &str = "CASE WHEN created_at < received_at THEN created_at ELSE received_at END";

impl Db {
    /// In no order. Those that a reviewer sent in are left out.
    pub fn arrivals(&mut self, ids: RangeInclusive<i64>) -> Result<Vec<Arrival>> {
        let sql = format!(
            "SELECT id, author_key, post_key, {WRITTEN_AT} - COALESCE(author_seen_for, 0) AS known_since FROM posts
             WHERE is_repeat = 0 AND is_counted = 1 AND id BETWEEN $1 AND $2 AND author_key IS NOT NULL"
        );
        self.all(&sql, &[ids.start(), ids.end()], Arrival::read)
    }

    /// In no order.
    pub fn moments(&mut self, ids: RangeInclusive<i64>) -> Result<Vec<Moment>> {
        let sql = format!(
            "SELECT id, {WRITTEN_AT} AS at, is_repeat, is_counted FROM posts
             WHERE is_repeat IN (0, 1) AND is_counted IN (0, 1) AND id BETWEEN $1 AND $2"
        );
        self.all(&sql, &[ids.start(), ids.end()], Moment::read)
    }

    /// Oldest first.
    pub fn spam_counts_after(&mut self, id: i64) -> Result<Vec<SpamCount>> {
        let sql = "SELECT id, author_key, posts FROM author_spam WHERE id > $1 ORDER BY id";
        self.all(sql, &[&id], SpamCount::read)
    }

    /// Adds `change` to the count of the author of each post.
    pub fn count_spam_of_authors(&mut self, posts: &[i64], change: i64) -> Result<()> {
        let sql = "SELECT p.author_key, COALESCE(s.posts, 0) AS posts, p.id
            FROM {GIVEN} JOIN posts p ON p.id = given.id LEFT JOIN author_spam s ON s.author_key = p.author_key
            WHERE p.author_key IS NOT NULL";
        let mut counts =
            self.all_for(sql, Batch::of(posts).with("id", |id| *id), SpamCount::read)?;
        counts.sort_by_key(|count| count.author_key);
        let changed = counts
            .chunk_by(|a, b| a.author_key == b.author_key)
            .map(|same| SpamCount {
                posts: (same[0].posts + change * same.len() as i64).max(0),
                ..same[0]
            });
        self.set_spam_counts(&Vec::from_iter(changed))
    }

    pub fn forget_spam_of_author(&mut self, author_key: Hash) -> Result<()> {
        let sql = "DELETE FROM author_spam WHERE author_key = $1";
        self.execute(sql, &[&author_key]).map(drop)
    }

    fn set_spam_counts(&mut self, counts: &[SpamCount]) -> Result<()> {
        let keys = || Batch::of(counts).with("author_key", |count| &count.author_key);
        let delete = "DELETE FROM author_spam WHERE author_key IN (SELECT author_key FROM {GIVEN})";
        self.execute_for(delete, keys())?;
        let batch = keys().with("posts", |count| count.posts);
        self.execute_for(&batch.insert_into("author_spam"), batch)
    }
}
