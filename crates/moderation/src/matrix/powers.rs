//! Who has a say in a room.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use smokejumper_post::AuthorRole;

use super::fields::Fields;

/// What it takes to redact or to ban, unless the room says otherwise.
const USUAL_MODERATOR_LEVEL: i64 = 50;
/// From this room version on, creators outrank all and have no level.
const FIRST_VERSION_WITH_CREATORS: u32 = 12;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Powers {
    creators: BTreeSet<String>,
    users: BTreeMap<String, i64>,
    users_default: i64,
    redact: i64,
    ban: i64,
}

/// Old rooms may have numbers in quotes.
fn level(fields: &Fields, key: &str) -> Option<i64> {
    let quoted = || fields.text(key)?.trim().parse().ok();
    fields.get(key).or_else(quoted)
}

impl Powers {
    /// From the content of `m.room.power_levels`, and the whole of `m.room.create`.
    pub fn of(levels: &Fields, creation: &Fields) -> Self {
        let users = levels.object("users");
        let listed = |user: &str| Some((user.into(), level(&users, user)?));
        let to_redact = level(levels, "redact").unwrap_or(USUAL_MODERATOR_LEVEL);
        let to_send_redactions = level(&levels.object("events"), "m.room.redaction");
        Self {
            creators: creators(creation),
            users: users.keys().filter_map(listed).collect(),
            users_default: level(levels, "users_default").unwrap_or(0),
            redact: to_redact.max(to_send_redactions.unwrap_or(to_redact)),
            ban: level(levels, "ban").unwrap_or(USUAL_MODERATOR_LEVEL),
        }
    }

    pub fn role_of(&self, user: &str) -> AuthorRole {
        if self.level_of(user) <= self.users_default {
            AuthorRole::Member
        } else if self.may_redact(user) || self.may_ban(user) {
            AuthorRole::Moderator
        } else {
            AuthorRole::Trusted
        }
    }

    pub fn may_redact(&self, user: &str) -> bool {
        self.level_of(user) >= self.redact
    }

    pub fn may_ban(&self, user: &str) -> bool {
        self.level_of(user) >= self.ban
    }

    fn level_of(&self, user: &str) -> i64 {
        if self.creators.contains(user) {
            return i64::MAX;
        }
        self.users.get(user).copied().unwrap_or(self.users_default)
    }
}

fn creators(creation: &Fields) -> BTreeSet<String> {
    let content = creation.object("content");
    let version = content.text("room_version");
    let version = version.and_then(|version| version.parse::<u32>().ok());
    if version < Some(FIRST_VERSION_WITH_CREATORS) {
        return BTreeSet::new();
    }
    let mut creators: BTreeSet<String> = content.get("additional_creators").unwrap_or_default();
    creators.extend(creation.text("sender"));
    creators
}
