//! What has happened in some rooms since a token, with nothing left out.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Value, json};
use smokejumper_moderation::matrix::Event;
use smokejumper_moderation::{Error, Result, Stop};

use super::failure::Failure;
use super::homeserver::{Homeserver, room_path};

/// In milliseconds. A call cannot be broken off, so the service may take this long to stop.
const LONGEST_POLL: &str = "3000";
const EVENTS_PER_PAGE: usize = 50;

/// What a reader wants to hear of.
pub(crate) struct Interest<'a> {
    /// The reader's own account.
    pub(crate) user: &'a str,
    pub(crate) rooms: Vec<&'a str>,
    /// The types of events. They include `m.room.member`, by which the reader's own join is seen.
    pub(crate) kinds: &'a [&'a str],
}

/// What a sync says, besides its events.
pub(crate) struct Progress {
    pub(crate) since: String,
    /// The rooms that the reader is no longer in.
    pub(crate) left: Vec<String>,
}

/// Some of a room's events, or of an event's relations.
#[derive(Deserialize)]
pub(crate) struct Page {
    #[serde(default)]
    pub(crate) chunk: Vec<Event>,
    /// Where the next begins.
    #[serde(alias = "next_batch")]
    pub(crate) end: Option<String>,
}

#[derive(Deserialize)]
struct Batch {
    next_batch: String,
    #[serde(default)]
    rooms: Rooms,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Rooms {
    join: BTreeMap<String, JoinedRoom>,
    leave: BTreeMap<String, IgnoredAny>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct JoinedRoom {
    timeline: Timeline,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Timeline {
    events: Vec<Event>,
    /// Whether there were more before these.
    limited: bool,
    prev_batch: Option<String>,
}

impl Interest<'_> {
    fn sync_filter(&self) -> Value {
        let nothing = json!({"not_types": ["*"]});
        json!({
            "presence": nothing,
            "account_data": nothing,
            "room": {
                "rooms": self.rooms,
                "timeline": {"types": self.kinds, "limit": EVENTS_PER_PAGE},
                "state": {"not_types": ["*"], "lazy_load_members": true},
                "ephemeral": nothing,
                "account_data": nothing,
            },
        })
    }
}

impl Homeserver {
    /// Waits a little for news, and gives each room's to `take`, oldest first and a page at a time. With no
    /// `since` it gives none: what was said before the reader came is not its business.
    pub(crate) fn sync(
        &self,
        interest: &Interest<'_>,
        since: Option<&str>,
        stop: &Stop,
        mut take: impl FnMut(&str, &[Event]) -> Result<()>,
    ) -> Result<Progress> {
        let filter = interest.sync_filter().to_string();
        let mut query = vec![("filter", &*filter), ("set_presence", "offline")];
        if let Some(since) = since {
            query.extend([("since", since), ("timeout", LONGEST_POLL)]);
        }
        let mut batch: Batch = patiently(stop, || self.get("v3/sync", &query))?;
        let is_wanted = |room: &String| interest.rooms.contains(&room.as_str());
        batch.rooms.join.retain(|room, _| is_wanted(room));
        for (room, JoinedRoom { timeline }) in &batch.rooms.join {
            let Some(since) = since else { break };
            // A room that was just joined comes with some of its history.
            let is_own_entry = |event: &Event| event.sender == interest.user && event.is_entry();
            let entry = timeline.events.iter().position(is_own_entry);
            if timeline.limited && entry.is_none() {
                let gap = Gap {
                    room,
                    from: since,
                    to: timeline.prev_batch.as_deref().unwrap_or(&batch.next_batch),
                };
                self.fill(&gap, interest, stop, &mut take)?;
            }
            take(room, &timeline.events[entry.unwrap_or(0)..])?;
        }
        Ok(Progress {
            since: batch.next_batch,
            left: batch.rooms.leave.into_keys().filter(is_wanted).collect(),
        })
    }

    fn fill(
        &self,
        gap: &Gap<'_>,
        interest: &Interest<'_>,
        stop: &Stop,
        take: &mut impl FnMut(&str, &[Event]) -> Result<()>,
    ) -> Result<()> {
        let path = room_path(gap.room, &["messages"]);
        let filter = json!({"types": interest.kinds}).to_string();
        let limit = EVENTS_PER_PAGE.to_string();
        let mut from = gap.from.to_owned();
        while !stop.is_set() {
            let query = [
                ("dir", "f"),
                ("from", &from),
                ("to", gap.to),
                ("limit", &limit),
                ("filter", &filter),
            ];
            let page: Page = patiently(stop, || self.get(&path, &query))?;
            take(gap.room, &page.chunk)?;
            match page.end.filter(|end| *end != from) {
                Some(end) => from = end,
                None => return Ok(()),
            }
        }
        Err(Error::Busy(
            "it was stopped while catching up, and will go on",
        ))
    }
}

/// The events of a room that a sync left out.
struct Gap<'a> {
    room: &'a str,
    from: &'a str,
    to: &'a str,
}

/// Waits out rate limits, since giving up would lose the pages that were read so far.
fn patiently<T>(stop: &Stop, call: impl Fn() -> Result<T, Failure>) -> Result<T, Failure> {
    loop {
        let result = call();
        match result.as_ref().err().and_then(Failure::wait) {
            Some(wait) if stop.sleep(wait.max(Stop::TICK)) => {}
            _ => return result,
        }
    }
}
