//! Reports.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::batch::{Batch, GIVEN};
use crate::posts::Coverage;
use crate::row::{Row, from_row};
use crate::value::Param;
use crate::{Db, Error, Hash, Result};

const REPORT_COLUMNS: &str = "r.id, r.post_id, r.site_id, r.created_at, r.first_weight,
    r.reputation, r.reason_count, r.is_proven, r.is_counted, r.is_tp, r.is_fp, r.is_naa,
    r.is_ignored, r.feedback_count, r.deleted_at, r.flags, r.autoflags, r.hits, r.learned, r.fate, r.verdict";

/// What the current feedback on a report says, each whether or not others disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Marks {
    pub is_tp: bool,
    pub is_fp: bool,
    pub is_naa: bool,
    pub is_ignored: bool,
    pub feedback_count: i64,
}

from_row!(Marks {
    is_tp,
    is_fp,
    is_naa,
    is_ignored,
    feedback_count
});

/// Events hold it as JSON, so a new field needs a default.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ReportRow {
    pub id: i64,
    pub post_id: i64,
    pub site_id: i64,
    pub created_at: i64,
    pub first_weight: i64,
    pub reputation: Option<i64>,
    pub reason_count: i64,
    pub is_proven: bool,
    /// Whether it counts towards weights and floors.
    pub is_counted: bool,
    pub marks: Marks,
    pub deleted_at: Option<i64>,
    pub flags: i64,
    pub autoflags: i64,
    pub hits: String,
    #[serde(default)]
    pub learned: Option<String>,
    #[serde(default)]
    pub fate: Option<String>,
    #[serde(default)]
    pub verdict: Option<String>,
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

/// A line of the index of reports by reason.
pub struct ReasonOfReport {
    /// In lower case.
    pub reason: String,
    pub report: i64,
}

impl ReportRow {
    fn read(row: &mut Row<'_>) -> Result<Self> {
        Ok(Self {
            id: row.get("id")?,
            post_id: row.get("post_id")?,
            site_id: row.get("site_id")?,
            created_at: row.get("created_at")?,
            first_weight: row.get("first_weight")?,
            reputation: row.get("reputation")?,
            reason_count: row.get("reason_count")?,
            is_proven: row.get("is_proven")?,
            is_counted: row.get("is_counted")?,
            marks: Marks::read(row)?,
            deleted_at: row.get("deleted_at")?,
            flags: row.get("flags")?,
            autoflags: row.get("autoflags")?,
            hits: row.get("hits")?,
            learned: row.get("learned")?,
            fate: row.get("fate")?,
            verdict: row.get("verdict")?,
        })
    }
}

impl Db {
    /// Sets their ids, and makes each the report of its post. Each is of another post, and has no marks, deletion or flags yet.
    pub fn add_reports(&mut self, reports: &mut [ReportRow]) -> Result<()> {
        let batch = Batch::of(reports)
            .with("post_id", |new| new.post_id)
            .with("site_id", |new| new.site_id)
            .with("created_at", |new| new.created_at)
            .with("first_weight", |new| new.first_weight)
            .with("reputation", |new| new.reputation)
            .with("reason_count", |new| new.reason_count)
            .with("is_proven", |new| new.is_proven)
            .with("is_counted", |new| new.is_counted)
            .with("hits", |new| new.hits.as_str())
            .with("verdict", |new| new.verdict.as_deref())
            .with("learned", |new| new.learned.as_deref());
        let insert = batch.insert_into("reports") + " RETURNING post_id AS post, id AS report";
        let added = if self.dialect().can_chain_writes {
            // It saves intake a round trip.
            let sql = format!(
                "WITH added AS ({insert})
                UPDATE posts SET report_id = report FROM added WHERE posts.id = post RETURNING post, report"
            );
            self.all_for(&sql, batch, Coverage::read)?
        } else {
            let added = self.all_for(&insert, batch, Coverage::read)?;
            self.cover_posts(&added)?;
            added
        };
        let ids: HashMap<_, _> = added.iter().map(|new| (new.post, new.report)).collect();
        for report in reports {
            report.id = *ids.get(&report.post_id).ok_or(Error::NoRow)?;
        }
        Ok(())
    }

    /// Those that are there, by id.
    pub fn reports(
        &mut self,
        ids: impl IntoIterator<Item = i64>,
    ) -> Result<HashMap<i64, ReportRow>> {
        let mut ids = Vec::from_iter(ids);
        ids.sort_unstable();
        ids.dedup();
        let sql = format!("SELECT {REPORT_COLUMNS} FROM {GIVEN} JOIN reports r ON r.id = given.id");
        let rows = self.all_for(&sql, Batch::of(&ids).with("id", |id| *id), ReportRow::read)?;
        Ok(rows.into_iter().map(|row| (row.id, row)).collect())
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

    pub fn add_reasons_of_reports(&mut self, lines: &[ReasonOfReport]) -> Result<()> {
        let batch = Batch::of(lines)
            .with("reason", |line| line.reason.as_str())
            .with("report_id", |line| line.report);
        self.execute_for(
            &format!(
                "{} ON CONFLICT DO NOTHING",
                batch.insert_into("report_reasons")
            ),
            batch,
        )
    }

    /// The latest. It has no index of its own.
    pub fn report_of_url(&mut self, url: &str) -> Result<Option<i64>> {
        let sql = "SELECT report_id FROM posts WHERE report_id IS NOT NULL AND url = $1 ORDER BY report_id DESC LIMIT 1";
        self.optional(sql, &[&url], |row| row.only())
    }

    pub fn conflicted_reports(&mut self, created_before: i64) -> Result<Vec<i64>> {
        let sql =
            "SELECT id FROM reports WHERE is_tp = 1 AND is_fp + is_naa > 0 AND created_at <= $1";
        self.all(sql, &[&created_before], |row| row.only())
    }

    /// Their marks, their deletions and their flags.
    pub fn update_reports(&mut self, reports: &[&ReportRow]) -> Result<()> {
        let sql = "UPDATE reports SET is_tp = given.is_tp, is_fp = given.is_fp, is_naa = given.is_naa,
                is_ignored = given.is_ignored, feedback_count = given.feedback_count, deleted_at = given.deleted_at,
                flags = given.flags, autoflags = given.autoflags
            FROM {GIVEN} WHERE reports.id = given.id";
        let batch = Batch::of(reports)
            .with("id", |report| report.id)
            .with("is_tp", |report| report.marks.is_tp)
            .with("is_fp", |report| report.marks.is_fp)
            .with("is_naa", |report| report.marks.is_naa)
            .with("is_ignored", |report| report.marks.is_ignored)
            .with("feedback_count", |report| report.marks.feedback_count)
            .with("deleted_at", |report| report.deleted_at)
            .with("flags", |report| report.flags)
            .with("autoflags", |report| report.autoflags);
        self.execute_for(sql, batch)
    }
}
