//! A manager's word on a found campaign, and what follows from it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Deserialize;
use smokejumper_store::Db;
use utoipa::ToSchema;

use super::{FoundCampaign, FoundStatus};
use crate::evidence::Evidence;
use crate::lists::{NewCampaign, Trial};
use crate::{Actor, Error, Paging, Result, Role, Service};

/// Each costs a backtest.
const MOST_ENTRIES_TRIED: usize = 4;
/// An entry is placed by so many of its true positives. One with more needs no campaign.
const MOST_CATCHES: usize = 500;

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Confirmation {
    /// The found name, unless told.
    pub name: Option<String>,
    /// A blacklist, and the campaign's own entry in it. Unless told, those that hit its reports are tried.
    pub list: Option<String>,
    pub entry: Option<String>,
}

impl Service {
    /// Declares it as a campaign. That takes a blacklist entry which meets the criteria unaided, and most
    /// of whose true positives are in it.
    pub fn confirm_found(
        &self,
        actor: &Actor,
        id: i64,
        confirmation: Confirmation,
    ) -> Result<FoundCampaign> {
        actor.require(Role::Manager)?;
        let found = self.found_campaign(actor, id)?;
        if found.status == FoundStatus::Confirmed {
            return Ok(found);
        }
        let entries = match (confirmation.list, confirmation.entry) {
            (Some(list), Some(entry)) => vec![(list, entry)],
            (None, None) => self.blacklist_entries_of_found(actor, id)?,
            _ => return Err(Error::invalid("give both `list` and `entry`, or neither")),
        };
        for (list, entry) in entries {
            let backtest = self.backtest(
                actor,
                &Trial {
                    list,
                    entry,
                    campaign: None,
                },
            )?;
            let is_own =
                self.home_of(&backtest.evidence, Db::found_campaign_of_report)? == Some(id);
            if !is_own || !self.meets_criteria_unaided(&backtest)? {
                continue;
            }
            let name = confirmation.name.unwrap_or(found.name);
            let list = backtest.list;
            let entry = backtest.entry;
            let campaign = match self
                .store
                .read(|db| db.campaign_founded_on(&list, &entry))?
            {
                Some(declared) => declared,
                None => {
                    let evidence = format!("The ties of found campaign {id}");
                    self.declare_campaign(
                        actor,
                        &NewCampaign {
                            name,
                            evidence,
                            list,
                            entry,
                        },
                    )?
                    .id
                }
            };
            return self.settle_found(actor, id, FoundStatus::Confirmed, Some(campaign));
        }
        Err(Error::refused(
            "criteria",
            "a campaign needs a blacklist entry of its own that meets the criteria without its help",
        ))
    }

    /// It is not offered again, however it grows. It can still be confirmed.
    pub fn reject_found(&self, actor: &Actor, id: i64) -> Result<FoundCampaign> {
        actor.require(Role::Manager)?;
        self.found_campaign(actor, id)?;
        self.settle_found(actor, id, FoundStatus::Rejected, None)
    }

    /// The confirmed campaign that most of an entry's true positives are in.
    pub(crate) fn campaign_of(&self, evidence: &Evidence) -> Result<Option<i64>> {
        self.home_of(evidence, Db::confirmed_campaign_of_report)
    }

    fn settle_found(
        &self,
        actor: &Actor,
        id: i64,
        status: FoundStatus,
        campaign: Option<i64>,
    ) -> Result<FoundCampaign> {
        if !self
            .store
            .write(|db| db.settle_found(id, status.name(), campaign, &actor.name))?
        {
            return Err(Error::Conflict("it is confirmed already".into()));
        }
        self.found_campaign(actor, id)
    }

    fn home_of(
        &self,
        evidence: &Evidence,
        home_of_report: fn(&mut Db, i64) -> smokejumper_store::Result<Option<i64>>,
    ) -> Result<Option<i64>> {
        let catches = &evidence.true_positives[..evidence.true_positives.len().min(MOST_CATCHES)];
        let homes: smokejumper_store::Result<Vec<_>> = self.store.read(|db| {
            catches
                .iter()
                .map(|catch| home_of_report(db, catch.report))
                .collect()
        });
        let most = by_frequency(homes?.into_iter().flatten())
            .into_iter()
            .next();
        Ok(most
            .filter(|(_, count)| 2 * count > catches.len())
            .map(|(home, _)| home))
    }

    /// Those that hit its latest reports now, so that an entry added since counts too.
    fn blacklist_entries_of_found(&self, actor: &Actor, id: i64) -> Result<Vec<(String, String)>> {
        let reports = self.reports_of_found(actor, id, Paging::default())?.items;
        let scanner = self.scanner();
        let hits = reports
            .iter()
            .flat_map(|report| scanner.scan(&report.post).hits);
        let origins = hits
            .filter(|hit| !hit.experimental)
            .filter_map(|hit| hit.origin);
        let entries = by_frequency(origins.map(|origin| (origin.list, origin.entry)));
        Ok(entries
            .into_iter()
            .take(MOST_ENTRIES_TRIED)
            .map(|(entry, _)| entry)
            .collect())
    }
}

fn by_frequency<T: Ord>(items: impl Iterator<Item = T>) -> Vec<(T, usize)> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|(_, count)| Reverse(*count));
    counts
}
