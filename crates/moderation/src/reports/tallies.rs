//! The counts behind the graphs, which change in the transaction that changes a report.

use serde::{Deserialize, Serialize};
use smokejumper_store::Db;
use smokejumper_store::reports::ReportRow;
use smokejumper_store::tallies::Tally;
use utoipa::ToSchema;

use super::hits::Hits;
use crate::policy::counts_of;
use crate::{Actor, DAY, Result, Role, Service};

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

/// Adds a report to its groups or, with a `sign` of -1, takes it out.
pub(super) fn count(db: &mut Db, report: &ReportRow, sign: i64) -> Result<()> {
    let counts = counts_of(report.marks);
    let day = report.created_at.div_euclid(DAY);
    let autoflagged = sign * i64::from(report.autoflags > 0);
    let tally = Tally {
        reports: sign,
        tp: sign * counts.tp,
        fp: sign * counts.fp,
        autoflagged,
        seconds: 0,
    };
    for (grouping, bucket) in [
        (Grouping::Day, day),
        (Grouping::Hour, report.created_at.rem_euclid(DAY) / HOUR),
        (Grouping::Site, report.site_id),
        (
            Grouping::Weight,
            report.first_weight / WEIGHT_STEP * WEIGHT_STEP,
        ),
    ] {
        db.add_to_tally(grouping.subject(), bucket, tally)?;
    }
    for reason in Hits::parse(&report.hits)?.reasons() {
        db.add_to_tally(&subject_of_reason(reason), day, tally)?;
    }
    if let Some(seconds @ 0..=HOUR) = report
        .deleted_at
        .map(|at| at - report.created_at)
        .filter(|_| counts.tp > 0)
    {
        db.add_to_tally(
            Grouping::Deletion.subject(),
            report.flags,
            Tally {
                seconds: sign * seconds,
                ..tally
            },
        )?;
    }
    Ok(())
}

/// The only way in which a stored report changes, so that the counts cannot drift.
pub(crate) fn update_report(
    db: &mut Db,
    before: &ReportRow,
    change: impl FnOnce(&mut ReportRow),
) -> Result<()> {
    let mut after = before.clone();
    change(&mut after);
    db.update_report(&after)?;
    count(db, before, -1)?;
    count(db, &after, 1)
}

impl Service {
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
            (self.now().0 / DAY + 1).saturating_sub(days)
        });
        let group = |(
            bucket,
            Tally {
                reports,
                tp,
                fp,
                autoflagged,
                seconds,
            },
        )| Group {
            bucket,
            reports,
            tp,
            fp,
            autoflagged,
            seconds,
        };
        Ok(self
            .store
            .read(|db| db.tallies(subject, from))?
            .into_iter()
            .map(group)
            .collect())
    }
}
