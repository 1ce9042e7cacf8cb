//! The queue of events. It is emptied and not read from a position, since rows are committed out of order.

use crate::batch::Batch;
use crate::row::from_row;
use crate::{Db, Result};

struct EventRow {
    id: i64,
    event: String,
}

from_row!(EventRow { id, event });

impl Db {
    pub fn add_events(&mut self, events: &[String]) -> Result<()> {
        let batch = Batch::of(events).with("event", String::as_str);
        self.execute_for(
            "INSERT INTO events (event) SELECT event FROM {GIVEN}",
            batch,
        )
    }

    pub fn has_events(&mut self) -> Result<bool> {
        self.scalar("SELECT MIN(id) IS NOT NULL FROM events", &[])
    }

    /// Removes the oldest events, and gives them in order.
    pub fn take_events(&mut self, most: usize) -> Result<Vec<String>> {
        let sql = "DELETE FROM events WHERE id IN (SELECT id FROM events ORDER BY id LIMIT $1) RETURNING id, event";
        let mut rows = self.all(sql, &[&(most as i64)], EventRow::read)?;
        rows.sort_by_key(|row| row.id);
        Ok(rows.into_iter().map(|row| row.event).collect())
    }
}
