//! Calls of the forum's API, as the connector's own user or as a volunteer.
//!
//! What a refusal means matters, since a 404 is taken for a deletion and a 403 for a revoked key.
//! So either counts only if its body is the forum's own.

use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_json::Value;
use smokejumper_moderation::connectors::Options;
use smokejumper_moderation::{Error, Result};
use ureq::RequestBuilder;
use ureq::http::Method;

use crate::http::{Answer, Client};
use crate::sites::address::Address;
use crate::sites::pace::Pace;

/// For a 429 that names no time, as a proxy's may. Discourse counts calls by the minute.
const USUAL_PAUSE: Duration = Duration::from_secs(60);
const LONGEST_PAUSE_SECONDS: u64 = 3600;

pub(super) struct Api {
    pub(super) address: Address,
    pub(super) pace: Pace,
    pub(super) own: Account,
    client: Client,
}

pub(super) struct Account {
    pub(super) name: String,
    key: String,
}

pub(super) enum Reply<T> {
    Found(T),
    /// Also what the account may not know of.
    Missing,
    /// The key is no good, or does not reach this.
    Denied,
}

impl Account {
    /// `None` if a header could not carry them.
    pub(super) fn new(name: &str, key: &str) -> Option<Self> {
        let name = name.trim();
        let key = key.trim();
        let is_word =
            |text: &str| !text.is_empty() && !text.contains(|c: char| c.is_control() || c == ' ');
        (is_word(name) && is_word(key)).then(|| Self {
            name: name.into(),
            key: key.into(),
        })
    }

    fn sign<B>(&self, request: RequestBuilder<B>) -> RequestBuilder<B> {
        let request = request.header("Accept", "application/json");
        request
            .header("Api-Username", &self.name)
            .header("Api-Key", &self.key)
    }
}

impl Api {
    pub(super) fn of(options: &Options) -> Result<Self> {
        let address = Address::of(options, "url")?;
        let own = Account::new(options.need("api_username")?, options.need("api_key")?)
            .ok_or_else(|| Error::invalid("`api_username` and `api_key` are one word each"))?;
        Ok(Self {
            address,
            pace: Pace::of(options)?,
            own,
            client: Client::default(),
        })
    }

    /// As its own user. `None` if the forum has no such thing.
    pub(super) fn get<T: DeserializeOwned>(&self, path: &str) -> Result<Option<T>> {
        match self.get_as(&self.own, path)? {
            Reply::Found(found) => Ok(Some(found)),
            Reply::Missing => Ok(None),
            Reply::Denied => Err(Error::outside(
                "the forum refused the API key: it is revoked, or lacks a right",
            )),
        }
    }

    pub(super) fn get_as<T: DeserializeOwned>(
        &self,
        account: &Account,
        path: &str,
    ) -> Result<Reply<T>> {
        self.pace.check()?;
        let request = self.client.0.get(format!("{}{path}", self.address.url));
        let answer = Answer::of(account.sign(request).call())?;
        // A proxy's error page must not pass for a deletion, or for a revoked key.
        let is_from_forum = || {
            answer
                .json::<Value>()
                .is_ok_and(|body| body["errors"].is_array())
        };
        match answer.status {
            200 => answer.json().map(Reply::Found),
            404 | 410 if is_from_forum() => Ok(Reply::Missing),
            401 | 403 if is_from_forum() => Ok(Reply::Denied),
            429 => Err(self.pace.pause(wait_of(&answer))),
            _ => Err(answer.unexpected()),
        }
    }

    /// As its own user.
    pub(super) fn change(
        &self,
        method: Method,
        path: &str,
        form: &[(&str, &str)],
    ) -> Result<Answer> {
        self.pace.check()?;
        let url = format!("{}{path}", self.address.url);
        let request = match method {
            Method::DELETE => self.client.0.delete(url).force_send_body(),
            Method::PUT => self.client.0.put(url),
            _ => self.client.0.post(url),
        };
        Answer::of(self.own.sign(request).send_form(form.iter().copied()))
    }

    pub(super) fn post_as(
        &self,
        account: &Account,
        path: &str,
        form: &[(&str, &str)],
    ) -> Result<Answer> {
        let request = account.sign(self.client.0.post(format!("{}{path}", self.address.url)));
        Answer::of(request.send_form(form.iter().copied()))
    }
}

/// How long a 429 asks to be left alone.
pub(super) fn wait_of(answer: &Answer) -> Duration {
    let in_body = || {
        let seconds = answer.json::<Value>().ok()?["extras"]["wait_seconds"].as_u64()?;
        Some(Duration::from_secs(seconds.min(LONGEST_PAUSE_SECONDS)))
    };
    answer.retry_after.or_else(in_body).unwrap_or(USUAL_PAUSE)
}
