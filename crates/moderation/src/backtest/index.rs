//! Keeps the signatures of blocks of posts up to date.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, RangeInclusive};

use smokejumper_scan::signature;
use smokejumper_store::Db;

use super::Backtests;
use crate::Result;

/// A block's number is the id of any of its posts over this. Signatures are stored, so it cannot change
/// without their version.
pub(super) const POSTS_PER_BLOCK: i64 = 16;
const BLOCKS_PER_WRITE: i64 = 64;

pub(super) fn ids_of(blocks: RangeInclusive<i64>) -> RangeInclusive<i64> {
    blocks.start() * POSTS_PER_BLOCK..=(blocks.end() + 1) * POSTS_PER_BLOCK - 1
}

impl Backtests {
    /// Signs the blocks of posts that have filled up. A backtest is right without, but slower. Call it
    /// every second or so.
    pub fn index_posts(&self) -> Result<()> {
        // Posts that arrive meanwhile are left to the next call, or under load this would never return.
        let Some(settled) = self.store.settled_post_id()? else {
            return Ok(());
        };
        let open_block = settled / POSTS_PER_BLOCK;
        loop {
            let signatures = self.store.read(|db| {
                let next = db
                    .last_signature(signature::VERSION)?
                    .map_or(0, |last| last + 1);
                let first = db
                    .post_ids(next * POSTS_PER_BLOCK)?
                    .map_or(open_block, |ids| ids.start() / POSTS_PER_BLOCK);
                let sign = |block| {
                    let mut posts = Vec::new();
                    db.each_post(ids_of(block..=block), |row| {
                        posts.push(row.post);
                        ControlFlow::Continue(())
                    })?;
                    Ok((block, signature::of(&posts)))
                };
                (first..open_block.min(first + BLOCKS_PER_WRITE))
                    .map(sign)
                    .collect::<Result<Vec<_>>>()
            })?;
            if signatures.is_empty() {
                return Ok(());
            }
            self.store.write(|db| {
                signatures.iter().try_for_each(|(block, bits)| {
                    db.set_signature(*block, signature::VERSION, bits)
                })
            })?;
        }
    }
}

/// For the blocks that these posts were in, and that have none left.
pub(crate) fn drop_empty_signatures(db: &mut Db, deleted_posts: &[i64]) -> Result<()> {
    let blocks = BTreeSet::from_iter(deleted_posts.iter().map(|id| id / POSTS_PER_BLOCK));
    Ok(db.delete_empty_signatures(&Vec::from_iter(blocks), POSTS_PER_BLOCK)?)
}
