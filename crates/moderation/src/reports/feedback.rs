//! People's verdicts, manual reports, and the settling of conflicts.

use smokejumper_scan::{Field, Hit, Kind, Outcome, Post, Verdict};
use smokejumper_store::Db;
use smokejumper_store::posts::PostRow;
use smokejumper_store::records::Counts;
use smokejumper_store::reports::{FeedbackRow, ReportRow};

use super::authors::Listing;
use super::filing::Stored;
use super::hits::Hits;
use super::intake::{Scanned, post_key};
use super::{AuthorList, FeedbackKind, Report, kind, tallies};
use crate::policy::counts_of;
use crate::{Actor, Error, Result, Role, Service};

const LONGEST_COMMENT: usize = 4096;

/// A report that is being changed.
pub(super) struct Case {
    pub(super) report: ReportRow,
    pub(super) post: PostRow,
    /// Oldest first, ended ones too.
    pub(super) feedback: Vec<FeedbackRow>,
}

impl Case {
    pub(super) fn load(db: &mut Db, actor: &Actor, id: i64) -> Result<Self> {
        let missing = || Error::not_found(format_args!("report {id}"));
        let report = db
            .report(id)?
            .filter(|report| actor.can_reach(report.site_id))
            .ok_or_else(missing)?;
        Ok(Self {
            post: db.post(report.post_id)?.ok_or_else(missing)?,
            feedback: db.feedback(id)?,
            report,
        })
    }

    fn current(&self) -> impl Iterator<Item = &FeedbackRow> {
        self.feedback
            .iter()
            .filter(|feedback| feedback.ended_at.is_none())
    }
}

impl Service {
    /// Replaces any earlier verdict of the actor's on this report.
    pub fn give_feedback(
        &self,
        actor: &Actor,
        report: i64,
        kind: FeedbackKind,
        comment: Option<&str>,
    ) -> Result<Report> {
        self.change_report(actor, |db| {
            self.add_feedback(db, actor, report, kind, comment)
                .map(|()| report)
        })
    }

    /// Takes back the actor's own verdict or, for an admin, the one with this id.
    pub fn withdraw_feedback(
        &self,
        actor: &Actor,
        report: i64,
        feedback: Option<i64>,
    ) -> Result<Report> {
        self.change_report(actor, |db| {
            let case = Case::load(db, actor, report)?;
            let row = case
                .current()
                .find(|row| feedback.map_or(row.giver == actor.key, |id| id == row.id));
            let row = row.ok_or_else(|| Error::not_found("such feedback on this report"))?;
            actor.require(if row.giver == actor.key {
                Role::Site
            } else {
                Role::Admin
            })?;
            self.end_feedback(
                db,
                actor,
                &case,
                &[row],
                &format!("withdrawn by {}", actor.name),
            )
            .map(|()| report)
        })
    }

    /// Reports a post whether or not anything hits it, with the actor's `tpu`. It is stored if it is new.
    pub fn report_post(&self, actor: &Actor, post: Post, comment: Option<&str>) -> Result<Report> {
        self.report_post_as(actor, post, FeedbackKind::Tpu, comment)
    }

    pub(crate) fn report_post_as(
        &self,
        actor: &Actor,
        post: Post,
        kind: FeedbackKind,
        comment: Option<&str>,
    ) -> Result<Report> {
        let scanned = self.prepare(actor, post)?;
        self.change_report(actor, |db| {
            let stored = self.store_post(db, &scanned)?;
            let report = self.report_by_hand(db, &scanned, &stored)?;
            self.add_feedback(db, actor, report, kind, comment)
                .map(|()| report)
        })
    }

    /// [`report_post`](Self::report_post) for the latest revision of a stored post.
    pub fn report_stored_post(
        &self,
        actor: &Actor,
        site: Option<&str>,
        id: &str,
        comment: Option<&str>,
    ) -> Result<Report> {
        let missing = || Error::not_found(format_args!("stored post `{id}`"));
        let site = self.site_of(actor, site)?.ok_or_else(missing)?;
        let latest = self.store.read(|db| {
            db.revisions(post_key(site.id, id))?
                .pop()
                .map_or(Ok(None), |latest| db.post(latest.id))
        })?;
        let mut post = latest.ok_or_else(missing)?.post;
        post.site = Some(site.host);
        self.report_post(actor, post, comment)
    }

    /// The post's report, which is made now if it has none.
    pub(super) fn report_by_hand(
        &self,
        db: &mut Db,
        scanned: &Scanned,
        stored: &Stored,
    ) -> Result<i64> {
        stored
            .report
            .map_or_else(|| self.open_manual_report(db, stored.post, scanned), Ok)
    }

    pub(super) fn open_manual_report(
        &self,
        db: &mut Db,
        post: i64,
        scanned: &Scanned,
    ) -> Result<i64> {
        let reason = match scanned.post.kind {
            Kind::Question => "manually reported question",
            Kind::Answer => "manually reported answer",
            _ => "manually reported post",
        };
        let mut outcome = Outcome::default();
        outcome.add_hit(Hit::without_text(reason, Field::Body), Verdict::Suspect);
        self.open_report(db, post, scanned, &outcome)
    }

