//! A Discourse forum: webhooks for speed, its API for what they miss, flags and actions.
//!
//! Each poll catches up with new posts, tries the moderators' decisions that are waiting, looks for
//! deletions among the reported posts, and reads one older page again for edits. Between polls only
//! new decisions are tried.

mod acting;
mod api;
mod catch_up;
mod decisions;
mod deletions;
mod edits;
mod flags;
mod posts;
mod reviews;
mod urls;
mod users;
mod webhook;
mod weights;

use std::time::{Duration, Instant};

use ring::hmac;
use smokejumper_moderation::connectors::{
    Acting, Feed, Flagging, Kind, Options, Platform, Setting,
};
use smokejumper_moderation::{Error, Result};
use smokejumper_scan::Post;

use api::Api;
use catch_up::Position;
use weights::HeavyVolunteers;

pub(super) const KIND: Kind = Kind {
    name: "discourse",
    label: "Discourse",
    settings: &[
        Setting::plain("url", "URL of the forum", ""),
        Setting::secret("api_key", "API key"),
        Setting::plain("api_username", "The key's user, who is staff", "system"),
        Setting::secret("webhook_secret", "Secret of the webhook"),
        Setting::plain(
            "skip_categories",
            "Ids of categories to leave unread, with commas",
            "",
        ),
        Setting::plain(
            "flags_to_delete",
            "Spam flags that hide a post, if they are light",
            "3",
        ),
        Setting::plain(
            "flaggers_to_silence",
            "The forum's num_users_to_silence_new_user",
            "3",
        ),
        Setting::plain(
            "poll_seconds",
            "Seconds between looks at the latest posts",
            "60",
        ),
    ],
    steps: &[
        "In the forum's admin pages, make an API key for the user `system`, with the global scope.",
        "There, add a webhook to `{hook}` for post, user and reviewable events, with a secret of 12 characters or more.",
    ],
    open,
};

/// The id of the spam flag, among the actions on a post and among the scores of a review.
const SPAM: u64 = 8;
/// How soon a decision that another replica could not look up is found.
const BETWEEN_ERRANDS: Duration = Duration::from_secs(1);
/// Discourse takes none shorter.
const SHORTEST_SECRET: usize = 12;

struct Forum {
    api: Api,
    webhook_key: Option<hmac::Key>,
    skipped_categories: Vec<u64>,
    flags_to_delete: i64,
    /// 0 if the forum silences nobody.
    flaggers_to_silence: u64,
    heavy_volunteers: HeavyVolunteers,
    joinings: users::Joinings,
}

fn open(options: &Options) -> Result<Box<dyn Platform>> {
    let secret = options.get("webhook_secret");
    if secret.is_some_and(|secret| secret.len() < SHORTEST_SECRET) {
        return Err(Error::invalid(format_args!(
            "`webhook_secret` has {SHORTEST_SECRET} characters or more"
        )));
    }
    let categories = options
        .get("skip_categories")
        .into_iter()
        .flat_map(|ids| ids.split(','));
    let categories: Result<_, _> = categories.map(|id| id.trim().parse()).collect();
    let flags = i64::try_from(options.number("flags_to_delete")?)
        .ok()
        .filter(|flags| *flags > 0);
    Ok(Box::new(Forum {
        api: Api::of(options)?,
        webhook_key: secret.map(|secret| hmac::Key::new(hmac::HMAC_SHA256, secret.as_bytes())),
        skipped_categories: categories.map_err(|_| {
            Error::invalid("`skip_categories` is numbers, with commas between them")
        })?,
        flags_to_delete: flags.ok_or_else(|| Error::invalid("`flags_to_delete` is 1 or more"))?,
        flaggers_to_silence: options.number("flaggers_to_silence")?,
        heavy_volunteers: HeavyVolunteers::default(),
        joinings: users::Joinings::default(),
    }))
}

impl Platform for Forum {
    fn serves(&self, host: &str) -> bool {
        host == self.api.address.host
    }

    fn follow(&self, feed: &Feed<'_>) -> Result<()> {
        let mut position = Position::load(feed)?;
        let mut next_poll = Instant::now();
        // The id of the latest errand that was tried since the last poll.
        let mut tried = 0;
        while feed.stop.sleep(self.api.pace.pause_left()) {
            if next_poll <= Instant::now() {
                self.catch_up(feed, &mut position)?;
                tried = self.take_waiting_decisions(feed, 0)?;
                self.note_deletions(feed, &mut position)?;
                self.reread_page(feed, &mut position)?;
                next_poll = Instant::now() + self.api.pace.between_polls;
            } else {
                tried = self.take_waiting_decisions(feed, tried)?;
            }
            feed.stop.sleep(BETWEEN_ERRANDS);
        }
        Ok(())
    }

    fn receive(
        &self,
        feed: &Feed<'_>,
        header: &dyn Fn(&str) -> Option<String>,
        body: &[u8],
    ) -> Result<()> {
        self.check_signature(header("x-discourse-event-signature").as_deref(), body)?;
        self.take_event(feed, header("x-discourse-event").as_deref(), body)
    }

    fn fetch(&self, url: &str) -> Result<Post> {
        self.post_at(url)
    }

    fn posts_of(&self, url: &str) -> Result<Vec<Post>> {
        self.posts_of_user_at(url)
    }

    fn flagging(&self) -> Option<&dyn Flagging> {
        Some(self)
    }

    fn acting(&self) -> Option<&dyn Acting> {
        Some(self)
    }
}
