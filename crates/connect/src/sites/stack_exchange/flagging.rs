//! Flags, cast with a volunteer's token.
//!
//! Sending a flag that the volunteer has cast already withdraws it, for good and without an error. So the
//! options are read anew for each flag, and the request that casts it is sent once.

use std::time::Duration;

use serde_json::Value;
use smokejumper_moderation::accounts::Secret;
use smokejumper_moderation::connectors::FlagKind;
use smokejumper_moderation::connectors::{FlagOrder, FlagResult, Flagging};
use smokejumper_moderation::{Error, Result};
use smokejumper_scan::{Kind, Post};

use super::api::{Call, Failure, inflated, quoted};
use super::{StackExchange, posts};
use crate::http::Answer;

/// An option's id differs by post and user, so it is found by its title, in the site's language.
const SPAM_TITLES: [&str; 5] = [
    "spam",
    "deleted as spam",
    "contenido no deseado",
    "スパム",
    "спам",
];
const ABUSE_TITLES: [&str; 6] = [
    "rude or abusive",
    "deleted as rude or abusive",
    "rude ou abusivo",
    "irrespetuoso o abusivo",
    "失礼又は暴言",
    "невежливый или оскорбительный",
];
const RETRY: Duration = Duration::from_secs(10);

/// The application as it is registered with Stack Exchange.
pub(super) struct App {
    pub(super) id: String,
    pub(super) secret: String,
    pub(super) url: String,
}

impl Flagging for StackExchange {
    fn flags_to_delete(&self, _host: &str) -> i64 {
        self.flags_to_delete
    }

    fn credential_label(&self) -> &'static str {
        "Access token with write access"
    }

    fn authorize_url(&self, redirect_url: &str, state: &str) -> Option<String> {
        let app = self.app.as_ref()?;
        let query = [
            ("client_id", &*app.id),
            ("scope", "write_access,no_expiry"),
            ("redirect_uri", redirect_url),
            ("state", state),
        ];
        let query = serde_urlencoded::to_string(query).ok()?;
        Some(format!("{}?{query}", app.url))
    }

    fn redeem(&self, redirect_url: &str, code: &str) -> Result<Secret> {
        let app = self
            .app
            .as_ref()
            .ok_or_else(|| Error::not_found("OAuth for this connector"))?;
        let form = [
            ("client_id", &*app.id),
            ("client_secret", &app.secret),
            ("code", code),
            ("redirect_uri", redirect_url),
        ];
        let request = self
            .api
            .client
            .0
            .post(format!("{}/access_token/json", app.url));
        let reply: Value = inflated(Answer::of(request.send_form(form))?)?.json()?;
        let token = reply["access_token"]
            .as_str()
            .filter(|token| !token.is_empty());
        token.map(|token| Secret(token.into())).ok_or_else(|| {
            let cause = reply["error"]["message"]
                .as_str()
                .or(reply["error_message"].as_str());
            let secrets = [&*app.secret, code]
                .into_iter()
                .filter(|secret| !secret.is_empty());
            Error::outside(format_args!(
                "Stack Exchange gave no token: {}",
                quoted(cause.unwrap_or("it named no cause"), secrets)
            ))
        })
    }

    fn flag(&self, order: &FlagOrder<'_>) -> FlagResult {
        let FlagOrder {
            post,
            credential,
            kind,
            is_automatic,
            may_send,
            ..
        } = *order;
        let site = post.site.as_deref().filter(|site| self.sites.has(site));
        let (Some(site), Some(id)) = (site, posts::id_of(post)) else {
            return FlagResult::Withheld("it is no post of this connector's sites".into());
        };
        let path = match post.kind {
            Kind::Question => format!("questions/{id}"),
            Kind::Answer => format!("answers/{id}"),
            _ => return FlagResult::Withheld("it is neither a question nor an answer".into()),
        };
        let call = Call {
            path: &path,
            site: Some(site),
            token: Some(&credential.0),
            ..Call::default()
        };
        let option = match self
            .check(call, post, is_automatic)
            .and_then(|()| self.option(call, kind))
        {
            Ok(option) => option.to_string(),
            Err(result) => return result,
        };
        let call = Call {
            path: &format!("{path}/flags/add"),
            parameters: &[("option_id", &option)],
            is_write: true,
            ..call
        };
        if let Some(pause) = self.api.pause_before(&call) {
            return Failure::Paused(pause).into();
        }
        if !may_send(None) {
            return FlagResult::Withheld("it was called off".into());
        }
        match self.api.send(call, None) {
            Ok(_) => FlagResult::Cast,
            Err(
                failure @ (Failure::Broken(_)
                | Failure::Refused {
                    id: 409 | 500.., ..
                }),
            ) => FlagResult::Unknown(failure.to_string()),
            Err(failure) => failure.into(),
        }
    }
}

