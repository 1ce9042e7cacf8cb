//! Messages, from the transaction of their cause to their room.

use serde::{Deserialize, Serialize};
use smokejumper_scan::{Outcome, Post};
use smokejumper_store::Db;
pub use smokejumper_store::messages::SentRow as SentMessage;

use super::{Amendment, Room};
use crate::json::{from_json, to_json};
use crate::reports::Report;
use crate::{Actor, Result, Service};

const DELAY_SECONDS: i64 = 5 * 60;
/// For so long a reply to a message finds its report.
const KEEP_SENT_DAYS: i64 = 7;
const MOST_LINKS: usize = 20;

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

impl Service {
    pub(crate) fn announce_report(
        &self,
        db: &mut Db,
        report: i64,
        post: &Post,
        outcome: &Outcome,
    ) -> Result<()> {
        let host = post.site.as_deref().unwrap_or_default();
        let is_experimental = outcome.hits.iter().all(|hit| hit.experimental);
        self.announce_in_rooms(db, report, host, &outcome.reasons, is_experimental)
    }

    /// A person asks for it, so it goes where proven reports go.
    pub(super) fn announce_again(&self, id: i64) -> Result<()> {
        let report = self.report(&Actor::system(), id)?;
        let host = report.post.site.unwrap_or_default();
        self.write_jobs(|db| self.announce_in_rooms(db, id, &host, &report.reasons, false))
    }

    fn announce_in_rooms(
        &self,
        db: &mut Db,
        report: i64,
        host: &str,
        reasons: &[String],
        is_experimental: bool,
    ) -> Result<()> {
        for room in self
            .live_rooms()
            .iter()
            .filter(|room| room.settings.wants.report(host, reasons, is_experimental))
            // The main room hears of a wave once, and not of each post.
            .filter(|room| !(room.settings.wants.main && reasons == [crate::reports::WAVE_REASON]))
        {
            let now = self.now().0;
            let delay = if room.settings.wants.is_delayed() {
                DELAY_SECONDS
            } else {
                0
            };
            db.add_message(room.id, Some(report), None, now, now + delay)?;
            self.bell.note_job();
        }
        Ok(())
    }

    /// `earlier` is the stored revision before this one, for a post that does not bring its own.
    pub(crate) fn announce_links(
        &self,
        db: &mut Db,
        post: &Post,
        earlier: Option<i64>,
    ) -> Result<()> {
        let rooms = self.live_rooms();
        let site = post.site.clone().unwrap_or_default();
        let rooms = Vec::from_iter(
            rooms
                .iter()
                .filter(|room| room.settings.wants.links_of(&site)),
        );
        if rooms.is_empty() {
            return Ok(());
        }
        let mut post = post.clone();
        if let (None, Some(earlier)) = (&post.previous_body, earlier) {
            post.previous_body = db.post(earlier)?.map(|row| row.post.body);
        }
        let mut links = Vec::from_iter(post.added_links().into_iter().map(|link| link.url));
        let more = links.len().saturating_sub(MOST_LINKS);
        links.truncate(MOST_LINKS);
        if links.is_empty() {
            return Ok(());
        }
        let title = post.headline();
        let url = post.own_url().map(String::from);
        let content = Content::Links(NewLinks {
            site,
            title,
            url,
            author: post.author.name,
            links,
            more,
        });
        rooms
            .into_iter()
            .try_for_each(|room| self.post_message(db, room.id, &content))
    }

    /// To the main room, and to those that take notices.
    pub(crate) fn announce(&self, db: &mut Db, text: String) -> Result<()> {
        let rooms = self.live_rooms();
        let content = Content::Notice { text };
        let mut rooms = rooms
            .iter()
            .filter(|room| room.settings.wants.main || room.settings.wants.notices);
        rooms.try_for_each(|room| self.post_message(db, room.id, &content))
    }

    pub fn say(&self, room: i64, content: &Content) -> Result<()> {
        self.write_jobs(|db| self.post_message(db, room, content))
    }

    fn post_message(&self, db: &mut Db, room: i64, content: &Content) -> Result<()> {
        self.bell.note_job();
        Ok(db.add_message(
            room,
            None,
            Some(&to_json(content)?),
            self.now().0,
            self.now().0,
        )?)
    }

    /// The oldest message that is due. It stays the next until it is confirmed or given up.
    pub fn next_message(&self, room: &Room) -> Result<Option<Message>> {
        while let Some(row) = self
            .store
            .read(|db| db.next_message(room.id, self.now().0))?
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
        let report = self.report(&Actor::system(), id)?;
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
        let site_id = self.site_named(&site).map(|site| site.id);
        let subscriptions = self.store.read(|db| db.subscriptions(room.id))?;
        let is_masked = wants.mask_offensive
            && report
                .reasons
                .iter()
                .any(|reason| reason.contains("offensive"));
        Ok(Announcement {
            report: report.id,
            weight: report.weight,
            site,
            title: if is_masked {
                "(offensive text left out)".into()
            } else {
                report.post.headline()
            },
            url: report.post.own_url().map(String::from),
            reasons: report.reasons,
            author: report.post.author.name,
            subscribers: subscriptions
                .into_iter()
                .filter(|(site, _)| Some(*site) == site_id)
                .map(|(_, name)| name)
                .collect(),
        })
    }

    pub fn confirm_message(&self, room: i64, message: i64, remote_id: Option<&str>) -> Result<()> {
        Ok(self.store.write(|db| {
            db.mark_message_sent(message, self.now().0, remote_id)?;
            db.set_room_state(room, Some(self.now().0), None)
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
            .write(|db| db.delete_sent_messages(self.now().plus_days(-KEEP_SENT_DAYS).0))?)
    }
}
