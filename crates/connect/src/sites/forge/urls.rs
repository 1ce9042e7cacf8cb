//! Finds the post that a URL means: an issue, a pull request, a comment on either, or a profile.

use smokejumper_moderation::{Error, Result};
use smokejumper_scan::Post;

use super::Forge;
use super::authors::Account;
use super::subject::Form;
use crate::http::segment;

impl Forge {
    pub(super) fn post_at(&self, url: &str) -> Result<Post> {
        let site = &self.api.location.site;
        let root = site.place(&site.url)?.path;
        let path = site.place(url)?.path;
        let below_root = path.strip_prefix(root.trim_end_matches('/'));
        let steps = below_root.unwrap_or_default().split('/');
        let steps = Vec::from_iter(steps.filter(|step| !step.is_empty()));
        let no_post =
            || Error::invalid("that URL is of no issue, pull request, comment or profile");
        match steps[..] {
            [login] if !self.api.is_github() => self.profile_of(login),
            [owner, name, "issues" | "pulls" | "pull", number, ..] => {
                // Any other fragment, such as a review's, must not stand for the issue above it.
                let (form, number) = match url.split_once('#') {
                    Some((_, fragment)) if !fragment.starts_with("issue-") => {
                        let id = fragment.strip_prefix("issuecomment-");
                        (Form::Comment, id.ok_or_else(no_post)?)
                    }
                    _ => (Form::Issue, number),
                };
                let number = number.parse().map_err(|_| no_post())?;
                self.writing_in(&format!("{owner}/{name}"), form, number)
            }
            _ => Err(no_post()),
        }
    }

    fn profile_of(&self, login: &str) -> Result<Post> {
        let path = format!("/users/{}", segment(login));
        let account: Option<Account> = self.api.find(&path, "read the account")?;
        let account = account.filter(Account::is_public);
        let account = account.ok_or_else(|| Error::not_found("such public profile"))?;
        Ok(self.profile(&account))
    }

    fn writing_in(&self, full_name: &str, form: Form, number: u64) -> Result<Post> {
        let no_such_post = || Error::not_found("such post in the connector's repositories");
        let repository = self.repository_named(full_name)?;
        let repository = repository.filter(|repository| self.scope.covers(repository));
        let live = self.live(repository.ok_or_else(no_such_post)?, form, number)?;
        let live = live.ok_or_else(no_such_post)?;
        Ok(self.post(&live.repository, &live.writing, live.writing.form()))
    }
}
