//! How far each reason can be trusted.
//!
//! A reason's counts are a consequence of reports and verdicts. Its weight is worked out from them and kept in
//! memory, so that a scan never waits for the store.

use std::collections::BTreeMap;
use std::sync::Arc;

use parking_lot::{RwLock, RwLockUpgradableReadGuard};
use serde::Serialize;
use smokejumper_store::Db;
use smokejumper_store::records::{Counts, ReasonRow};
use utoipa::ToSchema;

use crate::events::{Consequence, Event};
use crate::policy::counts_of;
use crate::{Actor, Policy, Result, Role, Store};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
pub struct Reason {
    pub name: String,
    /// From 0 to 100: the share of its reviewed reports that are spam.
    pub weight: i64,
    /// Its reports that are spam, with no verdict against.
    pub tp: i64,
    /// Its reports that someone called not spam.
    pub fp: i64,
    /// Its reports that have any verdict.
    pub reviewed: i64,
    pub reports: i64,
    pub experimental: bool,
}

/// The reasons and their weights.
pub struct Weights {
    pub(crate) store: Arc<Store>,
    pub(crate) policy: Arc<Policy>,
    pub(crate) reasons: RwLock<BTreeMap<String, Reason>>,
}

impl Weights {
    /// Every reason that has made a report, by name.
    pub fn reasons(&self, actor: &Actor) -> Result<Vec<Reason>> {
        actor.require(Role::Reviewer)?;
        self.refresh_weights()?;
        Ok(self.reasons.read().values().cloned().collect())
    }

    /// The share of a reason's reviewed reports that are spam.
    pub(crate) fn reason_rate(&self, reason: &str) -> Option<f64> {
        let reasons = self.reasons.read();
        let reason = reasons.get(reason).filter(|reason| reason.reviewed > 0)?;
        Some(reason.tp as f64 / reason.reviewed as f64)
    }

    pub fn threshold(&self) -> i64 {
        self.policy.threshold
    }

    pub fn weigh(&self, names: impl IntoIterator<Item = impl AsRef<str>>) -> i64 {
        let reasons = self.reasons.read();
        names
            .into_iter()
            .filter_map(|name| reasons.get(name.as_ref()))
            .map(|reason| reason.weight)
            .sum()
    }

    fn refresh_weights(&self) -> Result<()> {
        // Taken before the read, so that an older state never replaces a newer one.
        let reasons = self.reasons.upgradable_read();
        let rows = self.store.read(Db::reasons)?;
        let fresh = rows
            .into_iter()
            .map(|row| (row.name.clone(), self.reason_of(row)))
            .collect();
        *RwLockUpgradableReadGuard::upgrade(reasons) = fresh;
        Ok(())
    }

    fn reason_of(&self, row: ReasonRow) -> Reason {
        Reason {
            weight: self.policy.weight(row.counts, row.is_experimental),
            name: row.name,
            tp: row.counts.tp,
            fp: row.counts.fp,
            reviewed: row.counts.reviewed,
            reports: row.reports,
            experimental: row.is_experimental,
        }
    }
}

impl Consequence for Weights {
    fn apply(&self, db: &mut Db, events: &[Event]) -> Result<()> {
        let mut changes = BTreeMap::new();
        for reported in events.iter().filter_map(Event::reported) {
            for name in &reported.reasons {
                let row = change_to(&mut changes, name);
                row.reports += 1;
                row.is_experimental = reported.experimental.contains(name);
            }
        }
        for change in events.iter().filter_map(Event::judged) {
            let difference = counts_of(change.after.marks) - counts_of(change.before.marks);
            if change.after.is_counted && difference != Counts::default() {
                for name in change.hits()?.reasons() {
                    change_to(&mut changes, name).counts += difference;
                }
            }
        }
        Ok(db.add_to_reasons(&Vec::from_iter(changes.into_values()))?)
    }

    /// A new report alone changes no weight.
    fn follow_up(&self, events: &[Event]) -> Result<()> {
        if events.iter().any(|event| event.judged().is_some()) {
            self.refresh_weights()
        } else {
            Ok(())
        }
    }

    fn resume(&self) -> Result<()> {
        self.refresh_weights()
    }
}

fn change_to<'a>(changes: &'a mut BTreeMap<String, ReasonRow>, name: &str) -> &'a mut ReasonRow {
    changes.entry(name.into()).or_insert_with(|| ReasonRow {
        name: name.into(),
        ..ReasonRow::default()
    })
}
