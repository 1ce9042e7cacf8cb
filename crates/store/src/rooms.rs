//! Rooms, who their members are, and who is pinged in them.

use crate::row::from_row;
use crate::{Db, Result};

#[derive(Clone, Debug)]
pub struct RoomRow {
    pub id: i64,
    pub name: String,
    pub settings: String,
    pub secrets: Option<Vec<u8>>,
    pub blocked_until: i64,
    pub last_sent_at: Option<i64>,
    pub last_error: Option<String>,
}

from_row!(RoomRow {
    id,
    name,
    settings,
    secrets,
    blocked_until,
    last_sent_at,
    last_error
});

#[derive(Clone, Debug)]
pub struct MemberRow {
    pub account: String,
    pub chat_user: i64,
    pub name: String,
}

from_row!(MemberRow {
    account,
    chat_user,
    name
});

/// Somebody who is pinged on the reports of a site.
pub struct Subscription {
    pub site_id: i64,
    pub name: String,
}

from_row!(Subscription { site_id, name });

impl Db {
    pub fn rooms(&mut self) -> Result<Vec<RoomRow>> {
        let sql = "SELECT id, name, settings, secrets, blocked_until, last_sent_at, last_error FROM rooms ORDER BY id";
        self.all(sql, &[], RoomRow::read)
    }

    pub fn put_room(&mut self, name: &str, settings: &str, secrets: Option<&[u8]>) -> Result<()> {
        let sql = "INSERT INTO rooms (name, settings, secrets) VALUES ($1, $2, $3)
            ON CONFLICT (name) DO UPDATE SET settings = excluded.settings, secrets = excluded.secrets, last_error = NULL";
        self.execute(sql, &[&name, &settings, &secrets]).map(drop)
    }

    pub fn delete_room(&mut self, id: i64) -> Result<()> {
        self.execute("DELETE FROM messages WHERE room_id = $1", &[&id])?;
        self.execute("DELETE FROM subscriptions WHERE room_id = $1", &[&id])?;
        self.execute("DELETE FROM rooms WHERE id = $1", &[&id])
            .map(drop)
    }

    pub fn block_room(&mut self, id: i64, until: i64) -> Result<()> {
        self.execute(
            "UPDATE rooms SET blocked_until = $2 WHERE id = $1",
            &[&id, &until],
        )
        .map(drop)
    }

    pub fn set_room_state(
        &mut self,
        id: i64,
        sent_at: Option<i64>,
        error: Option<&str>,
    ) -> Result<()> {
        let sql = "UPDATE rooms SET last_sent_at = COALESCE($2, last_sent_at), last_error = $3 WHERE id = $1";
        self.execute(sql, &[&id, &sent_at, &error]).map(drop)
    }

    pub fn subscriptions(&mut self, room: i64) -> Result<Vec<Subscription>> {
        let sql =
            "SELECT site_id, name FROM subscriptions WHERE room_id = $1 ORDER BY site_id, name";
        self.all(sql, &[&room], Subscription::read)
    }

    pub fn subscribe(&mut self, room: i64, site: i64, name: &str) -> Result<()> {
        let sql = "INSERT INTO subscriptions (room_id, site_id, name) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING";
        self.execute(sql, &[&room, &site, &name]).map(drop)
    }

    /// From every room or site that is not given. Says how many that was.
    pub fn unsubscribe(&mut self, room: Option<i64>, site: Option<i64>, name: &str) -> Result<u64> {
        let sql = "DELETE FROM subscriptions
            WHERE (room_id = $1 OR $1 IS NULL) AND (site_id = $2 OR $2 IS NULL) AND name = $3";
        self.execute(sql, &[&room, &site, &name])
    }

    pub fn chat_members(&mut self, chat: &str) -> Result<Vec<MemberRow>> {
        let sql =
            "SELECT account, chat_user, name FROM chat_members WHERE chat = $1 ORDER BY account";
        self.all(sql, &[&chat], MemberRow::read)
    }

    pub fn put_chat_member(&mut self, chat: &str, row: &MemberRow) -> Result<()> {
        let sql = "INSERT INTO chat_members (chat, account, chat_user, name) VALUES ($1, $2, $3, $4)
            ON CONFLICT (chat, account) DO UPDATE SET chat_user = excluded.chat_user, name = excluded.name";
        self.execute(sql, &[&chat, &row.account, &row.chat_user, &row.name])
            .map(drop)
    }
}
