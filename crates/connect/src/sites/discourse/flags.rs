//! Flags, cast with a volunteer's own key.
//!
//! A post may have changed since its report, so it is read again, as the volunteer, straight before
//! the flag is sent. If the answer to the flag is lost or unclear, the post is read once more,
//! since it shows whether the flag is on it.

use std::time::Duration;

use serde::Deserialize;
use smokejumper_moderation::Result;
use smokejumper_moderation::connectors::FlagKind;
use smokejumper_moderation::connectors::{FlagOrder, FlagResult, Flagging};

use super::api::{Account, Reply, wait_of};
use super::posts::{Action, ForumPost};
use super::weights::Weighed;
use super::{Forum, SPAM};

/// The id of the flag that is nearest to "rude or abusive".
const INAPPROPRIATE: u64 = 4;
const SHORTEST_WAIT: Duration = Duration::from_secs(10);
/// A wait beyond this is not the forum's limit by the minute, but the volunteer's flags for the day.
const LONGEST_WAIT: Duration = Duration::from_secs(600);
/// From this level up, one spam flag hides a post of level 0, as a moderator's would.
const DECISIVE_TRUST_LEVEL: u64 = 3;

#[derive(Deserialize)]
struct Session {
    current_user: Volunteer,
}

#[derive(Deserialize)]
pub(super) struct Volunteer {
    pub(super) id: i64,
    admin: bool,
    moderator: bool,
    pub(super) trust_level: u64,
}

impl Flagging for Forum {
    fn flags_to_delete(&self, _host: &str) -> i64 {
        self.flags_to_delete
    }

    fn credential_label(&self) -> &'static str {
        "username:api-key"
    }

    fn flag(&self, order: &FlagOrder<'_>) -> FlagResult {
        let credential = order.credential.0.split_once(':');
        let Some(account) = credential.and_then(|(name, key)| Account::new(name, key)) else {
            return FlagResult::Expired;
        };
        let Some(post) = order.post.id.as_ref().and_then(|id| id.parse().ok()) else {
            return FlagResult::Withheld("the post has no id of the forum's".into());
        };
        if let Some(limit) = order.limit
            && let Some(refusal) = self.heavy_volunteers.refusal(&account.name, limit)
        {
            return refusal;
        }
        let kind = if order.kind == FlagKind::Spam {
            SPAM
        } else {
            INAPPROPRIATE
        };
        let flag = Flag {
            account,
            post,
            kind,
        };
        match self.check(&flag, order) {
            Ok(Checked::Settled(result)) => result,
            Ok(Checked::Ready { score }) if (order.may_send)(score) => self.cast(&flag),
            Ok(Checked::Ready { .. }) => FlagResult::Withheld("it was called off".into()),
            Err(error) => FlagResult::Later(
                self.api.pace.pause_left().max(SHORTEST_WAIT),
                error.to_string(),
            ),
        }
    }
}

/// In the forum's own terms.
struct Flag {
    account: Account,
    post: u64,
    kind: u64,
}

enum Checked {
    /// Without a flag being sent.
    Settled(FlagResult),
    Ready {
        score: Option<f64>,
    },
}

impl Flag {
    fn action_on<'a>(&self, post: &'a ForumPost) -> Option<&'a Action> {
        post.actions_summary
            .iter()
            .flatten()
            .find(|action| action.id == self.kind)
    }

    fn is_on(&self, post: &ForumPost) -> bool {
        self.action_on(post).is_some_and(|action| action.acted)
    }
}

impl Forum {
    fn check(&self, flag: &Flag, order: &FlagOrder<'_>) -> Result<Checked> {
        let refused = |why: &str| Ok(Checked::Settled(FlagResult::Refused(why.into())));
        let withheld = |why: &str| Ok(Checked::Settled(FlagResult::Withheld(why.into())));
        let session = self
            .api
            .get_as::<Session>(&flag.account, "/session/current.json")?;
        let Reply::Found(session) = session else {
            return Ok(Checked::Settled(FlagResult::Expired));
        };
        let volunteer = session.current_user;
        let path = format!("/posts/{}.json", flag.post);
        let Reply::Found(post) = self.api.get_as::<ForumPost>(&flag.account, &path)? else {
            return match self.api.get::<ForumPost>(&path)? {
                Some(post) if !is_gone(&post) => refused("the volunteer cannot see the post"),
                _ => withheld("the post is gone"),
            };
        };
        if flag.is_on(&post) {
            return Ok(Checked::Settled(FlagResult::Cast));
        }
        if is_gone(&post) {
            return withheld("the post is gone");
        }
        // An edit in the first minutes makes no new version.
        if (order.is_automatic && post.version > Some(1))
            || post.raw.as_ref() != Some(&order.post.body)
        {
            return withheld("the post was edited");
        }
        if order.is_automatic {
            if volunteer.admin || volunteer.moderator {
                return refused("a moderator's flags are not cast automatically");
            }
            if volunteer.trust_level >= DECISIVE_TRUST_LEVEL
                && post.rank.trust_level.is_none_or(|level| level == 0)
            {
                return refused("this volunteer's flag alone would hide the post");
            }
        }
        if !flag.action_on(&post).is_some_and(|action| action.can_act) {
            return refused("the volunteer may not flag it");
        }
        let Some(limit) = order.limit else {
            return Ok(Checked::Ready { score: None });
        };
        match self.weigh(&volunteer, &flag.account.name, flag.post, limit)? {
            Weighed::Fits(score) => Ok(Checked::Ready { score: Some(score) }),
            Weighed::Barred(result) => Ok(Checked::Settled(result)),
        }
    }

    fn cast(&self, flag: &Flag) -> FlagResult {
        let post = flag.post.to_string();
        let kind = flag.kind.to_string();
        let form = [("id", post.as_str()), ("post_action_type_id", &kind)];
        let answer = match self.api.post_as(&flag.account, "/post_actions.json", &form) {
            Ok(answer) => answer,
            Err(error) => return self.confirmed_or(flag, FlagResult::Unknown(error.to_string())),
        };
        let cause = answer.unexpected().to_string();
        let wait = wait_of(&answer);
        match answer.status {
            200 if answer.json::<ForumPost>().is_ok() => FlagResult::Cast,
            404 => FlagResult::Withheld("the post is gone".into()),
            429 if wait > LONGEST_WAIT => {
                FlagResult::Refused("the volunteer has no flags left today".into())
            }
            429 => FlagResult::Later(wait, "the forum asked for a pause".into()),
            // A second flag is forbidden in the same way as any other, in the forum's language.
            400..500 => self.confirmed_or(flag, FlagResult::Refused(cause)),
            _ => self.confirmed_or(flag, FlagResult::Unknown(cause)),
        }
    }

    fn confirmed_or(&self, flag: &Flag, otherwise: FlagResult) -> FlagResult {
        let path = format!("/posts/{}.json", flag.post);
        match self.api.get_as(&flag.account, &path) {
            Ok(Reply::Found(post)) if flag.is_on(&post) => FlagResult::Cast,
            _ => otherwise,
        }
    }
}

fn is_gone(post: &ForumPost) -> bool {
    post.is_deleted() || post.hidden == Some(true)
}
