//! What the forum's review queue tells of the numbers that decide whether a flag hides a post.
//!
//! Each answer is `None` if the forum does not give it, such as to a key that is no admin's.

use std::collections::BTreeSet;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use smokejumper_moderation::{Error, Result};

use super::api::Reply;
use super::{Forum, SPAM};

/// The statuses of a flag that count towards silencing its post's author: pending, and agreed.
const COUNTED_STATUSES: [u64; 2] = [0, 1];

/// How moderators have judged a user's flags.
#[derive(Clone, Copy, Default, Deserialize)]
pub(super) struct Record {
    pub(super) agreed: u32,
    pub(super) disagreed: u32,
}

#[derive(Deserialize)]
pub(super) struct Explanation {
    /// Of all flags on the review's post.
    pub(super) total_score: f64,
    /// The same for the whole forum. Discourse works it out anew each day.
    pub(super) hide_post_score: f64,
}

/// The first page of it.
#[derive(Deserialize)]
struct Queue {
    reviewables: Vec<Listed>,
    #[serde(default)]
    reviewable_scores: Vec<Score>,
    #[serde(default)]
    meta: Value,
}

#[derive(Deserialize)]
struct Listed {
    id: u64,
}

#[derive(Deserialize)]
struct Score {
    user_id: Option<i64>,
    score_type_id: Option<u64>,
    status: Option<u64>,
    agree_stats: Option<Record>,
}

impl Forum {
    /// What the forum's admins have added to the score of every spam flag.
    pub(super) fn spam_priority(&self) -> Result<Option<f64>> {
        let settings: Value = self.if_shown("/review/settings.json")?.unwrap_or_default();
        let mut kinds = settings["reviewable_score_types"]
            .as_array()
            .into_iter()
            .flatten();
        Ok(kinds
            .find(|kind| kind["id"] == SPAM)
            .and_then(|spam| spam["reviewable_priority"].as_f64()))
    }

    /// The forum shows it beside each of the user's flags, and nowhere else.
    pub(super) fn record_of(&self, user: i64, name: &str) -> Result<Option<Record>> {
        let Some(queue) = self.queue(&[("flagged_by", name)])? else {
            return Ok(None);
        };
        if let Some(own) = queue
            .reviewable_scores
            .iter()
            .find(|score| score.user_id == Some(user))
        {
            return Ok(own.agree_stats);
        }
        // An older forum ignores the filter, so there only an empty queue proves that they never flagged.
        Ok(queue.reviewables.is_empty().then(Record::default))
    }

    /// Those whose spam flags count against any post of this author.
    pub(super) fn flaggers_of(&self, author: &str) -> Result<Option<BTreeSet<Option<i64>>>> {
        let queue = self.queue(&[("username", author)])?;
        let whole = queue.filter(|queue| queue.meta["load_more_reviewables"].is_null());
        let counts = |score: &&Score| {
            score.score_type_id.is_none_or(|kind| kind == SPAM)
                && score
                    .status
                    .is_none_or(|status| COUNTED_STATUSES.contains(&status))
        };
        let Some(queue) = whole else {
            return Ok(None);
        };
        let counted = queue.reviewable_scores.iter().filter(counts);
        Ok(Some(counted.map(|score| score.user_id).collect()))
    }

    pub(super) fn any_review(&self) -> Result<Option<u64>> {
        let queue = self.queue(&[])?;
        Ok(queue.and_then(|queue| Some(queue.reviewables.first()?.id)))
    }

    pub(super) fn explanation(&self, review: u64) -> Result<Option<Explanation>> {
        let answer: Value = self
            .if_shown(&format!("/review/{review}/explain.json"))?
            .unwrap_or_default();
        Ok(Explanation::deserialize(&answer["reviewable_explanation"]).ok())
    }

    fn queue(&self, filters: &[(&str, &str)]) -> Result<Option<Queue>> {
        // Without these, the forum leaves out what is settled or has a low score.
        let everything = [("status", "all"), ("priority", "low")];
        let query = serde_urlencoded::to_string([&everything, filters].concat())
            .map_err(Error::internal)?;
        self.if_shown(&format!("/review.json?{query}"))
    }

    fn if_shown<T: DeserializeOwned>(&self, path: &str) -> Result<Option<T>> {
        match self.api.get_as::<Value>(&self.api.own, path)? {
            Reply::Found(answer) => Ok(T::deserialize(answer).ok()),
            Reply::Missing | Reply::Denied => Ok(None),
        }
    }
}
