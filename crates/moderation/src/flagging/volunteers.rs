//! The users who lend their flags, and on what terms.

use std::ops::RangeInclusive;

use serde::Serialize;
use smokejumper_store::Db;
use utoipa::ToSchema;

use super::rules::has_site;
use super::{Limits, Past, Terms};
use crate::json::{from_json, to_json};
use crate::{Actor, Error, Result, Role, Service};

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

impl Service {
    pub fn flagging_limits(&self) -> &Limits {
        &self.settings.policy.flagging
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
            sites: self.known_hosts(&terms.sites)?,
            ..terms
        };
        self.store.read(|db| self.past(db, &terms))
    }

    /// Opts in, or changes the terms.
    pub fn volunteer(&self, actor: &Actor, terms: Terms) -> Result<Volunteer> {
        let user = actor.require_user()?;
        let terms = Terms {
            sites: self.known_hosts(&terms.sites)?,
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

    pub(super) fn known_hosts(&self, sites: &[String]) -> Result<Vec<String>> {
        sites
            .iter()
            .map(|site| Ok(self.site_called(site)?.host))
            .collect()
    }

    fn past(&self, db: &mut Db, terms: &Terms) -> Result<Past> {
        let sites = db
            .past_of_terms(terms.min_weight, terms.max_reputation, terms.min_reasons)?
            .into_iter();
        let own = sites.filter(|row| has_site(&terms.sites, &self.host_of_site(row.site_id)));
        Ok(own.fold(Past::default(), |sum, row| Past {
            reports: sum.reports + row.reports,
            tp: sum.tp + row.tp,
            wrong: sum.wrong + row.wrong,
        }))
    }

    /// Suspends those of the chosen terms that are under the floor, and says so.
    pub(crate) fn recheck_terms(
        &self,
        db: &mut Db,
        is_chosen: impl Fn(&Terms) -> bool,
    ) -> Result<()> {
        let mut waiting = all(db)?;
        waiting.retain(|one| {
            one.terms.automatic && one.suspended_because.is_none() && is_chosen(&one.terms)
        });
        // Most volunteers share their terms, and each check reads the whole past.
        while let Some(terms) = waiting.first().map(|first| first.terms.clone()) {
            let alike = Vec::from_iter(waiting.extract_if(.., |other| other.terms == terms));
            let Some(cause) = self
                .flagging_limits()
                .cause_to_suspend(self.past(db, &terms)?)
            else {
                continue;
            };
            let json = to_json(&terms)?;
            alike
                .iter()
                .try_for_each(|one| db.put_volunteer(one.user, &json, Some(&cause)))?;
            let names = Vec::from_iter(alike.into_iter().map(|one| one.name)).join(", ");
            self.announce(
                db,
                format!("The flagging condition of {names} is suspended: {cause}."),
            )?;
        }
        Ok(())
    }
}
