//! On PostgreSQL, posts are written side by side. Two writes of one post must not both find it new, so each
//! locks its keys.

use std::collections::BTreeSet;

use crate::{Db, Hash, Result};

/// All take their locks in one order, so none waits for another in a circle. The text holds only numbers.
pub(crate) fn statement(keys: &[Hash]) -> String {
    let numbers = BTreeSet::from_iter(
        keys.iter()
            .map(|&key| (u128::from_be_bytes(key) >> 65) as u64),
    );
    let numbers = Vec::from_iter(numbers.iter().map(u64::to_string)).join(",");
    format!(
        "SELECT COUNT(pg_advisory_xact_lock(key)) FROM unnest(CAST('{{{numbers}}}' AS BIGINT[])) AS key"
    )
}

impl Db {
    /// For a write that runs alone, and is about to add to these posts. Call it once in a transaction.
    pub fn lock_posts(&mut self, keys: &[Hash]) -> Result<()> {
        // A shared write began with its locks, and SQLite has no such writes.
        if self.is_shared || !self.dialect().has_shared_writes {
            return Ok(());
        }
        self.script(&statement(keys))
    }
}
