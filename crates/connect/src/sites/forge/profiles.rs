//! The profiles on a Gitea, which only an admin can list.
//!
//! No webhook tells of a sign-up or a changed profile, and the list cannot be asked for what is new. So
//! all of it is read, a few pages at each poll.

use serde_json::json;
use smokejumper_moderation::Result;
use smokejumper_moderation::connectors::Feed;
use smokejumper_scan::{AuthorRole, BodyFormat, Kind, Post};

use super::Forge;
use super::api::{PAGE_SIZE, impossible};
use super::authors::Account;
use super::novelty::Novelty;
use super::subject::Subject;

const PAGES_PER_POLL: usize = 20;

fn filled(text: &Option<String>) -> Option<String> {
    text.clone().filter(|text| !text.is_empty())
}

impl Forge {
    pub(super) fn read_profiles(
        &self,
        feed: &Feed<'_>,
        own: &Account,
        page: &mut u64,
        novelty: &mut Novelty,
    ) -> Result<()> {
        if !own.is_admin {
            return Ok(());
        }
        for _ in 0..PAGES_PER_POLL {
            let purpose = "list accounts, so no profile is read";
            let accounts: Vec<Account> =
                self.api.page("/admin/users", *page, PAGE_SIZE, purpose)?;
            let public = accounts.iter().filter(|account| account.is_public());
            let profiles = public.map(|account| self.profile(account));
            let new = Vec::from_iter(profiles.filter(|profile| novelty.is_new(profile)));
            // Nothing tells when a profile was changed.
            novelty.submit(feed, new, None)?;
            if accounts.is_empty() {
                *page = 1;
                break;
            }
            *page += 1;
            if feed.stop.is_set() {
                break;
            }
        }
        Ok(())
    }

    pub(super) fn profile(&self, account: &Account) -> Post {
        let texts = [&account.description, &account.location];
        let mut post = Post::new(Vec::from_iter(texts.into_iter().filter_map(filled)).join("\n\n"));
        post.id = Some(Subject::Profile(account.id).to_string());
        post.site = Some(self.site().into());
        post.kind = Kind::Profile;
        post.format = BodyFormat::Markdown;
        post.title = filled(&account.full_name);
        post.url.clone_from(&account.html_url);
        post.created_at = account.created;
        post.author = account.author();
        post.author.url = filled(&account.website);
        post.author.email = filled(&account.email);
        post.author.role = Some(match account.is_admin {
            true => AuthorRole::Moderator,
            false => AuthorRole::Member,
        });
        post
    }

    /// Only public profiles are read, so that is what a hidden one goes back to.
    pub(super) fn set_profile_hidden(&self, id: i64, is_hidden: bool) -> Result<()> {
        let account = match self.account_with_id(id)? {
            Some(account) => account,
            None if is_hidden && self.own_account()?.is_admin => return Ok(()),
            None => {
                return Err(impossible(
                    "the account is gone, or the token cannot see it",
                ));
            }
        };
        if account.is_private() == is_hidden {
            return Ok(());
        }
        if is_hidden && account.is_admin {
            return Err(impossible("the profile is that of an admin of the forge"));
        }
        let visibility = if is_hidden { "private" } else { "public" };
        self.edit_account(&account, json!({"visibility": visibility}))
    }
}
