//! The outbox.

use crate::batch::Batch;
use crate::row::from_row;
use crate::{Db, Result};

#[derive(Clone, Debug)]
pub struct MessageRow {
    pub id: i64,
    pub report: Option<i64>,
    pub content: Option<String>,
}

from_row!(MessageRow { id, report = "report_id", content });

pub struct NewMessage {
    pub room: i64,
    /// A report is read when it is sent. Any other message has its `content`.
    pub report: Option<i64>,
    pub content: Option<String>,
    pub due_at: i64,
}

/// A message that a room has taken.
#[derive(Clone, Debug)]
pub struct SentRow {
    pub report: Option<i64>,
    pub remote_id: Option<String>,
    pub sent_at: i64,
}

from_row!(SentRow { report = "report_id", remote_id, sent_at });

const SELECT_SENT: &str =
    "SELECT report_id, remote_id, sent_at FROM messages WHERE room_id = $1 AND sent_at IS NOT NULL";
const NEWEST_FIRST: &str = "ORDER BY sent_at DESC, id DESC";

impl Db {
    /// Leaves out those whose room is gone, and the reports whose room is blocked at `now`.
    pub fn add_messages(&mut self, messages: &[NewMessage], now: i64) -> Result<()> {
        let sql = "INSERT INTO messages (room_id, report_id, content, due_at)
            SELECT room, report, content, due_at FROM {GIVEN}
            WHERE EXISTS (SELECT 1 FROM rooms WHERE id = room AND (blocked_until <= now OR report IS NULL)) ORDER BY place";
        let placed = Vec::from_iter((0..).zip(messages));
        let batch = Batch::of(&placed)
            .with("place", |&(place, _)| -> i64 { place })
            .with("room", |(_, new)| new.room)
            .with("report", |(_, new)| new.report)
            .with("content", |(_, new)| new.content.as_deref())
            .with("due_at", |(_, new)| new.due_at)
            .with("now", |_| now);
        self.has_news |= !messages.is_empty();
        self.execute_for(sql, batch)
    }

    pub fn next_message(&mut self, room: i64, now: i64) -> Result<Option<MessageRow>> {
        let sql = "SELECT id, report_id, content FROM messages
            WHERE room_id = $1 AND sent_at IS NULL AND due_at <= $2 ORDER BY due_at, id LIMIT 1";
        self.optional(sql, &[&room, &now], MessageRow::read)
    }

    pub fn count_waiting_messages(&mut self, room: i64) -> Result<i64> {
        self.scalar(
            "SELECT COUNT(*) FROM messages WHERE room_id = $1 AND sent_at IS NULL",
            &[&room],
        )
    }

    /// Its text goes, since it may quote a post.
    pub fn mark_message_sent(&mut self, id: i64, at: i64, remote_id: Option<&str>) -> Result<()> {
        let sql = "UPDATE messages SET sent_at = $2, remote_id = $3, content = NULL WHERE id = $1";
        self.execute(sql, &[&id, &at, &remote_id]).map(drop)
    }

    pub fn delete_message(&mut self, id: i64) -> Result<()> {
        self.execute("DELETE FROM messages WHERE id = $1", &[&id])
            .map(drop)
    }

    pub fn delete_sent_messages(&mut self, before: i64) -> Result<()> {
        self.execute("DELETE FROM messages WHERE sent_at < $1", &[&before])
            .map(drop)
    }

    /// Newest first.
    pub fn sent_messages(&mut self, room: i64, most: i64) -> Result<Vec<SentRow>> {
        self.all(
            &format!("{SELECT_SENT} {NEWEST_FIRST} LIMIT $2"),
            &[&room, &most],
            SentRow::read,
        )
    }

    /// Newest first.
    pub fn sent_messages_of_report(&mut self, room: i64, report: i64) -> Result<Vec<SentRow>> {
        self.all(
            &format!("{SELECT_SENT} AND report_id = $2 {NEWEST_FIRST}"),
            &[&room, &report],
            SentRow::read,
        )
    }

    pub fn sent_message(&mut self, room: i64, remote_id: &str) -> Result<Option<SentRow>> {
        self.optional(
            &format!("{SELECT_SENT} AND remote_id = $2 {NEWEST_FIRST} LIMIT 1"),
            &[&room, &remote_id],
            SentRow::read,
        )
    }
}
