//! The users who lend their flags, and on what terms.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use serde::Serialize;
use smokejumper_store::Db;
use utoipa::ToSchema;

use super::{Flags, Terms};
use crate::floor::{Limits, Past, has_site};
use crate::json::{from_json, to_json};
use crate::{Actor, Error, Result, Role};

const FLAGS_A_DAY: RangeInclusive<i64> = 1..=1000;

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Volunteer {
    #[serde(skip)]
    pub(super) user: i64,
    pub name: String,
    pub terms: Terms,
    /// Set once the terms have fallen under the floor. They then flag nothing until they are set again.
    pub suspended_because: Option<String>,
}

pub(super) fn all(db: &mut Db) -> Result<Vec<Volunteer>> {
    let volunteers = db.volunteers()?.into_iter().map(|row| {
        let terms = from_json(&row.terms)?;
        Ok(Volunteer {
            user: row.user_id,
            name: row.name,
            terms,
            suspended_because: row.suspended_because,
        })
    });
    volunteers.collect()
}

impl Flags {
    pub fn flagging_limits(&self) -> &Limits {
        &self.policy.flagging
    }

    pub fn is_any_account_lent(&self) -> Result<bool> {
        Ok(self.store.read(Db::has_flag_credentials)?)
    }

    pub fn volunteers(&self, actor: &Actor) -> Result<Vec<Volunteer>> {
        actor.require(Role::Admin)?;
        self.store.read(all)
    }

    /// `None` unless the actor has opted in.
    pub fn own_terms(&self, actor: &Actor) -> Result<Option<Volunteer>> {
        actor.require(Role::Reviewer)?;
        Ok(self
            .store
            .read(all)?
            .into_iter()
            .find(|volunteer| Some(volunteer.user) == actor.user()))
    }

    pub fn past_of_terms(&self, actor: &Actor, terms: Terms) -> Result<Past> {
        actor.require(Role::Reviewer)?;
        let terms = Terms {
            sites: self.sites.known_hosts(&terms.sites)?,
            ..terms
        };
        self.store.read(|db| self.past(db, &terms))
    }

    /// Opts in, or changes the terms.
    pub fn volunteer(&self, actor: &Actor, terms: Terms) -> Result<Volunteer> {
        let user = actor.require_user()?;
        let terms = Terms {
            sites: self.sites.known_hosts(&terms.sites)?,
            ..terms
        };
        if !FLAGS_A_DAY.contains(&terms.flags_a_day) {
            return Err(Error::invalid("`flags_a_day` is from 1 to 1,000"));
        }
        if terms.automatic
            && let Some(objection) = self
                .flagging_limits()
                .objection_to_terms(self.store.read(|db| self.past(db, &terms))?)
        {
            return Err(Error::refused("under_floor", objection));
        }
        let json = to_json(&terms)?;
        self.store.write(|db| db.put_volunteer(user, &json, None))?;
        Ok(Volunteer {
            user,
            name: actor.name.clone(),
            terms,
            suspended_because: None,
        })
    }

    pub fn stop_volunteering(&self, actor: &Actor) -> Result<()> {
        let user = actor.require_user()?;
        Ok(self.store.write(|db| db.delete_volunteer(user))?)
    }

    fn past(&self, db: &mut Db, terms: &Terms) -> Result<Past> {
        Ok(self.pasts(db, std::slice::from_ref(terms))?.remove(0))
    }

    /// What each of the terms would have flagged. The past is read once, for the loosest of them all.
    pub(super) fn pasts(&self, db: &mut Db, all_terms: &[Terms]) -> Result<Vec<Past>> {
        let least_weight = all_terms.iter().map(|terms| terms.min_weight).min();
        let most_reputation = all_terms.iter().map(|terms| terms.max_reputation).max();
        let least_reasons = all_terms.iter().map(|terms| terms.min_reasons).min();
        let (Some(weight), Some(reputation), Some(reasons)) =
            (least_weight, most_reputation, least_reasons)
        else {
            return Ok(Vec::new());
        };
        let mut pasts = vec![Past::default(); all_terms.len()];
        let mut hosts = HashMap::new();
        for row in db.past_of_terms(weight, reputation, reasons)? {
            let host = hosts
                .entry(row.site_id)
                .or_insert_with(|| self.sites.host_of_site(row.site_id));
            for (past, terms) in pasts.iter_mut().zip(all_terms) {
                if row.first_weight >= terms.min_weight
                    && row.reputation <= terms.max_reputation
                    && row.reason_count >= terms.min_reasons
                    && has_site(&terms.sites, host)
                {
                    past.reports += row.reports;
                    past.tp += row.tp;
                    past.wrong += row.wrong;
                }
            }
        }
        Ok(pasts)
    }
}
