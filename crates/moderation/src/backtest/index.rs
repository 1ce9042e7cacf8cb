//! Keeps the signatures of blocks of posts up to date.

use std::ops::{ControlFlow, RangeInclusive};

use smokejumper_scan::signature;

use crate::{Result, Service};

/// A block's number is the id of any of its posts over this. Signatures are stored, so it cannot change
/// without their version.
pub(super) const POSTS_PER_BLOCK: i64 = 16;
const BLOCKS_PER_WRITE: i64 = 64;

pub(super) fn ids_of(blocks: RangeInclusive<i64>) -> RangeInclusive<i64> {
    blocks.start() * POSTS_PER_BLOCK..=(blocks.end() + 1) * POSTS_PER_BLOCK - 1
}

impl Service {
    /// Signs the blocks of posts that have filled up. A backtest is right without, but slower. Call it
    /// every second or so.
    pub fn index_posts(&self) -> Result<()> {
        // Posts that arrive meanwhile are left to the next call, or under load this would never return.
        let Some(open_block) = self
            .store
            .read(|db| db.post_ids(0))?
            .map(|ids| ids.end() / POSTS_PER_BLOCK)
        else {
            return Ok(());
        };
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

    pub(crate) fn drop_empty_signatures(&self) -> Result<()> {
        const BLOCKS: i64 = 16 * BLOCKS_PER_WRITE;
        let last = self
            .store
            .read(|db| db.last_signature(signature::VERSION))?
            .unwrap_or(-1);
        for first in (0..=last).step_by(BLOCKS as usize) {
            self.store
                .write(|db| db.delete_empty_signatures(first, BLOCKS, POSTS_PER_BLOCK))?;
        }
        Ok(())
    }
}
