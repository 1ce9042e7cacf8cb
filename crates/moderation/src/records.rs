//! Each entry's own record: its hits, the verdicts on them, and the work that it costs.
//!
//! The first two are consequences of events. The work is sampled in memory, and stored now and then.

use std::collections::BTreeMap;
use std::sync::Arc;

use parking_lot::Mutex;
use smokejumper_scan::Origin;
use smokejumper_store::Db;
use smokejumper_store::records::RecordRow;

use crate::events::{Consequence, Event};
use crate::evidence::Record;
use crate::hash::Hash;
use crate::hits::EntryName;
use crate::policy::counts_of;
use crate::{Result, Store, Time};

const RECORDS_PER_WRITE: usize = 256;

/// The records of all entries.
pub struct Records {
    pub(crate) store: Arc<Store>,
    /// The sampled work that is not in the store yet.
    pub(crate) unsaved: Mutex<Changes>,
}

pub struct EntryRecord {
    pub list: String,
    pub entry: String,
    pub record: Record,
}

/// What is to be added to records, one row for each entry.
#[derive(Default)]
pub(crate) struct Changes(BTreeMap<Hash, RecordRow>);

impl Changes {
    fn to(&mut self, name: EntryName<'_>) -> &mut RecordRow {
        let key = name.key();
        let blank = || RecordRow {
            key,
            list: name.list.into(),
            entry: name.entry.into(),
            ..RecordRow::default()
        };
        self.0.entry(key).or_insert_with(blank)
    }

    fn into_rows(self) -> Vec<RecordRow> {
        self.0.into_values().collect()
    }
}

impl From<RecordRow> for Record {
    fn from(row: RecordRow) -> Self {
        Self {
            hits: row.hits,
            tp: row.tp,
            fp: row.fp,
            last_hit_at: row.last_hit_at.map(Time),
            last_tp_at: row.last_tp_at.map(Time),
            steps: row.steps,
            reason: row.reason,
        }
    }
}

impl Record {
    pub(crate) fn load(db: &mut Db, list: &str, entry: &str) -> Result<Self> {
        Ok(db
            .record(EntryName { list, entry }.key())?
            .map(Self::from)
            .unwrap_or_default())
    }
}

impl Records {
    pub fn records_with_hits(&self) -> Result<Vec<EntryRecord>> {
        let rows = self.store.read(Db::records_with_hits)?;
        let named = |row: RecordRow| EntryRecord {
            list: row.list.clone(),
            entry: row.entry.clone(),
            record: row.into(),
        };
        Ok(rows.into_iter().map(named).collect())
    }

    pub(crate) fn note_work(&self, origin: &Origin, steps: i64) {
        self.unsaved
            .lock()
            .to(EntryName {
                list: &origin.list,
                entry: &origin.entry,
            })
            .steps += steps;
    }

    /// Stores what this process has sampled. Call it every minute or so.
    pub fn save_work(&self) -> Result<()> {
        let rows = std::mem::take(&mut *self.unsaved.lock()).into_rows();
        for some in rows.chunks(RECORDS_PER_WRITE) {
            self.store.write(|db| db.add_to_records(some))?;
        }
        Ok(())
    }
}

impl Consequence for Records {
    fn apply(&self, db: &mut Db, events: &[Event]) -> Result<()> {
        let mut changes = Changes::default();
        for reported in events.iter().filter_map(Event::reported) {
            let report = &reported.report;
            for (name, reason) in reported.hits()?.entries() {
                let row = changes.to(name);
                row.hits += 1;
                row.reason = Some(reason.into());
                row.last_hit_at = row.last_hit_at.max(Some(report.created_at));
            }
        }
        for change in events.iter().filter_map(Event::judged) {
            let report = &change.after;
            let difference = counts_of(report.marks) - counts_of(change.before.marks);
            if difference.tp == 0 && difference.fp == 0 {
                continue;
            }
            for name in change.hits()?.entries().into_keys() {
                let row = changes.to(name);
                row.tp += difference.tp;
                row.fp += difference.fp;
                if difference.tp > 0 {
                    row.last_tp_at = row.last_tp_at.max(Some(report.created_at));
                }
            }
        }
        Ok(db.add_to_records(&changes.into_rows())?)
    }
}
