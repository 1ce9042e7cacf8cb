//! The queue and the log of what is done on owners' sites, and the switch that stops it.

use crate::batch::{Batch, GIVEN};
use crate::row::from_row;
use crate::{Db, Hash, Result};

const COLUMNS: &str =
    "a.id, a.site_id, a.report_id, a.post_key, a.kind, a.cause, a.state, a.ordered_by, a.remark,
    a.attempts, a.is_reversed, a.created_at, a.due_at";

#[derive(Clone, Debug, Default)]
pub struct ActionRow {
    pub id: i64,
    pub site_id: i64,
    pub report_id: i64,
    pub post_key: Hash,
    pub kind: String,
    pub cause: String,
    pub state: String,
    pub ordered_by: String,
    pub remark: Option<String>,
    pub attempts: i64,
    pub is_reversed: bool,
    pub created_at: i64,
    pub due_at: i64,
}

from_row!(ActionRow {
    id,
    site_id,
    report_id,
    post_key,
    kind,
    cause,
    state,
    ordered_by,
    remark,
    attempts,
    is_reversed,
    created_at,
    due_at
});

/// What decides whether a report's post may be acted on.
#[derive(Clone, Debug)]
pub struct Target {
    pub report_id: i64,
    pub site_id: i64,
    pub post_key: Hash,
    pub is_archive: bool,
    pub is_counted: bool,
    /// It came by Akismet's protocol, so its site knows it by no id.
    pub is_nameless: bool,
    pub feedback_count: i64,
    pub author_role: Option<String>,
    pub mode: String,
    pub stops_authors: bool,
    pub clears_authors: bool,
}

from_row!(Target {
    report_id,
    site_id,
    post_key,
    is_archive,
    is_counted,
    is_nameless,
    feedback_count,
    author_role,
    mode,
    stops_authors,
    clears_authors
});

#[derive(Clone, Debug)]
pub struct ActionSwitchRow {
    pub is_stopped: bool,
    pub changed_by: String,
    pub changed_at: i64,
    pub reason: Option<String>,
}

from_row!(ActionSwitchRow {
    is_stopped,
    changed_by,
    changed_at,
    reason
});

pub struct NewFate<'a> {
    pub post_key: Hash,
    pub fate: &'a str,
}

impl Db {
    /// No report may be given twice.
    pub fn action_targets(&mut self, reports: &[i64]) -> Result<Vec<Target>> {
        let sql = "SELECT r.id AS report_id, r.site_id, p.post_key, p.is_archive, r.is_counted, r.feedback_count,
                CAST(CASE WHEN p.content_key IS NULL THEN 0 ELSE 1 END AS BIGINT) AS is_nameless,
                p.author_role, s.mode, s.stops_authors, s.clears_authors
            FROM {GIVEN} JOIN reports r ON r.id = given.id JOIN posts p ON p.id = r.post_id
                JOIN sites s ON s.id = r.site_id";
        self.all_for(sql, Batch::of(reports).with("id", |id| *id), Target::read)
    }

    /// Their ids, which are not used, follow their order.
    pub fn add_actions(&mut self, rows: &[ActionRow]) -> Result<()> {
        if rows.is_empty() {
            return Ok(());
        }
        self.signal();
        let batch = Batch::of(rows)
            .with("site_id", |row| row.site_id)
            .with("report_id", |row| row.report_id)
            .with("post_key", |row| &row.post_key)
            .with("kind", |row| row.kind.as_str())
            .with("cause", |row| row.cause.as_str())
            .with("state", |row| row.state.as_str())
            .with("ordered_by", |row| row.ordered_by.as_str())
            .with("remark", |row| row.remark.as_deref())
            .with("created_at", |row| row.created_at)
            .with("due_at", |row| row.due_at);
        self.execute_for(&batch.insert_into("actions"), batch)
    }

    pub fn update_actions(&mut self, rows: &[ActionRow]) -> Result<()> {
        let sql =
            "UPDATE actions SET kind = given.kind, state = given.state, remark = given.remark,
                cause = given.cause, ordered_by = given.ordered_by,
                attempts = given.attempts, is_reversed = given.is_reversed, due_at = given.due_at
            FROM {GIVEN} WHERE actions.id = given.id";
        let batch = Batch::of(rows)
            .with("id", |row| row.id)
            .with("kind", |row| row.kind.as_str())
            .with("state", |row| row.state.as_str())
            .with("remark", |row| row.remark.as_deref())
            .with("cause", |row| row.cause.as_str())
            .with("ordered_by", |row| row.ordered_by.as_str())
            .with("attempts", |row| row.attempts)
            .with("is_reversed", |row| row.is_reversed)
            .with("due_at", |row| row.due_at);
        self.execute_for(sql, batch)
    }

