//! The signatures of blocks of posts, which let a backtest skip most of them.

use std::ops::{ControlFlow, RangeInclusive};

use crate::{Db, Result};

impl Db {
    pub fn last_signature(&mut self, version: i64) -> Result<Option<i64>> {
        self.scalar(
            "SELECT MAX(id) FROM signatures WHERE version = $1",
            &[&version],
        )
    }

    pub fn set_signature(&mut self, block: i64, version: i64, bits: &[u8]) -> Result<()> {
        let sql = "INSERT INTO signatures (id, version, bits) VALUES ($1, $2, $3)
            ON CONFLICT (id) DO UPDATE SET version = $2, bits = $3";
        self.execute(sql, &[&block, &version, &bits]).map(drop)
    }

    /// The blocks whose signatures `admits` turns away, in order.
    pub fn blocks_ruled_out(
        &mut self,
        blocks: RangeInclusive<i64>,
        version: i64,
        admits: impl Fn(&[u8]) -> bool,
    ) -> Result<Vec<i64>> {
        let mut ruled_out = Vec::new();
        let sql = "SELECT id, version, bits FROM signatures WHERE id BETWEEN $1 AND $2 ORDER BY id";
        self.each(sql, &[blocks.start(), blocks.end()], |row| {
            let is_current = row.get::<i64>("version")? == version;
            if is_current && !admits(&row.get::<Vec<u8>>("bits")?) {
                ruled_out.push(row.get("id")?);
            }
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(ruled_out)
    }
}
