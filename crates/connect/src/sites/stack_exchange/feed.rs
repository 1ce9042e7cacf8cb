//! The websocket's news, and the calls that it leads to. The calls go on while the websocket is down.
//!
//! The websocket only names the questions that were active. Their text costs a call, from a daily
//! quota, so each site gathers its questions for a moment and asks for them together. One loop does
//! it all: read the news, look at the reported posts now and then, and make the most urgent call.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use serde_json::Value;
use smokejumper_moderation::connectors::Feed;
use smokejumper_moderation::{Result, Time};
use smokejumper_scan::{Kind, Post};

use super::address::Address;
use super::site::{Found, Site, activity_of};
use super::topics::{Event, Topics};
use super::{StackExchange, posts};

const BETWEEN_LOOKS_AT_REPORTS: Duration = Duration::from_secs(5);
/// For reported posts that have no topic.
const BETWEEN_CHECKS: Duration = Duration::from_secs(300);
/// After a gap in the websocket that is longer than this, every site is swept.
const SHORT_GAP: Duration = Duration::from_secs(60);
/// For so long after a deletion, the API may still give the post.
const API_LAG_SECONDS: i64 = 300;
/// New posts come first, but the backlog gets one call in so many.
const BACKLOG_TURN: u64 = 5;
/// People try formatting out in these questions.
const SANDBOXES: [u64; 3] = [3122, 51812, 296_077];
const SITE_OF_SANDBOXES: &str = "meta.stackexchange.com";

/// Where each site's next sweep begins.
type Position = BTreeMap<String, Time>;

struct Follower<'a> {
    network: &'a StackExchange,
    feed: &'a Feed<'a>,
    topics: Topics<'a>,
    sites: BTreeMap<String, Site>,
    calls: u64,
    checked_at: Option<Instant>,
    /// When a site was last swept only because it had been quiet.
    polled_at: Instant,
}

/// A site whose turn it may be.
struct Turn {
    host: String,
    is_backlog: bool,
}

pub(super) fn follow(network: &StackExchange, feed: &Feed<'_>) -> Result<()> {
    let position: Position = feed.position()?.unwrap_or_default();
    let hosts = position
        .keys()
        .chain(network.sites.named())
        .filter(|host| network.sites.has(host));
    let sites = hosts
        .map(|host| (host.clone(), Site::new(host, position.get(host).copied())))
        .collect();
    let topics = Topics::new(network);
    let mut follower = Follower {
        network,
        feed,
        topics,
        sites,
        calls: 0,
        checked_at: None,
        polled_at: Instant::now(),
    };
    follower.save()?;
    let mut next_look = Instant::now();
    while !feed.stop.is_set() {
        for event in follower.topics.read(feed.stop) {
            follower.take(event)?;
        }
        if next_look <= Instant::now() {
            follower.watch_reported()?;
            next_look = Instant::now() + BETWEEN_LOOKS_AT_REPORTS;
        }
        if network.api.allows_feed() {
            follower.poll_quiet_site();
            follower.call()?;
        }
    }
    Ok(())
}

fn question_of(post: &Post) -> Option<u64> {
    match post.kind {
        Kind::Question => posts::id_of(post),
        _ => Address::of(post.url.as_deref()?).question,
    }
}

