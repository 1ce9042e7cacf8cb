//! Asks whether the posts that were reported lately have been deleted, or brought back.

use std::collections::BTreeSet;

use smokejumper_moderation::Result;
use smokejumper_moderation::connectors::Feed;

use super::Forum;
use super::api::Reply;
use super::catch_up::Position;
use super::posts::ForumPost;

const WATCHED_PER_POLL: usize = 10;

impl Forum {
    pub(super) fn note_deletions(&self, feed: &Feed<'_>, position: &mut Position) -> Result<()> {
        let host = &self.api.address.host;
        let watched = feed.watched()?.into_iter().chain(feed.deleted_lately()?);
        let ids = BTreeSet::<u64>::from_iter(watched.filter_map(|post| post.id?.parse().ok()));
        let in_turn = ids
            .range(position.watched.saturating_add(1)..)
            .chain(ids.range(..=position.watched));
        for &id in in_turn
            .take(WATCHED_PER_POLL)
            .take_while(|_| !feed.stop.is_set())
        {
            let asked_at = feed.now();
            match self
                .api
                .get_as::<ForumPost>(&self.api.own, &format!("/posts/{id}.json"))?
            {
                Reply::Found(post) if !post.is_deleted() => {
                    feed.seen_undeleted(host, &[id.to_string()], asked_at)?
                }
                Reply::Found(_) | Reply::Missing => feed.deleted(host, &id.to_string(), None)?,
                // It was moved to where this key cannot follow.
                Reply::Denied => {}
            }
            position.watched = id;
        }
        Ok(())
    }
}
