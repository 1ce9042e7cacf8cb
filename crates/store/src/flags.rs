//! The queue and the log of flags.

use crate::value::Row;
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

fn flag(row: &mut Row<'_>) -> Result<FlagRow> {
    Ok(FlagRow {
        id: row.get()?,
        report_id: row.get()?,
        site_id: row.get()?,
        post_key: row.get()?,
        connector_id: row.get()?,
        user_id: row.get()?,
        user: row.get()?,
        cause: row.get()?,
        state: row.get()?,
        remark: row.get()?,
        created_at: row.get()?,
        due_at: row.get()?,
        kind: row.get()?,
        weight: row.get()?,
    })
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
            flag,
        )
    }

    /// Those that are queued or being sent.
    pub fn open_flags(&mut self) -> Result<Vec<FlagRow>> {
        self.all(
            &format!("{SELECT} WHERE f.state IN ('queued', 'sending')"),
            &[],
            flag,
        )
    }

    pub fn next_flag(&mut self, connector: i64, now: i64) -> Result<Option<FlagRow>> {
        let sql = format!(
            "{SELECT} WHERE f.state IN ('queued', 'sending') AND f.state = 'queued' AND f.connector_id = $1 AND f.due_at <= $2
            ORDER BY f.due_at, f.id LIMIT 1"
        );
        self.optional(&sql, &[&connector, &now], flag)
    }

    /// Newest first.
    pub fn flags_before(&mut self, before: i64, most: i64) -> Result<Vec<FlagRow>> {
        self.all(
            &format!("{SELECT} WHERE f.id < $1 ORDER BY f.id DESC LIMIT $2"),
            &[&before, &most],
            flag,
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
        self.all(&sql, &[&user, &since], flag)
    }

    /// A user's flags on a site that were sent since then, and those that are queued.
    pub fn count_flags_since(&mut self, user: i64, site: i64, since: i64) -> Result<(i64, i64)> {
        let sql = "SELECT state FROM flags WHERE user_id = $1 AND site_id = $2 AND due_at >= $3
            AND state IN ('queued', 'sending', 'cast', 'unknown')";
        let states: Vec<String> = self.all(sql, &[&user, &site, &since], |row| row.get())?;
        let queued = states.iter().filter(|state| *state == "queued").count() as i64;
        Ok((states.len() as i64 - queued, queued))
    }

    /// How many of the `most` latest autoflagged reports there are, and how many of them were wrong.
    pub fn latest_autoflagged(&mut self, most: i64) -> Result<(i64, i64)> {
        let sql = format!(
            "SELECT {} FROM reports r JOIN posts p ON p.id = r.post_id WHERE r.autoflags > 0 ORDER BY r.id DESC LIMIT $1",
            is_cleared("p.post_key")
        );
        let cleared: Vec<bool> = self.all(&sql, &[&most], |row| row.get())?;
        Ok((
            cleared.len() as i64,
            cleared.iter().filter(|is| **is).count() as i64,
        ))
    }

    pub fn flag_decision(&mut self, report: i64) -> Result<Option<String>> {
        self.optional(
            "SELECT why FROM flag_decisions WHERE report_id = $1",
            &[&report],
            |row| row.get(),
        )
    }

    pub fn add_flag_decision(&mut self, report: i64, why: &str) -> Result<()> {
        self.execute(
            "INSERT INTO flag_decisions (report_id, why) VALUES ($1, $2)",
            &[&report, &why],
        )
        .map(drop)
    }
}
