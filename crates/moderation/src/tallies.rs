//! The counts behind the graphs.
//!
//! A report is in one group of each kind, such as its day and its site. When it changes, it is taken out of
//! its groups as it was, and put in as it is.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smokejumper_store::Db;
use smokejumper_store::reports::ReportRow;
use smokejumper_store::tallies::TallyRow;
use utoipa::ToSchema;

use crate::events::{Change, Consequence, Event, Judged};
use crate::hits::Hits;
use crate::policy::counts_of;
use crate::{Actor, Clock, DAY, Result, Role, Store};

const HOUR: i64 = 3600;
const WEIGHT_STEP: i64 = 10;

/// How reports are grouped. Days and hours are those of UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Grouping {
    /// The bucket is the number of days since 1970.
    Day,
    Hour,
    /// The bucket is the site's id.
    Site,
    /// By the weight that they had when they were made, in steps of ten.
    Weight,
    /// Spam that was deleted within an hour of its report, by the number of flags that were cast from here.
    Deletion,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, ToSchema)]
pub struct Group {
    pub bucket: i64,
    pub reports: i64,
    pub tp: i64,
    pub fp: i64,
    pub autoflagged: i64,
    /// For `deletion`: the time from report to deletion, added up.
    pub seconds: i64,
}

impl Grouping {
    fn subject(self) -> &'static str {
        ["day", "hour", "site", "weight", "deletion"][self as usize]
    }
}

fn subject_of_reason(reason: &str) -> String {
    format!("reason:{}", reason.to_lowercase())
}

/// What is to be added to tallies, by subject and bucket.
#[derive(Default)]
struct Changes(BTreeMap<(String, i64), TallyRow>);

impl Changes {
    fn replace(&mut self, change: &Change) -> Result<()> {
        let hits = change.hits()?;
        self.count(&change.before, hits, -1);
        self.count(&change.after, hits, 1);
        Ok(())
    }

    /// Adds a report to its groups or, with a `sign` of -1, takes it out.
    fn count(&mut self, report: &ReportRow, hits: &Hits, sign: i64) {
        let counts = counts_of(report.marks);
        let mut add = |subject: &str, bucket: i64, seconds: i64| {
            let row = self.0.entry((subject.into(), bucket)).or_default();
            row.reports += sign;
            row.tp += sign * counts.tp;
            row.fp += sign * counts.fp;
            row.autoflagged += sign * i64::from(report.autoflags > 0);
            row.seconds += sign * seconds;
        };
        let day = report.created_at.div_euclid(DAY);
        add(Grouping::Day.subject(), day, 0);
        add(
            Grouping::Hour.subject(),
            report.created_at.rem_euclid(DAY) / HOUR,
            0,
        );
        add(Grouping::Site.subject(), report.site_id, 0);
        add(
            Grouping::Weight.subject(),
            report.first_weight / WEIGHT_STEP * WEIGHT_STEP,
            0,
        );
        for reason in hits.reasons() {
            add(&subject_of_reason(reason), day, 0);
        }
        let lifetime = report.deleted_at.map(|at| at - report.created_at);
        if let Some(seconds @ 0..=HOUR) = lifetime.filter(|_| counts.tp > 0) {
            add(Grouping::Deletion.subject(), report.flags, seconds);
        }
    }

    fn save(self, db: &mut Db) -> Result<()> {
        let changed = self
            .0
            .into_iter()
            .filter(|(_, row)| *row != TallyRow::default());
        let rows = Vec::from_iter(changed.map(|((subject, bucket), row)| TallyRow {
            subject,
            bucket,
            ..row
        }));
        Ok(db.add_to_tallies(&rows)?)
    }
}

/// For a report that a consequence changes itself, and so without an event.
pub(crate) fn recount(db: &mut Db, change: &Change) -> Result<()> {
    let mut changes = Changes::default();
    changes.replace(change)?;
    changes.save(db)
}

/// The groups of reports that graphs show.
pub struct Tallies {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
}

impl Consequence for Tallies {
    fn apply(&self, db: &mut Db, events: &[Event]) -> Result<()> {
        let mut changes = Changes::default();
        for event in events {
            match event {
                Event::Reported(reported) => changes.count(&reported.report, reported.hits()?, 1),
                Event::Judged(Judged { change, .. }) | Event::DeletionChanged(change) => {
                    changes.replace(change)?
                }
                _ => {}
            }
        }
        changes.save(db)
    }
}

impl Tallies {
    /// The groups that have any report, in order. `days` limits only a grouping by day.
    pub fn groups(&self, actor: &Actor, grouping: Grouping, days: i64) -> Result<Vec<Group>> {
        self.read_groups(
            actor,
            grouping.subject(),
            (grouping == Grouping::Day).then_some(days),
        )
    }

    pub fn days_of_reason(&self, actor: &Actor, reason: &str, days: i64) -> Result<Vec<Group>> {
        self.read_groups(actor, &subject_of_reason(reason), Some(days))
    }

    fn read_groups(&self, actor: &Actor, subject: &str, days: Option<i64>) -> Result<Vec<Group>> {
        actor.require(Role::Reviewer)?;
        let from = days.map_or(i64::MIN, |days| {
            (self.clock.now().0 / DAY + 1).saturating_sub(days)
        });
        let group = |row: TallyRow| Group {
            bucket: row.bucket,
            reports: row.reports,
            tp: row.tp,
            fp: row.fp,
            autoflagged: row.autoflagged,
            seconds: row.seconds,
        };
        Ok(self
            .store
            .read(|db| db.tallies(subject, from))?
            .into_iter()
            .map(group)
            .collect())
    }
}