/// For a call that cast nothing.
impl From<Failure> for FlagResult {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Paused(pause) => Self::Later(pause, failure.to_string()),
            // The token is missing, invalid, revoked or compromised.
            Failure::Refused {
                id: 401..=403 | 406,
                ..
            } => Self::Expired,
            Failure::Refused { id: ..500, .. } => Self::Refused(failure.to_string()),
            _ => Self::Later(RETRY, failure.to_string()),
        }
    }
}

impl StackExchange {
    fn check(&self, call: Call<'_>, post: &Post, is_automatic: bool) -> Result<(), FlagResult> {
        if is_automatic {
            let me = self.api.call(Call { path: "me", ..call })?.items;
            match me.first().and_then(|user| user["user_type"].as_str()) {
                Some("registered" | "unregistered") => {}
                Some("moderator") => {
                    return Err(FlagResult::Refused(
                        "a moderator's flag would delete it alone".into(),
                    ));
                }
                _ => {
                    return Err(FlagResult::Refused(
                        "the volunteer has no ordinary account on this site".into(),
                    ));
                }
            }
        }
        let with_body = Call {
            needs_bodies: true,
            ..call
        };
        let items = self.api.call(with_body)?.items;
        let item = items
            .first()
            .ok_or_else(|| FlagResult::Withheld("the post is gone".into()))?;
        // An edit in a post's first minutes leaves no date, and is no bar if it is the text that was scanned.
        let is_same =
            |now: &Post| now.id == post.id && now.body == post.body && now.title == post.title;
        let has_edit_date = !item["last_edit_date"].is_null();
        let site = call.site.unwrap_or_default();
        if (is_automatic && has_edit_date) || !posts::read(site, &items).iter().any(is_same) {
            return Err(FlagResult::Withheld("the post was edited".into()));
        }
        Ok(())
    }

    fn option(&self, call: Call<'_>, kind: FlagKind) -> Result<i64, FlagResult> {
        let path = &format!("{}/flags/options", call.path);
        let options = self.api.call(Call { path, ..call })?.items;
        let nested = options
            .iter()
            .filter_map(|option| option["sub_options"].as_array())
            .flatten();
        let all = Vec::from_iter(options.iter().chain(nested));
        // Both kinds count towards deletion alike, and a user has only one of them on a post.
        let is_cast =
            |option: &Value| option["has_flagged"] == true || option["is_retraction"] == true;
        if all
            .iter()
            .any(|option| kind_of(option).is_some() && is_cast(option))
        {
            return Err(FlagResult::Cast);
        }
        let mut wanted = all.iter().filter(|option| kind_of(option) == Some(kind));
        let missing = || {
            format!(
                "the site offers this volunteer no {} flag for it",
                kind.name()
            )
        };
        wanted
            .find_map(|option| option["option_id"].as_i64())
            .ok_or_else(|| FlagResult::Refused(missing()))
    }
}

fn kind_of(option: &Value) -> Option<FlagKind> {
    let title = option["title"].as_str()?.to_lowercase();
    if SPAM_TITLES.contains(&&*title) {
        return Some(FlagKind::Spam);
    }
    ABUSE_TITLES.contains(&&*title).then_some(FlagKind::Abusive)
}
