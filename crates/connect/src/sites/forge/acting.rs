//! Carries out orders. Each looks at the forge first, so one that comes twice finds nothing left to do.

use smokejumper_moderation::Result;
use smokejumper_moderation::connectors::{Abilities, Acting, ActionKind, Order, Outcome, Removal};
use smokejumper_scan::{AuthorRole, Post};
use ureq::http::Method;

use super::Forge;
use super::api::{impossible, is_impossible};
use super::posts::Live;
use super::repositories::Repository;
use super::subject::{Form, Subject, WritingId};

const DELETE_ISSUE: &str = "deleteIssue(input: {issueId: $id})";
/// GitHub dates a pull request and the issue that stands for it apart.
const SAME_MOMENT_SECONDS: u64 = 5;
const ANSWERS: [&str; 5] = ["comment", "commented", "review", "reviewed", "code"];

impl Acting for Forge {
    fn abilities(&self, post: &Post) -> Abilities {
        let form = match Subject::of(post) {
            Some(Subject::Writing(id)) => Some(id.form),
            Some(Subject::Profile(_)) | None => None,
        };
        Abilities {
            can_hold: form.is_some_and(|form| form != Form::Comment || self.api.is_github()),
            removal: match form {
                Some(form) if self.can_delete(form) => Removal::Final,
                Some(_) => Removal::Undoable,
                // A hidden profile takes its owner's repositories with it.
                None => Removal::ByPersonOnly,
            },
            can_stop_author: post.author.id.is_some(),
        }
    }

    fn act(&self, order: &Order) -> Outcome {
        match self.carry_out(order) {
            Ok(()) => Outcome::Done,
            Err(error) if is_impossible(&error) => Outcome::Impossible(error.to_string()),
            Err(error) => Outcome::Later {
                cause: error.to_string(),
                after: Some(self.api.pace.pause_left()).filter(|pause| !pause.is_zero()),
            },
        }
    }
}

impl Forge {
    pub(super) fn repository_to_act_in(&self, id: WritingId) -> Result<Repository> {
        let repository = self.repository_with_id(id.repository)?;
        repository.ok_or_else(|| impossible("the repository is gone, or the token cannot see it"))
    }

    /// On GitHub, closing and locking is all that can be done to a pull request.
    fn can_delete(&self, form: Form) -> bool {
        form != Form::PullRequest || !self.api.is_github()
    }

    fn carry_out(&self, order: &Order) -> Result<()> {
        let subject = Subject::of(&order.post);
        let subject = subject.ok_or_else(|| impossible("the post did not come from this forge"))?;
        match (order.kind, subject) {
            (ActionKind::StopAuthor, _) => self.set_author_stopped(&order.post, subject, true),
            (ActionKind::Readmit, _) => self.set_author_stopped(&order.post, subject, false),
            (ActionKind::Remove, Subject::Profile(id)) => self.set_profile_hidden(id, true),
            (ActionKind::Restore, Subject::Profile(id)) => self.set_profile_hidden(id, false),
            (ActionKind::Hold | ActionKind::Remove | ActionKind::Restore, Subject::Writing(id)) => {
                self.act_on_writing(order, id)
            }
            (kind, _) => Err(impossible(format_args!(
                "a forge has no way to {} this",
                kind.name()
            ))),
        }
    }

    fn act_on_writing(&self, order: &Order, id: WritingId) -> Result<()> {
        let repository = self.repository_to_act_in(id)?;
        if order.kind != ActionKind::Restore && !self.scope.covers(&repository) {
            return Err(impossible(
                "the repository is private, or not among `repositories`",
            ));
        }
        let Some(live) = self.live(repository, id.form, id.number)? else {
            return match order.kind {
                ActionKind::Remove => Ok(()),
                _ => Err(impossible(
                    "it has been deleted, which a forge cannot undo; the report has its text",
                )),
            };
        };
        if !is_same_post(&live, &order.post) {
            return Err(impossible("the forge has another post under that number"));
        }
        if order.kind == ActionKind::Restore {
            return self.release(&live);
        }
        // The role may have been unknown when the post came.
        if order.is_automatic
            && self.role_of(&live.repository, &live.writing)? != AuthorRole::Member
        {
            return Err(impossible(
                "the repository trusts its author, so it needs a person's verdict",
            ));
        }
        if order.kind == ActionKind::Hold || !self.can_delete(id.form) {
            return self.hold(&live);
        }
        if order.is_automatic {
            self.check_that_only_spam_goes(&live, &order.post)?;
        }
        self.delete(&live)
    }

    fn check_that_only_spam_goes(&self, live: &Live, judged: &Post) -> Result<()> {
        if !live.writing.says_the_same_as(judged) {
            return Err(impossible(
                "it has been edited since it was judged, so it needs a person's verdict",
            ));
        }
        if live.writing.form() == Form::Comment {
            return Ok(());
        }
        let author = live.writing.account();
        let timeline = self.timeline(live)?;
        if timeline
            .iter()
            .any(|it| it.is(&ANSWERS) && !it.is_by(&author))
        {
            return Err(impossible(
                "other people's comments would be deleted with it, so it needs a person's verdict",
            ));
        }
        Ok(())
    }

    fn delete(&self, live: &Live) -> Result<()> {
        let writing = &live.writing;
        let purpose = match writing.form() {
            Form::Comment => "delete comments",
            Form::Issue | Form::PullRequest => "delete issues",
        };
        if self.api.is_github() && writing.form() != Form::Comment {
            return self.api.mutate(DELETE_ISSUE, &writing.node_id, purpose);
        }
        self.api.write(Method::DELETE, &live.path, None, purpose)
    }
}

/// A forge that was set up anew, or put back from a backup, gives its numbers out again.
fn is_same_post(live: &Live, post: &Post) -> bool {
    let times = live.writing.created_at.zip(post.created_at);
    times.is_some_and(|(one, other)| {
        one.as_second().abs_diff(other.as_second()) <= SAME_MOMENT_SECONDS
    })
}
