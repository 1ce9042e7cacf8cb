//! The `[serve]` table.

use std::num::{NonZeroU32, NonZeroUsize};
use std::time::Duration;

use serde::Deserialize;
use smokejumper_moderation::accounts;

use crate::logging::{LogFormat, LogLevel};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ServeConfig {
    listen: Option<String>,
    public_url: Option<String>,
    pub log_format: LogFormat,
    pub log_level: LogLevel,
    body_limit_bytes: Option<NonZeroUsize>,
    large_body_limit_bytes: Option<NonZeroUsize>,
    bodies_in_flight_bytes: Option<NonZeroUsize>,
    posts_in_flight: Option<NonZeroUsize>,
    connections: Option<NonZeroUsize>,
    requests_per_second: Option<NonZeroU32>,
    sign_ins_per_minute: Option<NonZeroU32>,
    read_timeout_ms: Option<NonZeroU32>,
    stop_timeout_ms: Option<NonZeroU32>,
    session_days: Option<NonZeroU32>,
    invitation_days: Option<NonZeroU32>,
}

impl ServeConfig {
    pub fn listen(&self) -> &str {
        self.listen.as_deref().unwrap_or("127.0.0.1:7700")
    }

    /// Where links point, as far as the file and the environment tell.
    pub fn public_url(&self) -> String {
        self.named_public_url()
            .unwrap_or_else(|| smokejumper_web::url_of_listener(self.listen()))
    }

    /// A container is easier to give a variable than a file.
    fn named_public_url(&self) -> Option<String> {
        let variable = std::env::var("SMOKEJUMPER_PUBLIC_URL")
            .ok()
            .filter(|url| !url.is_empty());
        variable.or_else(|| self.public_url.clone())
    }

    /// The largest list fits, unless a limit was set that asks for less.
    fn list_body_limit(&self, usual: &smokejumper_web::Settings) -> usize {
        match (self.large_body_limit_bytes, self.bodies_in_flight_bytes) {
            (Some(large), _) => large.get(),
            (None, Some(all)) => all
                .get()
                .clamp(usual.large_body_limit, usual.list_body_limit),
            (None, None) => usual.list_body_limit,
        }
    }

    pub fn web_settings(&self) -> smokejumper_web::Settings {
        let usual = smokejumper_web::Settings::default();
        let duration = |ms: NonZeroU32| Duration::from_millis(ms.get().into());
        smokejumper_web::Settings {
            public_url: self.named_public_url(),
            body_limit: self
                .body_limit_bytes
                .map_or(usual.body_limit, NonZeroUsize::get),
            large_body_limit: self
                .large_body_limit_bytes
                .map_or(usual.large_body_limit, NonZeroUsize::get),
            list_body_limit: self.list_body_limit(&usual),
            bodies_in_flight: self
                .bodies_in_flight_bytes
                .map_or(usual.bodies_in_flight, NonZeroUsize::get),
            posts_in_flight: self
                .posts_in_flight
                .map_or(usual.posts_in_flight, NonZeroUsize::get),
            connections: self
                .connections
                .map_or(usual.connections, NonZeroUsize::get),
            requests_per_second: self
                .requests_per_second
                .unwrap_or(usual.requests_per_second),
            sign_ins_per_minute: self
                .sign_ins_per_minute
                .unwrap_or(usual.sign_ins_per_minute),
            read_timeout: self.read_timeout_ms.map_or(usual.read_timeout, duration),
            stop_timeout: self.stop_timeout_ms.map_or(usual.stop_timeout, duration),
            is_demo: false,
        }
    }

    pub fn account_settings(&self) -> accounts::Settings {
        let usual = accounts::Settings::default();
        accounts::Settings {
            session_days: self
                .session_days
                .map_or(usual.session_days, NonZeroU32::get),
            invitation_days: self
                .invitation_days
                .map_or(usual.invitation_days, NonZeroU32::get),
        }
    }
}
