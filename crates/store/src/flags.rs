//! The queue and the log of flags.

use crate::batch::Batch;
use crate::row::from_row;
use crate::{Db, Hash, Result};

const SELECT: &str = "SELECT f.id, f.report_id, f.site_id, f.post_key, f.connector_id, f.user_id, u.name, f.cause, f.state, f.remark,
    f.created_at, f.due_at, f.kind, f.weight FROM flags f JOIN users u ON u.id = f.user_id";

#[derive(Clone, Debug, Default)]
pub struct FlagRow {
    pub id: i64,
    pub report_id: i64,
    pub site_id: i64,
    pub post_key: Hash,
    pub connector_id: i64,
    pub user_id: i64,
    pub user: String,
    pub cause: String,
    pub state: String,
    pub remark: Option<String>,
    pub created_at: i64,
    pub due_at: i64,
    pub kind: String,
    pub weight: Option<i64>,
}

from_row!(FlagRow { id, report_id, site_id, post_key, connector_id, user_id, user = "name", cause, state, remark, created_at, due_at, kind, weight });

#[derive(Clone, Copy, Debug, Default)]
pub struct FlagsUsed {
    pub user_id: i64,
    pub sent: i64,
    pub queued: i64,
}

from_row!(FlagsUsed {
    user_id,
    sent,
    queued
});

pub struct FlaggingRecord {
    pub flagged: i64,
    /// Those whose post someone has called not spam.
    pub wrong: i64,
}

/// Whether any report of a post was called not spam. A verdict often goes to a later one than was flagged.
fn is_cleared(post_key: &str) -> String {
    format!(
        "EXISTS (SELECT 1 FROM posts revision JOIN reports judged ON judged.id = revision.report_id
            WHERE revision.post_key = {post_key} AND judged.is_fp + judged.is_naa > 0)"
    )
}

impl Db {
    /// Its `id` and `user` are not used.
    pub fn add_flag(&mut self, row: &FlagRow) -> Result<()> {
        self.signal();
        let sql = "INSERT INTO flags (report_id, site_id, post_key, connector_id, user_id, cause, state, created_at, due_at, kind)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $8, $9)";
        self.execute(
            sql,
            &[
                &row.report_id,
                &row.site_id,
                &row.post_key,
                &row.connector_id,
                &row.user_id,
                &row.cause,
                &row.state,
                &row.created_at,
                &row.kind,
            ],
        )
        .map(drop)
    }

    /// Says whether it was in the state `from`. Nothing changes if not.
    pub fn move_flag(
        &mut self,
        id: i64,
        from: &str,
        to: &str,
        remark: Option<&str>,
        due_at: i64,
    ) -> Result<bool> {
        let sql =
            "UPDATE flags SET state = $3, remark = $4, due_at = $5 WHERE id = $1 AND state = $2";
        Ok(self.execute(sql, &[&id, &from, &to, &remark, &due_at])? > 0)
    }

    pub fn set_flag_weight(&mut self, id: i64, weight: i64) -> Result<()> {
        self.execute(
            "UPDATE flags SET weight = $2 WHERE id = $1",
            &[&id, &weight],
        )
        .map(drop)
    }

    pub fn flags_of_post(&mut self, post_key: Hash) -> Result<Vec<FlagRow>> {
        self.all(
            &format!("{SELECT} WHERE f.post_key = $1 ORDER BY f.id"),
            &[&post_key],
            FlagRow::read,
        )
    }

    /// Those that are queued or being sent.
    pub fn open_flags(&mut self) -> Result<Vec<FlagRow>> {
        self.all(
            &format!("{SELECT} WHERE f.state IN ('queued', 'sending')"),
            &[],
            FlagRow::read,
        )
    }

    pub fn next_flag(&mut self, connector: i64, now: i64) -> Result<Option<FlagRow>> {
        let sql = format!(
            "{SELECT} WHERE f.state IN ('queued', 'sending') AND f.state = 'queued' AND f.connector_id = $1 AND f.due_at <= $2
            ORDER BY f.due_at, f.id LIMIT 1"
        );
        self.optional(&sql, &[&connector, &now], FlagRow::read)
    }

    /// Newest first.
    pub fn flags_before(&mut self, before: i64, most: i64) -> Result<Vec<FlagRow>> {
        self.all(
            &format!("{SELECT} WHERE f.id < $1 ORDER BY f.id DESC LIMIT $2"),
            &[&before, &most],
            FlagRow::read,
        )
    }

