//! Any other site: it sends its posts to the API, and gets a signed webhook for each action.

use std::time::Duration;

use smokejumper_moderation::connectors::{
    Abilities, Acting, Feed, Kind, Options, Order, Outcome, Platform, Removal, Setting,
};
use smokejumper_moderation::sites::host_of;
use smokejumper_moderation::{Error, Result};
use smokejumper_scan::Post;
use url::Url;

use crate::http::{Answer, Client};
use crate::standard_webhooks;

pub(super) const KIND: Kind = Kind {
    name: "webhook",
    label: "Any site, by webhook",
    settings: &[
        Setting::plain("site", "The site's name, as its posts give it", ""),
        Setting::plain("url", "URL that is told of each action", ""),
        Setting::secret("webhook_secret", "Secret that signs each request"),
        Setting::plain(
            "can_hold",
            "Whether the site can hold a post for review",
            "yes",
        ),
        Setting::plain(
            "can_restore",
            "Whether it can bring a removed post back",
            "yes",
        ),
    ],
    steps: &[
        "Give your site a URL that takes a signed POST for each action. It sends its own posts to `{url}/api/v1/posts`.",
    ],
    open,
};

const SHORTEST_SECRET: usize = 12;

struct Hooked {
    host: String,
    url: String,
    secret: String,
    abilities: Abilities,
    client: Client,
}

fn open(options: &Options) -> Result<Box<dyn Platform>> {
    let url = options.need("url")?;
    let is_usable = |url: Url| matches!(url.scheme(), "http" | "https") && url.password().is_none();
    if !Url::parse(url).is_ok_and(is_usable) {
        return Err(Error::invalid(
            "`url` is an http or https URL, without a password",
        ));
    }
    let secret = options.need("webhook_secret")?;
    if secret.len() < SHORTEST_SECRET {
        return Err(Error::invalid(format_args!(
            "`webhook_secret` has {SHORTEST_SECRET} characters or more"
        )));
    }
    let is_yes = |key: &str| match options.need(key)? {
        "yes" | "true" => Ok(true),
        "no" | "false" => Ok(false),
        _ => Err(Error::invalid(format_args!("`{key}` is yes or no"))),
    };
    Ok(Box::new(Hooked {
        host: host_of(options.need("site")?),
        url: url.into(),
        secret: secret.into(),
        abilities: Abilities {
            can_hold: is_yes("can_hold")?,
            removal: if is_yes("can_restore")? {
                Removal::Undoable
            } else {
                Removal::Final
            },
            can_stop_author: true,
        },
        client: Client::default(),
    }))
}

impl Platform for Hooked {
    fn serves(&self, host: &str) -> bool {
        host == self.host
    }

    fn follow(&self, feed: &Feed<'_>) -> Result<()> {
        // The site sends its posts by itself.
        while feed.stop.sleep(Duration::from_secs(3600)) {}
        Ok(())
    }

    fn fetch(&self, _url: &str) -> Result<Post> {
        Err(Error::refused(
            "not_possible",
            "this site's connector cannot read its posts",
        ))
    }

    fn acting(&self) -> Option<&dyn Acting> {
        Some(self)
    }
}

impl Acting for Hooked {
    fn abilities(&self, _post: &Post) -> Abilities {
        self.abilities
    }

    fn act(&self, order: &Order) -> Outcome {
        let body = match serde_json::to_string(order) {
            Ok(body) => body,
            Err(error) => return Outcome::Impossible(error.to_string()),
        };
        let request = self
            .client
            .0
            .post(&self.url)
            .content_type("application/json");
        let request = standard_webhooks::sign(
            request,
            &self.secret,
            &format!("action-{}", order.id),
            &body,
        );
        let answer = match Answer::of(request.send(body)) {
            Ok(answer) => answer,
            Err(error) => return Outcome::later(error),
        };
        let cause = answer.unexpected().to_string();
        match answer.status {
            200..300 => Outcome::Done,
            // A 404 or a 401 is more likely a mistake in the set-up, which the owner can mend.
            409 | 410 | 422 => Outcome::Impossible(cause),
            _ => Outcome::Later {
                cause,
                after: answer.retry_after,
            },
        }
    }
}
