//! What the posts of one author add up to.

use smokejumper_scan::internal::AuthorRecord;

use crate::hash::{self, Hash};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Past {
    known_since: i64,
    posts: u32,
    /// Those of them that were called spam.
    pub(crate) spam: u32,
    /// Part of the key of the latest.
    latest: u64,
}

impl Default for Past {
    fn default() -> Self {
        Self {
            known_since: i64::MAX,
            posts: 0,
            spam: 0,
            latest: 0,
        }
    }
}

impl Past {
    pub(crate) fn add(&mut self, post: Hash, known_since: i64) {
        if !self.ends_with(post) {
            self.posts = self.posts.saturating_add(1);
        }
        self.known_since = self.known_since.min(known_since);
        self.latest = hash::short(post);
    }

    /// A post is no part of its own past. Or a first post could gain a link by an edit, and pass for a second.
    pub(crate) fn record_for(&self, post: Option<Hash>, at: i64) -> AuthorRecord {
        let own = u32::from(post.is_some_and(|post| self.ends_with(post)));
        AuthorRecord {
            seen_for: at.saturating_sub(self.known_since).max(0),
            good_posts: self.posts.saturating_sub(self.spam + own).into(),
        }
    }

    fn ends_with(&self, post: Hash) -> bool {
        self.latest == hash::short(post)
    }
}
