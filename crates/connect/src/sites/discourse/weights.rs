//! Keeps automatic flags to their share of what hides a post.
//!
//! Discourse does not count flags but adds up their scores. A volunteer of trust level 1 scores 2 at first, and 8.46
//! once moderators have agreed with six of their flags, which is over the usual threshold of 8.33. So each flag is
//! weighed straight before it is cast, and what the forum does not tell is taken to be the worst.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use smokejumper_moderation::Result;
use smokejumper_moderation::connectors::{FlagResult, WeightLimit};

use super::Forum;
use super::flags::Volunteer;
use super::posts::ForumPost;
use super::reviews::Record;

/// A forum shows its threshold only with a review. Until it has one, its highest sensitivity gives this.
const LOWEST_FIRST_THRESHOLD: f64 = 4.16;
/// The share of agreed flags at which a record neither adds to a score nor takes from it.
const NEUTRAL_ACCURACY: f64 = 0.7;
/// A record of so few flags does not count.
const SHORT_RECORD: f64 = 5.0;
/// Weighing takes up to six of the forum's 60 calls a minute, and a refusal passes the flag to the next volunteer.
const HEAVY_FOR: Duration = Duration::from_secs(3600);

/// Those whose flag alone was too heavy, by their credential's name.
#[derive(Default)]
pub(super) struct HeavyVolunteers(Mutex<HashMap<String, Heavy>>);

struct Heavy {
    /// Of the threshold.
    share: f64,
    refusal: FlagResult,
    since: Instant,
}

impl HeavyVolunteers {
    /// The refusal that still holds for this volunteer, if there is one.
    pub(super) fn refusal(&self, name: &str, limit: WeightLimit) -> Option<FlagResult> {
        let all = self.0.lock();
        let heavy = all
            .get(name)
            .filter(|heavy| heavy.share > limit.share && heavy.since.elapsed() < HEAVY_FOR)?;
        Some(heavy.refusal.clone())
    }
}

pub(super) enum Weighed {
    /// With its score.
    Fits(f64),
    Barred(FlagResult),
}

/// A poor record lowers a score. That is not counted on, since one more decision can end it.
fn bonus(Record { agreed, disagreed }: Record) -> f64 {
    let total = f64::from(agreed) + f64::from(disagreed);
    if total <= SHORT_RECORD {
        return 0.0;
    }
    let merit = (f64::from(agreed) / total - NEUTRAL_ACCURACY) / (1.0 - NEUTRAL_ACCURACY);
    let bonus = merit.max(0.0) * 5.0 * total.log(4.0);
    (bonus * 100.0).round() / 100.0
}

impl Forum {
    /// For a spam flag from a volunteer who is not staff, and whose credential has `name`.
    pub(super) fn weigh(
        &self,
        volunteer: &Volunteer,
        name: &str,
        post: u64,
        limit: WeightLimit,
    ) -> Result<Weighed> {
        let refused = |why: &str| Ok(Weighed::Barred(FlagResult::Refused(why.into())));
        let withheld = |why: &str| Ok(Weighed::Barred(FlagResult::Withheld(why.into())));
        let Some(priority) = self.spam_priority()? else {
            return withheld(
                "the forum did not say what a spam flag scores; `api_username` must be an admin",
            );
        };
        let Some(record) = self.record_of(volunteer.id, name)? else {
            return refused(
                "the forum did not say what this volunteer's flag scores, so it might hide the post",
            );
        };
        let score = 1.0 + volunteer.trust_level as f64 + bonus(record) + priority;

        let Some(post) = self.api.get::<ForumPost>(&format!("/posts/{post}.json"))? else {
            return withheld("the post is gone");
        };
        let own_review = post.reviewable_id.filter(|id| *id != 0);
        let review = if own_review.is_some() {
            own_review
        } else {
            self.any_review()?
        };
        let mut score_so_far = 0.0;
        let mut threshold = LOWEST_FIRST_THRESHOLD;
        if let Some(review) = review {
            let Some(told) = self.explanation(review)? else {
                return withheld("the forum did not say what score hides a post");
            };
            threshold = told.hide_post_score;
            // Another post's review tells only the threshold.
            if own_review.is_some() {
                score_so_far = told.total_score;
            }
        }
        let allowed = threshold * limit.share;
        let numbers = format!(
            "automatic flags may bring a post to {allowed:.2} of the {threshold:.2} that hide it"
        );

        if score > allowed {
            let refusal = FlagResult::Refused(format!(
                "this volunteer's flag scores {score:.2}, and {numbers}"
            ));
            // The threshold of a forum without reviews is a guess, which its first flag ends.
            if review.is_some() {
                let heavy = Heavy {
                    share: score / threshold,
                    refusal: refusal.clone(),
                    since: Instant::now(),
                };
                self.heavy_volunteers.0.lock().insert(name.into(), heavy);
            }
            return Ok(Weighed::Barred(refusal));
        }
        if limit.unconfirmed.is_infinite() {
            return withheld("the post may get a flag whose score is not known");
        }
        score_so_far += limit.unconfirmed;
        if score_so_far + score > allowed {
            return withheld(&format!(
                "the post's flags score {score_so_far:.2} and this one {score:.2}, and {numbers}"
            ));
        }
        match self.risk_of_silencing(volunteer, &post, limit)? {
            Some(why) => refused(why),
            None => Ok(Weighed::Fits(score)),
        }
    }

    /// Spam flags from several users silence an author of trust level 0, on whichever of their posts they are
    /// and at a far lower score. That hides those posts too.
    fn risk_of_silencing(
        &self,
        volunteer: &Volunteer,
        post: &ForumPost,
        limit: WeightLimit,
    ) -> Result<Option<&'static str>> {
        if self.flaggers_to_silence == 0 || post.rank.trust_level > Some(0) {
            return Ok(None);
        }
        let flaggers = post
            .username
            .as_deref()
            .map(|author| self.flaggers_of(author))
            .transpose()?;
        let Some(mut flaggers) = flaggers.flatten() else {
            return Ok(Some(
                "the forum did not say who else has flagged this new author, whom one more flag might silence",
            ));
        };
        flaggers.insert(Some(volunteer.id));
        let is_too_many = flaggers.len() as f64 > self.flaggers_to_silence as f64 * limit.share;
        Ok(is_too_many
            .then_some("one more flagger would go too far towards silencing this new author"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_counts_from_its_sixth_flag() {
        for (agreed, disagreed, want) in [
            (0, 0, 0.0),
            (5, 0, 0.0),
            (6, 0, 6.46),
            (16, 0, 10.0),
            (7, 3, 0.0),
            (17, 3, 5.4),
            (0, 50, 0.0),
        ] {
            assert_eq!(
                bonus(Record { agreed, disagreed }),
                want,
                "{agreed} and {disagreed}"
            );
        }
    }
}
