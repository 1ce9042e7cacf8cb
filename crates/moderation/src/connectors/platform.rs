//! What a connector is to the service. Every method may block, and keeps its own time limit.
//!
//! A failure of the outside is [`Error::outside`]. Its message is shown and logged, so it holds no secret, and
//! no URL, which might.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::Deserialize;
use serde::Serialize;
use smokejumper_scan::Post;
use utoipa::ToSchema;

use super::{Acting, Feed};
use crate::accounts::Secret;
use crate::{Error, Result};

type Open = fn(&Options) -> Result<Box<dyn Platform>>;

#[derive(Clone, Copy, Debug, Serialize, ToSchema)]
#[schema(as = ConnectorKind)]
pub struct Kind {
    pub name: &'static str,
    pub label: &'static str,
    #[schema(value_type = Vec<Setting>)]
    pub settings: &'static [Setting],
    /// What an owner does on the platform, in order. `{hook}` stands for the URL that takes its webhooks, `{url}` for
    /// the service's own, and backticks quote.
    #[serde(skip)]
    pub steps: &'static [&'static str],
    /// Checks the options, and reaches nothing.
    #[serde(skip)]
    pub open: Open,
}

impl Kind {
    pub fn takes_webhooks(&self) -> bool {
        self.steps.iter().any(|step| step.contains("{hook}"))
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct Setting {
    pub key: &'static str,
    pub label: &'static str,
    /// What holds if it is left out. Empty if nothing does.
    pub default: &'static str,
    /// It is stored sealed and never shown. It is dropped when a setting whose key ends in `url` changes, so
    /// that it is never sent to a host that it was not entered for.
    pub is_secret: bool,
}

impl Setting {
    pub const fn plain(key: &'static str, label: &'static str, default: &'static str) -> Self {
        Self {
            key,
            label,
            default,
            is_secret: false,
        }
    }

    pub const fn secret(key: &'static str, label: &'static str) -> Self {
        Self {
            key,
            label,
            default: "",
            is_secret: true,
        }
    }
}

/// A connector's settings, secrets and defaults together.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Options(pub BTreeMap<String, String>);

impl Options {
    pub fn get(&self, key: &str) -> Option<&str> {
        self.0
            .get(key)
            .map(|value| value.trim())
            .filter(|value| !value.is_empty())
    }

    pub fn need(&self, key: &str) -> Result<&str> {
        self.get(key)
            .ok_or_else(|| Error::invalid(format_args!("this connector needs `{key}`")))
    }

    pub fn number(&self, key: &str) -> Result<u64> {
        self.need(key)?
            .parse()
            .map_err(|_| Error::invalid(format_args!("`{key}` is a whole number")))
    }
}

pub trait Platform: Send + Sync {
    /// Whether the site with this host is one of its own. Does not block.
    fn serves(&self, host: &str) -> bool;

    /// Reads new posts and deletions from where it left off, until the feed's stop. After an error it is
    /// called again, at growing pauses.
    fn follow(&self, feed: &Feed<'_>) -> Result<()>;

    /// Takes a webhook, which anyone can send. `header` takes a name in lower case.
    fn receive(
        &self,
        _feed: &Feed<'_>,
        _header: &dyn Fn(&str) -> Option<String>,
        _body: &[u8],
    ) -> Result<()> {
        Err(Error::not_found("webhook for this connector"))
    }

    /// The post at a URL of a site that it serves. The URL is only read for an id, and is never called.
    fn fetch(&self, url: &str) -> Result<Post>;

    /// The same for the posts of the user at a profile's URL.
    fn posts_of(&self, _url: &str) -> Result<Vec<Post>> {
        Err(Error::refused(
            "not_possible",
            "this site's connector cannot list a user's posts",
        ))
    }

    /// `None` if it is not set up to flag.
    fn flagging(&self) -> Option<&dyn Flagging> {
        None
    }

    /// `None` if it has no credential of a moderator's.
    fn acting(&self) -> Option<&dyn Acting> {
        None
    }
}

pub trait Flagging: Send + Sync {
    /// How many spam flags remove a post there. Does not block.
    fn flags_to_delete(&self, host: &str) -> i64;

    /// What a volunteer types to lend their account.
    fn credential_label(&self) -> &'static str;

    /// Where a volunteer can grant it instead, by OAuth. Does not block.
    fn authorize_url(&self, _redirect_url: &str, _state: &str) -> Option<String> {
        None
    }

    /// The credential for the code that OAuth sent back.
    fn redeem(&self, _redirect_url: &str, _code: &str) -> Result<Secret> {
        Err(Error::not_found("OAuth for this connector"))
    }

    /// Casts one flag. No flag is cast unless the site has this very text. An automatic one is not cast by a
    /// moderator, or on a post of which the site records an edit.
    fn flag(&self, order: &FlagOrder<'_>) -> FlagResult;
}

pub struct FlagOrder<'a> {
    pub post: &'a Post,
    pub credential: &'a Secret,
    pub kind: FlagKind,
    pub is_automatic: bool,
    /// For a site that weighs flags. `None` if this one may remove the post.
    pub limit: Option<WeightLimit>,
    /// Is asked once, straight before the request that casts the flag, which is never repeated. It is told
    /// what the flag weighs, if that was worked out.
    pub may_send: &'a dyn Fn(Option<f64>) -> bool,
}

/// What a post's flags may weigh together, once this one is cast.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WeightLimit {
    /// Of the weight that removes a post.
    pub share: f64,
    /// That of flags which count although the site may not have them. Infinite if one was never weighed.
    pub unconfirmed: f64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FlagResult {
    /// Also if the volunteer's flag was there already.
    Cast,
    /// This volunteer cannot flag it. Another may.
    Refused(String),
    /// Nobody should flag it: it is gone or edited, or `may_send` said no.
    Withheld(String),
    /// The credential no longer works.
    Expired,
    /// It is certain that nothing was cast, and it can be tried again.
    Later(Duration, String),
    /// It may have been cast.
    Unknown(String),
}

/// What a flag says of a post. An automatic one always says spam.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum FlagKind {
    #[default]
    Spam,
    /// Stack Exchange's "rude or abusive", and Discourse's "inappropriate".
    Abusive,
}

impl FlagKind {
    pub fn name(self) -> &'static str {
        ["spam", "abusive"][self as usize]
    }
}
