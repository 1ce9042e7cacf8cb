//! The Stack Exchange network. Its websocket says which questions were active, and its API has their text.

mod address;
mod api;
mod feed;
mod flagging;
mod lookup;
mod posts;
mod quota;
mod site;
mod site_list;
mod topics;

use std::time::Duration;

use smokejumper_moderation::connectors::{Feed, Flagging, Kind, Options, Platform, Setting};
use smokejumper_moderation::{DAY, Error, Result};
use smokejumper_scan::Post;
use url::Url;

use self::address::{NETWORK, Sites};
use self::api::Api;
use self::flagging::App;

const LONGEST_BATCH_SECONDS: u64 = 600;

pub(super) const KIND: Kind = Kind {
    name: "stack-exchange",
    label: "Stack Exchange",
    settings: &[
        Setting::plain(
            "sites",
            "Hosts of the sites, or * for the whole network",
            "",
        ),
        Setting::secret("key", "API key"),
        Setting::plain("client_id", "OAuth client id, for flagging", ""),
        Setting::secret("client_secret", "OAuth client secret, for flagging"),
        Setting::plain("flags_to_delete", "Spam flags that delete a post", "4"),
        Setting::plain(
            "batch_seconds",
            "Seconds to gather questions for one call",
            "3",
        ),
        Setting::plain(
            "poll_seconds",
            "Seconds between lists of a site's recent activity",
            "60",
        ),
        Setting::plain("api_url", "API", "https://api.stackexchange.com/2.3"),
        Setting::plain(
            "socket_url",
            "Websocket",
            "wss://qa.sockets.stackexchange.com/",
        ),
        Setting::plain("oauth_url", "OAuth", "https://stackoverflow.com/oauth"),
        Setting::plain(
            "site_list_url",
            "Page with the sites' numbers",
            "https://meta.stackexchange.com/topbar/site-switcher/site-list",
        ),
    ],
    steps: &["Register an application on Stack Apps, and copy its key."],
    open,
};

struct StackExchange {
    sites: Sites,
    api: Api,
    /// `None` if it is not set up to flag.
    app: Option<App>,
    flags_to_delete: i64,
    batch_time: Duration,
    between_sweeps: Duration,
    socket_url: String,
    site_list_url: String,
}

fn open(options: &Options) -> Result<Box<dyn Platform>> {
    let url = |key: &str, scheme: &str| {
        let url = Url::parse(options.need(key)?).ok();
        let url = url.filter(|url| matches!(url.scheme().strip_prefix(scheme), Some("" | "s")));
        let wrong = || {
            Error::invalid(format_args!(
                "`{key}` begins with {scheme}s:// or {scheme}://, and then a host"
            ))
        };
        url.map(|url| url.as_str().trim_end_matches('/').to_owned())
            .ok_or_else(wrong)
    };
    let number = |key: &str, least: u64, most: u64| {
        let number = Some(options.number(key)?).filter(|number| (least..=most).contains(number));
        number.ok_or_else(|| Error::invalid(format_args!("`{key}` is from {least} to {most}")))
    };
    let app = match options.get("client_id") {
        None => None,
        Some(id) => {
            options.need("key")?;
            let secret = options.need("client_secret")?.into();
            Some(App {
                id: id.into(),
                secret,
                url: url("oauth_url", "http")?,
            })
        }
    };
    Ok(Box::new(StackExchange {
        sites: Sites::parse(options.need("sites")?)?,
        api: Api::new(url("api_url", "http")?, options.get("key")),
        app,
        flags_to_delete: number("flags_to_delete", 1, 100)?.cast_signed(),
        batch_time: Duration::from_secs(number("batch_seconds", 0, LONGEST_BATCH_SECONDS)?),
        between_sweeps: Duration::from_secs(number("poll_seconds", 1, DAY.cast_unsigned())?),
        socket_url: url("socket_url", "ws")?,
        site_list_url: url("site_list_url", "http")?,
    }))
}

impl Platform for StackExchange {
    /// The network's own host has no posts, but it has profiles.
    fn serves(&self, host: &str) -> bool {
        host == NETWORK || self.sites.has(host)
    }

    fn follow(&self, feed: &Feed<'_>) -> Result<()> {
        feed::follow(self, feed)
    }

    fn fetch(&self, url: &str) -> Result<Post> {
        lookup::post(self, url)
    }

    fn posts_of(&self, url: &str) -> Result<Vec<Post>> {
        lookup::posts_of(self, url)
    }

    fn flagging(&self) -> Option<&dyn Flagging> {
        self.app.as_ref().map(|_| self as &dyn Flagging)
    }
}
