//! Calls of the forge's API, within its rate limits.
//!
//! Every URL is built here from the configured one. None that an answer or a webhook gives is called,
//! not even that of a next page.

use std::thread;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use parking_lot::Mutex;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use smokejumper_moderation::connectors::Options;
use smokejumper_moderation::{Error, Result};
use ureq::http::{HeaderMap, Method, Request};

use super::location::{Flavour, Location};
use crate::http::{Answer, Client};
use crate::sites::pace::Pace;

/// The most that Gitea gives by default.
pub(super) const PAGE_SIZE: usize = 50;
/// GitHub asks for at least this, if it names no time.
const USUAL_PAUSE: Duration = Duration::from_secs(60);
/// GitHub's quota is by the hour.
const LONGEST_PAUSE_SECONDS: i64 = 3600;
/// GitHub asks for this, and it keeps within its 80 writes a minute.
const BETWEEN_WRITES: Duration = Duration::from_secs(1);
const IMPOSSIBLE: &str = "site_refused";

pub(super) struct Api {
    pub(super) location: Location,
    pub(super) pace: Pace,
    client: Client,
    authorization: String,
    next_write: Mutex<Instant>,
}

/// A failure that trying again would not mend.
pub(super) fn impossible(why: impl std::fmt::Display) -> Error {
    Error::refused(IMPOSSIBLE, why)
}

pub(super) fn is_impossible(error: &Error) -> bool {
    matches!(error, Error::Refused { code, .. } if *code == IMPOSSIBLE)
}

impl Api {
    pub(super) fn of(options: &Options) -> Result<Self> {
        let location = Location::of(options)?;
        let token = options.need("token")?;
        if !token.chars().all(|c| c.is_ascii_graphic()) {
            return Err(Error::invalid("`token` is one word of ASCII"));
        }
        let scheme = match location.flavour {
            Flavour::Gitea => "token",
            Flavour::GitHub => "Bearer",
        };
        Ok(Self {
            location,
            pace: Pace::of(options)?,
            client: Client::default(),
            authorization: format!("{scheme} {token}"),
            next_write: Mutex::new(Instant::now()),
        })
    }

    pub(super) fn is_github(&self) -> bool {
        self.location.flavour == Flavour::GitHub
    }

    /// `None` if it is not there, or is hidden from the token. Here and below, `purpose` goes into an
    /// error after the word "to".
    pub(super) fn find<T: DeserializeOwned>(&self, path: &str, purpose: &str) -> Result<Option<T>> {
        let answer = self.look_up(path, purpose)?;
        answer.map(|answer| answer.json()).transpose()
    }

    pub(super) fn exists(&self, path: &str, purpose: &str) -> Result<bool> {
        Ok(self.look_up(path, purpose)?.is_some())
    }

    /// Pages count from 1. A list that is not there is empty, as are the issues of a repository without any.
    pub(super) fn page<T: DeserializeOwned>(
        &self,
        path: &str,
        number: u64,
        size: usize,
        purpose: &str,
    ) -> Result<Vec<T>> {
        let joint = if path.contains('?') { '&' } else { '?' };
        let size_key = if self.is_github() {
            "per_page"
        } else {
            "limit"
        };
        let path = format!("{path}{joint}page={number}&{size_key}={size}");
        let items: Option<Option<Vec<T>>> = self.find(&path, purpose)?;
        Ok(items.flatten().unwrap_or_default())
    }

    /// Gitea's owner can make pages shorter than was asked for, so there only an empty one is the last.
    pub(super) fn is_last_page(&self, length: usize, size: usize) -> bool {
        length == 0 || (self.is_github() && length < size)
    }

    /// Hands each page of a list to `take`.
    pub(super) fn each_page<T: DeserializeOwned + Clone + PartialEq>(
        &self,
        path: &str,
        purpose: &str,
        mut take: impl FnMut(Vec<T>) -> Result<()>,
    ) -> Result<()> {
        let mut previous = Vec::new();
        for number in 1.. {
            let items: Vec<T> = self.page(path, number, PAGE_SIZE, purpose)?;
            // A forge that does not page this list has given all of it already.
            if items == previous {
                break;
            }
            previous.clone_from(&items);
            take(items)?;
            if self.is_last_page(previous.len(), PAGE_SIZE) {
                break;
            }
        }
        Ok(())
    }

    pub(super) fn write(
        &self,
        method: Method,
        path: &str,
        body: Option<Value>,
        purpose: &str,
    ) -> Result<()> {
        self.wait_for_turn_to_write();
        let url = format!("{}{path}", self.location.rest_url);
        let answer = self.send(method, &url, body)?;
        check_status(&answer, purpose)
    }

