//! Reports and their feedback.

use std::ops::ControlFlow;

use crate::posts::{POST_COLUMNS, PostRow};
use crate::value::{Param, Row};
use crate::{Db, Hash, Result};

const REPORT_COLUMNS: &str = "r.id, r.post_id, r.site_id, r.created_at, r.first_weight,
    r.reputation, r.reason_count, r.is_proven, r.is_tp, r.is_fp, r.is_naa,
    r.is_ignored, r.feedback_count, r.deleted_at, r.flags, r.autoflags, r.hits";

/// What the current feedback on a report says, each whether or not others disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    pub is_tp: bool,
    pub is_fp: bool,
    pub is_naa: bool,
    pub is_ignored: bool,
    pub feedback_count: i64,
}

#[derive(Clone, Debug, Default)]
pub struct ReportRow {
    pub id: i64,
    pub post_id: i64,
    pub site_id: i64,
    pub created_at: i64,
    pub first_weight: i64,
    pub reputation: Option<i64>,
    pub reason_count: i64,
    pub is_proven: bool,
    pub marks: Marks,
    pub deleted_at: Option<i64>,
    pub flags: i64,
    pub autoflags: i64,
    pub hits: String,
}

/// The reports that an index can find.
#[derive(Clone, Copy, Debug)]
pub enum Scope<'a> {
    All,
    Site(i64),
    /// In lower case.
    Reason(&'a str),
    Author(Hash),
    /// Made at this time or later.
    Since(i64),
    Unreviewed,
    Conflicted,
    /// With fewer verdicts than this, and none from this giver.
    Wanting(i64, &'a str),
}

impl ReportRow {
    fn read(row: &mut Row<'_>) -> Result<Self> {
        Ok(Self {
            id: row.get()?,
            post_id: row.get()?,
            site_id: row.get()?,
            created_at: row.get()?,
            first_weight: row.get()?,
            reputation: row.get()?,
            reason_count: row.get()?,
            is_proven: row.get()?,
            marks: Marks {
                is_tp: row.get()?,
                is_fp: row.get()?,
                is_naa: row.get()?,
                is_ignored: row.get()?,
                feedback_count: row.get()?,
            },
            deleted_at: row.get()?,
            flags: row.get()?,
            autoflags: row.get()?,
            hits: row.get()?,
        })
    }
}

#[derive(Clone, Debug)]
pub struct FeedbackRow {
    pub id: i64,
    pub giver: String,
    pub giver_name: String,
    pub giver_role: String,
    pub kind: String,
    pub comment: Option<String>,
    pub created_at: i64,
    pub ended_at: Option<i64>,
    pub ended_because: Option<String>,
}

impl Db {
    /// Its id, marks, deletion and flags are not used.
    pub fn add_report(&mut self, new: &ReportRow) -> Result<i64> {
        let sql = "INSERT INTO reports (post_id, site_id, created_at, first_weight, reputation, reason_count, is_proven, hits)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8) RETURNING id";
        self.scalar(
            sql,
            &[
                &new.post_id,
                &new.site_id,
                &new.created_at,
                &new.first_weight,
                &new.reputation,
                &new.reason_count,
                &new.is_proven,
                &new.hits,
            ],
        )
    }

    pub fn report(&mut self, id: i64) -> Result<Option<ReportRow>> {
        self.optional(
            &format!("SELECT {REPORT_COLUMNS} FROM reports r WHERE id = $1"),
            &[&id],
            ReportRow::read,
        )
    }

    /// Up to `most` reports with ids below `before`, newest first.
    pub fn reports_before(
        &mut self,
        scope: Scope<'_>,
        before: i64,
        most: i64,
    ) -> Result<Vec<ReportRow>> {
        let (condition, params): (_, Vec<&dyn Param>) = match &scope {
            Scope::All => ("1 = 1", vec![]),
            Scope::Site(site) => ("site_id = $3", vec![site]),
            Scope::Reason(reason) => (
                "id IN (SELECT report_id FROM report_reasons WHERE reason = $3 AND report_id < $1 ORDER BY report_id DESC LIMIT $2)",
                vec![reason],
            ),
            Scope::Author(key) => (
                "id IN (SELECT report_id FROM posts WHERE author_key = $3 AND report_id IS NOT NULL)",
                vec![key],
            ),
            Scope::Since(time) => ("created_at >= $3", vec![time]),
            Scope::Unreviewed => ("feedback_count = 0", vec![]),
            Scope::Conflicted => ("is_tp = 1 AND is_fp + is_naa > 0", vec![]),
            Scope::Wanting(verdicts, giver) => (
                "feedback_count < $3 AND NOT EXISTS (SELECT 1 FROM feedback WHERE report_id = r.id AND giver = $4 AND ended_at IS NULL)",
                vec![verdicts, giver],
            ),
        };
        let sql = format!(
            "SELECT {REPORT_COLUMNS} FROM reports r WHERE id < $1 AND {condition} ORDER BY id DESC LIMIT $2"
        );
        self.all(
            &sql,
            &[&[&before as &dyn Param, &most], &params[..]].concat(),
            ReportRow::read,
        )
    }

    pub fn add_reason_of_report(&mut self, reason: &str, report: i64) -> Result<()> {
        let sql =
            "INSERT INTO report_reasons (reason, report_id) VALUES ($1, $2) ON CONFLICT DO NOTHING";
        self.execute(sql, &[&reason, &report]).map(drop)
    }

    /// Every post, oldest first, with the report that covers it.
    pub fn each_post_with_report(
        &mut self,
        after: i64,
        most: i64,
        mut visit: impl FnMut(PostRow, Option<ReportRow>) -> ControlFlow<()>,
    ) -> Result<()> {
        let sql = format!(
            "SELECT {POST_COLUMNS}, {REPORT_COLUMNS} FROM posts p LEFT JOIN reports r ON r.id = p.report_id
             WHERE p.id > $1 ORDER BY p.id LIMIT $2"
        );
        self.each(&sql, &[&after, &most], |row| {
            let post = PostRow::read(row)?;
            let report = post.report_id.map(|_| ReportRow::read(row)).transpose()?;
            Ok(visit(post, report))
        })
    }

    /// The latest. It has no index of its own.
    pub fn report_of_url(&mut self, url: &str) -> Result<Option<i64>> {
        let sql = "SELECT report_id FROM posts WHERE report_id IS NOT NULL AND url = $1 ORDER BY report_id DESC LIMIT 1";
        self.optional(sql, &[&url], |row| row.get())
    }

    pub fn conflicted_reports(&mut self, created_before: i64) -> Result<Vec<i64>> {
        let sql =
            "SELECT id FROM reports WHERE is_tp = 1 AND is_fp + is_naa > 0 AND created_at <= $1";
        self.all(sql, &[&created_before], |row| row.get())
    }

    /// Its marks, its deletion and its flags.
    pub fn update_report(&mut self, report: &ReportRow) -> Result<()> {
        let sql =
            "UPDATE reports SET is_tp = $2, is_fp = $3, is_naa = $4, is_ignored = $5, feedback_count = $6,
            deleted_at = $7, flags = $8, autoflags = $9 WHERE id = $1";
        let ReportRow {
            id,
            marks:
                Marks {
                    is_tp,
                    is_fp,
                    is_naa,
                    is_ignored,
                    feedback_count,
                },
            deleted_at,
            flags,
            autoflags,
            ..
        } = report;
        self.execute(
            sql,
            &[
                id,
                is_tp,
                is_fp,
                is_naa,
                is_ignored,
                feedback_count,
                deleted_at,
                flags,
                autoflags,
            ],
        )
        .map(drop)
    }

    /// Oldest first, ended ones too.
    pub fn feedback(&mut self, report: i64) -> Result<Vec<FeedbackRow>> {
        let sql =
            "SELECT id, giver, giver_name, giver_role, kind, comment, created_at, ended_at, ended_because
            FROM feedback WHERE report_id = $1 ORDER BY id";
        self.all(sql, &[&report], |row| {
            Ok(FeedbackRow {
                id: row.get()?,
                giver: row.get()?,
                giver_name: row.get()?,
                giver_role: row.get()?,
                kind: row.get()?,
                comment: row.get()?,
                created_at: row.get()?,
                ended_at: row.get()?,
                ended_because: row.get()?,
            })
        })
    }

    /// `giver` is their key, name and role.
    pub fn add_feedback(
        &mut self,
        report: i64,
        giver: [&str; 3],
        kind: &str,
        comment: Option<&str>,
        at: i64,
    ) -> Result<()> {
        let sql = "INSERT INTO feedback (report_id, giver, giver_name, giver_role, kind, comment, created_at)
            VALUES ($1, $2, $3, $4, $5, $6, $7)";
        self.execute(
            sql,
            &[
                &report, &giver[0], &giver[1], &giver[2], &kind, &comment, &at,
            ],
        )
        .map(drop)
    }

    pub fn end_feedback(&mut self, id: i64, because: &str, at: i64) -> Result<()> {
        self.execute(
            "UPDATE feedback SET ended_at = $2, ended_because = $3 WHERE id = $1",
            &[&id, &at, &because],
        )
        .map(drop)
    }
}
