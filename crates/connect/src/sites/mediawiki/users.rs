//! What the wiki tells of its editors: when they registered, and their groups.

use std::collections::{BTreeSet, HashMap};

use jiff::Timestamp;
use serde::Deserialize;
use smokejumper_moderation::Result;
use smokejumper_scan::{AuthorRole, Post};

use super::api::{Api, MOST_IDS};

const MODERATORS: [&str; 2] = ["sysop", "bureaucrat"];
/// Not `autoconfirmed`, which on most wikis every account is at once.
const TRUSTED: [&str; 4] = ["autopatrolled", "bot", "extendedconfirmed", "patroller"];

#[derive(Default, Deserialize)]
#[serde(default)]
struct Users {
    users: Vec<User>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct User {
    name: String,
    /// An account from before 2006 has none.
    registration: Option<Timestamp>,
    groups: Vec<String>,
}

impl User {
    fn role(&self) -> AuthorRole {
        let is_in = |groups: &[&str]| self.groups.iter().any(|own| groups.contains(&&**own));
        match (is_in(&MODERATORS), is_in(&TRUSTED)) {
            (true, _) => AuthorRole::Moderator,
            (false, true) => AuthorRole::Trusted,
            (false, false) => AuthorRole::Member,
        }
    }
}

/// Fills in the authors of `posts`.
pub(super) fn describe(api: &Api, posts: &mut [Post]) -> Result<()> {
    let with_account = posts.iter().filter(|post| post.author.ip.is_none());
    let names = BTreeSet::from_iter(with_account.filter_map(|post| post.author.name.as_deref()));
    let mut by_name = HashMap::new();
    for some in Vec::from_iter(names).chunks(MOST_IDS) {
        let Users { users } = api.query(&[
            ("list", "users"),
            ("ususers", &some.join("|")),
            ("usprop", "registration|groups"),
        ])?;
        by_name.extend(users.into_iter().map(|user| (user.name.clone(), user)));
    }
    for Post { author, .. } in posts {
        let user = author.name.as_ref().and_then(|name| by_name.get(name));
        author.created_at = user.and_then(|user| user.registration);
        author.role = Some(user.map_or(AuthorRole::Member, User::role));
    }
    Ok(())
}
