//! Scans a post, and weighs what it finds. It never waits for the store.
//!
//! The scanner knows only lists. What the service has learned is added here: the user lists, the model, the
//! weights of the reasons, and the site's own threshold.

mod turns;

use std::cell::Cell;
use std::fmt::Debug;
use std::sync::Arc;

use serde::Serialize;
use smokejumper_learn::{Learned, is_models_reason};
use smokejumper_scan::dns::{self, Query};
use smokejumper_scan::internal::views;
use smokejumper_scan::{Outcome, Post, Verdict};
use utoipa::ToSchema;

use crate::authors::{AuthorList, Authors};
use crate::identity::author_key;
use crate::models::Models;
use crate::records::Records;
use crate::shelf::LiveLists;
use crate::sites::{Site, Sites};
use crate::weights::Weights;
use crate::{Actor, Error, Policy, Result};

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
    pub(crate) policy: Arc<Policy>,
    pub(crate) look_up: Option<Arc<dyn LookUp>>,
    pub(crate) sites: Arc<Sites>,
    pub(crate) shelf: Arc<LiveLists>,
    pub(crate) weights: Arc<Weights>,
    pub(crate) authors: Arc<Authors>,
    pub(crate) models: Arc<Models>,
    pub(crate) records: Arc<Records>,
    pub(crate) large_posts: turns::Turns,
}

impl Judge {
    /// Whether [`scan`](Self::scan) of this post may keep its thread for long.
    pub fn scan_may_block(&self, post: &Post) -> bool {
        self.look_up.is_some() || size_of(post) > LARGE_POST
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

    /// Stores nothing.
    pub fn scan(&self, actor: &Actor, post: &Post) -> Result<Judgement> {
        let site = self.sites.site_of(actor, post.site.as_deref())?;
        self.judge(post, site.as_ref(), Hearing::Open)
    }

    pub(crate) fn judge(
        &self,
        post: &Post,
        site: Option<&Site>,
        hearing: Hearing,
    ) -> Result<Judgement> {
        if size_of(post) > LARGEST_POST {
            return Err(Error::refused("too_large", "the post is larger than 4 MiB"));
        }
        // Detections are set by site, which a site's own token need not name.
        let named = site
            .filter(|site| post.site.as_ref() != Some(&site.host))
            .map(|site| {
                let mut post = post.clone();
                post.site = Some(site.host.clone());
                post
            });
        let post = named.as_ref().unwrap_or(post);
        let scanner = self.shelf.scanner();
        let records = self
            .look_up
            .as_ref()
            .map(|dns| dns.look_up(&self.in_turn(post, || scanner.hosts_to_look_up(post))));
        let model = self
            .models
            .for_site(site)
            .filter(|_| hearing != Hearing::Settled);
        let (mut outcome, assessment) = self.in_turn(post, || {
            let views = views(post);
            let outcome = scanner.scan_views(post, &views, records.as_ref());
            (
                outcome,
                model
                    .as_ref()
                    .map(|model| model.assess(&scanner, post, &views)),
            )
        });
        let author = site.and_then(|site| author_key(site.id, &post.author));
        let list = author.and_then(|key| self.authors.list_of_key(key));
        if let Some(list) = list {
            list.apply(&mut outcome);
        }
        let worst_of_model = model.map_or(Verdict::Clean, |model| model.worst);
        if let Some(assessment) = &assessment
            && hearing == Hearing::Open
            && list != Some(AuthorList::Whitelist)
        {
            assessment.add_to(&mut outcome, worst_of_model);
        }
        // A model that may not make a post spam must not do so by its weight either.
        let decides =
            |reason: &&String| worst_of_model == Verdict::Spam || !is_models_reason(reason);
        outcome.verdict = self.policy.verdict(
            outcome.verdict,
            self.weights.weigh(outcome.reasons.iter().filter(decides)),
            site.map(|site| site.verdicts).unwrap_or_default(),
        );
        Ok(Judgement {
            id: post.id.clone(),
            learned: assessment.map(|assessment| assessment.learned),
            weight: self.weights.weigh(&outcome.reasons),
            outcome,
            report: None,
        })
    }
}

fn size_of(post: &Post) -> usize {
    let fields = smokejumper_scan::Field::ALL
        .iter()
        .filter_map(|&field| post.field(field));
    fields
        .chain(post.previous_body.as_deref())
        .map(str::len)
        .sum()
}
