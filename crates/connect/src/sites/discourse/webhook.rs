//! The forum's webhooks: posts, profiles, deletions, recoveries, and its moderators' decisions.

use ring::hmac;
use serde::Deserialize;
use smokejumper_moderation::connectors::Feed;
use smokejumper_moderation::{Error, Result, Time};

use super::Forum;
use super::decisions::Review;
use super::posts::ForumPost;
use super::users::User;

/// Any other event, such as the ping, has none of these.
#[derive(Deserialize)]
struct Event {
    post: Option<ForumPost>,
    reviewable: Option<Review>,
    user: Option<User>,
}

impl Forum {
    pub(super) fn check_signature(&self, signature: Option<&str>, body: &[u8]) -> Result<()> {
        let tag = signature.and_then(|signature| from_hex(signature.strip_prefix("sha256=")?));
        match (&self.webhook_key, tag) {
            (Some(key), Some(tag)) if hmac::verify(key, body, &tag).is_ok() => Ok(()),
            (Some(_), _) => Err(Error::Unauthorized(
                "the webhook's signature is missing or wrong".into(),
            )),
            (None, _) => Err(Error::Unauthorized(
                "this connector has no `webhook_secret`".into(),
            )),
        }
    }

    /// The same event again changes nothing.
    pub(super) fn take_event(
        &self,
        feed: &Feed<'_>,
        name: Option<&str>,
        body: &[u8],
    ) -> Result<()> {
        let Event {
            post,
            reviewable,
            user,
        } = serde_json::from_slice(body).map_err(|error| {
            let line = error.line();
            let column = error.column();
            Error::invalid(format_args!(
                "this is no event of Discourse (line {line}, column {column})"
            ))
        })?;
        if let Some(user) = user.filter(|_| matches!(name, Some("user_created" | "user_updated"))) {
            return feed.submit(Vec::from_iter(self.profile(user)));
        }
        match (post, reviewable) {
            (Some(post), _) if name == Some("post_recovered") => {
                // Even if it was deleted in this very second.
                let as_of = Time(feed.now().0 + 1);
                feed.seen_undeleted(&self.api.address.host, &[post.id.to_string()], as_of)?;
                feed.submit(Vec::from_iter(self.readable(post)))
            }
            // The body may show the post as it was just before.
            (Some(post), _) if name == Some("post_destroyed") || post.is_deleted() => {
                feed.deleted(&self.api.address.host, &post.id.to_string(), None)
            }
            (Some(post), _) => feed.submit(Vec::from_iter(self.readable(post))),
            (_, Some(review)) if review.verdict().is_some() => self.take_decision(feed, review),
            _ => Ok(()),
        }
    }
}

fn from_hex(text: &str) -> Option<Vec<u8>> {
    (0..text.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(text.get(at..at + 2)?, 16).ok())
        .collect()
}
