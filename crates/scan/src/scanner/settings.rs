//! What can be chosen about a scan.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::lists::Format;
use crate::{Post, detections, dns};

/// How a [`Scanner`](super::Scanner) works. Start from the default and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// Finds only what the lists' own tools would: no disguises and no built-in detections.
    pub as_written: bool,
    /// What to change about the lists of each format.
    pub lists: BTreeMap<Format, ListSettings>,
    /// Which built-in detections run, and where.
    pub detections: detections::Settings,
    /// Which hosts are judged by their DNS records.
    pub dns: dns::Settings,
}

/// Changes to how the lists of one format are used. What is `None` stays as the format has it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ListSettings {
    /// The highest reputation that is checked.
    pub reputation: Option<i64>,
    /// The highest score that is checked.
    pub score: Option<i64>,
    /// The reason of a hit, with `{}` for its place, such as `title`.
    pub reason: Option<String>,
    /// Whether a hit only makes a post suspect.
    pub experimental: Option<bool>,
}

/// Spares established authors and well-received posts. Both limits are inclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The highest reputation that is checked. An unknown one counts as 1.
    pub reputation: i64,
    /// The highest score that is checked. An unknown one counts as 0.
    pub score: i64,
}

impl Limits {
    /// Spares nobody.
    pub(crate) const NONE: Self = Self::up_to(i64::MAX, i64::MAX);

    /// Checks a post only if it is within both limits.
    pub(crate) const fn up_to(reputation: i64, score: i64) -> Self {
        Self { reputation, score }
    }

    pub(crate) fn cover(self, post: &Post) -> bool {
        post.author.reputation.unwrap_or(1) <= self.reputation
            && post.score.unwrap_or(0) <= self.score
    }
}
