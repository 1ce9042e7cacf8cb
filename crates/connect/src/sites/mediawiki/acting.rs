//! Carries out orders with the bot password.

use smokejumper_moderation::connectors::{Abilities, Acting, ActionKind, Order, Outcome, Removal};
use smokejumper_scan::Post;

use super::{Wiki, blocks, undoing};

impl Acting for Wiki {
    fn abilities(&self, post: &Post) -> Abilities {
        Abilities {
            can_hold: false,
            // An edit may be good but for one link, and others soon build on it.
            removal: Removal::ByPersonOnly,
            can_stop_author: post.author.name.is_some(),
        }
    }

    fn act(&self, order: &Order) -> Outcome {
        let api = &self.api;
        let revision = order.post.id.as_deref().and_then(|id| id.parse().ok());
        let outcome = match (order.kind, revision) {
            (ActionKind::StopAuthor, _) => blocks::block(api, order),
            (ActionKind::Readmit, _) => blocks::unblock(api, order),
            (ActionKind::Remove, Some(revision)) => undoing::remove(api, order, revision),
            (ActionKind::Restore, Some(revision)) => undoing::restore(api, order, revision),
            (ActionKind::Remove | ActionKind::Restore, None) => Ok(Outcome::Impossible(
                "this is an edit as it was before saving, which has no revision".into(),
            )),
            (kind, _) => Ok(Outcome::Impossible(format!(
                "a wiki has no way to {} an edit",
                kind.name()
            ))),
        };
        outcome.unwrap_or_else(|error| Outcome::Later {
            cause: error.to_string(),
            after: Some(api.pace.pause_left()).filter(|pause| !pause.is_zero()),
        })
    }
}