    /// Calls a mutation of GitHub's GraphQL, whose one variable is `$id`.
    pub(super) fn mutate(&self, mutation: &str, node_id: &str, purpose: &str) -> Result<()> {
        self.wait_for_turn_to_write();
        let query = format!("mutation($id: ID!) {{ {mutation} {{ clientMutationId }} }}");
        let body = json!({"query": query, "variables": {"id": node_id}});
        let answer = self.send(Method::POST, &self.location.graphql_url, Some(body))?;
        check_status(&answer, purpose)?;
        let reply: Value = answer.json()?;
        let error = &reply["errors"][0];
        match error["type"].as_str() {
            _ if error.is_null() && reply["data"].is_object() => Ok(()),
            Some("RATE_LIMITED" | "RATE_LIMIT") => Err(self.pace.pause(USUAL_PAUSE)),
            Some("FORBIDDEN" | "INSUFFICIENT_SCOPES") => Err(forbidden(purpose)),
            Some("UNPROCESSABLE") => Err(impossible(format_args!("GitHub refused to {purpose}"))),
            _ => Err(Error::outside(format_args!("GitHub failed to {purpose}"))),
        }
    }

    fn look_up(&self, path: &str, purpose: &str) -> Result<Option<Answer>> {
        let url = format!("{}{path}", self.location.rest_url);
        let answer = self.send(Method::GET, &url, None)?;
        if matches!(answer.status, 404 | 410) {
            return Ok(None);
        }
        check_status(&answer, purpose)?;
        Ok(Some(answer))
    }

    fn wait_for_turn_to_write(&self) {
        if self.is_github() {
            let mut next_write = self.next_write.lock();
            thread::sleep(next_write.saturating_duration_since(Instant::now()));
            *next_write = Instant::now() + BETWEEN_WRITES;
        }
    }

    fn send(&self, method: Method, url: &str, body: Option<Value>) -> Result<Answer> {
        self.pace.check()?;
        let has_body = body.is_some() || method == Method::PUT;
        let request = Request::builder()
            .method(method)
            .uri(url)
            .header("Authorization", &self.authorization)
            .header("Accept", "application/json");
        let agent = &self.client.0;
        let response = if has_body {
            let text = body.map(|body| body.to_string()).unwrap_or_default();
            let request = request.header("Content-Type", "application/json");
            request.body(text).map(|request| agent.run(request))
        } else {
            request.body(()).map(|request| agent.run(request))
        };
        let response = response.unwrap_or_else(|error| Err(error.into()));
        let headers = response.as_ref().ok().map(|response| response.headers());
        let until_new_quota = headers.and_then(time_until_new_quota);
        let answer = Answer::of(response)?;
        let asked_for = answer.retry_after.or(until_new_quota);
        let is_limited = match answer.status {
            429 => true,
            403 => asked_for.is_some() || speaks_of_rate_limit(&answer),
            503 => asked_for.is_some(),
            _ => false,
        };
        if is_limited {
            return Err(self.pace.pause(asked_for.unwrap_or(USUAL_PAUSE)));
        }
        if let Some(time) = until_new_quota {
            // This call was the quota's last, and its answer is good.
            self.pace.pause(time);
        }
        Ok(answer)
    }
}

/// `None` while some is left.
fn time_until_new_quota(headers: &HeaderMap) -> Option<Duration> {
    let number = |name: &str| headers.get(name)?.to_str().ok()?.parse::<i64>().ok();
    if number("x-ratelimit-remaining")? > 0 {
        return None;
    }
    let seconds = number("x-ratelimit-reset")?.saturating_sub(Timestamp::now().as_second());
    let seconds = seconds.clamp(1, LONGEST_PAUSE_SECONDS);
    Some(Duration::from_secs(seconds.unsigned_abs()))
}

/// GitHub's secondary limits may show in nothing else.
fn speaks_of_rate_limit(answer: &Answer) -> bool {
    String::from_utf8_lossy(&answer.body).contains("rate limit")
}

fn forbidden(purpose: &str) -> Error {
    impossible(format_args!("the token lacks the right to {purpose}"))
}

fn check_status(answer: &Answer, purpose: &str) -> Result<()> {
    match answer.status {
        200..300 => Ok(()),
        // Actions wait for a new token.
        401 => Err(Error::outside("the forge does not accept `token`")),
        403 => Err(forbidden(purpose)),
        status @ (400 | 404 | 405 | 409 | 410 | 412 | 422 | 423) => Err(impossible(format_args!(
            "the forge answered {status} when asked to {purpose}"
        ))),
        300..400 => Err(impossible(format_args!(
            "the forge answered with a redirect when asked to {purpose}; that has moved, or `url` has"
        ))),
        _ => Err(answer.unexpected()),
    }
}
