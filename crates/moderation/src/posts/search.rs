//! Finds stored posts.

use std::time::{Duration, Instant};

use serde::Deserialize;
use smokejumper_store::posts::PostRow;
use utoipa::IntoParams;

use super::{Posts, StoredPost};
use crate::page::PageSize;
use crate::text_search::PostSearch;
use crate::{Actor, Error, Found, Paging, Result, Role, Time};

/// Few, since each can have megabytes.
const POSTS_PER_READ: i64 = 64;

/// All that is given must hold.
#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct PostFilter {
    /// Text in the title, the body or the author's name, in any case.
    pub text: Option<String>,
    /// The same as a regular expression, written as in SmokeDetector's lists.
    pub regex: Option<String>,
    pub site: Option<String>,
    /// The author's id, or their name in any case.
    pub author: Option<String>,
    /// Only those with a report, or only those without.
    pub reported: Option<bool>,
    /// Received at this time or date, or later.
    pub since: Option<Time>,
    /// Received before this time or date.
    pub until: Option<Time>,
}

impl PostFilter {
    fn admits(&self, row: &PostRow) -> bool {
        let at = Time(row.received_at);
        self.reported
            .is_none_or(|wanted| wanted == row.report_id.is_some())
            && self.since.is_none_or(|since| at >= since)
            && self.until.is_none_or(|until| at < until)
    }
}

impl Posts {
    pub fn search_posts(
        &self,
        actor: &Actor,
        filter: &PostFilter,
        paging: Paging,
    ) -> Result<Found<StoredPost>> {
        self.search_posts_within(actor, filter, paging, self.policy.time_limit())
    }

    /// Gives what it has found once `patience` is up, and where to go on.
    pub fn search_posts_within(
        &self,
        actor: &Actor,
        filter: &PostFilter,
        paging: Paging,
        patience: Duration,
    ) -> Result<Found<StoredPost>> {
        actor.require(Role::Reviewer)?;
        let started = Instant::now();
        let site_named = |name: &String| {
            let site = self.sites.site_named(name);
            site.ok_or_else(|| Error::not_found(format_args!("site `{name}`")))
        };
        let site = filter.site.as_ref().map(site_named).transpose()?;
        let search = PostSearch::new(
            filter.text.as_deref(),
            filter.regex.as_deref(),
            filter.author.as_deref(),
        )?;

        let mut found = Vec::new();
        let mut size = PageSize::default();
        let mut is_complete = true;
        let mut next = Some(paging.cursor.unwrap_or(i64::MAX));
        'reads: while let Some(before) = next {
            let rows = self
                .store
                .read(|db| db.posts_before(before, POSTS_PER_READ))?;
            let is_last_read = (rows.len() as i64) < POSTS_PER_READ;
            for row in rows {
                if found.len() as i64 == paging.limit() || size.is_full() {
                    break 'reads;
                }
                next = Some(row.id);
                let is_on_site = site.as_ref().is_none_or(|site| site.id == row.site_id);
                if is_on_site && filter.admits(&row) && search.admits(&row.post, &mut is_complete) {
                    size.add(&row.post);
                    found.push(row);
                }
            }
            if is_last_read {
                next = None;
            } else if started.elapsed() > patience {
                is_complete = false;
                break;
            }
        }
        Ok(Found {
            items: self.store.read(|db| self.shown(db, actor, found))?,
            next,
            complete: is_complete,
            time_limit_ms: patience.as_millis() as u64,
        })
    }
}
