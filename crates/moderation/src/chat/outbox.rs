//! Messages, from their cause to their room.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smokejumper_learn::is_models_reason;
use smokejumper_store::Db;
use smokejumper_store::messages::NewMessage;
pub use smokejumper_store::messages::SentRow as SentMessage;

use super::{Amendment, Room, Rooms};
use crate::json::{from_json, to_json};
use crate::outline::{headline, own_url};
use crate::reports::Report;
use crate::reports::Reports;
use crate::sites::Sites;
use crate::{Actor, Clock, Error, Result, Role, Store};

/// The rest is in the answer to `why`.
const MOST_EVIDENCE: usize = 3;
/// For so long a reply to a message finds its report.
const KEEP_SENT_DAYS: i64 = 7;

#[derive(Clone, Debug)]
pub struct Message {
    /// The same at each attempt, so that a receiver can drop a repeat.
    pub id: i64,
    pub content: Content,
}

/// All its text may be a spammer's. Whoever sends it must keep that from becoming markup or a mention.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "lowercase")]
pub enum Content {
    Report(Announcement),
    Links(NewLinks),
    Notice {
        text: String,
    },
    Reply {
        to: String,
        text: String,
    },
    /// Only for a room that gave the message an id.
    Amendment(Amendment),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Announcement {
    pub report: i64,
    pub reasons: Vec<String>,
    pub weight: i64,
    pub site: String,
    /// The start of the body, if the post has no title.
    pub title: String,
    /// Only if it is on the site itself.
    pub url: Option<String>,
    pub author: Option<String>,
    /// The heaviest of the model's evidence, if the model is among the reasons.
    #[serde(default)]
    pub evidence: Vec<String>,
    /// Those who asked to be pinged.
    pub subscribers: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NewLinks {
    pub site: String,
    pub title: String,
    pub url: Option<String>,
    pub author: Option<String>,
    pub links: Vec<String>,
    /// How many were left out.
    pub more: usize,
}

/// The messages that wait for their rooms.
pub struct Outbox {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) sites: Arc<Sites>,
    pub(crate) rooms: Arc<Rooms>,
    pub(crate) reports: Arc<Reports>,
}

impl Outbox {
    /// To the main room, and to those that take notices.
    pub(crate) fn announce(&self, db: &mut Db, text: String) -> Result<()> {
        let rooms = self.rooms.live_rooms();
        let content = Content::Notice { text };
        let rooms = rooms
            .iter()
            .filter(|room| room.settings.wants.main || room.settings.wants.notices);
        let messages = rooms
            .map(|room| self.message_now(room.id, &content))
            .collect::<Result<Vec<_>>>()?;
        Ok(db.add_messages(&messages, self.clock.now().0)?)
    }

    /// Queues a line by which an admin can see that the room works.
    pub fn say_hello(&self, actor: &Actor, room: &str) -> Result<()> {
        actor.require(Role::Admin)?;
        let rooms = self.rooms.live_rooms();
        let found = rooms.iter().find(|other| other.name == room);
        let found = found.ok_or_else(|| Error::not_found(format_args!("room `{room}`")))?;
        let text = format!("This is a test that {} sent from Smokejumper.", actor.name);
        self.say(found.id, &Content::Notice { text })
    }

    pub fn say(&self, room: i64, content: &Content) -> Result<()> {
        let message = self.message_now(room, content)?;
        Ok(self
            .store
            .write(|db| db.add_messages(&[message], self.clock.now().0))?)
    }

    pub(super) fn message_now(&self, room: i64, content: &Content) -> Result<NewMessage> {
        Ok(NewMessage {
            room,
            report: None,
            content: Some(to_json(content)?),
            due_at: self.clock.now().0,
        })
    }

