//! Scans a post, and weighs what it finds. It never waits for the store.

use serde::Serialize;
use smokejumper_scan::{Outcome, Post};
use utoipa::ToSchema;

use super::authors;
use crate::sites::{Site, host_of};
use crate::{Actor, Error, Result, Service};

const LARGE_POST: usize = 32 << 10;
const LARGEST_POST: usize = 4 << 20;

/// The result of a scan, weighed.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Judgement {
    /// The site's id of the post. A submitted post without one is named after its content.
    pub id: Option<String>,
    #[serde(flatten)]
    pub outcome: Outcome,
    /// The sum of the weights of the reasons.
    pub weight: i64,
    /// The report that covers the post.
    pub report: Option<i64>,
}

impl Service {
    /// Whether [`scan`](Self::scan) of this post may keep its thread for long.
    pub fn scan_may_block(&self, post: &Post) -> bool {
        self.settings.look_up.is_some() || size_of(post) > LARGE_POST
    }

    /// Work on a post can need many times its size in memory, so large ones take turns, one on each core.
    pub(super) fn in_turn<T>(&self, post: &Post, work: impl FnOnce() -> T) -> T {
        if size_of(post) > LARGE_POST {
            self.reports.large_posts.take(work)
        } else {
            work()
        }
    }

    /// Stores nothing.
    pub fn scan(&self, actor: &Actor, post: &Post) -> Result<Judgement> {
        self.judge(post, self.site_of(actor, post.site.as_deref())?.as_ref())
    }

    /// The site that `actor` means by `name`, if it exists.
    pub(super) fn site_of(&self, actor: &Actor, name: Option<&str>) -> Result<Option<Site>> {
        let Some(own) = actor.site else {
            return Ok(self.site_named(name.unwrap_or_default()));
        };
        let own = self
            .site_with_id(own)
            .filter(|own| name.is_none_or(|name| name.is_empty() || host_of(name) == own.host));
        own.map(Some)
            .ok_or_else(|| Error::Forbidden("this token is for another site".into()))
    }

    pub(super) fn judge(&self, post: &Post, site: Option<&Site>) -> Result<Judgement> {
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
        let scanner = self.scanner();
        let mut outcome = match &self.settings.look_up {
            Some(dns) => {
                let records = dns.look_up(&self.in_turn(post, || scanner.hosts_to_look_up(post)));
                self.in_turn(post, || scanner.scan_with(post, &records))
            }
            None => self.in_turn(post, || scanner.scan(post)),
        };
        let author = site.and_then(|site| authors::key_of(site.id, &post.author));
        if let Some(list) =
            author.and_then(|key| self.reports.standing.read().authors.get(&key).copied())
        {
            list.apply(&mut outcome);
        }
        let weight = self.weigh(&outcome.reasons);
        outcome.verdict = self.settings.policy.verdict(
            outcome.verdict,
            weight,
            site.map(|site| site.verdicts).unwrap_or_default(),
        );
        Ok(Judgement {
            id: post.id.clone(),
            outcome,
            weight,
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
