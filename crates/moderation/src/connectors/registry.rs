//! Setting connectors up, and finding the one for a site.

use std::collections::BTreeMap;
use std::sync::Arc;

use arc_swap::ArcSwap;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use smokejumper_post::Address;
use smokejumper_store::connectors::ConnectorRow;
use utoipa::ToSchema;

use super::{Acting, Flagging, Kind, Options, Platform};
use crate::json::{from_json, to_json};
use crate::{Actor, Error, Result, Role, Store, Time, Vault};

type Values = BTreeMap<String, String>;

pub struct Connector {
    pub id: i64,
    pub name: String,
    pub kind: String,
    pub options: Options,
    /// An error if, say, its secrets were sealed with another key.
    pub platform: Result<Box<dyn Platform>>,
}

/// Equal for as long as it is set up the same.
impl PartialEq for Connector {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && self.options == other.options
    }
}

impl Connector {
    pub fn platform(&self) -> Result<&dyn Platform> {
        self.platform.as_deref().map_err(Clone::clone)
    }

    pub fn serves(&self, host: &str) -> bool {
        self.platform
            .as_ref()
            .is_ok_and(|platform| platform.serves(host))
    }

    pub fn flagging(&self) -> Option<&dyn Flagging> {
        self.platform.as_ref().ok()?.flagging()
    }

    pub fn acting(&self) -> Option<&dyn Acting> {
        self.platform.as_ref().ok()?.acting()
    }
}

#[derive(Clone, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewConnector {
    pub kind: String,
    /// By the keys of its kind. A secret that is left out stays as it is, unless a URL changes.
    #[serde(default)]
    pub settings: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct ConnectorState {
    pub name: String,
    pub kind: String,
    /// Without its secrets.
    pub settings: BTreeMap<String, String>,
    pub last_post_at: Option<Time>,
    /// How old that post was when it arrived.
    pub lag_seconds: Option<i64>,
    /// How many calls are left today.
    pub quota: Option<i64>,
    pub last_error: Option<String>,
}

/// Every connector, also in memory.
pub struct Connectors {
    pub(crate) store: Arc<Store>,
    pub(crate) kinds: &'static [Kind],
    pub(crate) vault: Vault,
    pub(crate) live: ArcSwap<Vec<Arc<Connector>>>,
    /// Held through a refresh, so that an older state never replaces a newer one.
    pub(crate) refreshing: Mutex<()>,
}

fn options(kind: &Kind, settings: &Values, secrets: &Values) -> Options {
    let defaults = kind
        .settings
        .iter()
        .map(|setting| (setting.key.into(), setting.default.into()));
    Options(
        defaults
            .chain(settings.clone())
            .chain(secrets.clone())
            .collect(),
    )
}

fn urls(settings: &Values) -> impl Iterator<Item = (&String, &String)> {
    settings.iter().filter(|(key, _)| key.ends_with("url"))
}

