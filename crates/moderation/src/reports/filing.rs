//! Stores a scanned post and opens its report, which queues its messages and flags.

use std::collections::BTreeSet;

use smokejumper_scan::Outcome;
use smokejumper_store::Db;
use smokejumper_store::posts::{NewPost, Revision};
use smokejumper_store::reports::ReportRow;

use super::hits::Hits;
use super::identity::is_same_post;
use super::intake::Scanned;
use super::{authors, tallies};
use crate::{Result, Service, Time};

/// Where a post is in the store.
pub(super) struct Stored {
    pub(super) post: i64,
    pub(super) report: Option<i64>,
    pub(super) is_new: bool,
}

impl Service {
    /// Stores a revision unless it is there, and reports it if it has a reason that the post had not.
    pub(super) fn store_post(&self, db: &mut Db, scanned: &Scanned) -> Result<Stored> {
        let Scanned {
            post,
            site_id,
            key,
            digest,
            is_archive,
            judgement,
            ..
        } = scanned;
        let revisions = db.revisions(*key)?;
        let mut stored = match revisions.iter().find(|revision| revision.digest == *digest) {
            Some(same) => Stored {
                post: same.id,
                report: same.report_id,
                is_new: false,
            },
            None => {
                let author_key = authors::key_of(*site_id, &post.author);
                let received_at = self.now().0;
                let new = NewPost {
                    site_id: *site_id,
                    key: *key,
                    digest: *digest,
                    content_key: scanned.content_key,
                    author_key,
                    received_at,
                    is_archive: *is_archive,
                    post,
                };
                if !is_archive {
                    self.announce_links(db, post, revisions.last().map(|revision| revision.id))?;
                }
                Stored {
                    post: db.add_post(&new)?,
                    report: None,
                    is_new: true,
                }
            }
        };
        if *is_archive && !stored.is_new {
            db.keep_post_as_archive(stored.post)?;
        }
        if stored.report.is_some() || judgement.outcome.hits.is_empty() {
            return Ok(stored);
        }

        let earlier = earlier_reports(db, &revisions, scanned)?;
        let mut new_reasons = BTreeSet::from_iter(&judgement.outcome.reasons);
        for &id in &earlier {
            let Some(report) = db.report(id)? else {
                continue;
            };
            let is_dismissed = report.marks.is_fp || report.marks.is_naa || report.marks.is_ignored;
            let hits = Hits::parse(&report.hits)?;
            new_reasons.retain(|reason| !is_dismissed && !hits.reasons().contains(reason.as_str()));
        }
        let report = match earlier.last() {
            Some(&latest) if new_reasons.is_empty() => db
                .set_report_of_post(stored.post, latest)
                .map(|()| latest)?,
            _ => self.open_report(db, stored.post, scanned, &judgement.outcome)?,
        };
        stored.report = Some(report);
        Ok(stored)
    }

    pub(super) fn open_report(
        &self,
        db: &mut Db,
        post: i64,
        scanned: &Scanned,
        outcome: &Outcome,
    ) -> Result<i64> {
        let written = scanned.post.created_at.filter(|_| scanned.is_archive);
        let at = written.map_or(self.now(), |time| Time(time.as_second()).min(self.now()));
        let hits = Hits::of(&outcome.hits)?;
        let mut row = ReportRow {
            post_id: post,
            site_id: scanned.site_id,
            created_at: at.0,
            first_weight: self.weigh(&outcome.reasons),
            reputation: scanned.post.author.reputation,
            reason_count: outcome.reasons.len() as i64,
            // A report by hand has no hit of the scan's, and one verdict is enough to blacklist a user.
            is_proven: scanned
                .judgement
                .outcome
                .hits
                .iter()
                .any(|hit| !hit.experimental && hit.reason != authors::BLACKLISTED),
            hits: hits.to_json()?,
            ..ReportRow::default()
        };
        row.id = db.add_report(&row)?;
        let report = row.id;
        db.set_report_of_post(post, report)?;
        tallies::count(db, &row, 1)?;
        if !scanned.is_archive {
            self.announce_report(db, report, &scanned.post, outcome)?;
            self.plan_flags(db, report, scanned.is_vouched)?;
        }
        for reason in &outcome.reasons {
            db.add_reason_of_report(&reason.to_lowercase(), report)?;
            db.count_report_of_reason(
                reason,
                outcome
                    .hits
                    .iter()
                    .any(|hit| hit.reason == *reason && hit.experimental),
            )?;
        }
        hits.entries()
            .into_iter()
            .try_for_each(|(entry, reason)| db.count_hit_of_entry(entry, reason, at.0))?;
        Ok(report)
    }
}

/// The reports of a post's other revisions. An archive may have used the id for another post, and new spam
/// must not vanish into that one's report.
fn earlier_reports(
    db: &mut Db,
    revisions: &[Revision],
    scanned: &Scanned,
) -> Result<BTreeSet<i64>> {
    let mut reports = BTreeSet::new();
    for revision in revisions {
        let Some(report) = revision.report_id else {
            continue;
        };
        if revision.is_archive
            && !scanned.is_archive
            && let Some(stored) = db.post(revision.id)?
            && !is_same_post(
                scanned.site_id,
                &stored.post,
                stored.author_key,
                &scanned.post,
            )
        {
            continue;
        }
        reports.insert(report);
    }
    Ok(reports)
}
