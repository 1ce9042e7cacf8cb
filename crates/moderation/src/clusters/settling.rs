//! A manager's word on a cluster, and what follows from it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Deserialize;
use smokejumper_store::Db;
use utoipa::ToSchema;

use super::{Cluster, ClusterStatus, Clusters};
use crate::lists::{NewCampaign, Trial};
use crate::{Actor, Error, Paging, Result, Role};

/// Each costs a backtest.
const MOST_ENTRIES_TRIED: usize = 4;

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Confirmation {
    /// The found name, unless told.
    pub name: Option<String>,
    /// A blacklist, and the campaign's own entry in it. Unless told, those that hit its reports are tried.
    pub list: Option<String>,
    pub entry: Option<String>,
}

impl Clusters {
    /// Declares it as a campaign. That takes a blacklist entry which meets the criteria unaided, and most
    /// of whose true positives are in it.
    pub fn confirm_found(
        &self,
        actor: &Actor,
        id: i64,
        confirmation: Confirmation,
    ) -> Result<Cluster> {
        actor.require(Role::Manager)?;
        let found = self.cluster(actor, id)?;
        if found.status == ClusterStatus::Confirmed {
            return Ok(found);
        }
        let entries = match (confirmation.list, confirmation.entry) {
            (Some(list), Some(entry)) => vec![Trial {
                list,
                entry,
                campaign: None,
            }],
            (None, None) => self.blacklist_entries_of_found(actor, id)?,
            _ => return Err(Error::invalid("give both `list` and `entry`, or neither")),
        };
        for trial in entries {
            let backtest = self.lists.backtest(actor, &trial)?;
            let is_own = self
                .lists
                .home_of(&backtest.evidence, Db::cluster_of_report)?
                == Some(id);
            if !is_own || !self.lists.meets_criteria_unaided(&backtest)? {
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
                    self.lists
                        .declare_campaign(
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
            return self.settle_cluster(actor, id, ClusterStatus::Confirmed, Some(campaign));
        }
        Err(Error::refused(
            "criteria",
            "a campaign needs a blacklist entry of its own that meets the criteria without its help",
        ))
    }

    /// It is not offered again, however it grows. It can still be confirmed.
    pub fn reject_found(&self, actor: &Actor, id: i64) -> Result<Cluster> {
        actor.require(Role::Manager)?;
        self.cluster(actor, id)?;
        self.settle_cluster(actor, id, ClusterStatus::Rejected, None)
    }

    fn settle_cluster(
        &self,
        actor: &Actor,
        id: i64,
        status: ClusterStatus,
        campaign: Option<i64>,
    ) -> Result<Cluster> {
        if !self
            .store
            .write(|db| db.settle_cluster(id, status.name(), campaign, &actor.name))?
        {
            return Err(Error::Conflict("it is confirmed already".into()));
        }
        self.cluster(actor, id)
    }

    /// Those that hit its latest reports now, so that an entry added since counts too.
    fn blacklist_entries_of_found(&self, actor: &Actor, id: i64) -> Result<Vec<Trial>> {
        let reports = self.reports_of_found(actor, id, Paging::default())?.items;
        let scanner = self.shelf.scanner();
        let hits = reports
            .iter()
            .flat_map(|report| scanner.scan(&report.post).hits);
        let origins = hits
            .filter(|hit| !hit.experimental)
            .filter_map(|hit| hit.origin);
        let mut counts = BTreeMap::<_, usize>::new();
        for origin in origins {
            *counts.entry((origin.list, origin.entry)).or_default() += 1;
        }
        let mut counts = Vec::from_iter(counts);
        counts.sort_by_key(|(_, count)| Reverse(*count));
        let trial = |((list, entry), _)| Trial {
            list,
            entry,
            campaign: None,
        };
        Ok(counts
            .into_iter()
            .take(MOST_ENTRIES_TRIED)
            .map(trial)
            .collect())
    }
}
