//! Stops an author, and lets them back.
//!
//! An admin of a Gitea can keep them from signing in. Anyone else can only block them from the
//! repositories of one owner.

use serde_json::{Value, json};
use smokejumper_moderation::Result;
use smokejumper_scan::Post;
use ureq::http::Method;

use super::Forge;
use super::api::impossible;
use super::authors::Account;
use super::subject::Subject;
use crate::http::segment;

impl Forge {
    pub(super) fn set_author_stopped(
        &self,
        post: &Post,
        subject: Subject,
        is_stopped: bool,
    ) -> Result<()> {
        let id = post.author.id.as_deref().and_then(|id| id.parse().ok());
        let id = id.ok_or_else(|| impossible("the author has no account"))?;
        // By its id, since the name may be another's by now.
        let account = self.account_with_id(id)?;
        let account = account.ok_or_else(|| impossible("the author's account is gone"))?;
        let own = self.own_account()?;
        if is_stopped && (account.is_admin || account.id == own.id) {
            return Err(impossible(
                "the author is an admin of the forge, or the token's own user",
            ));
        }
        match subject {
            _ if own.is_admin && account.prohibit_login == is_stopped => Ok(()),
            _ if own.is_admin => self.edit_account(&account, json!({"prohibit_login": is_stopped})),
            Subject::Writing(id) => {
                let owner = self.repository_to_act_in(id)?.owner;
                let blocker = match owner.id == own.id {
                    true => "/user".into(),
                    false => format!("/orgs/{}", segment(&owner.login)),
                };
                let path = format!("{blocker}/blocks/{}", segment(&account.login));
                self.set_blocked(&path, is_stopped)
            }
            Subject::Profile(_) => Err(impossible(
                "only an admin's token can stop the owner of a profile",
            )),
        }
    }

    /// Gitea demands the sign-in name with every change, and stores it. With any but the account's own,
    /// one that comes from LDAP or OAuth could never sign in again.
    pub(super) fn edit_account(&self, account: &Account, mut changes: Value) -> Result<()> {
        let login_name = account.login_name.as_deref().filter(|it| !it.is_empty());
        changes["login_name"] = login_name.unwrap_or(&account.login).into();
        changes["source_id"] = account.source_id.into();
        let path = format!("/admin/users/{}", segment(&account.login));
        self.api
            .write(Method::PATCH, &path, Some(changes), "change accounts")
    }

    /// Blocking twice is an error, and so is lifting a block that is not there.
    fn set_blocked(&self, path: &str, is_blocked: bool) -> Result<()> {
        let purpose = "block accounts for the repository's owner";
        if self.api.exists(path, purpose)? == is_blocked {
            return Ok(());
        }
        let method = if is_blocked {
            Method::PUT
        } else {
            Method::DELETE
        };
        self.api.write(method, path, None, purpose)
    }
}
