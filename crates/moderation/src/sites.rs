//! The sites that posts come from.

use std::collections::HashMap;
use std::sync::Arc;

use parking_lot::RwLock;
use serde::{Deserialize, Serialize};
use smokejumper_learn::Aim;
use smokejumper_post::Address;
use smokejumper_store::Db;
use smokejumper_store::models::SHARED;
use smokejumper_store::sites::{self as rows, SiteRow};
use utoipa::ToSchema;

use crate::json::named;
use crate::mandate::{Mandate, SiteMode};
use crate::{Actor, Clock, Error, Page, Paging, Result, Role, Store, Time};

/// The site of a post that names none.
pub(crate) const DEFAULT_HOST: &str = "default";
const LONGEST_HOST: usize = 255;
const MILLIONTHS_IN_PERCENT: f64 = 10_000.0;

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Site {
    pub id: i64,
    pub host: String,
    #[serde(flatten)]
    pub verdicts: Verdicts,
    pub model: ModelSettings,
    pub acting: Mandate,
    /// Why it has fallen back to holding what it would remove. Setting its mode again ends that.
    pub holds_only_because: Option<String>,
    pub created_at: Time,
    #[serde(skip)]
    pub is_removed: bool,
}

/// How a site turns weights into verdicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Verdicts {
    /// The weight that makes a post spam. Null follows the configuration.
    pub threshold: Option<i64>,
    /// If true, a blacklist's hit alone makes a post only suspect.
    pub by_weight_alone: bool,
    /// An author with so many good posts, who has been known for a week and has sent no spam, is spared the
    /// watchlists, the detections and the model. Null spares nobody.
    pub spare_after: Option<i64>,
}

/// What a site lets its model do.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ModelSettings {
    pub mode: ModelMode,
    /// The percentage of ordinary posts that may resemble spam, from 0.01 to 20. Null is 1.
    pub aim_percent: Option<f64>,
}

/// The worst verdict that the model may give. With `off` it judges no post.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum ModelMode {
    Off,
    Suspect,
    Spam,
}

impl ModelMode {
    pub fn name(self) -> &'static str {
        ["off", "suspect", "spam"][self as usize]
    }
}

impl From<SiteRow> for Site {
    fn from(row: SiteRow) -> Self {
        Self {
            id: row.id,
            host: row.host,
            verdicts: Verdicts {
                threshold: row.threshold,
                by_weight_alone: row.by_weight_alone,
                spare_after: row.spare_after,
            },
            model: ModelSettings {
                mode: named(&row.model_mode).unwrap_or(ModelMode::Suspect),
                aim_percent: row
                    .model_aim
                    .map(|millionths| millionths as f64 / MILLIONTHS_IN_PERCENT),
            },
            acting: Mandate {
                mode: named(&row.mode).unwrap_or(SiteMode::Watch),
                allows_final_removal: row.allows_final_removal,
                stops_authors: row.stops_authors,
                clears_authors: row.clears_authors,
            },
            is_removed: row.is_removed,
            holds_only_because: row.holds_only_because,
            created_at: Time(row.created_at),
        }
    }
}

/// Every site, also in memory, so that no post waits for the store to name its own.
pub struct Sites {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) by_host: RwLock<HashMap<String, Site>>,
}

/// People write a site as its host or as its URL, in any case. A blog in a folder keeps its path.
pub fn host_of(site: &str) -> String {
    let site = site.trim();
    let address = site.contains("//").then(|| Address::parse(site)).flatten();
    let name = match &address {
        Some(address) => address.without_scheme(),
        // A name need not be a valid host, and stores hold such names without a scheme.
        None => site.split_once("//").map_or(site, |(_, rest)| rest),
    };
    let host = name.trim_end_matches('/');
    if host.is_empty() {
        DEFAULT_HOST.into()
    } else {
        host.to_lowercase()
    }
}

