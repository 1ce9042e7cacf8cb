//! The running counts of reasons and of entries.

use crate::value::Row;
use crate::{Db, Hash, Result};

const RECORD_COLUMNS: &str = "list, entry, reason, hits, tp, fp, last_hit_at, last_tp_at, steps";

/// Counts of reports, or a change to them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub reviewed: i64,
    pub tp: i64,
    pub fp: i64,
}

#[derive(Clone, Debug)]
pub struct ReasonRow {
    pub name: String,
    pub is_experimental: bool,
    pub reports: i64,
    pub counts: Counts,
}

#[derive(Clone, Debug)]
pub struct RecordRow {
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

/// An entry's key, its list's name, and its text.
pub type EntryName<'a> = (Hash, &'a str, &'a str);

fn read_record(row: &mut Row<'_>) -> Result<RecordRow> {
    Ok(RecordRow {
        list: row.get()?,
        entry: row.get()?,
        reason: row.get()?,
        hits: row.get()?,
        tp: row.get()?,
        fp: row.get()?,
        last_hit_at: row.get()?,
        last_tp_at: row.get()?,
        steps: row.get()?,
    })
}

impl Db {
    pub fn reasons(&mut self) -> Result<Vec<ReasonRow>> {
        self.all(
            "SELECT name, is_experimental, reports, reviewed, tp, fp FROM reasons",
            &[],
            |row| {
                let name = row.get()?;
                let is_experimental = row.get()?;
                let reports = row.get()?;
                Ok(ReasonRow {
                    name,
                    is_experimental,
                    reports,
                    counts: Counts {
                        reviewed: row.get()?,
                        tp: row.get()?,
                        fp: row.get()?,
                    },
                })
            },
        )
    }

    pub fn count_report_of_reason(&mut self, name: &str, is_experimental: bool) -> Result<()> {
        let sql = "INSERT INTO reasons (name, is_experimental, reports) VALUES ($1, $2, 1)
            ON CONFLICT (name) DO UPDATE SET reports = reasons.reports + 1, is_experimental = $2";
        self.execute(sql, &[&name, &is_experimental]).map(drop)
    }

    pub fn change_reason(&mut self, name: &str, change: Counts) -> Result<()> {
        let sql = "UPDATE reasons SET reviewed = reviewed + $2, tp = tp + $3, fp = fp + $4 WHERE name = $1";
        self.execute(sql, &[&name, &change.reviewed, &change.tp, &change.fp])
            .map(drop)
    }

    pub fn record(&mut self, key: Hash) -> Result<Option<RecordRow>> {
        self.optional(
            &format!("SELECT {RECORD_COLUMNS} FROM entry_records WHERE entry_key = $1"),
            &[&key],
            read_record,
        )
    }

    pub fn records_with_hits(&mut self) -> Result<Vec<RecordRow>> {
        self.all(
            &format!("SELECT {RECORD_COLUMNS} FROM entry_records WHERE hits > 0"),
            &[],
            read_record,
        )
    }

    pub fn count_hit_of_entry(
        &mut self,
        (key, list, entry): EntryName<'_>,
        reason: &str,
        at: i64,
    ) -> Result<()> {
        let sql = "INSERT INTO entry_records (entry_key, list, entry, reason, hits, last_hit_at) VALUES ($1, $2, $3, $4, 1, $5)
            ON CONFLICT (entry_key) DO UPDATE SET hits = entry_records.hits + 1, reason = $4,
                last_hit_at = CASE WHEN entry_records.last_hit_at > $5 THEN entry_records.last_hit_at ELSE $5 END";
        self.execute(sql, &[&key, &list, &entry, &reason, &at])
            .map(drop)
    }

    pub fn change_record(&mut self, key: Hash, change: Counts, reported_at: i64) -> Result<()> {
        let sql = "UPDATE entry_records SET tp = tp + $2, fp = fp + $3,
                last_tp_at = CASE WHEN tp + $2 = 0 THEN NULL WHEN $2 <= 0 OR last_tp_at > $4 THEN last_tp_at ELSE $4 END
            WHERE entry_key = $1";
        self.execute(sql, &[&key, &change.tp, &change.fp, &reported_at])
            .map(drop)
    }

    pub fn add_steps(&mut self, (key, list, entry): EntryName<'_>, steps: i64) -> Result<()> {
        let sql =
            "INSERT INTO entry_records (entry_key, list, entry, steps) VALUES ($1, $2, $3, $4)
            ON CONFLICT (entry_key) DO UPDATE SET steps = entry_records.steps + $4";
        self.execute(sql, &[&key, &list, &entry, &steps]).map(drop)
    }
}