    /// On all reports of each post. No post may be given twice.
    pub fn set_fates(&mut self, fates: &[NewFate<'_>]) -> Result<()> {
        let sql = "UPDATE reports SET fate = given.fate FROM {GIVEN}
            WHERE reports.id IN (SELECT report_id FROM posts WHERE posts.post_key = given.post_key)";
        let batch = Batch::of(fates)
            .with("post_key", |new| &new.post_key)
            .with("fate", |new| new.fate);
        self.execute_for(sql, batch)
    }

    pub fn action(&mut self, id: i64) -> Result<Option<ActionRow>> {
        let sql = format!("SELECT {COLUMNS} FROM actions a WHERE id = $1");
        self.optional(&sql, &[&id], ActionRow::read)
    }

    /// Oldest first. No key may be given twice.
    pub fn actions_on_posts(&mut self, keys: &[Hash]) -> Result<Vec<ActionRow>> {
        let sql =
            format!("SELECT {COLUMNS} FROM {GIVEN} JOIN actions a ON a.post_key = given.post_key");
        let batch = Batch::of(keys).with("post_key", |key| key);
        let mut rows = self.all_for(&sql, batch, ActionRow::read)?;
        rows.sort_by_key(|row| row.id);
        Ok(rows)
    }

    /// Oldest first. No report may be given twice.
    pub fn actions_caused_by(&mut self, reports: &[i64]) -> Result<Vec<ActionRow>> {
        let sql = format!("SELECT {COLUMNS} FROM {GIVEN} JOIN actions a ON a.report_id = given.id");
        let batch = Batch::of(reports).with("id", |id| *id);
        let mut rows = self.all_for(&sql, batch, ActionRow::read)?;
        rows.sort_by_key(|row| row.id);
        Ok(rows)
    }

    /// Newest first.
    pub fn actions_before(&mut self, before: i64, most: i64) -> Result<Vec<ActionRow>> {
        let sql =
            format!("SELECT {COLUMNS} FROM actions a WHERE id < $1 ORDER BY id DESC LIMIT $2");
        self.all(&sql, &[&before, &most], ActionRow::read)
    }

    pub fn sites_with_due_actions(&mut self, now: i64) -> Result<Vec<i64>> {
        let sql = "SELECT DISTINCT site_id FROM actions WHERE state = 'waiting' AND due_at <= $1";
        self.all(sql, &[&now], |row| row.only())
    }

    /// Oldest first, and of each post only the first that waits.
    pub fn due_actions(&mut self, site: i64, now: i64, most: i64) -> Result<Vec<ActionRow>> {
        let sql = format!(
            "SELECT {COLUMNS} FROM actions a WHERE a.state = 'waiting' AND a.site_id = $1 AND a.due_at <= $2
                AND NOT EXISTS (SELECT 1 FROM actions earlier
                    WHERE earlier.post_key = a.post_key AND earlier.id < a.id AND earlier.state = 'waiting')
            ORDER BY a.due_at, a.id LIMIT $3"
        );
        self.all(&sql, &[&site, &now, &most], ActionRow::read)
    }

    pub fn count_waiting_actions(&mut self) -> Result<i64> {
        self.scalar("SELECT COUNT(*) FROM actions WHERE state = 'waiting'", &[])
    }

    pub fn withhold_old_actions(
        &mut self,
        created_before: i64,
        remark: &str,
        now: i64,
    ) -> Result<u64> {
        let sql = "UPDATE actions SET state = 'withheld', remark = $2, due_at = $3
            WHERE state = 'waiting' AND created_at < $1";
        self.execute(sql, &[&created_before, &remark, &now])
    }

    /// How many of a site's `latest` automatic removals were reversed, since its owner last ended a fall-back.
    pub fn count_reversed_removals(&mut self, site: i64, latest: i64) -> Result<i64> {
        let sql = "SELECT COUNT(*) FROM (SELECT is_reversed FROM actions
                WHERE site_id = $1 AND id > (SELECT reversals_after FROM sites WHERE id = $1)
                    AND cause = 'automatic' AND state = 'done' AND kind IN ('remove', 'refuse')
                ORDER BY id DESC LIMIT $2) latest
            WHERE is_reversed = 1";
        self.scalar(sql, &[&site, &latest])
    }

    /// The keys of an author's latest posts, but for archives and for those that somebody called not spam.
    /// This reads an index of all posts, so do it outside a write.
    pub fn clearable_posts(&mut self, author: Hash, most: i64) -> Result<Vec<Hash>> {
        let sql = "SELECT p.post_key FROM posts p
            WHERE p.id IN (SELECT id FROM posts WHERE is_repeat = 0 AND is_counted = 1 AND author_key = $1)
                AND p.is_archive = 0
                AND NOT EXISTS (SELECT 1 FROM posts revision JOIN reports r ON r.id = revision.report_id
                    WHERE revision.post_key = p.post_key AND r.is_fp + r.is_naa > 0)
            ORDER BY p.id DESC LIMIT $2";
        self.all(sql, &[&author, &most], |row| row.only())
    }

    /// The latest turn of the switch.
    pub fn action_switch(&mut self) -> Result<Option<ActionSwitchRow>> {
        let sql = "SELECT is_stopped, changed_by, changed_at, reason FROM action_switches ORDER BY id DESC LIMIT 1";
        self.optional(sql, &[], ActionSwitchRow::read)
    }

    pub fn add_action_switch(&mut self, row: &ActionSwitchRow) -> Result<()> {
        self.signal();
        let sql = "INSERT INTO action_switches (is_stopped, changed_by, changed_at, reason) VALUES ($1, $2, $3, $4)";
        self.execute(
            sql,
            &[
                &row.is_stopped,
                &row.changed_by,
                &row.changed_at,
                &row.reason,
            ],
        )
        .map(drop)
    }
}