pub(crate) fn checked_host(site: &str) -> Result<String> {
    let host = host_of(site);
    if host.len() > LONGEST_HOST || host.contains(char::is_control) {
        return Err(Error::invalid(
            "a site's name has at most 255 bytes, and no control characters",
        ));
    }
    Ok(host)
}

impl Sites {
    /// Does not block.
    pub fn site_named(&self, site: &str) -> Option<Site> {
        self.by_host.read().get(&host_of(site)).cloned()
    }

    /// Does not block.
    pub(crate) fn site_with_id(&self, id: i64) -> Option<Site> {
        self.by_host
            .read()
            .values()
            .find(|site| site.id == id)
            .cloned()
    }

    /// Does not block.
    pub fn is_any_protected(&self) -> bool {
        self.by_host
            .read()
            .values()
            .any(|site| site.acting.mode == SiteMode::Protect)
    }

    /// The site that `actor` means by `name`, if it exists.
    pub(crate) fn site_of(&self, actor: &Actor, name: Option<&str>) -> Result<Option<Site>> {
        let Some(own) = actor.site else {
            return Ok(self.site_named(name.unwrap_or_default()));
        };
        let own = self
            .site_with_id(own)
            .filter(|own| name.is_none_or(|name| name.is_empty() || host_of(name) == own.host));
        own.map(Some)
            .ok_or_else(|| Error::Forbidden("this token is for another site".into()))
    }

    /// By its host, or by the first label of that if only one site has it.
    pub(crate) fn site_called(&self, name: &str) -> Result<Site> {
        let by_label = || {
            let sites = self.by_host.read();
            let start = format!("{}.", host_of(name));
            let mut found = sites.values().filter(|site| site.host.starts_with(&start));
            found.next().cloned().filter(|_| found.next().is_none())
        };
        self.site_named(name)
            .or_else(by_label)
            .ok_or_else(|| Error::not_found(format_args!("site `{name}`")))
    }

    /// The hosts of sites that are named as [`site_called`](Self::site_called) takes them.
    pub(crate) fn known_hosts(&self, sites: &[String]) -> Result<Vec<String>> {
        sites
            .iter()
            .map(|site| Ok(self.site_called(site)?.host))
            .collect()
    }

    pub(crate) fn hosts_by_id(&self) -> HashMap<i64, String> {
        let sites = self.by_host.read();
        sites
            .values()
            .map(|site| (site.id, site.host.clone()))
            .collect()
    }

    pub fn host_of_site(&self, id: i64) -> String {
        self.site_with_id(id)
            .map(|site| site.host)
            .unwrap_or_default()
    }

    /// For a decision that is made only once. Another replica may have added the site a moment ago, so the
    /// store is asked if this one has not heard of it.
    pub(crate) fn stored_host(&self, db: &mut Db, id: i64) -> Result<String> {
        if let Some(site) = self.site_with_id(id) {
            return Ok(site.host);
        }
        let stored = db.sites()?.into_iter().find(|row| row.id == id);
        Ok(stored.map(|row| row.host).unwrap_or_default())
    }

    pub fn sites(&self, actor: &Actor, paging: Paging) -> Result<Page<Site>> {
        actor.require(Role::Reviewer)?;
        let sites = self
            .store
            .read(|db| db.sites())?
            .into_iter()
            .map(Site::from)
            .filter(|site| !site.is_removed);
        Ok(Page::of(
            sites.filter(|site| Some(site.id) > paging.cursor).collect(),
            paging,
            |site| site.id,
        ))
    }

    /// Adding a site again changes nothing.
    pub fn add_site(&self, actor: &Actor, site: &str) -> Result<Site> {
        actor.require(Role::Admin)?;
        let host = checked_host(site)?;
        self.store.write(|db| {
            db.add_site(&host, self.clock.now().0)?;
            // With a second site, there is a model to share.
            db.count_model_changes(&[SHARED])
        })?;
        self.refreshed_site(&host)
    }

