//! Who is asking, and what they may do.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use smokejumper_scan::Post;
use utoipa::ToSchema;

use crate::{Error, Result};

/// Each role may do all that those before it may.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// Submits and scans the posts of one site, and sends that site's verdicts.
    Site,
    /// Reads, searches, gives feedback, reports, and proposes list changes.
    Reviewer,
    /// Changes lists at once, and settles proposals.
    Manager,
    /// Manages users, tokens and sites.
    Admin,
}

impl Role {
    pub const ALL: [Self; 4] = [Self::Site, Self::Reviewer, Self::Manager, Self::Admin];

    pub fn name(self) -> &'static str {
        ["site", "reviewer", "manager", "admin"][self as usize]
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Role {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let role = Self::ALL
            .into_iter()
            .find(|role| role.name().eq_ignore_ascii_case(name));
        role.ok_or_else(|| {
            Error::invalid(format_args!(
                "`{name}` is not a role: site, reviewer, manager or admin"
            ))
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Actor {
    /// Tells one giver of feedback from another, for good: `user:3`, `site:5` or `system`.
    pub key: String,
    /// What logs and histories call them.
    pub name: String,
    pub role: Role,
    /// The id of the only site that they can reach. It is set exactly when the role is [`Role::Site`].
    pub site: Option<i64>,
}

impl Actor {
    /// The service itself, or whoever runs commands on its store.
    pub fn system() -> Self {
        Self {
            key: "system".into(),
            name: "system".into(),
            role: Role::Admin,
            site: None,
        }
    }

    /// Reads what anyone in a room may ask, and sees nothing private.
    pub(crate) fn reader() -> Self {
        Self {
            role: Role::Reviewer,
            ..Self::system()
        }
    }

    pub fn require(&self, role: Role) -> Result<()> {
        if self.role >= role {
            Ok(())
        } else {
            Err(Error::Forbidden(format!("this needs the role {role}")))
        }
    }

    /// The id of the user, if it is one.
    pub fn user(&self) -> Option<i64> {
        self.key.strip_prefix("user:")?.parse().ok()
    }

    pub(crate) fn require_user(&self) -> Result<i64> {
        self.require(Role::Reviewer)?;
        self.user()
            .ok_or_else(|| Error::Forbidden("this needs a user's own account".into()))
    }

    /// Only an admin and the post's own site see these.
    pub(crate) fn hide_private_fields(&self, post: &mut Post) {
        if matches!(self.role, Role::Reviewer | Role::Manager) {
            post.author.email = None;
            post.author.ip = None;
            post.author.user_agent = None;
        }
    }

    pub(crate) fn can_reach(&self, site: i64) -> bool {
        self.site.is_none_or(|own| own == site)
    }
}
