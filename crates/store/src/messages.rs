//! The outbox.

use crate::value::Row;
use crate::{Db, Result};

#[derive(Clone, Debug)]
pub struct MessageRow {
    pub id: i64,
    pub report: Option<i64>,
    pub content: Option<String>,
}

/// A message that a room has taken.
#[derive(Clone, Debug)]
pub struct SentRow {
    pub report: Option<i64>,
    pub remote_id: Option<String>,
    pub sent_at: i64,
}

const SELECT_SENT: &str =
    "SELECT report_id, remote_id, sent_at FROM messages WHERE room_id = $1 AND sent_at IS NOT NULL";
const NEWEST_FIRST: &str = "ORDER BY sent_at DESC, id DESC";

fn sent(row: &mut Row<'_>) -> Result<SentRow> {
    Ok(SentRow {
        report: row.get()?,
        remote_id: row.get()?,
        sent_at: row.get()?,
    })
}

impl Db {
    /// Does nothing if the room is gone, or if this is a report and the room is blocked at `now`.
    pub fn add_message(
        &mut self,
        room: i64,
        report: Option<i64>,
        content: Option<&str>,
        now: i64,
        due_at: i64,
    ) -> Result<()> {
        let sql = "INSERT INTO messages (room_id, report_id, content, due_at)
            SELECT id, CAST($2 AS BIGINT), CAST($3 AS TEXT), CAST($5 AS BIGINT) FROM rooms
            WHERE id = $1 AND (blocked_until <= $4 OR CAST($2 AS BIGINT) IS NULL)";
        self.execute(sql, &[&room, &report, &content, &now, &due_at])
            .map(drop)
    }

    pub fn next_message(&mut self, room: i64, now: i64) -> Result<Option<MessageRow>> {
        let sql = "SELECT id, report_id, content FROM messages
            WHERE room_id = $1 AND sent_at IS NULL AND due_at <= $2 ORDER BY due_at, id LIMIT 1";
        self.optional(sql, &[&room, &now], |row| {
            Ok(MessageRow {
                id: row.get()?,
                report: row.get()?,
                content: row.get()?,
            })
        })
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
            sent,
        )
    }

    /// Newest first.
    pub fn sent_messages_of_report(&mut self, room: i64, report: i64) -> Result<Vec<SentRow>> {
        self.all(
            &format!("{SELECT_SENT} AND report_id = $2 {NEWEST_FIRST}"),
            &[&room, &report],
            sent,
        )
    }

    pub fn sent_message(&mut self, room: i64, remote_id: &str) -> Result<Option<SentRow>> {
        self.optional(
            &format!("{SELECT_SENT} AND remote_id = $2 {NEWEST_FIRST} LIMIT 1"),
            &[&room, &remote_id],
            sent,
        )
    }
}
