//! The repositories that the connector looks after.

use serde::Deserialize;
use smokejumper_moderation::connectors::Options;
use smokejumper_moderation::{Error, Result};

use super::Forge;
use super::api::is_impossible;
use super::authors::Account;
use crate::http::segment;

/// Each takes two calls to read, and GitHub allows 5,000 an hour.
const PER_PAGE: usize = 20;

#[derive(Clone, Deserialize)]
pub(super) struct Repository {
    pub(super) id: u64,
    pub(super) full_name: String,
    #[serde(default)]
    pub(super) owner: Account,
    #[serde(default)]
    private: bool,
}

/// What the owner has named, each as `OWNER/NAME`. If that is nothing, it is every public repository.
pub(super) struct Scope(Vec<String>);

#[derive(Default)]
pub(super) struct RepositoryPage {
    pub(super) repositories: Vec<Repository>,
    pub(super) is_last: bool,
    /// Why a named repository is not among them.
    pub(super) trouble: Option<Error>,
}

#[derive(Deserialize)]
pub(super) struct Found<T> {
    pub(super) data: Vec<T>,
}

fn path_of(full_name: &str) -> String {
    let (owner, name) = full_name.split_once('/').unwrap_or((full_name, ""));
    format!("/repos/{}/{}", segment(owner), segment(name))
}

impl Repository {
    pub(super) fn path(&self) -> String {
        path_of(&self.full_name)
    }
}

impl Scope {
    pub(super) fn of(options: &Options) -> Result<Self> {
        let names = options.get("repositories").unwrap_or_default().split(',');
        let names = names.map(str::trim).filter(|name| !name.is_empty());
        let names = Vec::from_iter(names.map(String::from));
        let is_word = |part: &str| !part.is_empty() && !part.contains(['/', ' ']);
        let is_full = |name: &String| {
            name.split_once('/')
                .is_some_and(|(owner, name)| is_word(owner) && is_word(name))
        };
        if !names.iter().all(is_full) {
            return Err(Error::invalid(
                "`repositories` is names such as ann/notes, with commas between them",
            ));
        }
        Ok(Self(names))
    }

    /// Reports quote a post to reviewers and rooms, so a private repository has to be named.
    pub(super) fn covers(&self, repository: &Repository) -> bool {
        if self.0.is_empty() {
            return !repository.private && repository.owner.is_public();
        }
        let is_it = |name: &String| name.eq_ignore_ascii_case(&repository.full_name);
        self.0.iter().any(is_it)
    }
}

impl Forge {
    pub(super) fn repository_with_id(&self, id: u64) -> Result<Option<Repository>> {
        let path = format!("/repositories/{id}");
        self.api.find(&path, "read the repository")
    }

    pub(super) fn repository_named(&self, full_name: &str) -> Result<Option<Repository>> {
        let purpose = format!("read {full_name}");
        self.api.find(&path_of(full_name), &purpose)
    }

    /// Of those that are named, or else all of an admin's Gitea, or else those of the token's user.
    pub(super) fn repository_page(&self, own: &Account, number: u64) -> Result<RepositoryPage> {
        if !self.scope.0.is_empty() {
            return self.page_of_named(number);
        }
        let purpose = "list repositories";
        let mut repositories: Vec<Repository> = if own.is_admin {
            let path = format!("/repos/search?sort=id&order=asc&page={number}&limit={PER_PAGE}");
            let found: Option<Found<Repository>> = self.api.find(&path, purpose)?;
            found.map(|found| found.data).unwrap_or_default()
        } else {
            self.api.page("/user/repos", number, PER_PAGE, purpose)?
        };
        let is_last = self.api.is_last_page(repositories.len(), PER_PAGE);
        repositories.retain(|repository| self.scope.covers(repository));
        Ok(RepositoryPage {
            repositories,
            is_last,
            trouble: None,
        })
    }

    fn page_of_named(&self, number: u64) -> Result<RepositoryPage> {
        let earlier_pages = usize::try_from(number.saturating_sub(1)).unwrap_or(usize::MAX);
        let mut pages = self.scope.0.chunks(PER_PAGE).skip(earlier_pages);
        let names = pages.next().unwrap_or_default();
        let mut page = RepositoryPage {
            is_last: pages.next().is_none(),
            ..RepositoryPage::default()
        };
        for name in names {
            match self.repository_named(name) {
                Ok(Some(repository)) => page.repositories.push(repository),
                Ok(None) => {
                    let why = format_args!("{name} is not there, or the token cannot see it");
                    page.trouble = Some(Error::outside(why));
                }
                Err(error) if is_impossible(&error) => page.trouble = Some(error),
                Err(error) => return Err(error),
            }
        }
        Ok(page)
    }
}
