//! The forum's users: their profiles, which are judged like posts, and when they joined, which no post tells.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use parking_lot::Mutex;
use serde::Deserialize;
use smokejumper_scan::{AuthorRole, BodyFormat, Kind, Post};

use super::Forum;
use crate::http::segment;

const MOST_REMEMBERED: usize = 10_000;
/// All of a forum's keys share 60 calls a minute, and a flood of new accounts must not use them up.
const BETWEEN_LOOK_UPS: Duration = Duration::from_secs(4);

/// As a webhook and `/u/NAME.json` give one.
#[derive(Deserialize)]
pub(super) struct User {
    id: i64,
    username: String,
    name: Option<String>,
    email: Option<String>,
    bio_raw: Option<String>,
    website: Option<String>,
    location: Option<String>,
    created_at: Option<Timestamp>,
    #[serde(flatten)]
    rank: Rank,
}

/// Posts and users both have these.
#[derive(Clone, Copy, Deserialize)]
pub(super) struct Rank {
    pub(super) trust_level: Option<u64>,
    admin: Option<bool>,
    moderator: Option<bool>,
}

impl Rank {
    /// Discourse calls its trust level 3 "regular".
    pub(super) fn role(self) -> Option<AuthorRole> {
        if self.admin == Some(true) || self.moderator == Some(true) {
            return Some(AuthorRole::Moderator);
        }
        Some(match self.trust_level? {
            3.. => AuthorRole::Trusted,
            _ => AuthorRole::Member,
        })
    }

    /// Entries are written for Stack Exchange's scale, on which a newcomer has 1.
    pub(super) fn reputation(self) -> Option<i64> {
        Some(match self.trust_level? {
            0 => 1,
            1 => 10,
            _ => 1000,
        })
    }
}

#[derive(Default)]
pub(super) struct Joinings {
    by_user: Mutex<HashMap<i64, Timestamp>>,
    last_look_up: Mutex<Option<Instant>>,
}

impl Joinings {
    fn remember(&self, user: &User) {
        let mut by_user = self.by_user.lock();
        if by_user.len() >= MOST_REMEMBERED {
            by_user.clear();
        }
        by_user.extend(user.created_at.map(|time| (user.id, time)));
    }

    fn may_look_up(&self) -> bool {
        let mut last = self.last_look_up.lock();
        let is_due = last.is_none_or(|last| last.elapsed() >= BETWEEN_LOOK_UPS);
        if is_due {
            *last = Some(Instant::now());
        }
        is_due
    }
}

impl Forum {
    /// `None` for the forum's bots.
    pub(super) fn profile(&self, user: User) -> Option<Post> {
        self.joinings.remember(&user);
        let about = [user.name, user.location, user.bio_raw]
            .into_iter()
            .flatten();
        let mut post = Post::new(Vec::from_iter(about).join("\n\n").trim());
        let address = &self.api.address;
        post.id = Some(format!("user/{}", user.id));
        post.site = Some(address.host.clone());
        post.kind = Kind::Profile;
        post.format = BodyFormat::Markdown;
        post.url = Some(format!("{}/u/{}", address.url, segment(&user.username)));
        post.author.id = Some(user.id.to_string());
        post.author.name = Some(user.username);
        post.author.url = user.website;
        post.author.email = user.email;
        post.author.created_at = user.created_at;
        post.author.reputation = user.rank.reputation();
        post.author.role = user.rank.role();
        (user.id > 0).then_some(post)
    }

    /// Only a newcomer is asked about. If the forum does not answer, the post goes on without.
    pub(super) fn joined_at(&self, id: i64, name: &str, rank: Rank) -> Option<Timestamp> {
        #[derive(Deserialize)]
        struct Found {
            user: User,
        }

        let known = self.joinings.by_user.lock().get(&id).copied();
        if known.is_some() || rank.trust_level != Some(0) || !self.joinings.may_look_up() {
            return known;
        }
        let found = self.api.get(&format!("/u/{}.json", segment(name)));
        let Found { user } = found.ok().flatten()?;
        self.joinings.remember(&user);
        user.created_at
    }
}
