//! Changes the verdicts on any number of reports, in a fixed number of statements.
//!
//! The reports and their feedback are read once, changed in memory, and written together. A report's marks
//! are worked out anew from the verdicts that stand, so they cannot drift from them.

use std::collections::{BTreeMap, BTreeSet};

use smokejumper_store::Db;
use smokejumper_store::feedback::FeedbackRow;
use smokejumper_store::reports::ReportRow;

use crate::events::{Change, Event, Judged};
use crate::feedback::marks_of;
use crate::reports::FeedbackKind;
use crate::{Actor, Error, Result, Time};

/// Stands for the id of a verdict that is not stored yet.
const UNSTORED: i64 = 0;

struct Item {
    report: ReportRow,
    /// Oldest first, ended ones too.
    feedback: Vec<FeedbackRow>,
    is_changed: bool,
    given: Option<FeedbackKind>,
}

pub(crate) struct Docket<'a> {
    actor: &'a Actor,
    now: Time,
    items: BTreeMap<i64, Item>,
    /// The stored verdicts that have ended since they were read.
    ended: BTreeSet<i64>,
}

impl<'a> Docket<'a> {
    /// Reports that are another site's are as good as missing.
    pub(crate) fn open(
        db: &mut Db,
        actor: &'a Actor,
        reports: impl IntoIterator<Item = i64>,
        now: Time,
    ) -> Result<Self> {
        let reports = db
            .reports(reports)?
            .into_iter()
            .filter(|(_, report)| actor.can_reach(report.site_id));
        let item = |report| Item {
            report,
            feedback: Vec::new(),
            is_changed: false,
            given: None,
        };
        let mut items = BTreeMap::from_iter(reports.map(|(id, report)| (id, item(report))));
        for row in db.feedback_of_all(&Vec::from_iter(items.keys().copied()))? {
            if let Some(item) = items.get_mut(&row.report_id) {
                item.feedback.push(row);
            }
        }
        Ok(Self {
            actor,
            now,
            items,
            ended: BTreeSet::new(),
        })
    }

    /// Oldest first, ended ones too.
    pub(crate) fn feedback(&self, report: i64) -> Result<&[FeedbackRow]> {
        Ok(&self
            .items
            .get(&report)
            .ok_or_else(|| missing(report))?
            .feedback)
    }

    /// Replaces any earlier verdict of the actor's. The same again changes nothing.
    pub(crate) fn give(
        &mut self,
        report: i64,
        kind: FeedbackKind,
        comment: Option<&str>,
    ) -> Result<()> {
        let actor = self.actor;
        let is_own = |row: &FeedbackRow| row.ended_at.is_none() && row.giver == actor.key;
        let is_same = |row: &FeedbackRow| {
            row.kind == kind.name() && (comment.is_none() || comment == row.comment.as_deref())
        };
        if self
            .feedback(report)?
            .iter()
            .any(|row| is_own(row) && is_same(row))
        {
            return Ok(());
        }
        self.end(report, is_own, "replaced")?;
        let item = self.items.get_mut(&report).ok_or_else(|| missing(report))?;
        item.is_changed = true;
        item.given = Some(kind);
        item.feedback.push(FeedbackRow {
            id: UNSTORED,
            report_id: report,
            giver: actor.key.clone(),
            giver_name: actor.name.clone(),
            giver_role: actor.role.name().into(),
            kind: kind.name().into(),
            comment: comment.map(String::from),
            created_at: self.now.0,
            ..FeedbackRow::default()
        });
        Ok(())
    }

    /// Ends those of the report's current verdicts that are chosen.
    pub(crate) fn end(
        &mut self,
        report: i64,
        is_chosen: impl Fn(&FeedbackRow) -> bool,
        because: &str,
    ) -> Result<()> {
        let item = self.items.get_mut(&report).ok_or_else(|| missing(report))?;
        for row in item
            .feedback
            .iter_mut()
            .filter(|row| row.ended_at.is_none() && is_chosen(row))
        {
            row.ended_at = Some(self.now.0);
            row.ended_because = Some(because.into());
            item.is_changed = true;
            self.ended.insert(row.id);
        }
        Ok(())
    }

    pub(crate) fn close(self, db: &mut Db, events: &mut Vec<Event>) -> Result<()> {
        let mut changes = Vec::new();
        let mut ended = Vec::new();
        let mut added = Vec::new();
        for Item {
            report,
            feedback,
            given,
            ..
        } in self.items.into_values().filter(|item| item.is_changed)
        {
            let current = feedback.iter().filter(|row| row.ended_at.is_none());
            let kinds = current
                .map(|row| row.kind.parse())
                .collect::<Result<Vec<_>>>()?;
            let after = ReportRow {
                marks: marks_of(&kinds),
                ..report.clone()
            };
            changes.push(Judged {
                change: Change::new(report, after),
                by: self.actor.name.clone(),
                given,
                is_sites_own: self.actor.site.is_some(),
            });
            for row in feedback {
                if row.id == UNSTORED {
                    added.push(row);
                } else if self.ended.contains(&row.id) {
                    ended.push(row);
                }
            }
        }
        // In this order, since a giver has only one current verdict on a report.
        db.end_feedback(&ended)?;
        db.add_feedback(&added)?;
        db.update_reports(&Vec::from_iter(
            changes.iter().map(|judged| &judged.change.after),
        ))?;
        events.extend(changes.into_iter().map(Event::Judged));
        Ok(())
    }
}

fn missing(report: i64) -> Error {
    Error::not_found(format_args!("report {report}"))
}
