//! Accounts: how old they are, and how far a repository trusts them.
//!
//! Gitea gives an author's age with each post and has to be asked for their rights. With GitHub it is
//! the other way round.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use parking_lot::Mutex;
use serde::Deserialize;
use smokejumper_moderation::{Error, Result};
use smokejumper_scan::{Author, AuthorRole};

use super::Forge;
use super::posts::Writing;
use super::repositories::{Found, Repository};
use crate::http::segment;

/// For so long, an answer about an author is not asked for again.
const FRESH: Duration = Duration::from_secs(600);
const MOST_REMEMBERED: usize = 10_000;
/// The account under which Gitea's own workflows write.
const GITEA_ACTIONS: i64 = -2;

#[derive(Clone, Default, PartialEq, Deserialize)]
#[serde(default)]
pub(super) struct Account {
    /// Below 1 for a deleted account, and for one of Gitea's own.
    pub(super) id: i64,
    pub(super) login: String,
    #[serde(alias = "created_at")]
    pub(super) created: Option<Timestamp>,
    /// `Bot` for an app on GitHub, which only a maintainer can install.
    #[serde(rename = "type")]
    sort: Option<String>,
    pub(super) html_url: Option<String>,
    pub(super) email: Option<String>,
    pub(super) location: Option<String>,
    // The rest is Gitea's alone.
    pub(super) full_name: Option<String>,
    pub(super) website: Option<String>,
    pub(super) description: Option<String>,
    visibility: Option<String>,
    pub(super) is_admin: bool,
    pub(super) prohibit_login: bool,
    /// With `source_id`, what the account is called where it signs in, such as in LDAP.
    pub(super) login_name: Option<String>,
    pub(super) source_id: i64,
}

#[derive(Deserialize)]
struct Permission {
    permission: String,
    #[serde(default)]
    user: Account,
}

#[derive(Clone, Copy)]
struct Facts {
    created_at: Option<Timestamp>,
    role: AuthorRole,
    asked_at: Instant,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Membership {
    repository: u64,
    account: i64,
}

/// What was lately found out about authors.
#[derive(Default)]
pub(super) struct Acquaintances(Mutex<HashMap<Membership, Facts>>);

impl Account {
    pub(super) fn is_real(&self) -> bool {
        self.id > 0
    }

    pub(super) fn is_public(&self) -> bool {
        matches!(self.visibility.as_deref(), None | Some("public"))
    }

    pub(super) fn is_private(&self) -> bool {
        self.visibility.as_deref() == Some("private")
    }

    /// Without the website, which would make a new revision of every post when it changes.
    pub(super) fn author(&self) -> Author {
        let mut author = Author::default();
        // Or else all deleted accounts would be one author.
        if self.is_real() {
            author.id = Some(self.id.to_string());
            author.name = Some(self.login.clone());
            author.created_at = self.created;
        }
        author
    }
}

impl Forge {
    /// The token's user.
    pub(super) fn own_account(&self) -> Result<Account> {
        let account = self.api.find("/user", "read its own account")?;
        account.ok_or_else(|| Error::outside("there is no forge's API at `url`"))
    }

    pub(super) fn account_with_id(&self, id: i64) -> Result<Option<Account>> {
        let purpose = "read the account";
        if self.api.is_github() {
            return self.api.find(&format!("/user/{id}"), purpose);
        }
        let path = format!("/users/search?uid={id}");
        let found: Option<Found<Account>> = self.api.find(&path, purpose)?;
        let mut accounts = found.into_iter().flat_map(|found| found.data);
        Ok(accounts.find(|account| account.id == id))
    }

    /// As the forge says now.
    pub(super) fn role_of(&self, repository: &Repository, writing: &Writing) -> Result<AuthorRole> {
        let account = writing.account();
        if account.id == GITEA_ACTIONS || account.sort.as_deref() == Some("Bot") {
            return Ok(AuthorRole::Trusted);
        }
        if self.api.is_github() || !account.is_real() {
            return Ok(match writing.author_association.as_deref() {
                Some("OWNER") => AuthorRole::Moderator,
                Some("MEMBER" | "COLLABORATOR" | "CONTRIBUTOR") => AuthorRole::Trusted,
                _ => AuthorRole::Member,
            });
        }
        let login = segment(&account.login);
        let path = format!("{}/collaborators/{login}/permission", repository.path());
        let found: Option<Permission> = self.api.find(&path, "see who maintains the repository")?;
        let found = found.ok_or_else(|| Error::outside("the forge does not know the author"))?;
        // Anyone can make a repository, so its owner is no moderator of the site.
        Ok(match found.permission.as_str() {
            _ if found.user.is_admin => AuthorRole::Moderator,
            "owner" | "admin" | "write" => AuthorRole::Trusted,
            _ => AuthorRole::Member,
        })
    }

    /// A post is better judged without these facts than not at all. An action asks for the role again.
    pub(super) fn describe(&self, author: &mut Author, repository: &Repository, writing: &Writing) {
        match self.facts_about(repository, writing) {
            Ok(facts) => {
                author.created_at = facts.created_at;
                author.role = Some(facts.role);
            }
            Err(error) => {
                tracing::warn!(site = self.site(), cause = ?error.to_string(), "a post is judged without its author's role or age");
            }
        }
    }

    fn facts_about(&self, repository: &Repository, writing: &Writing) -> Result<Facts> {
        let account = writing.account();
        let key = Membership {
            repository: repository.id,
            account: account.id,
        };
        let known = self.acquaintances.0.lock().get(&key).copied();
        if let Some(facts) = known.filter(|facts| facts.asked_at.elapsed() < FRESH) {
            return Ok(facts);
        }
        let mut created_at = account.created.filter(|_| account.is_real());
        if created_at.is_none() && account.is_real() {
            let whole = self.account_with_id(account.id)?;
            created_at = whole.and_then(|whole| whole.created);
        }
        let facts = Facts {
            created_at,
            role: self.role_of(repository, writing)?,
            asked_at: Instant::now(),
        };
        let mut all = self.acquaintances.0.lock();
        if all.len() >= MOST_REMEMBERED {
            all.clear();
        }
        all.insert(key, facts);
        Ok(facts)
    }
}
