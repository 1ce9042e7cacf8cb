//! On PostgreSQL, posts are written side by side, so their ids are not committed in order. Whoever reads
//! posts by id must learn up to where no more can appear.

use std::thread;
use std::time::Duration;

use crate::{Location, Result, Store};

const BETWEEN_LOOKS: Duration = Duration::from_millis(25);
const MOST_LOOKS: u32 = 40;
/// A write has this lock from before it takes an id until it has ended.
const OPEN_WRITES: &str = "SELECT virtualtransaction FROM pg_locks
    WHERE relation = CAST('posts' AS regclass) AND mode = 'RowExclusiveLock'
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database())";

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
