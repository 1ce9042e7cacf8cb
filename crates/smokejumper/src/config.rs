//! The configuration file, which all commands share.
//!
//! Every key is optional, and an unknown one is an error, so that a misspelling does not pass in
//! silence. A path in it is relative to the file, not to where the command is run.

mod serve;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, anyhow};
use serde::Deserialize;
use smokejumper_connect::dns::{Options, Server};
use smokejumper_scan::lists::{Format, Source};
use smokejumper_scan::{ListSettings, detections, dns};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Config {
    rules: Vec<String>,
    data: Option<PathBuf>,
    pub database: Option<String>,
    pub as_written: bool,
    pub lists: BTreeMap<Format, ListSettings>,
    pub detections: detections::Settings,
    pub dns: DnsConfig,
    policy: smokejumper_moderation::Policy,
    governance: smokejumper_moderation::lists::Settings,
    pub serve: serve::ServeConfig,
    /// Paths in the file are relative to this.
    #[serde(skip)]
    folder: PathBuf,
}

/// The `[dns]` table.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct DnsConfig {
    resolver: Option<Server>,
    timeout_ms: Option<u64>,
    asn_zone: Option<String>,
    exempt_hosts: Vec<String>,
    ns_configuration: Option<bool>,
}

impl DnsConfig {
    /// `None` unless a server is named, by `flag` or else here.
    pub fn resolver_options(&self, flag: Option<Server>) -> Option<Options> {
        let mut options = Options::new(flag.or(self.resolver)?);
        options.timeout = self
            .timeout_ms
            .map_or(options.timeout, Duration::from_millis);
        options.asn_zone = self.asn_zone.clone().unwrap_or(options.asn_zone);
        Some(options)
    }

    pub fn settings(&self) -> dns::Settings {
        let mut settings = dns::Settings::default();
        settings.exempt_hosts.clone_from(&self.exempt_hosts);
        settings.ns_configuration = self.ns_configuration.unwrap_or(settings.ns_configuration);
        settings
    }
}

impl Config {
    pub fn load(path: &Path) -> anyhow::Result<Self> {
        let bytes = fs::read(path).with_context(|| path.display().to_string())?;
        // This goes by the byte-order mark if there is one, as there is in what Windows editors save.
        let (text, _, _) = encoding_rs::UTF_8.decode(&bytes);
        let config: Self = toml::from_str(&text).map_err(|error| {
            let at = error.span().map_or(0, |span| span.start);
            let line = 1 + text[..at].matches('\n').count();
            anyhow!("{}:{line}: {}", path.display(), error.message())
        })?;
        Ok(Self {
            folder: path.parent().unwrap_or(path).into(),
            ..config
        })
    }

    pub fn data(&self) -> Option<PathBuf> {
        self.data.as_ref().map(|data| self.folder.join(data))
    }

    pub fn scan_settings(&self) -> smokejumper_scan::Settings {
        let mut settings = smokejumper_scan::Settings::default();
        settings.as_written = self.as_written;
        settings.detections = self.detections.clone();
        settings.dns = self.dns.settings();
        settings.lists = self.lists.clone();
        settings
    }

    pub fn service_settings(&self) -> smokejumper_moderation::Settings {
        smokejumper_moderation::Settings {
            scan: self.scan_settings(),
            accounts: self.serve.account_settings(),
            lists: self.governance.clone(),
            policy: self.policy.clone(),
            ..Default::default()
        }
    }

    pub fn rules(&self) -> Vec<Source> {
        self.rules
            .iter()
            .map(|source| Source::within(&self.folder, source))
            .collect()
    }
}
