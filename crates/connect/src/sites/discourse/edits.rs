//! Finds the edits and recoveries whose webhooks were missed.
//!
//! The forum has no list of edited posts, and nothing tells of a webhook that was lost. So the recent posts are
//! read again in rounds, a page at each poll, and those that changed since the round before are scanned.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use smokejumper_moderation::connectors::Feed;
use smokejumper_moderation::{Result, Time};

use super::Forum;
use super::catch_up::{PAGE, Position};
use super::posts::ForumPost;

/// By default, trust levels up to 2 can edit a post for so long at most.
const EDITABLE_FOR: SignedDuration = SignedDuration::from_hours(30 * 24);
/// The forum's clock may be behind this one.
const CLOCK_SLACK: SignedDuration = SignedDuration::from_mins(10);

#[derive(Default, Deserialize, Serialize)]
pub(super) struct Rereading {
    round: Option<Round>,
    /// When the last whole round began. Every edit from before then has been read.
    read_until: Option<Timestamp>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
struct Round {
    began_at: Timestamp,
    /// The posts from this id up are done.
    before: u64,
}

impl Rereading {
    /// Unless a round is under way. The page of the latest posts has just been read, down to `oldest`.
    pub(super) fn begin_below(&mut self, oldest: u64) {
        self.round.get_or_insert(Round {
            began_at: Timestamp::now(),
            before: oldest,
        });
    }
}

impl Forum {
    /// For a page that was asked for at `asked_at`. Its new posts are left to the catching up.
    pub(super) fn take_changes(
        &self,
        feed: &Feed<'_>,
        position: &Position,
        page: &[ForumPost],
        asked_at: Time,
    ) -> Result<()> {
        let known = page
            .iter()
            .filter(|post| !position.is_before(post) && !post.is_deleted());
        let ids = Vec::from_iter(known.clone().map(|post| post.id.to_string()));
        feed.seen_undeleted(&self.api.address.host, &ids, asked_at)?;

        let read_until = position.rereading.read_until.map(|time| time - CLOCK_SLACK);
        let since = read_until.max(Some(position.started_at));
        let edited = known.filter(|post| post.updated_at >= since);
        let posts = edited.filter_map(|post| self.readable(post.clone()));
        feed.submit_as_of(posts.collect(), None)
    }

    pub(super) fn reread_page(&self, feed: &Feed<'_>, position: &mut Position) -> Result<()> {
        let Some(mut round) = position.rereading.round else {
            return Ok(());
        };
        let mut is_far_enough = false;
        if round.before > 1 {
            let asked_at = feed.now();
            let page = self.page(&format!("/posts.json?before={}", round.before))?;
            self.take_changes(feed, position, &page, asked_at)?;
            // By its newest post, since an imported one can be old among recent ones.
            let written = page.iter().filter_map(|post| post.created_at).max();
            is_far_enough =
                written.is_some_and(|written| written < Timestamp::now() - EDITABLE_FOR);
            let spanned = round.before.saturating_sub(PAGE - 1);
            round.before = page
                .first()
                .map_or(spanned, |oldest| oldest.id.min(spanned));
        }
        position.rereading = if is_far_enough || round.before <= 1 {
            Rereading {
                round: None,
                read_until: Some(round.began_at),
            }
        } else {
            Rereading {
                round: Some(round),
                ..position.rereading
            }
        };
        feed.save_position(position)
    }
}