    pub fn set_site_verdicts(&self, actor: &Actor, site: &str, verdicts: Verdicts) -> Result<Site> {
        actor.require(Role::Admin)?;
        if verdicts.threshold.is_some_and(|threshold| threshold < 1) {
            return Err(Error::invalid(
                "a threshold under 1 would make every post spam",
            ));
        }
        if verdicts.spare_after.is_some_and(|posts| posts < 1) {
            return Err(Error::invalid("`spare_after` is at least 1 good post"));
        }
        let id = self.refreshed_site(site)?.id;
        let Verdicts {
            threshold,
            by_weight_alone,
            spare_after,
        } = verdicts;
        self.store
            .write(|db| db.set_site_verdicts(id, threshold, by_weight_alone, spare_after))?;
        self.refreshed_site(site)
    }

    pub fn set_site_model(&self, actor: &Actor, site: &str, model: ModelSettings) -> Result<Site> {
        actor.require(Role::Admin)?;
        if model
            .aim_percent
            .is_some_and(|aim| !Aim::PERCENTAGES.contains(&aim))
        {
            return Err(Error::invalid(
                "`aim_percent` is a percentage of ordinary posts, from 0.01 to 20",
            ));
        }
        let id = self.refreshed_site(site)?.id;
        let aim = model
            .aim_percent
            .map(|aim| (aim * MILLIONTHS_IN_PERCENT).round() as i64);
        self.store.write(|db| {
            db.set_site_model(id, model.mode.name(), aim)?;
            db.count_model_changes(&[id])
        })?;
        self.refreshed_site(site)
    }

    /// It also ends a fall-back to holding.
    pub fn set_site_mandate(&self, actor: &Actor, site: &str, mandate: Mandate) -> Result<Site> {
        actor.require(Role::Admin)?;
        if !matches!(mandate.mode, SiteMode::Watch | SiteMode::Protect) {
            return Err(Error::invalid("a site's mode is `watch` or `protect`"));
        }
        let id = self.refreshed_site(site)?.id;
        let row = rows::Mandate {
            mode: mandate.mode.name(),
            allows_final_removal: mandate.allows_final_removal,
            stops_authors: mandate.stops_authors,
            clears_authors: mandate.clears_authors,
        };
        self.store.write(|db| db.set_site_mandate(id, &row))?;
        self.refreshed_site(site)
    }

    /// A site that asks before it saves wants to be protected, unless its owner has said otherwise.
    pub(crate) fn note_asking(&self, site: Site) -> Result<Site> {
        if site.acting.mode != SiteMode::Unchosen {
            return Ok(site);
        }
        let (from, to) = (SiteMode::Unchosen.name(), SiteMode::Protect.name());
        self.store
            .write(|db| db.move_site_mode(site.id, from, to))?;
        self.refreshed_site(&site.host)
    }

    pub(crate) fn refreshed_site(&self, site: &str) -> Result<Site> {
        self.refresh_sites()?;
        self.site_named(site)
            .ok_or_else(|| Error::not_found(format_args!("site `{site}`")))
    }

    pub(crate) fn refresh_sites(&self) -> Result<()> {
        // Taken before the read, so that an older state never replaces a newer one.
        let sites = self.by_host.upgradable_read();
        let fresh = self
            .store
            .read(|db| db.sites())?
            .into_iter()
            .map(|row| (row.host.clone(), row.into()))
            .collect();
        *parking_lot::RwLockUpgradableReadGuard::upgrade(sites) = fresh;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_site_keeps_its_spelling_and_loses_its_scheme_and_password() {
        let cases = [
            ("A.example", "a.example"),
            ("My blog", "my blog"),
            ("https://My blog/", "my blog"),
            ("https://", DEFAULT_HOST),
            (
                "https://Bücher.example:443/Blog/",
                "bücher.example:443/blog",
            ),
            ("https://ann:secret@a.example/", "a.example"),
            (
                "a.example/?from=https://b.example",
                "a.example/?from=https://b.example",
            ),
        ];
        for (site, host) in cases {
            assert_eq!(host_of(site), host, "{site}");
        }
    }
}
