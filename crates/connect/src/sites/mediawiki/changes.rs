//! Recent changes, and what became of the reported ones.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use smokejumper_moderation::connectors::Feed;
use smokejumper_moderation::{Result, Time};

use super::api::Api;
use super::edits;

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
        feed.save_position(&position).map(|()| position)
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
        ("rcprop", "ids|timestamp|title"),
        ("rclimit", "50"),
    ];
    api.query_all(
        &query,
        |Changes {
             recentchanges: changes,
         }| {
            submit(api, feed, position, &changes)?;
            let newest = changes
                .iter()
                .map(|change| change.timestamp.min(Timestamp::now()).as_second());
            position.newest = newest.fold(position.newest, i64::max);
            position
                .done
                .retain(|_, time| *time >= position.newest - OVERLAP_SECONDS);
            feed.save_position(position)?;
            Ok(!feed.stop.is_set())
        },
    )
}

/// Those that are not done yet.
pub(super) fn submit(
    api: &Api,
    feed: &Feed<'_>,
    position: &mut Position,
    changes: &[Change],
) -> Result<()> {
    let is_new = |change: &&Change| {
        change.ns != INTERFACE_NAMESPACE && !position.done.contains_key(&change.revid)
    };
    let mut posts = edits::read(
        api,
        &Vec::from_iter(changes.iter().filter(is_new).map(|new| new.revid)),
    )?;
    // One that a replica does not have yet is asked for again, while it is within the overlap.
    let was_read = |change: &&Change| {
        posts
            .iter()
            .any(|post| post.id == Some(change.revid.to_string()))
    };
    position.done.extend(
        changes
            .iter()
            .filter(was_read)
            .map(|read| (read.revid, read.timestamp.as_second())),
    );
    posts.retain(|post| !post.body.is_empty() || post.title.is_some());
    feed.submit(posts)
}

pub(super) fn note_removals(api: &Api, feed: &Feed<'_>) -> Result<()> {
    // An edit that the extension refused has no revision, and so no number.
    let watched = Vec::from_iter(
        feed.watched()?
            .iter()
            .filter_map(|post| post.id.as_ref()?.parse().ok()),
    );
    edits::removed(api, &watched)?
        .iter()
        .try_for_each(|id| feed.deleted(&api.address.host, id, None))
}
