//! What became of a post.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// What became of a post on its site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Fate {
    /// Nothing was done to it.
    Untouched,
    Held,
    Removed,
    /// It was never saved.
    Refused,
    Restored,
}

impl Fate {
    pub fn name(self) -> &'static str {
        ["untouched", "held", "removed", "refused", "restored"][self as usize]
    }

    pub(crate) fn is_published(self) -> bool {
        matches!(self, Self::Untouched | Self::Restored)
    }
}
