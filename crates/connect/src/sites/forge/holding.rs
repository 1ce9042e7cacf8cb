//! Puts a post aside in a way that can be undone, and undoes just that.
//!
//! An issue is locked first and closed second. So its timeline shows later whether the hold closed it or
//! it was closed before, and nothing has to be remembered here.

use serde::Deserialize;
use serde_json::json;
use smokejumper_moderation::Result;
use ureq::http::Method;

use super::Forge;
use super::api::{impossible, is_impossible};
use super::authors::Account;
use super::posts::Live;
use super::subject::Form;

const MINIMIZE: &str = "minimizeComment(input: {subjectId: $id, classifier: SPAM})";
const UNMINIMIZE: &str = "unminimizeComment(input: {subjectId: $id})";

/// An entry of an issue's timeline.
#[derive(Clone, PartialEq, Deserialize)]
pub(super) struct Happening {
    /// Tells apart pages that are otherwise alike.
    id: Option<u64>,
    #[serde(rename = "type", alias = "event")]
    sort: Option<String>,
    user: Option<Account>,
    actor: Option<Account>,
}

impl Happening {
    /// `names` are Gitea's and GitHub's for one thing.
    pub(super) fn is(&self, names: &[&str]) -> bool {
        self.sort.as_deref().is_some_and(|own| names.contains(&own))
    }

    pub(super) fn is_by(&self, account: &Account) -> bool {
        let doer = self.actor.as_ref().or(self.user.as_ref());
        doer.is_some_and(|doer| doer.id == account.id)
    }
}

impl Forge {
    pub(super) fn hold(&self, live: &Live) -> Result<()> {
        let writing = &live.writing;
        match writing.form() {
            Form::Comment if self.api.is_github() => {
                self.api.mutate(MINIMIZE, &writing.node_id, "hide comments")
            }
            Form::Comment => Err(impossible("this forge cannot hide a comment")),
            Form::Issue | Form::PullRequest => self.lock_and_close(live),
        }
    }

    pub(super) fn release(&self, live: &Live) -> Result<()> {
        let writing = &live.writing;
        match writing.form() {
            Form::Comment if self.api.is_github() => {
                self.api
                    .mutate(UNMINIMIZE, &writing.node_id, "show comments")
            }
            Form::Comment => Ok(()),
            Form::Issue | Form::PullRequest => self.reopen_and_unlock(live),
        }
    }

    /// Oldest first.
    pub(super) fn timeline(&self, live: &Live) -> Result<Vec<Happening>> {
        let mut timeline = Vec::new();
        let path = format!("{}/timeline", live.path);
        self.api.each_page(&path, "read issues", |page| {
            timeline.extend(page);
            Ok(())
        })?;
        Ok(timeline)
    }

    fn lock_and_close(&self, live: &Live) -> Result<()> {
        let was_locked = live.writing.is_locked;
        if !was_locked {
            let reason = if self.api.is_github() { "spam" } else { "Spam" };
            let body = json!({"lock_reason": reason});
            let path = format!("{}/lock", live.path);
            self.api
                .write(Method::PUT, &path, Some(body), "lock issues")?;
        }
        if live.writing.is_closed() {
            return Ok(());
        }
        let closing = self.set_state(live, "closed", "close the issue");
        // A hold that failed is never undone, so it must leave nothing behind.
        if !was_locked && closing.as_ref().is_err_and(is_impossible) {
            self.unlock(live)?;
        }
        closing
    }

    /// What a maintainer has closed or locked stays so.
    fn reopen_and_unlock(&self, live: &Live) -> Result<()> {
        let own = self.own_account()?;
        let timeline = self.timeline(live)?;
        let latest = |names: &[&str]| timeline.iter().rposition(|it| it.is(names));
        let is_own = |place: Option<usize>| place.is_some_and(|it| timeline[it].is_by(&own));
        let locking = latest(&["lock", "locked"]);
        let closing = latest(&["close", "closed"]);
        let mut reopening = Ok(());
        if live.writing.is_closed() && is_own(closing) && closing > locking {
            reopening = self.set_state(live, "open", "reopen the issue");
        }
        // A pull request whose branch is gone cannot be reopened, but its author can be let to speak.
        if live.writing.is_locked && is_own(locking) {
            self.unlock(live)?;
        }
        reopening
    }

    fn set_state(&self, live: &Live, state: &str, purpose: &str) -> Result<()> {
        let mut body = json!({"state": state});
        // GitHub would show it as completed.
        if self.api.is_github() && state == "closed" && live.writing.form() == Form::Issue {
            body["state_reason"] = "not_planned".into();
        }
        self.api
            .write(Method::PATCH, &live.path, Some(body), purpose)
    }

    fn unlock(&self, live: &Live) -> Result<()> {
        let path = format!("{}/lock", live.path);
        self.api.write(Method::DELETE, &path, None, "unlock issues")
    }
}
