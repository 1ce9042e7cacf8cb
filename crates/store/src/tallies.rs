//! Running counts of reports, so that a graph reads a few rows however many reports there are.

use crate::batch::Batch;
use crate::row::from_row;
use crate::{Db, Result};

/// The counts of one group, or a change to them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TallyRow {
    pub subject: String,
    pub bucket: i64,
    pub reports: i64,
    pub tp: i64,
    pub fp: i64,
    pub autoflagged: i64,
    /// From report to deletion, in all.
    pub seconds: i64,
}

from_row!(TallyRow {
    subject,
    bucket,
    reports,
    tp,
    fp,
    autoflagged,
    seconds
});

impl Db {
    pub fn add_to_tallies(&mut self, changes: &[TallyRow]) -> Result<()> {
        let batch = Batch::of(changes)
            .with("subject", |change| change.subject.as_str())
            .with("bucket", |change| change.bucket)
            .with("reports", |change| change.reports)
            .with("tp", |change| change.tp)
            .with("fp", |change| change.fp)
            .with("autoflagged", |change| change.autoflagged)
            .with("seconds", |change| change.seconds);
        let sql = format!(
            "{} ON CONFLICT (subject, bucket) DO UPDATE SET reports = tallies.reports + excluded.reports,
                tp = tallies.tp + excluded.tp, fp = tallies.fp + excluded.fp,
                autoflagged = tallies.autoflagged + excluded.autoflagged, seconds = tallies.seconds + excluded.seconds",
            batch.insert_into("tallies")
        );
        self.execute_for(&sql, batch)
    }

    /// In order of bucket.
    pub fn tallies(&mut self, subject: &str, from: i64) -> Result<Vec<TallyRow>> {
        let sql = "SELECT subject, bucket, reports, tp, fp, autoflagged, seconds FROM tallies
            WHERE subject = $1 AND bucket >= $2 AND reports > 0 ORDER BY bucket";
        self.all(sql, &[&subject, &from], TallyRow::read)
    }
}
