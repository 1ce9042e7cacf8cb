//! One spammer's series, whose entries need fewer true positives.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use smokejumper_store::Db;
use smokejumper_store::lists::CampaignRow;
use utoipa::ToSchema;

use super::draft::Cause;
use super::{ListedEntry, Lists, Trial, from_json, said, to_json};
use crate::criteria::Criteria;
use crate::evidence::Evidence;
use crate::{Actor, Error, Page, Paging, Result, Role, Time};

/// An entry is placed by so many of its true positives. One with more needs no campaign.
const MOST_CATCHES: usize = 500;
const LONGEST_NAME: usize = 200;

#[derive(Clone, Debug, Deserialize, ToSchema)]
pub struct NewCampaign {
    pub name: String,
    /// What shows that this is one spammer's work.
    pub evidence: String,
    /// A blacklist, and an entry of it that meets the criteria without a campaign's help.
    pub list: String,
    pub entry: String,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Campaign {
    pub id: i64,
    pub name: String,
    pub evidence: String,
    /// The entry that founded it, and the criteria that it met.
    pub list: String,
    pub entry: String,
    pub criteria: Criteria,
    pub declared_by: String,
    pub declared_at: Time,
    /// Its live entries.
    pub entries: Vec<ListedEntry>,
}

impl Lists {
    pub fn declare_campaign(&self, actor: &Actor, new: &NewCampaign) -> Result<Campaign> {
        actor.require(Role::Manager)?;
        let name = said(Some(&new.name)).filter(|name| name.len() <= LONGEST_NAME);
        let (Some(name), Some(evidence)) = (name, super::checked_reason(Some(&new.evidence))?)
        else {
            return Err(Error::invalid(format_args!(
                "a campaign needs evidence, and a name of at most {LONGEST_NAME} bytes"
            )));
        };
        let backtest = self.backtest(
            actor,
            &Trial {
                list: new.list.clone(),
                entry: new.entry.clone(),
                campaign: None,
            },
        )?;
        if !self.meets_criteria_unaided(&backtest)? {
            return Err(Error::refused(
                "criteria",
                "a campaign needs a blacklist entry that meets the criteria without its help",
            ));
        }
        let id = self.edit_lists(
            Cause::new(actor, Some(format!("founds the campaign {name}"))),
            |draft| {
                let list = draft
                    .shelf
                    .find(&backtest.list)
                    .filter(|list| list.find(&backtest.entry).is_some())
                    .cloned();
                let list = list.ok_or_else(|| {
                    Error::not_found(format_args!(
                        "entry `{}` in {}; add it first",
                        backtest.entry, backtest.list
                    ))
                })?;
                let row = CampaignRow {
                    id: 0,
                    name: name.clone(),
                    evidence,
                    list: backtest.list.clone(),
                    entry: backtest.entry.clone(),
                    criteria: to_json(&backtest.criteria)?,
                    declared_by: actor.name.clone(),
                    declared_at: draft.now.0,
                };
                let id = draft
                    .db
                    .add_campaign(&row)?
                    .ok_or_else(|| Error::Conflict(format!("there is a campaign named {name}")))?;
                draft.annotate(&list, &row.entry, |note| note.campaign = Some(id))?;
                Ok(id)
            },
        )?;
        self.campaign(actor, id)
    }

    pub fn campaign(&self, actor: &Actor, id: i64) -> Result<Campaign> {
        actor.require(Role::Reviewer)?;
        self.show_campaign(
            self.store
                .read(|db| db.campaign(id))?
                .ok_or_else(|| Error::not_found(format_args!("campaign {id}")))?,
        )
    }

    pub fn campaigns(&self, actor: &Actor, paging: Paging) -> Result<Page<Campaign>> {
        actor.require(Role::Reviewer)?;
        let rows = self
            .store
            .read(|db| db.campaigns(paging.cursor.unwrap_or(0), paging.limit() + 1))?;
        let campaigns = rows
            .into_iter()
            .map(|row| self.show_campaign(row))
            .collect::<Result<_>>()?;
        Ok(Page::of(campaigns, paging, |campaign| campaign.id))
    }

    /// The confirmed campaign that most of an entry's true positives are in.
    pub(super) fn campaign_of(&self, evidence: &Evidence) -> Result<Option<i64>> {
        self.home_of(evidence, Db::confirmed_cluster_of_report)
    }

    /// Where more than half of an entry's true positives are, by `home_of_report`.
    pub(crate) fn home_of(
        &self,
        evidence: &Evidence,
        home_of_report: fn(&mut Db, i64) -> smokejumper_store::Result<Option<i64>>,
    ) -> Result<Option<i64>> {
        let catches = &evidence.true_positives[..evidence.true_positives.len().min(MOST_CATCHES)];
        let mut counts = HashMap::<i64, usize>::new();
        self.store.read(|db| {
            for catch in catches {
                if let Some(home) = home_of_report(db, catch.report)? {
                    *counts.entry(home).or_default() += 1;
                }
            }
            Ok(counts
                .into_iter()
                .find(|(_, count)| 2 * count > catches.len())
                .map(|(home, _)| home))
        })
    }

    fn show_campaign(&self, row: CampaignRow) -> Result<Campaign> {
        let live = self.shelf.live();
        let notes = self.store.read(|db| db.entry_notes_of_campaign(row.id))?;
        let entries = notes.iter().filter_map(|note| {
            let list = live.shelf.0.get(&note.key)?;
            Some((&**list, list.find(&note.entry)?))
        });
        Ok(Campaign {
            id: row.id,
            name: row.name,
            evidence: row.evidence,
            list: row.list,
            entry: row.entry,
            criteria: from_json(&row.criteria)?,
            declared_by: row.declared_by,
            declared_at: Time(row.declared_at),
            entries: self.describe(entries)?,
        })
    }
}