impl Follower<'_> {
    /// `None` if it is not one of the connector's.
    fn site(&mut self, host: &str) -> Result<Option<&mut Site>> {
        if self.network.sites.has(host) && !self.sites.contains_key(host) {
            self.sites.insert(host.into(), Site::new(host, None));
            self.save()?;
        }
        Ok(self.sites.get_mut(host))
    }

    fn take(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Active { site, question, at } => self.note_activity(&site, question, Some(at)),
            Event::Edited { site, question } => self.note_activity(&site, question, None),
            Event::Reconnected { gap } => {
                for site in self.sites.values_mut() {
                    site.note_gap(gap > SHORT_GAP);
                }
                self.checked_at = None;
                Ok(())
            }
            Event::HealthChanged => self.save(),
            Event::Deleted { site, post } => {
                // A question takes its answers with it.
                let watched = self.feed.watched()?;
                let answers = watched.iter().filter(|other| {
                    other.site.as_ref() == Some(&site) && question_of(other) == Some(post)
                });
                let mut gone = answers.filter_map(posts::id_of).chain([post]);
                gone.try_for_each(|id| self.feed.deleted(&site, &id.to_string(), None))
            }
        }
    }

    fn note_activity(&mut self, host: &str, question: u64, at: Option<i64>) -> Result<()> {
        let batch_time = self.network.batch_time;
        if let Some(site) = self.site(host)? {
            site.note_activity(question, at, batch_time);
        }
        Ok(())
    }

    /// A post that was dropped may be a quiet site's only one for hours. They take turns, one at each poll.
    fn poll_quiet_site(&mut self) {
        let time = self.network.between_sweeps;
        if self.polled_at.elapsed() < time || !self.network.api.has_spare_calls() {
            return;
        }
        let due = self
            .sites
            .values_mut()
            .filter(|site| site.unswept_for(time).is_some());
        if let Some(site) = due.min_by_key(|site| site.unswept_for(time)) {
            site.fall_behind();
            self.polled_at = Instant::now();
        }
    }

    /// The first time, all are checked: any may have gone while there was no connection.
    fn watch_reported(&mut self) -> Result<()> {
        let is_first = self.checked_at.is_none();
        let is_check_due = self
            .checked_at
            .is_none_or(|at| at.elapsed() > BETWEEN_CHECKS);
        for post in self.feed.watched()? {
            let (Some(host), Some(id)) = (&post.site, posts::id_of(&post)) else {
                continue;
            };
            let is_heard =
                question_of(&post).is_some_and(|question| self.topics.watch(host, question));
            if (is_first || is_check_due && !is_heard)
                && let Some(site) = self.site(host)?
            {
                site.unchecked.insert(id);
            }
        }
        if is_check_due {
            self.checked_at = Some(Instant::now());
        }
        self.topics.drop_expired();
        Ok(())
    }

    /// Makes the most urgent call, if there is any to make.
    fn call(&mut self) -> Result<()> {
        let waiting = self
            .sites
            .iter()
            .filter_map(|(host, site)| Some((site.waiting_since()?, host)))
            .min();
        let waiting = waiting.map(|(_, host)| Turn {
            host: host.clone(),
            is_backlog: false,
        });
        let backlog = self
            .sites
            .iter()
            .find(|(_, site)| site.has_backlog())
            .map(|(host, _)| Turn {
                host: host.clone(),
                is_backlog: true,
            });
        let next = if (self.calls + 1).is_multiple_of(BACKLOG_TURN) {
            backlog.or(waiting)
        } else {
            waiting.or(backlog)
        };
        let Some(Turn { host, is_backlog }) = next else {
            return Ok(());
        };
        let Some(site) = self.sites.get_mut(&host) else {
            return Ok(());
        };
        let found = site.ask(self.network, is_backlog);
        self.calls += 1;
        if let Some(quota) = self.network.api.quota() {
            self.feed.note_quota(quota)?;
        }
        match found {
            Ok(found) => self.deliver(&host, found),
            Err(error) => self.feed.note_error(&error),
        }
    }

    fn deliver(&mut self, host: &str, found: Found) -> Result<()> {
        let mut questions = found.questions;
        let id = |question: &Value| question["question_id"].as_u64();
        questions.retain(|question| {
            host != SITE_OF_SANDBOXES || id(question).is_none_or(|id| !SANDBOXES.contains(&id))
        });
        let newest = questions.iter().filter_map(activity_of).max().map(Time);
        let posts = posts::read(host, &questions);
        let ids = Vec::from_iter(posts.iter().filter_map(|post| post.id.clone()));
        self.feed
            .seen_undeleted(host, &ids, Time(self.feed.now().0 - API_LAG_SECONDS))?;
        self.feed.submit_as_of(posts, newest)?;
        for id in found.deleted {
            self.feed.deleted(host, &id.to_string(), None)?;
        }
        if found.is_progress {
            self.save()?;
        }
        for question in questions.iter().filter_map(id) {
            self.topics.watch(host, question);
        }
        Ok(())
    }

    fn save(&self) -> Result<()> {
        let position = Position::from_iter(
            self.sites
                .iter()
                .map(|(host, site)| (host.clone(), site.swept_until)),
        );
        self.feed.save_position(&position)?;
        // Saving clears the error, though another site or the websocket may still have it.
        let failure = self
            .sites
            .values()
            .find_map(Site::failure)
            .or(self.topics.failure());
        failure.map_or(Ok(()), |error| self.feed.note_error(error))
    }
}
