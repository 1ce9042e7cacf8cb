//! Finds the posts that link to a domain.

use std::time::{Duration, Instant};

use smokejumper_scan::lists::{Format, List};
use smokejumper_scan::{Scanner, Settings};

use super::walk::Walk;
use super::{Backtests, tally};
use crate::evidence::Sample;
use crate::page::PageSize;
use crate::{Actor, Error, Found, Paging, Result, Role};

/// Patience is looked at between chunks, so they are small where someone waits.
const BLOCKS_PER_HASTY_CHUNK: i64 = 16;

impl Backtests {
    /// Every stored post with a link to `domain` or a host below it, however disguised. With `patience`, it
    /// gives what it has found by then, and where to go on.
    pub fn posts_linking_to(
        &self,
        actor: &Actor,
        domain: &str,
        paging: Paging,
        patience: Option<Duration>,
    ) -> Result<Found<Sample>> {
        actor.require(Role::Reviewer)?;
        let started = Instant::now();
        let (list, _) = List::parse(
            "domain",
            Format::BlockedDomains,
            &serde_json::json!([{ "domain": domain }]).to_string(),
        );
        if list.entries().is_empty() {
            return Err(Error::invalid(format_args!(
                "`{domain}` is not a domain such as pills.example"
            )));
        }
        let mut without_lists = Settings::default();
        without_lists.as_written = true;
        let mut walk = Walk::new(self, &Scanner::new(Vec::new(), without_lists).0, &list)?;
        walk.takes_old_links = true;
        if patience.is_some() {
            walk.blocks_per_chunk = BLOCKS_PER_HASTY_CHUNK;
        }

        let (first, last) = self
            .store
            .read(|db| db.post_ids(0))?
            .map_or((1, 0), |ids| ids.into_inner());
        let mut items = Vec::new();
        let mut before = paging.cursor.unwrap_or(i64::MAX).min(last + 1);
        let mut size = PageSize::default();
        while before > first && (items.len() as i64) < paging.limit() {
            let chunk = (before - 1) / walk.posts_per_chunk();
            let mut caught = Vec::new();
            self.store.read(|db| {
                walk.chunk(db, chunk, |post| {
                    caught.extend((post.post < before).then_some(post))
                })
            })?;
            if walk.is_out_of_time() {
                break;
            }
            let left_over = caught
                .len()
                .saturating_sub(paging.limit() as usize - items.len());
            before = if left_over > 0 {
                caught[left_over].post
            } else {
                chunk * walk.posts_per_chunk()
            };
            self.store.read(|db| {
                for post in caught[left_over..].iter().rev() {
                    items.extend(
                        tally::sample(self, db, &walk, post)?.inspect(|it| _ = size.add(it)),
                    );
                    if size.is_full() {
                        before = post.post;
                        break;
                    }
                }
                Result::<_>::Ok(())
            })?;
            if size.is_full() || patience.is_some_and(|patience| started.elapsed() > patience) {
                break;
            }
        }
        let next = (before > first).then_some(before);
        Ok(Found {
            items,
            next,
            complete: walk.is_complete(),
            time_limit_ms: self.policy.time_limit_ms,
        })
    }
}
