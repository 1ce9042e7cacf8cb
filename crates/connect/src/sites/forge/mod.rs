//! A code forge: Gitea, its fork Forgejo, or GitHub, whose API the other two took after.
//!
//! Webhooks bring issues, pull requests and comments at once, but each is sent only one time. So each
//! poll also reads some repositories for what was missed, some profiles, for which there is no webhook,
//! and some reported posts, to see whether they are gone.

mod acting;
mod api;
mod authors;
mod catch_up;
mod deletions;
mod holding;
mod location;
mod novelty;
mod posts;
mod profiles;
mod repositories;
mod stopping;
mod subject;
mod urls;
mod webhook;

use ring::hmac;
use serde::{Deserialize, Serialize};
use smokejumper_moderation::Result;
use smokejumper_moderation::connectors::{Acting, Feed, Kind, Options, Platform, Setting};
use smokejumper_scan::Post;

use api::Api;
use authors::Acquaintances;
use catch_up::Round;
use novelty::Novelty;
use repositories::Scope;

pub(super) const KIND: Kind = Kind {
    name: "gitea",
    label: "Gitea, Forgejo or GitHub",
    settings: &[
        Setting::plain("url", "URL of the forge, or of GitHub's API", ""),
        Setting::secret("token", "Access token"),
        Setting::secret("webhook_secret", "Secret of the webhook"),
        Setting::plain(
            "repositories",
            "Only these repositories, as OWNER/NAME with commas",
            "",
        ),
        Setting::plain(
            "poll_seconds",
            "Seconds between looks for missed posts and for profiles",
            "60",
        ),
    ],
    steps: &[
        "On the forge, make an access token for an admin. It must be able to write issues, and to block users if it is to stop authors.",
        "Add a webhook to `{hook}` for issues, pull requests and their comments, with the content type `application/json` and a secret that you make up.",
    ],
    open,
};

struct Forge {
    api: Api,
    webhook_key: Option<hmac::Key>,
    scope: Scope,
    acquaintances: Acquaintances,
}

#[derive(Deserialize, Serialize)]
struct Position {
    round: Round,
    /// The next page of accounts, from 1.
    profile_page: u64,
}

fn open(options: &Options) -> Result<Box<dyn Platform>> {
    let secret = options.get("webhook_secret");
    Ok(Box::new(Forge {
        api: Api::of(options)?,
        webhook_key: secret.map(|secret| hmac::Key::new(hmac::HMAC_SHA256, secret.as_bytes())),
        scope: Scope::of(options)?,
        acquaintances: Acquaintances::default(),
    }))
}

impl Position {
    /// The first is now. It is saved at once, in case the forge cannot be reached yet.
    fn load(feed: &Feed<'_>) -> Result<Self> {
        if let Some(position) = feed.position()? {
            return Ok(position);
        }
        let position = Self {
            round: Round::first(),
            profile_page: 1,
        };
        feed.save_position(&position)?;
        Ok(position)
    }
}

impl Forge {
    fn site(&self) -> &str {
        &self.api.location.site.host
    }
}

impl Platform for Forge {
    fn serves(&self, host: &str) -> bool {
        host == self.site()
    }

    fn follow(&self, feed: &Feed<'_>) -> Result<()> {
        let mut position = Position::load(feed)?;
        let mut novelty = Novelty::default();
        let mut next_watched = 0;
        while feed.stop.sleep(self.api.pace.pause_left()) {
            let own = self.own_account()?;
            // A token may lack the right to one part, which must not hold up the others.
            let parts = [
                self.catch_up(feed, &own, &mut position.round, &mut novelty),
                self.read_profiles(feed, &own, &mut position.profile_page, &mut novelty),
                self.note_deletions(feed, &mut next_watched),
            ];
            feed.save_position(&position)?;
            if let Some(error) = parts.into_iter().find_map(Result::err) {
                feed.note_error(&error)?;
            }
            feed.stop.sleep(self.api.pace.between_polls);
        }
        Ok(())
    }

    fn receive(
        &self,
        feed: &Feed<'_>,
        header: &dyn Fn(&str) -> Option<String>,
        body: &[u8],
    ) -> Result<()> {
        self.check_signature(header, body)?;
        self.take_event(feed, header, body)
    }

    fn fetch(&self, url: &str) -> Result<Post> {
        self.post_at(url)
    }

    fn acting(&self) -> Option<&dyn Acting> {
        Some(self)
    }
}
