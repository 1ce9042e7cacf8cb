//! Spares the scanner what polls bring again and again. Forgetting costs only a scan.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use smokejumper_moderation::connectors::Feed;
use smokejumper_moderation::{Result, Time};
use smokejumper_scan::Post;

/// Some 10 MB.
const MOST_REMEMBERED: usize = 400_000;

#[derive(Default)]
pub(super) struct Novelty {
    hasher: RandomState,
    /// The hash of what each post last said, by the hash of its id.
    submitted: HashMap<u64, u64>,
}

impl Novelty {
    pub(super) fn is_new(&self, post: &Post) -> bool {
        self.submitted.get(&self.hasher.hash_one(&post.id)) != Some(&self.wording(post))
    }

    /// `newest` is when the latest of them was written or edited.
    pub(super) fn submit(
        &mut self,
        feed: &Feed<'_>,
        posts: Vec<Post>,
        newest: Option<Time>,
    ) -> Result<()> {
        let entry = |post: &Post| (self.hasher.hash_one(&post.id), self.wording(post));
        let entries = Vec::from_iter(posts.iter().map(entry));
        feed.submit_as_of(posts, newest)?;
        if self.submitted.len() >= MOST_REMEMBERED {
            self.submitted.clear();
        }
        self.submitted.extend(entries);
        Ok(())
    }

    fn wording(&self, post: &Post) -> u64 {
        let author = &post.author;
        self.hasher
            .hash_one((&post.title, &post.body, &author.name, &author.url))
    }
}
