//! Tries a rule that asks for more than a post: a rate, an author's record, other reasons or the model's score.
//!
//! The posts are taken in the order in which they were written, on one thread, and each sees only those before it.
//! Verdicts count as they stand today.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use smokejumper_scan::Outcome;
use smokejumper_scan::internal::views;
use smokejumper_scan::rules::{Circumstances, Rule};
use smokejumper_store::author_records::Moment;
use smokejumper_store::posts::PostRow;
use smokejumper_store::reports::ReportRow;
use smokejumper_text::View;

use super::Backtests;
use super::walk::{Caught, Reported, Walk};
use crate::author_records::Past;
use crate::hits::Hits;
use crate::identity::post_key;
use crate::rates::{Claim, Counted, Counter};
use crate::reports::learned;
use crate::{Result, hash};

/// Only the latest are tried. That bounds the memory.
const MOST_POSTS: i64 = 2_000_000;
/// Few enough that posts of 4 MiB fit in memory.
const POSTS_PER_READ: usize = 64;

pub(super) fn is_needed(walk: &Walk) -> bool {
    let needs_more =
        |rule: &Rule| rule.needs_history() || rule.needs_reasons() || rule.needs_score();
    walk.scanner.rules().any(needs_more)
}

pub(super) fn walk(
    backtests: &Backtests,
    walk: &Walk,
    ids: RangeInclusive<i64>,
    visit: impl Fn(Caught),
) -> Result<()> {
    let first = (*ids.start()).max(ids.end() - MOST_POSTS);
    let mut moments = backtests.store.read(|db| db.moments(first..=*ids.end()))?;
    moments.sort_unstable_by_key(|moment| (moment.at, moment.id));
    let mut history = History {
        backtests,
        walk,
        needs_score: walk.scanner.rules().any(Rule::needs_score),
        pasts: HashMap::new(),
        counter: Counter::default(),
    };
    for some in moments
        .chunks(POSTS_PER_READ)
        .take_while(|_| !walk.is_out_of_time())
    {
        let ids = Vec::from_iter(some.iter().map(|moment| moment.id));
        let (rows, reports) = backtests.store.read(|db| {
            let rows = db.posts(&ids)?;
            let reports = db.reports(rows.iter().filter_map(|row| row.report_id))?;
            Result::<_>::Ok((rows, reports))
        })?;
        let mut rows = HashMap::<_, _>::from_iter(rows.into_iter().map(|row| (row.id, row)));
        for moment in some {
            let Some(row) = rows.remove(&moment.id) else {
                continue;
            };
            let report = row.report_id.and_then(|id| reports.get(&id));
            if let Some(caught) = history.step(*moment, row, report)? {
                visit(caught);
            }
        }
    }
    walk.note_gap(first > *ids.start() || history.counter.has_overflowed);
    Ok(())
}

struct History<'h> {
    backtests: &'h Backtests,
    walk: &'h Walk,
    needs_score: bool,
    pasts: HashMap<u64, Past>,
    counter: Counter,
}

impl History<'_> {
    fn step(
        &mut self,
        moment: Moment,
        mut row: PostRow,
        report: Option<&ReportRow>,
    ) -> Result<Option<Caught>> {
        self.walk.prepare(&mut row);
        let key = post_key(row.site_id, row.post.id.as_deref().unwrap_or_default());
        if let Some(author) = row.author_key {
            let past = self.pasts.entry(hash::short(author)).or_default();
            row.post.author.record = Some(past.record_for(Some(key), moment.at));
            if moment.is_counted && !moment.is_repeat {
                past.add(key, moment.at);
            }
            let is_spam = |it: &ReportRow| it.marks.is_tp && it.is_counted && it.post_id == row.id;
            past.spam += u32::from(report.is_some_and(is_spam));
        }

        let views = views(&row.post);
        let mut outcome = Outcome::default();
        if let Some(report) = report {
            let hits = Hits::parse(&report.hits)?;
            outcome.reasons = hits.reasons().into_iter().map(String::from).collect();
        }
        let circumstances = Circumstances {
            received_at: Some(row.received_at),
            learned: self.score_of(&row, &views, report)?,
        };
        let rated = self
            .walk
            .apply_rules(&row.post, &views, circumstances, &mut outcome);
        let counted = Counted {
            post: hash::short(key),
            at: moment.at,
        };
        for rated in rated.into_iter().filter(|_| moment.is_counted) {
            let claim = Claim::new(rated, &row.post, &views, row.site_id);
            if self
                .counter
                .count(&claim, counted, moment.at, &mut Vec::new())
            {
                outcome.hits.push(claim.rated.hit);
            }
        }
        Ok(Caught::new(&row, &outcome.hits).map(|caught| Caught {
            report: report.map(Reported::from),
            ..caught
        }))
    }

    /// A report keeps the score that its post had. Any other post gets that of today's model.
    fn score_of(
        &self,
        row: &PostRow,
        views: &[View<'_>],
        report: Option<&ReportRow>,
    ) -> Result<Option<f64>> {
        if !self.needs_score {
            return Ok(None);
        }
        let kept = report.map(|it| learned::parse(it, &row.post)).transpose()?;
        let learned = kept.flatten().or_else(|| {
            let site = self.backtests.sites.site_with_id(row.site_id);
            let model = self.backtests.models.for_site(site.as_ref())?;
            Some(model.assess(&self.walk.scanner, &row.post, views).learned)
        });
        Ok(learned.map(|learned| learned.score))
    }
}
