//! Scans a post, and weighs what it finds. It never waits for the store.
//!
//! The scanner knows only lists. What the service has learned is added here: the user lists, the model, what
//! the rules ask of an author's past, the weights of the reasons, and the site's own threshold.

use std::cell::Cell;
use std::fmt::Debug;
use std::sync::Arc;

use serde::Serialize;
use smokejumper_learn::{Learned, is_models_reason};
use smokejumper_scan::dns::{self, Query};
use smokejumper_scan::internal::views;
use smokejumper_scan::rules::Circumstances;
use smokejumper_scan::{Outcome, Post, Scanner, Verdict};
use utoipa::ToSchema;

use crate::author_records::{AuthorRecords, Preceding};
use crate::authors::{AuthorList, Authors};
use crate::identity::{author_key, post_key, time_of};
use crate::models::Models;
use crate::rates::{Claim, Counted, Rates};
use crate::records::Records;
use crate::shelf::LiveLists;
use crate::sites::{Site, Sites};
use crate::turns::Turns;
use crate::weights::Weights;
use crate::{Actor, Clock, Error, Policy, Result, hash};

/// One submitted post in this many is scanned a second time, to see where the work goes.
const SAMPLED_ONE_IN: i64 = 64;
const LARGE_POST: usize = 32 << 10;
const LARGEST_POST: usize = 4 << 20;

/// The result of a scan, weighed.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Judgement {
    /// The site's id of the post. A submitted post without one is named after its content.
    pub id: Option<String>,
    #[serde(flatten)]
    pub outcome: Outcome,
    /// What the model makes of the post, if its site has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub learned: Option<Learned>,
    /// The sum of the weights of the reasons.
    pub weight: i64,
    /// The report that covers the post.
    pub report: Option<i64>,
}

/// A judgement that the rules with a rate may still add to.
pub(crate) struct Provisional {
    pub(crate) judgement: Judgement,
    pub(crate) claims: Vec<Claim>,
}

/// Whether it is still a question what a post is. The model gets a reason, and so a record, only where it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hearing {
    Open,
    /// A person brings it with a verdict. Its score is kept, to show that the model missed it.
    Reviewed,
    /// It is of an archive, which the model may have learned from.
    Settled,
}

/// Asks DNS. It blocks, and keeps its own time limit.
pub trait LookUp: Debug + Send + Sync {
    fn look_up(&self, queries: &[Query]) -> dns::Records;
}

/// Says what a post is, and stores nothing.
pub struct Judge {
    pub(crate) clock: Clock,
    pub(crate) policy: Arc<Policy>,
    pub(crate) look_up: Option<Arc<dyn LookUp>>,
    pub(crate) sites: Arc<Sites>,
    pub(crate) shelf: Arc<LiveLists>,
    pub(crate) weights: Arc<Weights>,
    pub(crate) authors: Arc<Authors>,
    pub(crate) author_records: Arc<AuthorRecords>,
    pub(crate) rates: Arc<Rates>,
    pub(crate) models: Arc<Models>,
    pub(crate) records: Arc<Records>,
    pub(crate) large_posts: Turns,
}

impl Judge {
    /// Whether [`scan`](Self::scan) of this post may keep its thread for long.
    pub fn scan_may_block(&self, post: &Post) -> bool {
        self.look_up.is_some() || size_of(post) > LARGE_POST
    }

    /// Whether the DNS lists are used.
    pub fn has_resolver(&self) -> bool {
        self.look_up.is_some()
    }

    /// Work on a post can need many times its size in memory, so large ones take turns, one on each core.
    fn in_turn<T>(&self, post: &Post, work: impl FnOnce() -> T) -> T {
        if size_of(post) > LARGE_POST {
            self.large_posts.take(work)
        } else {
            work()
        }
    }

    pub(crate) fn sample_work(&self, post: &Post) {
        thread_local!(static POSTS: Cell<i64> = const { Cell::new(0) });
        POSTS.set((POSTS.get() + 1) % SAMPLED_ONE_IN);
        if POSTS.get() == 0 {
            for (origin, steps) in self.in_turn(post, || self.shelf.scanner().work(post)) {
                self.records
                    .note_work(&origin, steps as i64 * SAMPLED_ONE_IN);
            }
        }
    }

    /// Stores nothing, and counts towards no rate.
    pub fn scan(&self, actor: &Actor, post: &Post) -> Result<Judgement> {
        let site = self.sites.site_of(actor, post.site.as_deref())?;
        let site = site.as_ref();
        let post = self.as_received(post, site);
        let Provisional {
            mut judgement,
            claims,
        } = self.judge(&post, site, Hearing::Open)?;
        let key = site
            .zip(post.id.as_deref())
            .map(|(site, id)| post_key(site.id, id));
        let counted = Counted {
            post: key.map_or(0, hash::short),
            at: time_of(&post, self.clock.now().0),
        };
        for claim in claims {
            if self.rates.would_hold(&claim, counted) {
                self.add_rate_hit(&mut judgement, site, claim);
            }
        }
        Ok(judgement)
    }

