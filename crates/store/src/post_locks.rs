//! What it takes for posts to be written side by side, on PostgreSQL.
//!
//! Two writes of one post must not both find it new, so each locks its keys. And ids are no longer committed
//! in order, so whoever reads posts by id must learn up to where no more can appear.

use std::collections::BTreeSet;
use std::thread;
use std::time::Duration;

use crate::{Db, Hash, Location, Result, Store};

const BETWEEN_LOOKS: Duration = Duration::from_millis(25);
const MOST_LOOKS: u32 = 40;
/// A write has this lock from before it takes an id until it has ended.
const OPEN_WRITES: &str = "SELECT virtualtransaction FROM pg_locks
    WHERE relation = CAST('posts' AS regclass) AND mode = 'RowExclusiveLock'
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database())";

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

impl Store {
    /// A recent id of a post, such that no post with a lower one is still on its way. `None` if there are no
    /// posts, or if a write stays open for over a second. It holds up no writer.
    pub fn settled_post_id(&self) -> Result<Option<i64>> {
        let last = self.read(|db| db.scalar::<Option<i64>>("SELECT MAX(id) FROM posts", &[]))?;
        if let Location::Sqlite(_) = self.location {
            return Ok(last);
        }
        let open_writes = || self.read(|db| db.all(OPEN_WRITES, &[], |row| row.only::<String>()));
        let mut awaited = open_writes()?;
        for _ in 0..MOST_LOOKS {
            if awaited.is_empty() {
                return Ok(last);
            }
            thread::sleep(BETWEEN_LOOKS);
            let still_open = open_writes()?;
            awaited.retain(|write| still_open.contains(write));
        }
        Ok(None)
    }
}
