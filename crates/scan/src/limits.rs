//! Whose posts a list or a detection checks.

use crate::Post;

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