impl Connectors {
    pub fn connector_kinds(&self) -> &'static [Kind] {
        self.kinds
    }

    /// Does not block.
    pub fn live_connectors(&self) -> Arc<Vec<Arc<Connector>>> {
        self.live.load_full()
    }

    pub fn connector_named(&self, name: &str) -> Result<Arc<Connector>> {
        let found = self
            .live_connectors()
            .iter()
            .find(|connector| connector.name == name)
            .cloned();
        found.ok_or_else(|| Error::not_found(format_args!("connector `{name}`")))
    }

    /// `None` also if there are several, such as for two forums on one host, where an id names no one post.
    pub(crate) fn only_connector_of_site(&self, host: &str) -> Option<Arc<Connector>> {
        let all = self.live_connectors();
        let mut serving = all.iter().filter(|connector| connector.serves(host));
        serving.next().cloned().filter(|_| serving.next().is_none())
    }

    /// The latest failure of a connector that serves the site, if it has not worked since.
    pub fn error_on_site(&self, host: &str) -> Result<Option<String>> {
        let live = self.live_connectors();
        let Some(serving) = live.iter().find(|connector| connector.serves(host)) else {
            return Ok(None);
        };
        let own = self
            .connectors(&Actor::system())?
            .into_iter()
            .find(|state| state.name == serving.name);
        Ok(own.and_then(|state| state.last_error))
    }

    /// The only way from a URL that someone typed to the outside.
    pub(crate) fn connector_of_url(&self, url: &str) -> Result<Arc<Connector>> {
        let found = Address::parse(url).and_then(|address| {
            let spellings = [&address.site().to_lowercase(), address.plain_site()];
            let all = self.live_connectors();
            let serves =
                |connector: &&Arc<Connector>| spellings.iter().any(|host| connector.serves(host));
            all.iter().find(serves).cloned()
        });
        found.ok_or_else(|| {
            Error::refused(
                "unknown_site",
                "that URL is on no site that has a connector",
            )
        })
    }

    pub fn connectors(&self, actor: &Actor) -> Result<Vec<ConnectorState>> {
        actor.require(Role::Admin)?;
        let states = self
            .store
            .read(|db| db.connectors())?
            .into_iter()
            .map(|row| {
                let ConnectorRow {
                    name,
                    kind,
                    settings,
                    last_post_at,
                    lag,
                    quota,
                    last_error,
                    ..
                } = row;
                let settings = from_json(&settings)?;
                let last_post_at = last_post_at.map(Time);
                Ok(ConnectorState {
                    name,
                    kind,
                    settings,
                    last_post_at,
                    lag_seconds: lag,
                    quota,
                    last_error,
                })
            });
        states.collect()
    }

    /// Adds a connector, or changes the one of this name.
    pub fn put_connector(
        &self,
        actor: &Actor,
        name: &str,
        new: NewConnector,
    ) -> Result<ConnectorState> {
        actor.require(Role::Admin)?;
        if !(1..=64).contains(&name.len())
            || !name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
        {
            return Err(Error::invalid(
                "a connector's name is up to 64 letters, digits, hyphens and underscores",
            ));
        }
        let kind = self.kind_named(&new.kind)?;
        let mut settings = Values::new();
        let mut secrets = Values::new();
        for (key, value) in new
            .settings
            .into_iter()
            .filter(|(_, value)| !value.trim().is_empty())
        {
            let setting = kind.settings.iter().find(|setting| setting.key == key);
            let is_secret = setting
                .ok_or_else(|| {
                    Error::invalid(format_args!("{} has no setting `{key}`", kind.label))
                })?
                .is_secret;
            if is_secret {
                &mut secrets
            } else {
                &mut settings
            }
            .insert(key, value);
        }
        self.store.write(|db| {
            if let Some(old) = db.connectors()?.into_iter().find(|row| row.name == name) {
                if old.kind != kind.name {
                    return Err(Error::Conflict(format!(
                        "`{name}` is a connector of another kind"
                    )));
                }
                if urls(&from_json(&old.settings)?).eq(urls(&settings)) {
                    secrets = self.secrets_of(&old).into_iter().chain(secrets).collect();
                } else {
                    db.set_feed_position(old.id, None)?;
                    db.delete_errands(old.id)?;
                    db.delete_flag_credentials(old.id, None)?;
                }
            }
            (kind.open)(&options(kind, &settings, &secrets))?;
            let sealed = (!secrets.is_empty())
                .then(|| self.vault.seal(&secrets))
                .transpose()?;
            Ok(db.put_connector(name, kind.name, &to_json(&settings)?, sealed.as_deref())?)
        })?;
        self.refresh_connectors()?;
        self.connectors(actor)?
            .into_iter()
            .find(|state| state.name == name)
            .ok_or_else(|| Error::not_found("such connector"))
    }

    /// The posts that it brought stay. Volunteers' credentials for it go.
    pub fn delete_connector(&self, actor: &Actor, name: &str) -> Result<()> {
        actor.require(Role::Admin)?;
        let id = self.connector_named(name)?.id;
        self.store.write(|db| {
            db.delete_flag_credentials(id, None)
                .and_then(|()| db.delete_connector(id))
        })?;
        self.refresh_connectors()
    }

    /// One that has not changed is kept, with what it remembers of quotas and pauses.
    pub(crate) fn refresh_connectors(&self) -> Result<()> {
        let _refreshing = self.refreshing.lock();
        let old = self.live_connectors();
        let mut all = Vec::new();
        for row in self.store.read(|db| db.connectors())? {
            let Ok(kind) = self.kind_named(&row.kind) else {
                continue;
            };
            let options = options(kind, &from_json(&row.settings)?, &self.secrets_of(&row));
            let same = old
                .iter()
                .find(|old| old.id == row.id && old.name == row.name && old.options == options)
                .cloned();
            all.push(same.unwrap_or_else(|| {
                Arc::new(Connector {
                    id: row.id,
                    name: row.name,
                    kind: row.kind,
                    platform: (kind.open)(&options),
                    options,
                })
            }));
        }
        self.live.store(Arc::new(all));
        Ok(())
    }

    fn kind_named(&self, name: &str) -> Result<&'static Kind> {
        let known =
            || Vec::from_iter(self.connector_kinds().iter().map(|kind| kind.name)).join(", ");
        let kind = self.connector_kinds().iter().find(|kind| kind.name == name);
        kind.ok_or_else(|| {
            Error::invalid(format_args!(
                "`{name}` is no kind of connector: {}",
                known()
            ))
        })
    }

    fn secrets_of(&self, row: &ConnectorRow) -> Values {
        row.secrets
            .as_deref()
            .and_then(|sealed| self.vault.open(sealed))
            .unwrap_or_default()
    }
}
