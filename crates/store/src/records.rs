//! The running counts of reasons and of entries.
//!
//! They only ever have changes added to them, so the changes of events can come in any order.

use std::ops::{AddAssign, Sub};

use crate::batch::Batch;
use crate::row::{Row, from_row};
use crate::{Db, Hash, Result};

const RECORD_COLUMNS: &str =
    "entry_key, list, entry, reason, hits, tp, fp, last_hit_at, last_tp_at, steps";

/// Counts of reports, or a change to them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub reviewed: i64,
    pub tp: i64,
    pub fp: i64,
}

from_row!(Counts { reviewed, tp, fp });

impl AddAssign for Counts {
    fn add_assign(&mut self, more: Self) {
        self.reviewed += more.reviewed;
        self.tp += more.tp;
        self.fp += more.fp;
    }
}

impl Sub for Counts {
    type Output = Self;

    fn sub(self, less: Self) -> Self {
        Self {
            reviewed: self.reviewed - less.reviewed,
            tp: self.tp - less.tp,
            fp: self.fp - less.fp,
        }
    }
}

/// A reason's counts, or a change to them.
#[derive(Clone, Debug, Default)]
pub struct ReasonRow {
    pub name: String,
    /// In a change, it is used only with new reports.
    pub is_experimental: bool,
    pub reports: i64,
    pub counts: Counts,
}

impl ReasonRow {
    fn read(row: &mut Row<'_>) -> Result<Self> {
        Ok(Self {
            name: row.get("name")?,
            is_experimental: row.get("is_experimental")?,
            reports: row.get("reports")?,
            counts: Counts::read(row)?,
        })
    }
}

/// An entry's record, or a change to it.
#[derive(Clone, Debug, Default)]
pub struct RecordRow {
    pub key: Hash,
    pub list: String,
    pub entry: String,
    pub reason: Option<String>,
    pub hits: i64,
    pub tp: i64,
    pub fp: i64,
    pub last_hit_at: Option<i64>,
    pub last_tp_at: Option<i64>,
    pub steps: i64,
}

from_row!(RecordRow { key = "entry_key", list, entry, reason, hits, tp, fp, last_hit_at, last_tp_at, steps });

impl Db {
    pub fn reasons(&mut self) -> Result<Vec<ReasonRow>> {
        self.all(
            "SELECT name, is_experimental, reports, reviewed, tp, fp FROM reasons",
            &[],
            ReasonRow::read,
        )
    }

    pub fn add_to_reasons(&mut self, changes: &[ReasonRow]) -> Result<()> {
        let batch = Batch::of(changes)
            .with("name", |change| change.name.as_str())
            .with("is_experimental", |change| change.is_experimental)
            .with("reports", |change| change.reports)
            .with("reviewed", |change| change.counts.reviewed)
            .with("tp", |change| change.counts.tp)
            .with("fp", |change| change.counts.fp);
        let sql = format!(
            "{} ON CONFLICT (name) DO UPDATE SET reports = reasons.reports + excluded.reports,
                reviewed = reasons.reviewed + excluded.reviewed, tp = reasons.tp + excluded.tp, fp = reasons.fp + excluded.fp,
                is_experimental = CASE WHEN excluded.reports > 0 THEN excluded.is_experimental ELSE reasons.is_experimental END",
            batch.insert_into("reasons")
        );
        self.execute_for(&sql, batch)
    }

    pub fn record(&mut self, key: Hash) -> Result<Option<RecordRow>> {
        self.optional(
            &format!("SELECT {RECORD_COLUMNS} FROM entry_records WHERE entry_key = $1"),
            &[&key],
            RecordRow::read,
        )
    }

    pub fn records_with_hits(&mut self) -> Result<Vec<RecordRow>> {
        self.all(
            &format!("SELECT {RECORD_COLUMNS} FROM entry_records WHERE hits > 0"),
            &[],
            RecordRow::read,
        )
    }

    /// Counts are added, and of two times the later stays.
    pub fn add_to_records(&mut self, changes: &[RecordRow]) -> Result<()> {
        let batch = Batch::of(changes)
            .with("entry_key", |change| &change.key)
            .with("list", |change| change.list.as_str())
            .with("entry", |change| change.entry.as_str())
            .with("reason", |change| change.reason.as_deref())
            .with("hits", |change| change.hits)
            .with("tp", |change| change.tp)
            .with("fp", |change| change.fp)
            .with("last_hit_at", |change| change.last_hit_at)
            .with("last_tp_at", |change| change.last_tp_at)
            .with("steps", |change| change.steps);
        let later = |time: &str| {
            format!(
                "CASE WHEN excluded.{time} IS NULL OR stored.{time} > excluded.{time} THEN stored.{time} ELSE excluded.{time} END"
            )
        };
        let sql = format!(
            "{} ON CONFLICT (entry_key) DO UPDATE SET reason = COALESCE(excluded.reason, stored.reason),
                hits = stored.hits + excluded.hits, tp = stored.tp + excluded.tp, fp = stored.fp + excluded.fp,
                steps = stored.steps + excluded.steps, last_hit_at = {},
                last_tp_at = CASE WHEN stored.tp + excluded.tp = 0 THEN NULL ELSE {} END",
            batch.insert_into("entry_records AS stored"),
            later("last_hit_at"),
            later("last_tp_at"),
        );
        self.execute_for(&sql, batch)
    }
}
