//! Calls of the Action API.
//!
//! A long answer comes in parts, and each names the parameters that ask for the next. A private
//! wiki is signed in to only once it refuses a call, which also covers a session that has run out.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use smokejumper_moderation::connectors::{Options, Outcome};
use smokejumper_moderation::{Error, Result};

use super::account::Account;
use crate::http::{Answer, Client};
use crate::sites::address::Address;
use crate::sites::pace::Pace;

/// The most ids that one query takes.
pub(super) const MOST_IDS: usize = 50;
const USUAL_PAUSE: Duration = Duration::from_secs(5);
/// With `maxlag`, a wiki whose replicas are behind turns the call away.
const ALWAYS: [(&str, &str); 4] = [
    ("action", "query"),
    ("format", "json"),
    ("formatversion", "2"),
    ("maxlag", "5"),
];
const RIGHTS_ERRORS: [&str; 5] = [
    "permissiondenied",
    "protectedpage",
    "undelete-cantcreate",
    "undelete-cantedit",
    "writeapidenied",
];
const PASSING_ERRORS: [&str; 5] = [
    "assertuserfailed",
    "badtoken",
    "editconflict",
    "readonly",
    "smokejumper-down",
];

pub(super) struct Api {
    pub(super) address: Address,
    pub(super) pace: Pace,
    pub(super) user_agent: String,
    pub(super) client: Client,
    pub(super) account: Option<Account>,
}

#[derive(Deserialize)]
struct Reply<T> {
    query: Option<T>,
    error: Option<Failure>,
    #[serde(rename = "continue", default)]
    more: BTreeMap<String, Value>,
}

#[derive(Deserialize)]
struct Failure {
    code: String,
}

/// What came of a change.
pub(super) enum Written {
    Done,
    /// With the wiki's code for why. Trying again would not help.
    Refused(String),
}

/// One part of an answer.
struct Part<T> {
    content: T,
    /// The parameters that ask for the next. Empty after the last.
    more: BTreeMap<String, Value>,
}

impl Written {
    /// `purpose` follows the word "to".
    pub(super) fn outcome(self, purpose: &str) -> Outcome {
        match self {
            Self::Done => Outcome::Done,
            Self::Refused(code) if RIGHTS_ERRORS.contains(&&*code) => Outcome::Impossible(format!(
                "the account of `bot_name`, or its bot password, lacks the right to {purpose}"
            )),
            Self::Refused(code) => {
                Outcome::Impossible(format!("the wiki refused to {purpose}, with `{code}`"))
            }
        }
    }
}

impl<T> Reply<T> {
    fn error_code(&self) -> Option<&str> {
        self.error.as_ref().map(|failure| failure.code.as_str())
    }
}

impl Api {
    pub(super) fn of(options: &Options) -> Result<Self> {
        let address = Address::of(options, "api_url")?;
        if !address.url.ends_with("/api.php") {
            return Err(Error::invalid(
                "`api_url` ends in /api.php; the wiki's Special:Version shows it",
            ));
        }
        let contact = options.get("contact").unwrap_or("self-hosted");
        if !contact.chars().all(|c| c == ' ' || c.is_ascii_graphic()) {
            return Err(Error::invalid("`contact` is one line of ASCII"));
        }
        let user_agent = format!(
            "Smokejumper/{} ({contact}) anti-spam bot",
            env!("CARGO_PKG_VERSION")
        );
        let account = Account::of(options, &address.url)?;
        Ok(Self {
            address,
            pace: Pace::of(options)?,
            client: Client::default(),
            user_agent,
            account,
        })
    }

    pub(super) fn index_url(&self, query: &[(&str, &str)]) -> String {
        let folder = self.address.url.trim_end_matches("api.php");
        let query = serde_urlencoded::to_string(query).unwrap_or_default();
        format!("{folder}index.php?{query}")
    }

    /// The first part of the answer.
    pub(super) fn query<T: DeserializeOwned>(&self, query: &[(&str, &str)]) -> Result<T> {
        Ok(self.call(query, &BTreeMap::new())?.content)
    }

    /// Hands each part of the answer to `take`, for as long as that says to go on.
    pub(super) fn query_all<T: DeserializeOwned>(
        &self,
        query: &[(&str, &str)],
        mut take: impl FnMut(T) -> Result<bool>,
    ) -> Result<()> {
        let mut from = BTreeMap::new();
        loop {
            let Part { content, more } = self.call(query, &from)?;
            if !take(content)? || more.is_empty() {
                return Ok(());
            }
            if more == from {
                return Err(Error::outside(
                    "the wiki gave the same part of an answer twice",
                ));
            }
            from = more;
        }
    }