    /// The oldest message that is due. It stays the next until it is confirmed or given up.
    pub fn next_message(&self, room: &Room) -> Result<Option<Message>> {
        while let Some(row) = self
            .store
            .read(|db| db.next_message(room.id, self.clock.now().0))?
        {
            let content = match row.report {
                Some(report) => self.announcement(room, report)?.map(Content::Report),
                None => row.content.as_deref().map(from_json).transpose()?,
            };
            match content {
                Some(content) => {
                    return Ok(Some(Message {
                        id: row.id,
                        content,
                    }));
                }
                None => self.store.write(|db| db.delete_message(row.id))?,
            }
        }
        Ok(None)
    }

    /// `None` if the room no longer wants it.
    fn announcement(&self, room: &Room, id: i64) -> Result<Option<Announcement>> {
        let report = self.reports.report(&Actor::system(), id)?;
        if room.settings.wants.is_delayed()
            && (report.is_fp || report.is_naa || report.is_ignored || report.deleted_at.is_some())
        {
            return Ok(None);
        }
        self.announcement_of(room, report).map(Some)
    }

    pub(super) fn announcement_of(&self, room: &Room, report: Report) -> Result<Announcement> {
        let wants = &room.settings.wants;
        let site = report.post.site.clone().unwrap_or_default();
        let site_id = self.sites.site_named(&site).map(|site| site.id);
        let subscriptions = self.store.read(|db| db.subscriptions(room.id))?;
        let is_masked = wants.mask_offensive
            && report
                .reasons
                .iter()
                .any(|reason| reason.contains("offensive"));
        let is_explained =
            !is_masked && report.reasons.iter().any(|reason| is_models_reason(reason));
        let evidence = report
            .learned
            .iter()
            .flat_map(|learned| &learned.evidence)
            .filter(|_| is_explained);
        Ok(Announcement {
            evidence: evidence
                .take(MOST_EVIDENCE)
                .map(|piece| piece.text.clone())
                .collect(),
            report: report.id,
            weight: report.weight,
            site,
            title: if is_masked {
                "(offensive text left out)".into()
            } else {
                headline(&report.post)
            },
            url: own_url(&report.post).map(String::from),
            reasons: report.reasons,
            author: report.post.author.name,
            subscribers: subscriptions
                .into_iter()
                .filter(|subscription| Some(subscription.site_id) == site_id)
                .map(|subscription| subscription.name)
                .collect(),
        })
    }

    pub fn confirm_message(&self, room: i64, message: i64, remote_id: Option<&str>) -> Result<()> {
        Ok(self.store.write(|db| {
            db.mark_message_sent(message, self.clock.now().0, remote_id)?;
            db.set_room_state(room, Some(self.clock.now().0), None)
        })?)
    }

    /// For a message that the room will never take, and that would hold up the rest.
    pub fn give_up_message(&self, room: i64, message: i64, cause: &str) -> Result<()> {
        tracing::warn!(room, message, ?cause, "a room refused a message");
        Ok(self.store.write(|db| {
            db.delete_message(message)?;
            db.set_room_state(room, None, Some(cause))
        })?)
    }

    /// `None` once the room works again.
    pub fn note_room_error(&self, room: i64, cause: Option<&str>) -> Result<()> {
        Ok(self
            .store
            .write(|db| db.set_room_state(room, None, cause))?)
    }

    pub fn sent_message(&self, room: i64, remote_id: &str) -> Result<Option<SentMessage>> {
        Ok(self.store.read(|db| db.sent_message(room, remote_id))?)
    }

    /// Whether the room's latest message announced this report.
    pub fn was_last_told(&self, room: i64, report: i64) -> Result<bool> {
        let latest = self.store.read(|db| db.sent_messages(room, 1))?;
        Ok(latest
            .first()
            .is_some_and(|message| message.report == Some(report)))
    }

    pub(crate) fn forget_sent_messages(&self) -> Result<()> {
        Ok(self
            .store
            .write(|db| db.delete_sent_messages(self.clock.now().plus_days(-KEEP_SENT_DAYS).0))?)
    }
}
