//! What is written in the wiki's history and logs about an action.
//!
//! These lines are also the connector's memory: they show what it has done already, and which deletions
//! and blocks are its own to undo.

use smokejumper_moderation::connectors::Order;

use super::api::Api;

const SIGNATURE: &str = "[Smokejumper]";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Removal,
    Restoral,
}

impl Step {
    fn opening(self, revision: u64) -> String {
        let verb = ["Removed", "Restored"][self as usize];
        format!("{SIGNATURE} {verb} revision {revision}.")
    }

    pub(super) fn summary(self, revision: u64, order: &Order) -> String {
        format!("{} {}", self.opening(revision), order.reason)
    }

    /// The step about this revision that an entry of a history or a log tells of.
    pub(super) fn told_by(api: &Api, user: &str, comment: &str, revision: u64) -> Option<Self> {
        let mut steps = [Self::Removal, Self::Restoral].into_iter();
        let step = steps.find(|step| comment.starts_with(&step.opening(revision)));
        step.filter(|_| api.is_own_name(user))
    }
}

pub(super) fn about_author(order: &Order) -> String {
    format!("{SIGNATURE} {}", order.reason)
}

/// Anyone can write the summary, and the account may also be a person's, so it takes both.
pub(super) fn is_own(api: &Api, user: &str, comment: &str) -> bool {
    comment.starts_with(SIGNATURE) && api.is_own_name(user)
}
