//! Taking back a message that the bot has sent, or the part of it that names a post.
//!
//! A chat allows that only for a short while, so an amendment goes ahead of all else in the outbox.

use serde::{Deserialize, Serialize};
use smokejumper_store::messages::NewMessage;

use super::{Announcement, Content, Outbox, Room, SentMessage};
use crate::{Actor, Error, Result};

/// For so long, Stack Exchange's chat lets an ordinary user change a message.
const CHANGEABLE_SECONDS: i64 = 120;
/// Earlier than any message is due.
const AT_ONCE: i64 = 0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Amendment {
    /// What the room calls the message.
    pub remote_id: String,
    /// `None` deletes it.
    pub replacement: Option<Announcement>,
    /// Who is told if the room refuses.
    pub asked_by: Option<String>,
}

fn remote_id(message: &SentMessage) -> Result<String> {
    let refusal = || Error::refused("not_possible", "I cannot take a message back in this chat");
    message.remote_id.clone().ok_or_else(refusal)
}

impl Outbox {
    pub(crate) fn delete_sent(
        &self,
        room: &Room,
        message: &SentMessage,
        asked_by: &str,
    ) -> Result<()> {
        let remote_id = remote_id(message)?;
        self.amend(
            room,
            Amendment {
                remote_id,
                replacement: None,
                asked_by: Some(asked_by.into()),
            },
        )
    }

    /// Takes the post's title and link out of the message that announced its report.
    pub(crate) fn take_post_out(
        &self,
        room: &Room,
        message: &SentMessage,
        report: i64,
        asked_by: &str,
    ) -> Result<()> {
        let remote_id = remote_id(message)?;
        let whole = self.announcement_of(room, self.reports.report(&Actor::system(), report)?)?;
        let without_post = Announcement {
            title: "(gone)".into(),
            url: None,
            evidence: Vec::new(),
            subscribers: Vec::new(),
            ..whole
        };
        self.amend(
            room,
            Amendment {
                remote_id,
                replacement: Some(without_post),
                asked_by: Some(asked_by.into()),
            },
        )
    }

    /// From every room where that is still possible, except the main one, which is the record.
    pub(crate) fn retract_report(&self, report: i64) -> Result<()> {
        let earliest = self.clock.now().0 - CHANGEABLE_SECONDS;
        for room in self
            .rooms
            .live_rooms()
            .iter()
            .filter(|room| !room.settings.wants.main)
        {
            let messages = self
                .store
                .read(|db| db.sent_messages_of_report(room.id, report))?;
            let recent = messages
                .into_iter()
                .filter(|message| message.sent_at >= earliest);
            for remote_id in recent.filter_map(|message| message.remote_id) {
                self.amend(
                    room,
                    Amendment {
                        remote_id,
                        replacement: None,
                        asked_by: None,
                    },
                )?;
            }
        }
        Ok(())
    }

    /// It is no message in the room, so `sd` must not count it.
    pub fn confirm_amendment(&self, message: i64) -> Result<()> {
        Ok(self.store.write(|db| db.delete_message(message))?)
    }

    fn amend(&self, room: &Room, amendment: Amendment) -> Result<()> {
        let message = NewMessage {
            due_at: AT_ONCE,
            ..self.message_now(room.id, &Content::Amendment(amendment))?
        };
        Ok(self
            .store
            .write(|db| db.add_messages(&[message], self.clock.now().0))?)
    }
}