    /// An error means that it may or may not be done, and can be tried again.
    pub(super) fn write(&self, action: &str, fields: &[(&str, &str)]) -> Result<Written> {
        let account = self.account.as_ref();
        let account = account.ok_or_else(|| Error::invalid("this needs `bot_name`"))?;
        let found: Value = self.query(&[("meta", "tokens")])?;
        let token = found["tokens"]["csrftoken"].as_str();
        let token = token.ok_or_else(|| Error::outside("the wiki gave no token to act with"))?;
        let mut form = vec![("action", action), ("assert", "user"), ("maxlag", "5")];
        form.extend(fields);
        // Last, so that a request which is cut short is refused.
        form.push(("token", token));
        let answer = account.post(self, &form)?;
        let is_passing =
            |code: &str| PASSING_ERRORS.contains(&code) || code.starts_with("internal_api_error");
        match answer["error"]["code"].as_str() {
            Some("maxlag" | "ratelimited") => Err(self.pace.pause(USUAL_PAUSE)),
            Some(code) if is_passing(code) => Err(Error::outside(format_args!(
                "the wiki answered with the error `{code:.60}`"
            ))),
            Some(code) => Ok(Written::Refused(format!("{code:.60}"))),
            // This is how an extension stops an edit, such as for a CAPTCHA.
            None if answer[action]["result"] == "Failure" => Ok(Written::Refused("Failure".into())),
            None if answer[action].is_object() => Ok(Written::Done),
            None => Err(Error::outside("the wiki's answer is empty")),
        }
    }

    pub(super) fn is_own_name(&self, name: &str) -> bool {
        let account = self.account.as_ref();
        account.is_some_and(|account| account.is_named(name))
    }

    /// Gives the error for the call that was turned away.
    pub(super) fn pause_after(&self, answer: &Answer) -> Error {
        self.pace.pause(answer.retry_after.unwrap_or(USUAL_PAUSE))
    }

    fn call<T: DeserializeOwned>(
        &self,
        query: &[(&str, &str)],
        from: &BTreeMap<String, Value>,
    ) -> Result<Part<T>> {
        let mut reply = self.request(query, from)?;
        // There is no session yet, or it has run out.
        if let Some(account) = &self.account
            && matches!(
                reply.error_code(),
                Some("readapidenied" | "assertuserfailed")
            )
        {
            account.sign_in(self)?;
            reply = self.request(query, from)?;
        }
        match reply.error_code() {
            Some("readapidenied") if self.account.is_some() => Err(Error::outside(
                "the account of `bot_name` may not read the wiki",
            )),
            Some("readapidenied") => Err(Error::outside(
                "the wiki can only be read with an account; set `bot_name` and `bot_password`",
            )),
            Some(code) => Err(Error::outside(format_args!(
                "the wiki answered with the error `{code:.60}`"
            ))),
            None => match reply.query {
                Some(content) => Ok(Part {
                    content,
                    more: reply.more,
                }),
                None => Err(Error::outside("the wiki's answer is empty")),
            },
        }
    }

    fn request<T: DeserializeOwned>(
        &self,
        query: &[(&str, &str)],
        from: &BTreeMap<String, Value>,
    ) -> Result<Reply<T>> {
        self.pace.check()?;
        let mut request = self
            .client
            .0
            .get(&self.address.url)
            .header("User-Agent", &self.user_agent);
        request = request
            .query_pairs(ALWAYS)
            .query_pairs(query.iter().copied());
        for (key, value) in from {
            let text = value
                .as_str()
                .map_or_else(|| value.to_string(), String::from);
            request = request.query(key, text);
        }
        if let Some(account) = &self.account {
            request = request
                .header("Cookie", account.cookies())
                .query("assert", "user");
        }
        let response = request.call();
        if let (Some(account), Ok(response)) = (&self.account, &response) {
            account.keep_cookies(response);
        }
        let answer = Answer::of(response)?;
        let pause = || self.pause_after(&answer);
        let reply: Reply<T> = match answer.status {
            200 => answer.json()?,
            429 | 503 => return Err(pause()),
            _ => return Err(answer.unexpected()),
        };
        if matches!(reply.error_code(), Some("maxlag" | "ratelimited")) {
            Err(pause())
        } else {
            Ok(reply)
        }
    }
}