    /// With its author's record, and the name of its site, which a site's own token need not give.
    pub(crate) fn as_received(&self, post: &Post, site: Option<&Site>) -> Post {
        let mut post = post.clone();
        if let Some(site) = site {
            post.site = Some(site.host.clone());
        }
        let site_id = site.map_or(0, |site| site.id);
        self.author_records
            .describe(&mut post, site_id, &mut Preceding::default());
        post
    }

    /// `post` has the name of its site.
    pub(crate) fn judge(
        &self,
        post: &Post,
        site: Option<&Site>,
        hearing: Hearing,
    ) -> Result<Provisional> {
        if size_of(post) > LARGEST_POST {
            return Err(Error::refused("too_large", "the post is larger than 4 MiB"));
        }
        let scanner = self.shelf.scanner();
        let records = self
            .look_up
            .as_ref()
            .map(|dns| dns.look_up(&self.in_turn(post, || scanner.hosts_to_look_up(post))));
        let mut provisional = self.in_turn(post, || {
            self.examine(&scanner, post, records.as_ref(), site, hearing)
        });
        self.weigh(&mut provisional.judgement, site);
        Ok(provisional)
    }

    pub(crate) fn add_rate_hit(
        &self,
        judgement: &mut Judgement,
        site: Option<&Site>,
        claim: Claim,
    ) {
        judgement
            .outcome
            .insert_hit(claim.rated.hit, claim.rated.verdict);
        self.weigh(judgement, site);
    }

    /// All but the weighing.
    fn examine(
        &self,
        scanner: &Scanner,
        post: &Post,
        records: Option<&dns::Records>,
        site: Option<&Site>,
        hearing: Hearing,
    ) -> Provisional {
        let views = views(post);
        let mut outcome = scanner.scan_views(post, &views, records);
        let model = self
            .models
            .for_site(site)
            .filter(|_| hearing != Hearing::Settled);
        let assessment = model
            .as_ref()
            .map(|model| model.assess(scanner, post, &views));
        let author = site.and_then(|site| author_key(site.id, &post.author));
        let list = author.and_then(|key| self.authors.list_of_key(key));
        if let Some((assessment, model)) = assessment.as_ref().zip(model)
            && hearing == Hearing::Open
            && list != Some(AuthorList::Whitelist)
        {
            assessment.add_to(&mut outcome, model.worst);
        }
        if site.is_some_and(|site| self.author_records.spares(post, site)) {
            outcome = without_guesses(outcome);
        }
        if let Some(list) = list {
            list.apply(&mut outcome);
        }
        let learned = assessment.map(|assessment| assessment.learned);
        let circumstances = Circumstances {
            received_at: Some(self.clock.now().0),
            learned: learned.as_ref().map(|learned| learned.score),
        };
        let rated = scanner.apply_rules(post, &views, circumstances, &mut outcome);
        if list == Some(AuthorList::Whitelist) {
            // A rule may be about the name alone too.
            AuthorList::Whitelist.apply(&mut outcome);
        }
        let claim = |rated| Claim::new(rated, post, &views, site.map_or(0, |site| site.id));
        Provisional {
            claims: rated.into_iter().map(claim).collect(),
            judgement: Judgement {
                id: post.id.clone(),
                outcome,
                learned,
                weight: 0,
                report: None,
            },
        }
    }

    fn weigh(&self, judgement: &mut Judgement, site: Option<&Site>) {
        let outcome = &mut judgement.outcome;
        // A model that may not make a post spam must not do so by its weight either.
        let may_block = || {
            self.models
                .for_site(site)
                .is_some_and(|it| it.worst == Verdict::Spam)
        };
        let decides = |reason: &&String| !is_models_reason(reason) || may_block();
        outcome.verdict = self.policy.verdict(
            outcome.verdict,
            self.weights.weigh(outcome.reasons.iter().filter(decides)),
            site.map(|site| site.verdicts).unwrap_or_default(),
        );
        judgement.weight = self.weights.weigh(&outcome.reasons);
    }
}

/// Keeps the hits of blacklists, since a good account can be stolen.
fn without_guesses(outcome: Outcome) -> Outcome {
    let mut kept = Outcome::default();
    for hit in outcome.hits {
        if hit.origin.is_some() && !hit.experimental {
            kept.insert_hit(hit, Verdict::Spam);
        }
    }
    kept
}

pub(crate) fn size_of(post: &Post) -> usize {
    let fields = smokejumper_scan::Field::ALL
        .iter()
        .filter_map(|&field| post.field(field));
    fields
        .chain(post.previous_body.as_deref())
        .map(str::len)
        .sum()
}
