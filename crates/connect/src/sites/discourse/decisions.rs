//! The moderators' decisions on spam flags, which become feedback.
//!
//! A webhook announces one only once, and the forum may not take the call that it needs. So each is an errand
//! until that call has been answered.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use smokejumper_moderation::connectors::{Errand, Feed};
use smokejumper_moderation::reports::FeedbackKind;
use smokejumper_moderation::{DAY, Error, Result};

use super::{Forum, SPAM};

const LONGEST_WAIT_DAYS: i64 = 7;

#[derive(Deserialize, Serialize)]
pub(super) struct Review {
    id: u64,
    #[serde(rename = "type")]
    kind: String,
    status: Value,
    /// Left out once the post is deleted. Newer releases also have `target_id`.
    post_id: Option<u64>,
    target_id: Option<u64>,
}

#[derive(Deserialize)]
struct ReviewInFull {
    reviewable: Review,
    #[serde(default)]
    reviewable_scores: Vec<Value>,
}

impl Review {
    pub(super) fn verdict(&self) -> Option<FeedbackKind> {
        let is = |number: u64, name: &str| self.status == number || self.status == name;
        match self.kind.as_str() {
            "ReviewableFlaggedPost" if is(1, "approved") => Some(FeedbackKind::Tp),
            "ReviewableFlaggedPost" if is(2, "rejected") => Some(FeedbackKind::Fp),
            _ => None,
        }
    }

    fn post(&self) -> Option<u64> {
        self.post_id.or(self.target_id)
    }
}

impl Forum {
    /// Succeeds once the decision is safe, whether or not the forum answers now.
    pub(super) fn take_decision(&self, feed: &Feed<'_>, event: Review) -> Result<()> {
        self.run_errand(feed, &feed.add_errand(event)?)
    }

    /// Tries those after the errand `tried`, until the forum asks for a pause. Gives the last that had its turn.
    pub(super) fn take_waiting_decisions(&self, feed: &Feed<'_>, mut tried: i64) -> Result<i64> {
        let mut errands = feed.errands::<Review>()?;
        errands.retain(|errand| errand.id > tried);
        for errand in errands.iter().take_while(|_| !feed.stop.is_set()) {
            self.run_errand(feed, errand)?;
            if !self.api.pace.pause_left().is_zero() {
                break;
            }
            tried = errand.id;
        }
        Ok(tried)
    }

    /// Fails only if the store does. A review that the forum cannot show must not hold up the others.
    fn run_errand(&self, feed: &Feed<'_>, errand: &Errand<Review>) -> Result<()> {
        let review = errand.subject.id;
        let Err(error) = self.look_up_decision(feed, &errand.subject) else {
            return feed.finish_errand(errand.id);
        };
        if feed.now().since(errand.since) <= LONGEST_WAIT_DAYS * DAY {
            return feed.note_error(&Error::outside(format_args!(
                "the decision on review {review} waits: {error}"
            )));
        }
        feed.finish_errand(errand.id)?;
        feed.note_error(&Error::outside(format_args!(
            "the decision on review {review} is dropped after {LONGEST_WAIT_DAYS} days: {error}"
        )))
    }

    /// The event does not say what the post was flagged for, and agreeing that it is off-topic is no verdict on
    /// spam. So the forum is asked, which also keeps a late event from undoing a newer decision.
    fn look_up_decision(&self, feed: &Feed<'_>, event: &Review) -> Result<()> {
        let path = format!("/review/{}.json", event.id);
        let Some(in_full) = self.api.get::<ReviewInFull>(&path)? else {
            return Ok(());
        };
        let review = in_full.reviewable;
        let post = review.post().or(event.post());
        let (Some(verdict), Some(post)) = (review.verdict(), post) else {
            return Ok(());
        };
        // A flag keeps the status of the decision that settled it: 1 for agreed, 2 for disagreed.
        let status = if verdict == FeedbackKind::Tp { 1 } else { 2 };
        // Deleting a post agrees with its flags. If the user `system` did, it is our own action coming back.
        let is_by_person = |flag: &Value| flag["reviewed_by_id"].as_i64().is_none_or(|id| id > 0);
        let is_settled_spam = |flag: &Value| {
            flag["score_type_id"] == SPAM && flag["status"] == status && is_by_person(flag)
        };
        if in_full.reviewable_scores.iter().any(is_settled_spam) {
            feed.judged(&self.api.address.host, &post.to_string(), verdict)?;
        }
        Ok(())
    }
}
