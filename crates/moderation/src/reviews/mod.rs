//! What becomes of a report: people's verdicts, the settling of their conflicts, and its post's deletion.
//!
//! Only those facts are stored here. Weights, user lists and flags follow from their events.

mod deletions;
mod docket;

use std::sync::Arc;

use smokejumper_scan::{Kind, Post};
use smokejumper_store::Db;
use smokejumper_store::feedback::FeedbackRow;

pub(crate) use docket::Docket;

use crate::events::{Event, Ledger};
use crate::feedback::{is_conflicted, marks_of, winner_of};
use crate::identity::post_key;
use crate::intake::{Intake, Scanned, Source};
use crate::judging::Hearing;
use crate::reports::{Case, FeedbackKind, Report, Reports};
use crate::sites::Sites;
use crate::{Actor, Clock, Error, Policy, Result, Role, Store};

/// In bytes.
const LONGEST_COMMENT: usize = 4096;
const MOST_AT_ONCE: usize = 1000;

/// The way in for every verdict.
pub struct Reviews {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) policy: Arc<Policy>,
    pub(crate) sites: Arc<Sites>,
    pub(crate) intake: Arc<Intake>,
    pub(crate) reports: Arc<Reports>,
    pub(crate) ledger: Arc<Ledger>,
}

impl Reviews {
    /// Replaces any earlier verdict of the actor's on this report.
    pub fn give_feedback(
        &self,
        actor: &Actor,
        report: i64,
        kind: FeedbackKind,
        comment: Option<&str>,
    ) -> Result<Report> {
        self.change_report(actor, |db, events| {
            self.add_feedback(
                db,
                events,
                actor,
                NewFeedback {
                    report,
                    kind,
                    comment,
                },
            )?;
            Ok(report)
        })
    }

    /// One verdict on many reports, all or none. Without a `kind`, it takes the actor's verdicts back.
    pub fn judge_all(
        &self,
        actor: &Actor,
        reports: &[i64],
        kind: Option<FeedbackKind>,
    ) -> Result<()> {
        actor.require(Role::Reviewer)?;
        if reports.len() > MOST_AT_ONCE {
            return Err(Error::invalid(format_args!(
                "at most {MOST_AT_ONCE} reports can be judged at once"
            )));
        }
        if kind == Some(FeedbackKind::Naa) {
            return Err(Error::invalid("`naa` is given to one answer at a time"));
        }
        let withdrawn = format!("withdrawn by {}", actor.name);
        self.ledger.write(|db, events| {
            let mut docket = Docket::open(db, actor, reports.iter().copied(), self.clock.now())?;
            for &report in reports {
                match kind {
                    Some(kind) => docket.give(report, kind, None)?,
                    None => docket.end(report, |row| row.giver == actor.key, &withdrawn)?,
                }
            }
            docket.close(db, events)
        })
    }

    /// Takes back the actor's own verdict or, for an admin, the one with this id.
    pub fn withdraw_feedback(
        &self,
        actor: &Actor,
        report: i64,
        feedback: Option<i64>,
    ) -> Result<Report> {
        let is_meant =
            |row: &FeedbackRow| feedback.map_or(row.giver == actor.key, |id| id == row.id);
        self.change_report(actor, |db, events| {
            let mut docket = Docket::open(db, actor, [report], self.clock.now())?;
            let row = docket
                .feedback(report)?
                .iter()
                .find(|row| row.ended_at.is_none() && is_meant(row));
            let row = row.ok_or_else(|| Error::not_found("such feedback on this report"))?;
            if row.giver != actor.key {
                actor.require(Role::Admin)?;
            }
            docket.end(report, is_meant, &format!("withdrawn by {}", actor.name))?;
            docket.close(db, events)?;
            Ok(report)
        })
    }

    /// Reports a post whether or not anything hits it, with the actor's `tpu`. It is stored if it is new.
    pub fn report_post(&self, actor: &Actor, post: Post, comment: Option<&str>) -> Result<Report> {
        self.report_scanned(
            actor,
            self.intake.prepare_judged(actor, post)?,
            FeedbackKind::Tpu,
            comment,
        )
    }

    /// A verdict that names its post and not a report. Spam that has no report gets one; any other post needs none.
    pub fn judge_post(
        &self,
        actor: &Actor,
        post: Post,
        kind: FeedbackKind,
    ) -> Result<Option<Report>> {
        let scanned = self.intake.prepare_judged(actor, post)?;
        let id = scanned.post.id.as_deref().unwrap_or_default();
        match (self.reports.report_of_post(scanned.site_id, id)?, kind) {
            (Some(report), _) => self.give_feedback(actor, report, kind, None).map(Some),
            (None, FeedbackKind::Tp | FeedbackKind::Tpu) => {
                self.report_scanned(actor, scanned, kind, None).map(Some)
            }
            (None, _) => Ok(None),
        }
    }

    /// [`report_post`](Self::report_post) for a post that a connector has fetched from its site, so that it counts whoever asked.
    pub(crate) fn report_fetched_post(
        &self,
        actor: &Actor,
        post: Post,
        kind: FeedbackKind,
        comment: Option<&str>,
    ) -> Result<Report> {
        let source = Source::fetched_for(actor.role);
        let scanned = self
            .intake
            .prepare_from(source, Hearing::Reviewed, actor, post)?;
        self.report_scanned(actor, scanned, kind, comment)
    }

