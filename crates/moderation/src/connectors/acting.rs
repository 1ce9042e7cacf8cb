//! What a connector does on a site with its owner's credential.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use smokejumper_scan::Post;
use utoipa::ToSchema;

use crate::Fate;

pub trait Acting: Send + Sync {
    /// What can be done about this post. Does not block.
    fn abilities(&self, post: &Post) -> Abilities;

    /// Brings the site to the state that the order asks for, and is `Done` also if it is so already. An order
    /// whose outcome was lost comes again with the same id, and must then do nothing a second time.
    fn act(&self, order: &Order) -> Outcome;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Abilities {
    /// Whether the post can be put aside for review in a way that can be undone.
    pub can_hold: bool,
    pub removal: Removal,
    pub can_stop_author: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Removal {
    Undoable,
    /// The platform cannot bring the post back, so it needs a person or the owner's leave.
    Final,
    /// It always needs a person.
    ByPersonOnly,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ActionKind {
    /// Keep the post back for review.
    Hold,
    /// Hide or delete the post.
    Remove,
    /// Publish a post that was held or removed.
    Restore,
    /// Silence, ban or block the post's author.
    StopAuthor,
    /// Undo `stop-author`.
    Readmit,
    /// Remove the author's other posts. No site is told this: each post gets a `remove` of its own.
    ClearAuthor,
    /// The site was told not to save the post. It is only ever in the log.
    Refuse,
}

/// One thing for a site to do.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = OrderForSite)]
pub struct Order {
    /// It is the same each time that the order is given.
    pub id: i64,
    pub kind: ActionKind,
    /// Its latest revision.
    pub post: Post,
    /// What the post is believed to be now. An earlier order whose outcome was lost counts as done.
    pub was: Fate,
    /// The report that led to this. It is that of another post if an author's posts are being cleared.
    pub report: i64,
    /// A line for the site's own log. It has nothing that the post's author wrote.
    pub reason: String,
    /// Whether no person has looked at the post.
    pub is_automatic: bool,
    /// Whether it was given before, and so may be done already.
    pub is_retry: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Done,
    /// Trying again would not help. The text says why, for the owner.
    Impossible(String),
    /// It may or may not be done, and is tried again: after the time that the site asked for, or else at
    /// growing pauses.
    Later {
        cause: String,
        after: Option<Duration>,
    },
}

impl Outcome {
    pub fn later(cause: impl ToString) -> Self {
        Self::Later {
            cause: cause.to_string(),
            after: None,
        }
    }
}

impl ActionKind {
    pub fn name(self) -> &'static str {
        [
            "hold",
            "remove",
            "restore",
            "stop-author",
            "readmit",
            "clear-author",
            "refuse",
        ][self as usize]
    }

    /// What it makes of the post, if it is about the post and not its author.
    pub(crate) fn fate(self) -> Option<Fate> {
        match self {
            Self::Hold => Some(Fate::Held),
            Self::Remove => Some(Fate::Removed),
            Self::Refuse => Some(Fate::Refused),
            Self::Restore => Some(Fate::Restored),
            Self::StopAuthor | Self::Readmit | Self::ClearAuthor => None,
        }
    }

    /// Whether it gives back what was taken, and so is done in any mode.
    pub(crate) fn is_undoing(self) -> bool {
        matches!(self, Self::Restore | Self::Readmit)
    }
}
