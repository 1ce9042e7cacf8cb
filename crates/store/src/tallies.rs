//! Running counts of reports, so that a graph reads a few rows however many reports there are.

use crate::{Db, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub reports: i64,
    pub tp: i64,
    pub fp: i64,
    pub autoflagged: i64,
    /// From report to deletion, in all.
    pub seconds: i64,
}

impl Db {
    pub fn add_to_tally(&mut self, subject: &str, bucket: i64, change: Tally) -> Result<()> {
        let sql = "INSERT INTO tallies (subject, bucket, reports, tp, fp, autoflagged, seconds) VALUES ($1, $2, $3, $4, $5, $6, $7)
            ON CONFLICT (subject, bucket) DO UPDATE SET reports = tallies.reports + excluded.reports,
                tp = tallies.tp + excluded.tp, fp = tallies.fp + excluded.fp,
                autoflagged = tallies.autoflagged + excluded.autoflagged, seconds = tallies.seconds + excluded.seconds";
        let Tally {
            reports,
            tp,
            fp,
            autoflagged,
            seconds,
        } = change;
        self.execute(
            sql,
            &[
                &subject,
                &bucket,
                &reports,
                &tp,
                &fp,
                &autoflagged,
                &seconds,
            ],
        )
        .map(drop)
    }

    /// In order of bucket.
    pub fn tallies(&mut self, subject: &str, from: i64) -> Result<Vec<(i64, Tally)>> {
        let sql = "SELECT bucket, reports, tp, fp, autoflagged, seconds FROM tallies
            WHERE subject = $1 AND bucket >= $2 AND reports > 0 ORDER BY bucket";
        self.all(sql, &[&subject, &from], |row| {
            Ok((
                row.get()?,
                Tally {
                    reports: row.get()?,
                    tp: row.get()?,
                    fp: row.get()?,
                    autoflagged: row.get()?,
                    seconds: row.get()?,
                },
            ))
        })
    }
}