    pub fn is_post_cleared(&mut self, post_key: Hash) -> Result<bool> {
        self.scalar(&format!("SELECT {}", is_cleared("$1")), &[&post_key])
    }

    /// A user's flags on posts that someone has called not spam.
    pub fn wrong_flags(&mut self, user: i64, since: i64) -> Result<Vec<FlagRow>> {
        let sql = format!(
            "{SELECT} WHERE f.user_id = $1 AND f.due_at >= $2 AND f.state IN ('sending', 'cast', 'unknown') AND {} ORDER BY f.id",
            is_cleared("f.post_key")
        );
        self.all(&sql, &[&user, &since], FlagRow::read)
    }

    /// For each user who has any on the site: the flags that were sent since then, and those that are queued.
    pub fn flags_used(&mut self, users: &[i64], site: i64, since: i64) -> Result<Vec<FlagsUsed>> {
        let sql = "SELECT user_id, CAST(SUM(CASE WHEN state = 'queued' THEN 0 ELSE 1 END) AS BIGINT) AS sent,
                CAST(SUM(CASE WHEN state = 'queued' THEN 1 ELSE 0 END) AS BIGINT) AS queued
            FROM {GIVEN} JOIN flags ON user_id = given.volunteer AND site_id = given.site AND due_at >= given.since
            WHERE state IN ('queued', 'sending', 'cast', 'unknown') GROUP BY user_id";
        let batch = Batch::of(users)
            .with("volunteer", |user| *user)
            .with("site", |_| site)
            .with("since", |_| since);
        self.all_for(sql, batch, FlagsUsed::read)
    }

    /// Of the `most` latest autoflagged reports.
    pub fn latest_autoflagged(&mut self, most: i64) -> Result<FlaggingRecord> {
        let sql = format!(
            "SELECT {} FROM reports r JOIN posts p ON p.id = r.post_id WHERE r.autoflags > 0 ORDER BY r.id DESC LIMIT $1",
            is_cleared("p.post_key")
        );
        let cleared: Vec<bool> = self.all(&sql, &[&most], |row| row.only())?;
        Ok(FlaggingRecord {
            flagged: cleared.len() as i64,
            wrong: cleared.iter().filter(|is| **is).count() as i64,
        })
    }

    /// Those of the reports whose post has a flag that was, or may have been, sent.
    pub fn flagged_among(&mut self, reports: &[i64]) -> Result<Vec<i64>> {
        let sql = "SELECT r.id FROM {GIVEN} JOIN reports r ON r.id = given.report JOIN posts p ON p.id = r.post_id
            WHERE EXISTS (SELECT 1 FROM flags f WHERE f.post_key = p.post_key AND f.state IN ('sending', 'cast', 'unknown'))";
        self.all_for(sql, Batch::of(reports).with("report", |id| *id), |row| {
            row.only()
        })
    }

    pub fn add_flags_to_plan(&mut self, reports: &[i64]) -> Result<()> {
        let batch = Batch::of(reports).with("report_id", |id| *id);
        self.execute_for(&batch.insert_into("flags_to_plan"), batch)
    }

    pub fn has_flags_to_plan(&mut self) -> Result<bool> {
        self.scalar("SELECT MIN(report_id) IS NOT NULL FROM flags_to_plan", &[])
    }

    /// Removes the oldest reports that wait, and gives them in order.
    pub fn take_flags_to_plan(&mut self, most: usize) -> Result<Vec<i64>> {
        let sql = "DELETE FROM flags_to_plan WHERE report_id IN (SELECT report_id FROM flags_to_plan ORDER BY report_id LIMIT $1)
            RETURNING report_id";
        let mut reports: Vec<i64> = self.all(sql, &[&(most as i64)], |row| row.only())?;
        reports.sort_unstable();
        Ok(reports)
    }

    pub fn flag_decision(&mut self, report: i64) -> Result<Option<String>> {
        self.optional(
            "SELECT why FROM flag_decisions WHERE report_id = $1",
            &[&report],
            |row| row.only(),
        )
    }

    /// The same for all these reports.
    pub fn add_flag_decisions(&mut self, reports: &[i64], why: &str) -> Result<()> {
        let batch = Batch::of(reports)
            .with("report_id", |id| *id)
            .with("why", |_| why);
        self.execute_for(&batch.insert_into("flag_decisions"), batch)
    }
}