    /// [`report_post`](Self::report_post) for the latest revision of a stored post.
    pub fn report_stored_post(
        &self,
        actor: &Actor,
        site: Option<&str>,
        id: &str,
        comment: Option<&str>,
    ) -> Result<Report> {
        self.report_stored_post_as(actor, site, id, FeedbackKind::Tpu, comment)
    }

    /// The same with a verdict of the actor's choice.
    pub fn report_stored_post_as(
        &self,
        actor: &Actor,
        site: Option<&str>,
        id: &str,
        kind: FeedbackKind,
        comment: Option<&str>,
    ) -> Result<Report> {
        let missing = || Error::not_found(format_args!("stored post `{id}`"));
        let site = self.sites.site_of(actor, site)?.ok_or_else(missing)?;
        let latest = self.store.read(|db| {
            let latest = db.revisions(post_key(site.id, id))?.pop();
            latest.map_or(Ok(None), |latest| db.post(latest.id))
        })?;
        let mut post = latest.ok_or_else(missing)?.post;
        post.site = Some(site.host);
        self.report_scanned(
            actor,
            self.intake.prepare_judged(actor, post)?,
            kind,
            comment,
        )
    }

    fn report_scanned(
        &self,
        actor: &Actor,
        scanned: Scanned,
        kind: FeedbackKind,
        comment: Option<&str>,
    ) -> Result<Report> {
        self.change_report(actor, |db, events| {
            let mut filing = self.intake.begin_filing(db, &[scanned.name.key])?;
            filing.add_as_spam(scanned)?;
            let report = filing
                .finish(db, events)?
                .pop()
                .and_then(|filed| filed.judgement.report);
            let report = report.ok_or_else(|| Error::internal("a reported post has no report"))?;
            self.add_feedback(
                db,
                events,
                actor,
                NewFeedback {
                    report,
                    kind,
                    comment,
                },
            )?;
            Ok(report)
        })
    }

    /// Overrules the losing side of each conflict that is old enough.
    pub(crate) fn settle_conflicts(&self) -> Result<()> {
        let system = Actor::system();
        let old_enough = self.clock.now().plus_days(-self.policy.conflict_days);
        for report in self.store.read(|db| db.conflicted_reports(old_enough.0))? {
            // A tie stays for good, and should not take a write each time.
            if self
                .losers(&self.store.read(|db| db.feedback(report))?)?
                .is_empty()
            {
                continue;
            }
            self.ledger.write(|db, events| {
                let mut docket = Docket::open(db, &system, [report], self.clock.now())?;
                let losers = self.losers(docket.feedback(report)?)?;
                docket.end(report, |row| losers.contains(&row.id), "overruled")?;
                docket.close(db, events)
            })?;
        }
        Ok(())
    }

    /// The ids of the current verdicts that lose, if they are in conflict and one side wins.
    fn losers(&self, feedback: &[FeedbackRow]) -> Result<Vec<i64>> {
        let current = Vec::from_iter(feedback.iter().filter(|row| row.ended_at.is_none()));
        let kinds = current
            .iter()
            .map(|row| row.kind.parse())
            .collect::<Result<Vec<FeedbackKind>>>()?;
        let roles = current
            .iter()
            .map(|row| row.giver_role.parse())
            .collect::<Result<Vec<Role>>>()?;
        let voices = Vec::from_iter(kinds.iter().copied().zip(roles));
        let winner = winner_of(&voices, self.policy.conflict_lead);
        if winner.is_none() || !is_conflicted(marks_of(&kinds)) {
            return Ok(Vec::new());
        }
        let has_lost = |kind: &FeedbackKind| kind.side().is_some() && kind.side() != winner;
        Ok(current
            .iter()
            .zip(&kinds)
            .filter(|(_, kind)| has_lost(kind))
            .map(|(row, _)| row.id)
            .collect())
    }

    /// `change` gives the id of the report to show.
    fn change_report(
        &self,
        actor: &Actor,
        change: impl FnOnce(&mut Db, &mut Vec<Event>) -> Result<i64>,
    ) -> Result<Report> {
        let case = self.ledger.write(|db, events| {
            let report = change(db, events)?;
            Case::load(db, actor, report)
        })?;
        self.reports.show(actor, case)
    }

    fn add_feedback(
        &self,
        db: &mut Db,
        events: &mut Vec<Event>,
        actor: &Actor,
        feedback: NewFeedback<'_>,
    ) -> Result<()> {
        let NewFeedback {
            report,
            kind,
            comment,
        } = feedback;
        if kind == FeedbackKind::Naa
            && Case::load(db, actor, report)?.post.post.kind == Kind::Question
        {
            return Err(Error::refused(
                "not_an_answer",
                "`naa` is for answers, and this is a question",
            ));
        }
        if comment.is_some_and(|comment| comment.len() > LONGEST_COMMENT) {
            return Err(Error::invalid(format_args!(
                "a comment has at most {LONGEST_COMMENT} bytes"
            )));
        }
        let mut docket = Docket::open(db, actor, [report], self.clock.now())?;
        docket.give(report, kind, comment)?;
        docket.close(db, events)
    }
}

struct NewFeedback<'a> {
    report: i64,
    kind: FeedbackKind,
    comment: Option<&'a str>,
}
