//! Queues, deletes, restores and silences, as the connector's own user.
//!
//! Each order begins by reading the post, and takes only the steps that are still missing. So one that comes again
//! does nothing twice.

use serde::de::DeserializeOwned;
use serde_json::Value;
use smokejumper_moderation::connectors::{
    Abilities, Acting, ActionKind, Fate, Order, Outcome, Removal,
};
use smokejumper_scan::{Kind, Post};
use ureq::http::Method;

use super::api::wait_of;
use super::posts::ForumPost;
use super::{Forum, SPAM};

/// The forum wants an end, and takes one so far off for none.
const SILENCED_UNTIL: &str = "3000-01-01T00:00:00Z";
const PENDING: u64 = 0;

/// What cuts an order short.
type Step<T = ()> = Result<T, Outcome>;

fn impossible<T>(why: &str) -> Step<T> {
    Err(Outcome::Impossible(why.into()))
}

impl Acting for Forum {
    fn abilities(&self, post: &Post) -> Abilities {
        let is_profile = post.kind == Kind::Profile;
        Abilities {
            can_hold: !is_profile,
            removal: if is_profile {
                Removal::ByPersonOnly
            } else {
                Removal::Undoable
            },
            can_stop_author: post.author.id.is_some(),
        }
    }

    fn act(&self, order: &Order) -> Outcome {
        let result = match order.kind {
            ActionKind::StopAuthor | ActionKind::Readmit => self.act_on_author(order),
            _ if order.post.kind == Kind::Profile => {
                impossible("a profile cannot be removed; stop its author instead")
            }
            _ => self.act_on_post(order),
        };
        result.err().unwrap_or(Outcome::Done)
    }
}

impl Forum {
    fn act_on_post(&self, order: &Order) -> Step {
        let Some(id) = number(order.post.id.as_deref()) else {
            return impossible("the post has no id of the forum's");
        };
        let post = match self.read::<ForumPost>(&format!("/posts/{id}.json"))? {
            Some(post) => post,
            None if order.kind == ActionKind::Remove => return Ok(()),
            None => return impossible("the forum no longer has the post"),
        };
        if order.kind == ActionKind::Remove {
            return self.delete(order, &post);
        }
        if post.is_deleted() {
            if order.was != Fate::Removed || post.is_withdrawn() {
                return impossible("somebody has deleted the post on the forum");
            }
            self.change(
                Method::PUT,
                &format!("{}/recover.json", post.deletable_path()),
                &[],
            )?;
        }
        match (order.kind, post.hidden == Some(true)) {
            (ActionKind::Hold, false) => self.queue_for_review(&post),
            (ActionKind::Restore, true) => self.unhide(&post),
            _ => Ok(()),
        }
    }

    fn delete(&self, order: &Order, post: &ForumPost) -> Step {
        if post.is_deleted() {
            // Saying "done" would let a later verdict bring back what a moderator deleted.
            return match order.is_retry {
                true => Ok(()),
                false => impossible("it was deleted on the forum already"),
            };
        }
        if order.is_automatic && post.raw.as_ref() != Some(&order.post.body) {
            return impossible("the post was edited since it was judged");
        }
        let path = format!("{}.json", post.deletable_path());
        self.change(Method::DELETE, &path, &[("context", &order.reason)])
    }

    fn queue_for_review(&self, post: &ForumPost) -> Step {
        let (id, kind) = (post.id.to_string(), SPAM.to_string());
        let form = [
            ("id", id.as_str()),
            ("post_action_type_id", &kind),
            ("queue_for_review", "true"),
        ];
        self.change(Method::POST, "/post_actions.json", &form)
    }

    /// Disagreeing with its flags also takes it out of the forum's queue.
    fn unhide(&self, post: &ForumPost) -> Step {
        if let Some(id) = post.reviewable_id.filter(|&id| id > 0) {
            let review = self
                .read::<Value>(&format!("/review/{id}.json"))?
                .unwrap_or_default();
            let review = &review["reviewable"];
            if review["status"] == PENDING || review["status"] == "pending" {
                let path = format!("/review/{id}/perform/disagree_and_restore.json");
                return self.change(
                    Method::PUT,
                    &path,
                    &[("version", &review["version"].to_string())],
                );
            }
        }
        self.change(Method::PUT, &format!("/posts/{}/unhide.json", post.id), &[])
    }

    fn act_on_author(&self, order: &Order) -> Step {
        let Some(id) = number(order.post.author.id.as_deref()) else {
            return impossible("the author has no id of the forum's");
        };
        let Some(user) = self.read::<Value>(&format!("/admin/users/{id}.json"))? else {
            return impossible("the forum no longer has the account");
        };
        let is_silenced = !user["silenced_till"].is_null();
        match (order.kind, is_silenced) {
            (ActionKind::StopAuthor, false) => {
                let form = [("silenced_till", SILENCED_UNTIL), ("reason", &order.reason)];
                self.change(
                    Method::PUT,
                    &format!("/admin/users/{id}/silence.json"),
                    &form,
                )
            }
            // Saying "done" would let a later verdict lift a moderator's penalty.
            (ActionKind::StopAuthor, true) if !order.is_retry => {
                impossible("the account was silenced already")
            }
            (ActionKind::Readmit, true) => self.change(
                Method::PUT,
                &format!("/admin/users/{id}/unsilence.json"),
                &[],
            ),
            _ => Ok(()),
        }
    }

    fn read<T: DeserializeOwned>(&self, path: &str) -> Step<Option<T>> {
        self.api.get(path).map_err(|error| self.later(error))
    }

    fn change(&self, method: Method, path: &str, form: &[(&str, &str)]) -> Step {
        let answer = self
            .api
            .change(method, path, form)
            .map_err(|error| self.later(error))?;
        let is_from_forum = answer
            .json::<Value>()
            .is_ok_and(|body| body["errors"].is_array());
        match answer.status {
            200..300 => Ok(()),
            429 => Err(self.later(self.api.pace.pause(wait_of(&answer)))),
            403 if is_from_forum => impossible(
                "the forum does not allow it: the key needs the global scope, and a user who is staff",
            ),
            400 | 404 | 422 if is_from_forum => {
                impossible(&format!("the forum refused: {}", answer.unexpected()))
            }
            _ => Err(self.later(answer.unexpected())),
        }
    }

    fn later(&self, cause: impl ToString) -> Outcome {
        let after = Some(self.api.pace.pause_left()).filter(|left| !left.is_zero());
        Outcome::Later {
            cause: cause.to_string(),
            after,
        }
    }
}

fn number(id: Option<&str>) -> Option<u64> {
    id?.parse().ok()
}
