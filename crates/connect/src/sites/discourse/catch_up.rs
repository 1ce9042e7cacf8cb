//! Polls for what webhooks missed, since Discourse never repeats one that got no answer.
//!
//! The forum numbers its posts in order, so the position is the id up to which all are done. If the
//! page of the latest posts does not reach down to it, the pages between are read first.

use std::time::Duration;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use smokejumper_moderation::connectors::Feed;
use smokejumper_moderation::{Error, Result};

use super::Forum;
use super::edits::Rereading;
use super::posts::ForumPost;

/// A page spans at least so many ids, however few of them are public posts.
pub(super) const PAGE: u64 = 50;
/// All of a forum's keys share 60 calls a minute. This takes half.
const BETWEEN_PAGES: Duration = Duration::from_secs(2);

#[derive(Deserialize, Serialize)]
pub(super) struct Position {
    pub(super) started_at: Timestamp,
    /// Every post up to this id is done. `None` until the forum has shown one.
    done: Option<u64>,
    /// Reported posts take turns. This one had the last.
    pub(super) watched: u64,
    #[serde(default)]
    pub(super) rereading: Rereading,
}

#[derive(Deserialize)]
struct Latest {
    latest_posts: Vec<Value>,
}

impl Position {
    /// The first is now. It is saved at once, in case the forum cannot be reached yet.
    pub(super) fn load(feed: &Feed<'_>) -> Result<Self> {
        if let Some(position) = feed.position()? {
            return Ok(position);
        }
        let position = Self {
            started_at: Timestamp::now(),
            done: None,
            watched: 0,
            rereading: Rereading::default(),
        };
        feed.save_position(&position)?;
        Ok(position)
    }

    pub(super) fn is_before(&self, post: &ForumPost) -> bool {
        match self.done {
            Some(done) => post.id > done,
            None => post.created_at >= Some(self.started_at),
        }
    }
}

impl Forum {
    /// Oldest first, so that a long gap is closed a page at a time, whatever interrupts it.
    pub(super) fn catch_up(&self, feed: &Feed<'_>, position: &mut Position) -> Result<()> {
        let asked_at = feed.now();
        let latest = self.page("/posts.json")?;
        self.take_changes(feed, position, &latest, asked_at)?;
        let oldest = latest.first().map_or(0, |post| post.id);
        let newest = latest.last().map(|post| post.id);
        position.rereading.begin_below(oldest);
        while let Some(done) = position.done.filter(|done| done.saturating_add(1) < oldest) {
            if !feed.stop.sleep(BETWEEN_PAGES) {
                return Ok(());
            }
            // Releases differ on whether `before` itself is on the page, so it is asked for again.
            let before = done.saturating_add(PAGE).min(oldest);
            let mut page = self.page(&format!("/posts.json?before={before}"))?;
            page.retain(|post| post.id < before);
            self.advance(feed, position, page, Some(before - 1))?;
        }
        self.advance(feed, position, latest, newest)
    }

    fn advance(
        &self,
        feed: &Feed<'_>,
        position: &mut Position,
        page: Vec<ForumPost>,
        to: Option<u64>,
    ) -> Result<()> {
        let new = page.into_iter().filter(|post| position.is_before(post));
        feed.submit(new.filter_map(|post| self.readable(post)).collect())?;
        position.done = position.done.max(to);
        feed.save_position(position)
    }

    /// By id. A post that cannot be read is left out, so that it cannot hold up the feed.
    pub(super) fn page(&self, path: &str) -> Result<Vec<ForumPost>> {
        let Latest { latest_posts } = self
            .api
            .get(path)?
            .ok_or_else(|| Error::outside("the forum has no /posts.json; check `url`"))?;
        let parsed = latest_posts.iter().map(ForumPost::deserialize);
        let mut posts: Vec<_> = parsed.filter_map(|post| post.ok()).collect();
        if posts.len() < latest_posts.len() {
            if posts.is_empty() {
                return Err(Error::outside(
                    "none of the forum's latest posts has the expected fields",
                ));
            }
            tracing::warn!(
                site = self.api.address.host,
                "skipped a post without the expected fields"
            );
        }
        posts.sort_by_key(|post| post.id);
        Ok(posts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_position_of_the_first_release_is_read() {
        let stored = r#"{"started_at": "2026-01-01T00:00:00Z", "done": 7, "watched": 3}"#;
        assert_eq!(
            serde_json::from_str::<Position>(stored).unwrap().done,
            Some(7)
        );
    }
}
