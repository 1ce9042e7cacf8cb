//! The waves that intake noticed.

use std::ops::{ControlFlow, RangeInclusive};

use crate::posts::{POST_COLUMNS, PostRow};
use crate::{Db, Result};

#[derive(Clone, Debug)]
pub struct BurstRow {
    pub id: i64,
    pub noticed_at: i64,
    pub list: Option<String>,
    pub entry: Option<String>,
    pub reports: i64,
}

impl Db {
    pub fn add_burst(&mut self, at: i64) -> Result<i64> {
        self.scalar(
            "INSERT INTO bursts (noticed_at) VALUES ($1) RETURNING id",
            &[&at],
        )
    }

    pub fn add_report_of_burst(&mut self, burst: i64, report: i64) -> Result<()> {
        let sql = "INSERT INTO burst_reports (report_id, burst_id) VALUES ($1, $2) ON CONFLICT DO NOTHING";
        self.execute(sql, &[&report, &burst]).map(drop)
    }

    /// Newest first.
    pub fn bursts(&mut self, before: i64, most: i64) -> Result<Vec<BurstRow>> {
        let sql =
            "SELECT id, noticed_at, list, entry, (SELECT COUNT(*) FROM burst_reports WHERE burst_id = b.id)
            FROM bursts b WHERE id < $1 ORDER BY id DESC LIMIT $2";
        self.all(sql, &[&before, &most], |row| {
            let id = row.get()?;
            let noticed_at = row.get()?;
            Ok(BurstRow {
                id,
                noticed_at,
                list: row.get()?,
                entry: row.get()?,
                reports: row.get()?,
            })
        })
    }

    pub fn next_unannounced_burst(&mut self) -> Result<Option<i64>> {
        self.scalar("SELECT MIN(id) FROM bursts WHERE is_announced = 0", &[])
    }

    /// Says whether it was still unannounced.
    pub fn mark_burst_announced(
        &mut self,
        id: i64,
        list: Option<&str>,
        entry: Option<&str>,
    ) -> Result<bool> {
        let sql = "UPDATE bursts SET is_announced = 1, list = $2, entry = $3 WHERE id = $1 AND is_announced = 0";
        Ok(self.execute(sql, &[&id, &list, &entry])? > 0)
    }

    /// Oldest first.
    pub fn posts_of_burst(&mut self, burst: i64, most: i64) -> Result<Vec<PostRow>> {
        let sql = format!(
            "SELECT {POST_COLUMNS} FROM burst_reports b JOIN reports r ON r.id = b.report_id
             JOIN posts p ON p.id = r.post_id WHERE b.burst_id = $1 ORDER BY b.report_id LIMIT $2"
        );
        self.all(&sql, &[&burst, &most], PostRow::read)
    }

    /// How many of its first `most` reports are spam, and how many are not.
    pub fn verdicts_on_burst(&mut self, burst: i64, most: i64) -> Result<(i64, i64)> {
        let sql = "SELECT CAST(COALESCE(SUM(is_tp), 0) AS BIGINT), CAST(COALESCE(SUM(is_fp), 0) AS BIGINT)
            FROM reports WHERE id IN
            (SELECT report_id FROM burst_reports WHERE burst_id = $1 ORDER BY report_id LIMIT $2)";
        Ok(self
            .optional(sql, &[&burst, &most], |row| Ok((row.get()?, row.get()?)))?
            .unwrap_or_default())
    }

    /// Oldest first, each with whether it is of an archive and its burst.
    pub fn each_post_with_burst(
        &mut self,
        ids: RangeInclusive<i64>,
        mut visit: impl FnMut(PostRow, bool, Option<i64>),
    ) -> Result<()> {
        let sql = format!(
            "SELECT {POST_COLUMNS}, p.is_archive, b.burst_id FROM posts p
             LEFT JOIN burst_reports b ON b.report_id = p.report_id
             WHERE p.id BETWEEN $1 AND $2 ORDER BY p.id"
        );
        self.each(&sql, &[ids.start(), ids.end()], |row| {
            visit(PostRow::read(row)?, row.get()?, row.get()?);
            Ok(ControlFlow::Continue(()))
        })
    }

    /// Those with no report, or one that is only called not spam. Newest first.
    pub fn good_posts_before(&mut self, before: i64, most: i64) -> Result<Vec<PostRow>> {
        let sql = format!(
            "SELECT {POST_COLUMNS} FROM posts p LEFT JOIN reports r ON r.id = p.report_id
             WHERE p.id < $1 AND (p.report_id IS NULL OR (r.is_fp = 1 AND r.is_tp = 0))
             ORDER BY p.id DESC LIMIT $2"
        );
        self.all(&sql, &[&before, &most], PostRow::read)
    }
}
