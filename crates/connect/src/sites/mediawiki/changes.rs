//! Recent changes, and what became of the reported ones.
//!
//! The wiki lists its changes by time. Each poll begins a little before the newest that was seen,
//! and the position remembers which revisions of that overlap are done.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use smokejumper_moderation::connectors::Feed;
use smokejumper_moderation::{Result, Time};

use super::api::Api;
use super::{edits, summaries};

/// A change is dated before it is committed, so it can turn up behind a later one.
const OVERLAP_SECONDS: i64 = 60;
/// Only admins write there, and the wiki's lists, which are full of spam's words, are among its pages.
const INTERFACE_NAMESPACE: i64 = 8;

#[derive(Deserialize, Serialize)]
pub(super) struct Position {
    /// The time of the newest change.
    newest: i64,
    /// The revisions within the overlap that are done, with their times.
    done: BTreeMap<u64, i64>,
}

#[derive(Deserialize)]
struct Changes {
    recentchanges: Vec<Change>,
}

#[derive(Deserialize)]
pub(super) struct Change {
    pub(super) revid: u64,
    pub(super) timestamp: Timestamp,
    #[serde(default)]
    pub(super) ns: i64,
    #[serde(default)]
    pub(super) user: String,
    #[serde(default)]
    pub(super) comment: String,
}

impl Position {
    /// The first is now. It is saved at once, in case the wiki cannot be reached yet.
    pub(super) fn load(feed: &Feed<'_>) -> Result<Self> {
        if let Some(position) = feed.position()? {
            return Ok(position);
        }
        let position = Self {
            newest: Timestamp::now().as_second(),
            done: BTreeMap::new(),
        };
        feed.save_position(&position)?;
        Ok(position)
    }
}

pub(super) fn catch_up(api: &Api, feed: &Feed<'_>, position: &mut Position) -> Result<()> {
    let start = Time(position.newest - OVERLAP_SECONDS).to_string();
    let query = [
        ("list", "recentchanges"),
        ("rcdir", "newer"),
        ("rcstart", &start),
        ("rctype", "edit|new"),
        ("rcshow", "!bot"),
        ("rcprop", "ids|timestamp|title|user|comment"),
        ("rclimit", "50"),
    ];
    api.query_all(&query, |part: Changes| {
        let changes = part.recentchanges;
        submit(api, feed, position, &changes)?;
        for change in &changes {
            let at = change.timestamp.min(Timestamp::now());
            position.newest = position.newest.max(at.as_second());
        }
        let overlap_start = position.newest - OVERLAP_SECONDS;
        position.done.retain(|_, time| *time >= overlap_start);
        feed.save_position(position)?;
        Ok(!feed.stop.is_set())
    })
}

/// Those that are not done yet.
pub(super) fn submit(
    api: &Api,
    feed: &Feed<'_>,
    position: &mut Position,
    changes: &[Change],
) -> Result<()> {
    let is_new = |change: &&Change| {
        change.ns != INTERFACE_NAMESPACE
            && !position.done.contains_key(&change.revid)
            // An edit that is restored from here must not be reported afresh.
            && !summaries::is_own(api, &change.user, &change.comment)
    };
    let ids = changes.iter().filter(is_new).map(|new| new.revid);
    let mut posts = edits::read(api, &Vec::from_iter(ids))?;
    // One that a replica does not have yet is asked for again, while it is within the overlap.
    let was_read = |change: &&Change| {
        posts
            .iter()
            .any(|post| post.id == Some(change.revid.to_string()))
    };
    for read in changes.iter().filter(was_read) {
        position.done.insert(read.revid, read.timestamp.as_second());
    }
    posts.retain(|post| !post.body.is_empty() || post.title.is_some());
    feed.submit(posts)
}

pub(super) fn note_removals(api: &Api, feed: &Feed<'_>) -> Result<()> {
    // An edit that the extension refused has no revision, and so no number.
    let watched = feed.watched()?;
    let ids = watched
        .iter()
        .filter_map(|post| post.id.as_ref()?.parse().ok());
    for id in edits::removed(api, &Vec::from_iter(ids))? {
        feed.deleted(&api.address.host, &id, None)?;
    }
    Ok(())
}
