//! A wiki, through MediaWiki's Action API. It needs an account only to act, or if the wiki is private.
//!
//! Polls of its recent changes find every edit, and alone move the position on. A stream, where the
//! wiki has one, only brings the same edits sooner.

mod account;
mod acting;
mod api;
mod baseline;
mod blocks;
mod changes;
mod edits;
mod lists;
mod stream;
mod summaries;
mod undoing;
mod urls;
mod users;

use std::time::{Duration, Instant};

use smokejumper_moderation::connectors::{Acting, Feed, Kind, Options, Platform, Setting};
use smokejumper_moderation::{Error, Result};
use smokejumper_scan::Post;

use super::address::Address;
use api::Api;
use changes::Position;
use lists::Lists;
use stream::Stream;

pub(super) const KIND: Kind = Kind {
    name: "mediawiki",
    label: "MediaWiki",
    settings: &[
        Setting::plain("api_url", "URL of api.php", ""),
        Setting::plain(
            "contact",
            "Your e-mail address or page, for the wiki's operators",
            "",
        ),
        Setting::plain(
            "bot_name",
            "To act, or for a private wiki: the name of a bot password, such as Ann@smokejumper",
            "",
        ),
        Setting::secret("bot_password", "That bot password"),
        Setting::plain(
            "follow_lists",
            "Follow the wiki's blacklist and whitelist (yes or no)",
            "yes",
        ),
        Setting::plain(
            "poll_seconds",
            "Seconds between looks at recent changes",
            "10",
        ),
        Setting::plain(
            "stream_url",
            "URL of the recentchange stream of EventStreams",
            "",
        ),
    ],
    steps: &[
        "To read a public wiki, its address is enough. To undo and block there, make a bot password for an administrator at `Special:BotPasswords`.",
    ],
    open,
};

/// Reported edits are looked at once in so many polls.
const POLLS_PER_WATCH: u64 = 3;
/// The edits that the stream names in this time share their queries.
const GATHERING: Duration = Duration::from_secs(1);

struct Wiki {
    api: Api,
    follows_lists: bool,
    stream: Option<Address>,
}

fn open(options: &Options) -> Result<Box<dyn Platform>> {
    let follows_lists = match options.need("follow_lists")? {
        "yes" => true,
        "no" => false,
        _ => return Err(Error::invalid("`follow_lists` is `yes` or `no`")),
    };
    let stream = options
        .get("stream_url")
        .map(|_| Address::of(options, "stream_url"))
        .transpose()?;
    Ok(Box::new(Wiki {
        api: Api::of(options)?,
        follows_lists,
        stream,
    }))
}

impl Platform for Wiki {
    fn serves(&self, host: &str) -> bool {
        host == self.api.address.host
    }

    fn follow(&self, feed: &Feed<'_>) -> Result<()> {
        let api = &self.api;
        let mut position = Position::load(feed)?;
        let mut lists = Lists::default();
        let mut polls = 0_u64;
        let stream = self
            .stream
            .as_ref()
            .map(|address| Stream::open(api, &address.url));
        while feed.stop.sleep(api.pace.pause_left()) {
            // First, so that the first edits are judged by them.
            if self.follows_lists {
                lists.follow_if_due(api, feed)?;
            }
            changes::catch_up(api, feed, &mut position)?;
            if polls.is_multiple_of(POLLS_PER_WATCH) {
                changes::note_removals(api, feed)?;
            }
            polls += 1;
            // Saving the position has cleared the last error.
            if let Some(error) = lists.error.clone().or_else(|| stream.as_ref()?.error()) {
                feed.note_error(&error)?;
            }
            let next_poll = Instant::now() + api.pace.between_polls;
            while Instant::now() < next_poll && feed.stop.sleep(GATHERING) {
                if let Some(stream) = &stream {
                    changes::submit(api, feed, &mut position, &stream.changes())?;
                }
            }
        }
        Ok(())
    }

    fn fetch(&self, url: &str) -> Result<Post> {
        let id = urls::revision_at(&self.api, url)?;
        let edit = edits::read(&self.api, &[id])?.pop();
        edit.ok_or_else(|| Error::not_found("such edit on that wiki, or its text is hidden"))
    }

    fn posts_of(&self, url: &str) -> Result<Vec<Post>> {
        edits::read(&self.api, &urls::revisions_of_user_at(&self.api, url)?)
    }

    fn acting(&self) -> Option<&dyn Acting> {
        self.api.account.as_ref().map(|_| self as &dyn Acting)
    }
}
