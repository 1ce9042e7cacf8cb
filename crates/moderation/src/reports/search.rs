//! Finds reports.

use std::time::{Duration, Instant};

use serde::Deserialize;
use smokejumper_store::Db;
use smokejumper_store::reports::{ReportRow, Scope};
use utoipa::{IntoParams, ToSchema};

use super::{Case, Report, Reports};
use crate::authors::AuthorName;
use crate::feedback::is_conflicted;
use crate::hits::Hits;
use crate::page::PageSize;
use crate::text_search::PostSearch;
use crate::{Actor, Error, Found, Paging, Result, Role, Time};

const REPORTS_PER_READ: i64 = 128;

/// All that is given must hold.
#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct ReportFilter {
    /// Text in the title, the body or the author's name, in any case.
    pub text: Option<String>,
    /// The same as a regular expression, written as in SmokeDetector's lists.
    pub regex: Option<String>,
    pub reason: Option<String>,
    pub site: Option<String>,
    #[param(inline)]
    pub feedback: Option<FeedbackFilter>,
    pub min_weight: Option<i64>,
    pub max_weight: Option<i64>,
    /// The author's id, or their name in any case.
    pub author: Option<String>,
    /// Reported at this time or date, or later.
    pub since: Option<Time>,
    /// Reported before this time or date.
    pub until: Option<Time>,
    /// One account on one site, which an index finds at once.
    #[serde(skip)]
    pub account: Option<AuthorName>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum FeedbackFilter {
    Tp,
    Fp,
    Naa,
    None,
    /// The queue of conflicts.
    Conflicted,
    /// The review queue: too few verdicts so far, and none of them yours.
    Wanted,
}

impl Reports {
    pub fn search_reports(
        &self,
        actor: &Actor,
        filter: &ReportFilter,
        paging: Paging,
    ) -> Result<Found<Report>> {
        self.search_reports_within(actor, filter, paging, self.policy.time_limit())
    }

    /// Gives what it has found once `patience` is up, and where to go on.
    pub fn search_reports_within(
        &self,
        actor: &Actor,
        filter: &ReportFilter,
        paging: Paging,
        patience: Duration,
    ) -> Result<Found<Report>> {
        actor.require(Role::Reviewer)?;
        let started = Instant::now();
        let policy = &self.policy;
        let site = filter.site.as_ref().map(|site| {
            self.sites
                .site_named(site)
                .ok_or_else(|| Error::not_found(format_args!("site `{site}`")))
        });
        let site = site.transpose()?.map(|site| site.id);
        let search = PostSearch::new(
            filter.text.as_deref(),
            filter.regex.as_deref(),
            filter.author.as_deref(),
        )?;

        let reason = filter.reason.as_deref().map(str::to_lowercase);
        let scope = match (&filter.account, filter.feedback, &reason, site) {
            (Some(account), ..) => Scope::Author(self.authors.identify(account)?.key),
            (_, Some(FeedbackFilter::None), ..) => Scope::Unreviewed,
            (_, Some(FeedbackFilter::Conflicted), ..) => Scope::Conflicted,
            (_, Some(FeedbackFilter::Wanted), ..) => {
                Scope::Wanting(policy.verdicts_to_leave_queue, &actor.key)
            }
            (_, _, Some(reason), _) => Scope::Reason(reason),
            (.., Some(site)) => Scope::Site(site),
            _ => Scope::All,
        };

        let mut found = Found {
            items: Vec::new(),
            next: Some(paging.cursor.unwrap_or(i64::MAX)),
            complete: true,
            time_limit_ms: patience.as_millis() as u64,
        };
        let mut size = PageSize::default();
        let mut read_some = |db: &mut Db, found: &mut Found<Report>, before| -> Result<bool> {
            let rows = db.reports_before(scope, before, REPORTS_PER_READ)?;
            let is_last_read = (rows.len() as i64) < REPORTS_PER_READ;
            for report in rows {
                if found.items.len() as i64 == paging.limit() || size.is_full() {
                    return Ok(false);
                }
                found.next = Some(report.id);
                if site.is_none_or(|site| site == report.site_id)
                    && self.admits_report(filter, &report)?
                    && let Some(post) = db.post(report.post_id)?
                    && search.admits(&post.post, &mut found.complete)
                {
                    let shown = self.show(
                        actor,
                        Case {
                            feedback: db.feedback(report.id)?,
                            report,
                            post,
                        },
                    )?;
                    size.add(&shown);
                    found.items.push(shown);
                }
                if started.elapsed() > patience {
                    found.complete = false;
                    return Ok(false);
                }
            }
            found.next = found.next.filter(|_| !is_last_read);
            Ok(true)
        };
        while let Some(before) = found.next
            && self.store.read(|db| read_some(db, &mut found, before))?
        {}
        Ok(found)
    }

    fn admits_report(&self, filter: &ReportFilter, report: &ReportRow) -> Result<bool> {
        let marks = report.marks;
        let at = Time(report.created_at);
        let has_feedback = match filter.feedback {
            Some(FeedbackFilter::Tp) => marks.is_tp,
            Some(FeedbackFilter::Fp) => marks.is_fp,
            Some(FeedbackFilter::Naa) => marks.is_naa,
            Some(FeedbackFilter::None) => marks.feedback_count == 0,
            Some(FeedbackFilter::Conflicted) => is_conflicted(marks),
            Some(FeedbackFilter::Wanted) => {
                marks.feedback_count < self.policy.verdicts_to_leave_queue
            }
            None => true,
        };
        if !(has_feedback
            && filter.since.is_none_or(|since| at >= since)
            && filter.until.is_none_or(|until| at < until))
        {
            return Ok(false);
        }
        let hits = Hits::parse(&report.hits)?;
        let reasons = hits.reasons();
        let weight = self.weights.weigh(hits.reasons());
        Ok(filter.reason.as_ref().is_none_or(|wanted| {
            reasons
                .iter()
                .any(|reason| reason.eq_ignore_ascii_case(wanted))
        }) && (filter.min_weight.unwrap_or(i64::MIN)..=filter.max_weight.unwrap_or(i64::MAX))
            .contains(&weight)
            && (!matches!(filter.feedback, Some(FeedbackFilter::Wanted))
                || self
                    .policy
                    .awaits_review(marks, weight, at, self.clock.now())))
    }
}
