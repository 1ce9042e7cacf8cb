//! How bad a post looks.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How bad a post looks, from harmless to worst.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Nothing hit.
    #[default]
    Clean,
    /// Something experimental hit, or the scan was incomplete.
    Suspect,
    /// An entry of a list that is not experimental hit.
    Spam,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Clean => "clean",
            Self::Suspect => "suspect",
            Self::Spam => "spam",
        })
    }
}
