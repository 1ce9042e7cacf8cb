//! Takes posts in.
//!
//! Each is judged on its sender's thread (`scanned`). Those that arrive together then share a transaction
//! (`group_commit`), which stores them and their reports in a fixed number of statements (`filing`). All
//! that follows from a report is left to its [event](crate::events).

mod filing;
mod group_commit;
mod scanned;

use std::sync::Arc;

use smokejumper_scan::Post;
use smokejumper_store::Db;

pub(crate) use filing::{Filed, Filing, Known};
pub(crate) use group_commit::Queue;
pub(crate) use scanned::{Scanned, Source};

use crate::author_records::{AuthorRecords, Preceding};
use crate::events::Ledger;
use crate::hash::{self, Hash};
use crate::judging::{Hearing, Judge, Judgement, size_of};
use crate::likeness::Sketch;
use crate::rates::{Counted, Rates};
use crate::sites::Sites;
use crate::turns::Turns;
use crate::weights::Weights;
use crate::{Actor, Clock, Error, Result, Store};

/// A sender's batch is stored this many posts at a time, so that others get their turn.
pub(crate) const POSTS_PER_WRITE: usize = 128;

/// In bytes. Posts of more are committed alone, and queue one at a time, so that a small one never waits for two.
const LARGE_POST: usize = 128 << 10;

/// Sees what no scan of one post can, such as many accounts saying the same.
pub(crate) trait Lookout: Send + Sync {
    /// May add hits to the posts of a batch, and put them in groups. Gives the posts that are stored
    /// already, and are to be reported or grouped with them.
    fn look(&self, batch: &mut [Scanned]) -> Result<Vec<Scanned>>;

    /// The batch is on disk.
    fn stored(&self, filed: &[Filed]);

    /// The batch was not stored after all.
    fn lost(&self);
}

/// The way in for every post that is stored.
pub struct Intake {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) sites: Arc<Sites>,
    pub(crate) judge: Arc<Judge>,
    pub(crate) weights: Arc<Weights>,
    pub(crate) author_records: Arc<AuthorRecords>,
    pub(crate) rates: Arc<Rates>,
    pub(crate) ledger: Arc<Ledger>,
    pub(crate) lookouts: Vec<Arc<dyn Lookout>>,
    pub(crate) commits: Queue<Vec<Scanned>, Result<Vec<Judgement>>>,
    pub(crate) large_commits: Turns,
}

impl Intake {
    /// Gives the result once the post is on disk.
    pub fn submit(&self, actor: &Actor, post: Post) -> Result<Judgement> {
        self.submit_scanned(self.prepare(actor, post)?)
    }

    /// For a post that a connector has fetched because somebody asked.
    pub(crate) fn submit_fetched(&self, post: Post) -> Result<Judgement> {
        let scanned = self.prepare_from(Source::Trusted, Hearing::Open, &Actor::reader(), post)?;
        self.submit_scanned(scanned)
    }

    pub(crate) fn submit_scanned(&self, scanned: Scanned) -> Result<Judgement> {
        self.store_group(vec![scanned])?
            .pop()
            .ok_or_else(lost_result)
    }

    /// A result for each post, in order. One that is refused spoils no other.
    pub fn submit_all(&self, actor: &Actor, posts: Vec<Post>) -> Vec<Result<Judgement>> {
        let mut results = Vec::new();
        let mut posts = posts.into_iter().peekable();
        while posts.peek().is_some() {
            let mut accepted = Vec::new();
            let mut refusals = Vec::new();
            let mut preceding = Preceding::default();
            let source = Source::sent_by(actor.role);
            for post in posts.by_ref().take(POSTS_PER_WRITE) {
                refusals.push(
                    self.prepare_after(&mut preceding, source, Hearing::Open, actor, post)
                        .map(|scanned| accepted.push(scanned))
                        .err(),
                );
            }
            let mut stored = self.store_group(accepted).map(Vec::into_iter);
            for refusal in refusals {
                results.push(match (refusal, &mut stored) {
                    (Some(refusal), _) => Err(refusal),
                    (None, Ok(judgements)) => judgements.next().ok_or_else(lost_result),
                    (None, Err(error)) => Err(error.clone()),
                });
            }
        }
        results
    }

