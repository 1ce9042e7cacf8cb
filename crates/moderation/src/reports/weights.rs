//! The weights of reasons, kept in memory beside the user lists.

use std::collections::{BTreeMap, HashMap};

use parking_lot::RwLockUpgradableReadGuard;
use serde::Serialize;
use utoipa::ToSchema;

use super::AuthorList;
use crate::hash::Hash;
use crate::{Actor, Result, Role, Service};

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

#[derive(Default)]
pub(super) struct Standing {
    reasons: BTreeMap<String, Reason>,
    pub(super) authors: HashMap<Hash, AuthorList>,
    last_author_change: i64,
}

impl Service {
    /// Every reason that has made a report, by name.
    pub fn reasons(&self, actor: &Actor) -> Result<Vec<Reason>> {
        actor.require(Role::Reviewer)?;
        self.refresh_standing()?;
        Ok(self
            .reports
            .standing
            .read()
            .reasons
            .values()
            .cloned()
            .collect())
    }

    /// The share of a reason's reviewed reports that are spam.
    pub(crate) fn reason_rate(&self, reason: &str) -> Option<f64> {
        let standing = self.reports.standing.read();
        standing
            .reasons
            .get(reason)
            .filter(|reason| reason.reviewed > 0)
            .map(|reason| reason.tp as f64 / reason.reviewed as f64)
    }

    pub fn threshold(&self) -> i64 {
        self.settings.policy.threshold
    }

    pub fn weigh(&self, reasons: impl IntoIterator<Item = impl AsRef<str>>) -> i64 {
        let standing = self.reports.standing.read();
        reasons
            .into_iter()
            .filter_map(|name| standing.reasons.get(name.as_ref()))
            .map(|reason| reason.weight)
            .sum()
    }

    pub(crate) fn refresh_standing(&self) -> Result<()> {
        // Taken before the read, so that an older state never replaces a newer one.
        let standing = self.reports.standing.upgradable_read();
        let (reasons, authors) = self.store.read(|db| {
            Result::<_>::Ok((
                db.reasons()?,
                db.authors_changed_after(standing.last_author_change)?,
            ))
        })?;
        let mut standing = RwLockUpgradableReadGuard::upgrade(standing);
        for row in reasons {
            let counts = row.counts;
            let experimental = row.is_experimental;
            let weight = self.settings.policy.weight(counts, experimental);
            let reason = Reason {
                name: row.name.clone(),
                weight,
                tp: counts.tp,
                fp: counts.fp,
                reviewed: counts.reviewed,
                reports: row.reports,
                experimental,
            };
            standing.reasons.insert(row.name, reason);
        }
        for author in authors {
            standing.last_author_change = author.id;
            match AuthorList::named(author.list.as_deref()) {
                Some(list) => standing.authors.insert(author.key, list),
                None => standing.authors.remove(&author.key),
            };
        }
        Ok(())
    }
}
