//! What each batch of posts added to the counts of rates.

use std::ops::RangeInclusive;

use crate::batch::Batch;
use crate::row::from_row;
use crate::{Db, Result};

pub struct MarksRow {
    pub id: i64,
    /// `None` if the reader wrote them.
    pub marks: Option<String>,
}

from_row!(MarksRow { id, marks });

impl Db {
    pub fn add_rate_marks(&mut self, writer: i64, expires_at: i64, marks: &str) -> Result<()> {
        let sql = "INSERT INTO rate_marks (writer, expires_at, marks) VALUES ($1, $2, $3)";
        self.execute(sql, &[&writer, &expires_at, &marks]).map(drop)
    }

    /// Those with ids in these ranges, oldest first. A long range may be cut short after `most`.
    pub fn rate_marks(
        &mut self,
        reader: i64,
        ids: &[RangeInclusive<i64>],
        most: i64,
    ) -> Result<Vec<MarksRow>> {
        let sql = format!(
            "SELECT m.id, CASE WHEN m.writer <> given.reader THEN m.marks END AS marks
             FROM {{GIVEN}} JOIN rate_marks m ON m.id BETWEEN given.lowest AND given.highest ORDER BY m.id LIMIT {most}"
        );
        let batch = Batch::of(ids)
            .with("lowest", |ids| *ids.start())
            .with("highest", |ids| *ids.end())
            .with("reader", |_| reader);
        let mut rows = self.all_for(&sql, batch, MarksRow::read)?;
        rows.sort_by_key(|row| row.id);
        Ok(rows)
    }

    /// Deletes up to `most` that have expired. Says how many.
    pub fn delete_rate_marks(&mut self, now: i64, most: i64) -> Result<u64> {
        let sql = "DELETE FROM rate_marks WHERE id IN (SELECT id FROM rate_marks WHERE expires_at < $1 LIMIT $2)";
        self.execute(sql, &[&now, &most])
    }
}