    /// For a write that adds to the posts with these keys, and to no others.
    pub(crate) fn begin_filing(&self, db: &mut Db, keys: &[Hash]) -> Result<Filing<'_>> {
        Filing::begin(db, keys, &self.weights, self.clock.now())
    }

    fn store_group(&self, mut group: Vec<Scanned>) -> Result<Vec<Judgement>> {
        if group.is_empty() {
            return Ok(Vec::new());
        }
        for scanned in &mut group {
            scanned.sketch = Sketch::of(&scanned.post);
        }
        let bytes: usize = group.iter().map(|scanned| size_of(&scanned.post)).sum();
        let is_large = bytes > LARGE_POST * group.len();
        let size = if is_large {
            group_commit::FULL_SIZE
        } else {
            group.len()
        };
        let commit = || {
            self.commits
                .run(group, size, |groups| self.commit_groups(groups))
        };
        let committed = if is_large {
            self.large_commits.take(commit)
        } else {
            commit()
        };
        committed.ok_or_else(lost_result)?
    }

    fn commit_groups(&self, groups: Vec<Vec<Scanned>>) -> Vec<Result<Vec<Judgement>>> {
        let sizes = Vec::from_iter(groups.iter().map(Vec::len));
        match self.commit_batch(groups.into_iter().flatten().collect()) {
            Ok(filed) => {
                let mut judgements = filed.into_iter().map(|filed| filed.judgement);
                sizes
                    .into_iter()
                    .map(|size| Ok(judgements.by_ref().take(size).collect()))
                    .collect()
            }
            Err(error) => {
                self.lookouts.iter().for_each(|lookout| lookout.lost());
                self.rates.forget();
                vec![Err(error); sizes.len()]
            }
        }
    }

    fn commit_batch(&self, mut batch: Vec<Scanned>) -> Result<Vec<Filed>> {
        let mut all = Vec::new();
        for lookout in &self.lookouts {
            all.extend(lookout.look(&mut batch)?);
        }
        let earlier = all.len();
        all.append(&mut batch);
        let keys = Vec::from_iter(all.iter().map(|scanned| scanned.name.key));
        let mut filed = self.ledger.write_posts(&keys, |db, events| {
            let mut filing = self.begin_filing(db, &keys)?;
            self.count_rates(db, &filing, &mut all)?;
            all.into_iter()
                .try_for_each(|scanned| filing.add(scanned))?;
            filing.finish(db, events)
        })?;
        self.lookouts
            .iter()
            .for_each(|lookout| lookout.stored(&filed));
        self.author_records
            .note(filed.iter().filter_map(|filed| filed.arrival));
        Ok(filed.split_off(earlier))
    }

    fn count_rates(&self, db: &mut Db, filing: &Filing<'_>, batch: &mut [Scanned]) -> Result<()> {
        let mut claims = Vec::new();
        for scanned in &*batch {
            let counted = || Counted {
                post: hash::short(scanned.name.key),
                at: filing.time_of(scanned),
            };
            claims.extend(scanned.claims.iter().map(|claim| (claim, counted())));
        }
        let mut results = self.rates.count(db, &claims)?.into_iter();
        for scanned in batch {
            let claims = std::mem::take(&mut scanned.claims).into_iter();
            for claim in claims.filter(|_| results.next() == Some(true)) {
                let site = self.sites.site_with_id(scanned.site_id);
                self.judge
                    .add_rate_hit(&mut scanned.judgement, site.as_ref(), claim);
            }
        }
        Ok(())
    }
}

fn lost_result() -> Error {
    Error::internal("a commit gave no result for a post")
}