    /// Overrules the losing side of each conflict that is old enough.
    pub(crate) fn settle_conflicts(&self) -> Result<()> {
        let policy = &self.settings.policy;
        let system = Actor::system();
        let losers = |case: &Case| -> Result<Vec<i64>> {
            let voices = case
                .current()
                .map(|row| Ok((row.kind.parse()?, row.giver_role.parse()?)))
                .collect::<Result<Vec<(FeedbackKind, Role)>>>()?;
            let winner = kind::winner(&voices, policy.conflict_lead)
                .filter(|_| kind::is_conflicted(case.report.marks));
            let has_lost = |kind: FeedbackKind| {
                winner.is_some() && kind.side().is_some() && kind.side() != winner
            };
            Ok(case
                .current()
                .zip(voices)
                .filter(|&(_, (kind, _))| has_lost(kind))
                .map(|(row, _)| row.id)
                .collect())
        };
        for id in self
            .store
            .read(|db| db.conflicted_reports(self.now().plus_days(-policy.conflict_days).0))?
        {
            // A tie stays for good, and should not take a write each time.
            if !self
                .store
                .read(|db| losers(&Case::load(db, &system, id)?))?
                .is_empty()
            {
                self.change_report(&system, |db| {
                    let case = Case::load(db, &system, id)?;
                    let losers = losers(&case)?;
                    let rows =
                        Vec::from_iter(case.current().filter(|row| losers.contains(&row.id)));
                    self.end_feedback(db, &system, &case, &rows, "overruled")
                        .map(|()| id)
                })?;
            }
        }
        Ok(())
    }

    /// `change` gives the id of the report to show.
    fn change_report(
        &self,
        actor: &Actor,
        change: impl FnOnce(&mut Db) -> Result<i64>,
    ) -> Result<Report> {
        let case = self.write_jobs(|db| change(db).and_then(|id| Case::load(db, actor, id)))?;
        self.refresh_standing()?;
        self.show(actor, case)
    }

    pub(super) fn add_feedback(
        &self,
        db: &mut Db,
        actor: &Actor,
        report: i64,
        kind: FeedbackKind,
        comment: Option<&str>,
    ) -> Result<()> {
        let case = Case::load(db, actor, report)?;
        if kind == FeedbackKind::Naa && case.post.post.kind == Kind::Question {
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
        match case.current().find(|row| row.giver == actor.key) {
            Some(own)
                if own.kind == kind.name()
                    && (comment.is_none() || comment == own.comment.as_deref()) =>
            {
                return Ok(());
            }
            Some(own) => db.end_feedback(own.id, "replaced", self.now().0)?,
            None => {}
        }
        db.add_feedback(
            report,
            [&actor.key, &actor.name, actor.role.name()],
            kind.name(),
            comment,
            self.now().0,
        )?;
        recount(db, &case.report)?;
        self.review_flags(db, &case.report)?;
        self.relist_author(db, actor, &case.post, |list| after(kind, list))
    }

    /// Also takes back what these verdicts did to the author, unless one that stays did the same.
    fn end_feedback(
        &self,
        db: &mut Db,
        actor: &Actor,
        case: &Case,
        rows: &[&FeedbackRow],
        because: &str,
    ) -> Result<()> {
        rows.iter()
            .try_for_each(|row| db.end_feedback(row.id, because, self.now().0))?;
        let staying = recount(db, &case.report)?;
        let ended = rows
            .iter()
            .map(|row| row.kind.parse())
            .collect::<Result<Vec<_>>>()?;
        self.relist_author(db, actor, &case.post, |list| {
            let list =
                list.filter(|&list| !ended.iter().any(|&kind| after(kind, None) == Some(list)));
            staying
                .into_iter()
                .fold(list, |list, kind| after(kind, list))
        })
    }

    fn relist_author(
        &self,
        db: &mut Db,
        actor: &Actor,
        post: &PostRow,
        change: impl FnOnce(Option<AuthorList>) -> Option<AuthorList>,
    ) -> Result<()> {
        let listing = post.author_key.map(|key| Listing {
            key,
            site_id: post.site_id,
            author: &post.post.author,
        });
        listing.map_or(Ok(()), |listing| {
            listing.change(db, actor, self.now(), change)
        })
    }
}

/// The list that an author is on after this verdict.
fn after(kind: FeedbackKind, list: Option<AuthorList>) -> Option<AuthorList> {
    match kind {
        FeedbackKind::Tpu => Some(AuthorList::Blacklist),
        FeedbackKind::Fpu => Some(AuthorList::Whitelist),
        FeedbackKind::Fp => list.filter(|&list| list != AuthorList::Blacklist),
        FeedbackKind::Tp | FeedbackKind::Naa | FeedbackKind::Ignore => list,
    }
}

/// Brings a report's marks, and the counts of its reasons and entries, into line with its feedback.
/// Gives the current verdicts.
fn recount(db: &mut Db, before: &ReportRow) -> Result<Vec<FeedbackKind>> {
    let current = db
        .feedback(before.id)?
        .into_iter()
        .filter(|row| row.ended_at.is_none());
    let kinds = current
        .map(|row| row.kind.parse())
        .collect::<Result<Vec<_>>>()?;
    let marks = kind::marks_of(&kinds);
    tallies::update_report(db, before, |report| report.marks = marks)?;
    let old = counts_of(before.marks);
    let new = counts_of(marks);
    let change = Counts {
        reviewed: new.reviewed - old.reviewed,
        tp: new.tp - old.tp,
        fp: new.fp - old.fp,
    };
    if change != Counts::default() {
        let hits = Hits::parse(&before.hits)?;
        hits.reasons()
            .into_iter()
            .try_for_each(|reason| db.change_reason(reason, change))?;
        hits.entries()
            .into_keys()
            .try_for_each(|(key, ..)| db.change_record(key, change, before.created_at))?;
    }
    Ok(kinds)
}
