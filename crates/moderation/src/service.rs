//! The service, and what it keeps in memory.

use std::sync::Arc;

use crate::bell::Bell;
use crate::{
    Clock, Policy, Result, Store, Time, Vault, accounts, backtest, chat, connectors, lists,
    reports, sites,
};

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub scan: smokejumper_scan::Settings,
    pub accounts: accounts::Settings,
    pub lists: lists::Settings,
    pub policy: Policy,
    /// Turns the DNS lists on.
    pub look_up: Option<Arc<dyn reports::LookUp>>,
    /// Lets lists follow URLs.
    pub fetch: Option<Arc<dyn lists::Fetch>>,
    pub connector_kinds: &'static [connectors::Kind],
    pub vault: Vault,
    pub clock: Clock,
}

/// Its methods block on the store unless they say otherwise.
pub struct Service {
    pub(crate) store: Store,
    pub(crate) settings: Settings,
    pub(crate) reports: reports::State,
    pub(crate) backtests: backtest::State,
    pub(crate) campaigns: crate::campaigns::State,
    pub(crate) sites: sites::Sites,
    pub(crate) accounts: accounts::State,
    pub(crate) lists: lists::State,
    pub(crate) rooms: chat::Rooms,
    pub(crate) connectors: connectors::Registry,
    pub(crate) suggestions: crate::suggestions::State,
    pub(crate) bell: Bell,
    pub(crate) started_at: Time,
}

impl Service {
    pub fn open(store: Store, settings: Settings) -> Result<Self> {
        let service = Self {
            reports: reports::State::default(),
            backtests: backtest::State::default(),
            campaigns: Default::default(),
            sites: sites::Sites::default(),
            accounts: accounts::State::default(),
            lists: lists::State::new(&settings),
            rooms: chat::Rooms::default(),
            connectors: connectors::Registry::default(),
            suggestions: Default::default(),
            bell: Bell::default(),
            started_at: settings.clock.now(),
            store,
            settings,
        };
        service.open_lists()?;
        service.refresh()?;
        Ok(service)
    }

    /// Applies the settings to what was agreed under others. Call it once, before serving.
    pub fn apply_settings(&self) -> Result<()> {
        self.write_jobs(|db| self.recheck_terms(db, |_| true))
    }

    /// Does what is due by the clock. Call it every minute or so.
    pub fn maintain(&self) -> Result<()> {
        // One that fails must not keep the others from being done.
        [
            self.maintain_accounts(),
            self.settle_conflicts(),
            self.forget_old_posts(),
            self.forget_sent_messages(),
            self.lapse_entries(),
            self.close_stale_flags(),
        ]
        .into_iter()
        .collect()
    }

    pub fn now(&self) -> Time {
        self.settings.clock.now()
    }
}
