//! Calls the API, and never while it has asked for a pause.
//!
//! Any reply may ask for one: with `backoff`, with a throttle error, or with the status 429. A
//! pause on a volunteer's token holds up only that token's calls of that method. Any other holds up
//! all of the connector's own.

use std::collections::HashMap;
use std::io::Read;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use flate2::read::GzDecoder;
use parking_lot::Mutex;
use serde::Deserialize;
use serde_json::Value;
use smokejumper_moderation::{DAY, Error};

use super::address::STACK_OVERFLOW;
use super::quota::{Quota, Reading};
use crate::http::{Answer, Client};

/// The most ids in a call, and the most items in a reply.
pub(super) const PAGE: usize = 100;
/// What the default filter lacks.
const FIELDS: &str = "question.body;question.answers;answer.body;answer.link;post.body;post.title";
const GZIP: [u8; 2] = [0x1f, 0x8b];
const MOST_BYTES: u64 = 64 << 20;
/// Only version 2.4 of the API has the posts of the Staging Ground, and only when it is asked so.
const WITH_STAGING_GROUND: (&str, &str) = ("state", "PublishedAndStagingGround");
const WRITE_FAILED: u16 = 407;
const THROTTLED: u16 = 502;
/// For a throttle that names no time.
const USUAL_PAUSE_SECONDS: u64 = 30;
const LONGEST_MESSAGE: usize = 200;

pub(super) struct Api {
    pub(super) client: Client,
    url: String,
    key: Option<String>,
    filter: OnceLock<String>,
    quota: Mutex<Quota>,
    pauses: Mutex<HashMap<Scope, Instant>>,
    /// The latest that was sent.
    todate: Mutex<i64>,
    /// Version 2.4 is not documented, and may go.
    has_staging_ground: AtomicBool,
}

/// The calls that share a pause.
#[derive(PartialEq, Eq, Hash)]
enum Scope {
    Connector,
    /// The method is a path without its ids.
    Volunteer {
        token: String,
        method: String,
    },
}

#[derive(Clone, Copy, Default)]
pub(super) struct Call<'a> {
    pub(super) path: &'a str,
    pub(super) site: Option<&'a str>,
    pub(super) token: Option<&'a str>,
    pub(super) parameters: &'a [(&'a str, &'a str)],
    pub(super) needs_bodies: bool,
    pub(super) is_write: bool,
}

pub(super) struct Reply {
    pub(super) items: Vec<Value>,
    pub(super) has_more: bool,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    /// The call had no effect.
    #[error("the API asked for a pause, which lasts {} more seconds", .0.as_secs() + 1)]
    Paused(Duration),
    #[error("the API answered with error {id}: {message}")]
    Refused { id: u16, message: String },
    #[error("the API failed: {0}")]
    Broken(#[from] Error),
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::outside(failure)
    }
}

#[derive(Deserialize)]
struct Wrapper {
    items: Option<Vec<Value>>,
    #[serde(default)]
    has_more: bool,
    backoff: Option<u64>,
    quota_max: Option<i64>,
    quota_remaining: Option<i64>,
    error_id: Option<u16>,
    #[serde(default)]
    error_message: String,
}

impl Wrapper {
    fn quota(&self) -> Option<Reading> {
        Some(Reading {
            daily: self.quota_max?,
            remaining: self.quota_remaining?,
        })
    }
}

impl Call<'_> {
    fn reads_posts(&self) -> bool {
        self.needs_bodies || self.path.starts_with("posts/")
    }

    fn may_find_staged_posts(&self) -> bool {
        let is_route = self.path.starts_with("questions") || self.path.starts_with("posts/");
        is_route && self.reads_posts() && self.site == Some(STACK_OVERFLOW)
    }

    fn scope(&self) -> Scope {
        let Some(token) = self.token else {
            return Scope::Connector;
        };
        Scope::Volunteer {
            token: token.into(),
            method: self.path.replace(|c: char| c.is_ascii_digit(), ""),
        }
    }
}

/// The API compresses its replies whether or not it says so.
pub(super) fn inflated(mut answer: Answer) -> Result<Answer, Error> {
    if answer.body.starts_with(&GZIP) {
        let packed = std::mem::take(&mut answer.body);
        let read = GzDecoder::new(&*packed)
            .take(MOST_BYTES)
            .read_to_end(&mut answer.body);
        read.map_err(|_| Error::outside("its reply is damaged gzip"))?;
    }
    Ok(answer)
}

/// As in "more requests available in 500 seconds".
fn seconds_named(message: &str) -> Option<u64> {
    let (start, _) = message.rsplit_once(" second")?;
    start.rsplit(' ').next()?.parse().ok()
}

/// What the other side said, fit to be shown.
pub(super) fn quoted<'a>(message: &str, secrets: impl IntoIterator<Item = &'a str>) -> String {
    let hide = |message: String, secret| message.replace(secret, "…");
    let message = secrets
        .into_iter()
        .fold(htmlize::unescape(message).into_owned(), hide);
    message.chars().take(LONGEST_MESSAGE).collect()
}

impl Api {
    pub(super) fn new(url: String, key: Option<&str>) -> Self {
        Self {
            client: Client::default(),
            url,
            key: key.map(String::from),
            filter: OnceLock::new(),
            quota: Mutex::default(),
            pauses: Mutex::default(),
            todate: Mutex::default(),
            has_staging_ground: AtomicBool::new(true),
        }
    }

    pub(super) fn allows_feed(&self) -> bool {
        self.pause_before(&Call::default()).is_none()
            && self.quota.lock().allows_feed(Instant::now())
    }

    /// Whether a call that nothing asks for would still leave plenty for new posts.
    pub(super) fn has_spare_calls(&self) -> bool {
        self.quota.lock().has_spare(Instant::now())
    }

    pub(super) fn quota(&self) -> Option<i64> {
        self.quota.lock().remaining()
    }

    pub(super) fn pause_before(&self, call: &Call<'_>) -> Option<Duration> {
        self.pauses
            .lock()
            .get(&call.scope())?
            .checked_duration_since(Instant::now())
    }

    pub(super) fn call(&self, call: Call<'_>) -> Result<Reply, Failure> {
        let filter = call.needs_bodies.then(|| self.filter()).transpose()?;
        if let Some(pause) = self.pause_before(&call) {
            return Err(Failure::Paused(pause));
        }
        if !call.may_find_staged_posts() || !self.has_staging_ground.load(Ordering::Relaxed) {
            return self.send(call, filter);
        }
        let url = self
            .url
            .strip_suffix("/2.3")
            .map_or(self.url.clone(), |root| format!("{root}/2.4"));
        let parameters = &[call.parameters, &[WITH_STAGING_GROUND]].concat();
        match self.send_to(&url, Call { parameters, ..call }, filter) {
            // A bad parameter, or no such method.
            Err(refusal @ Failure::Refused { id: 400 | 404, .. }) => {
                let reply = self.send(call, filter)?;
                tracing::warn!(cause = ?refusal.to_string(), "the Staging Ground is not read until the next start");
                self.has_staging_ground.store(false, Ordering::Relaxed);
                Ok(reply)
            }
            result => result,
        }
    }

    /// Without a look at the pauses.
    pub(super) fn send(&self, call: Call<'_>, filter: Option<&str>) -> Result<Reply, Failure> {
        self.send_to(&self.url, call, filter)
    }

    /// The API answers a request that it had within a minute from its cache, which would hide an edit or a
    /// deletion from a retry. So each has another bound on the posts' dates, too late to leave any out.
    fn next_todate(&self) -> i64 {
        let mut todate = self.todate.lock();
        *todate = (*todate + 1).max(jiff::Timestamp::now().as_second() + DAY);
        *todate
    }

    fn send_to(&self, url: &str, call: Call<'_>, filter: Option<&str>) -> Result<Reply, Failure> {
        let todate = call.reads_posts().then(|| self.next_todate().to_string());
        let usual = [
            ("site", call.site),
            ("filter", filter),
            ("todate", todate.as_deref()),
            ("key", self.key.as_deref()),
            ("access_token", call.token),
        ];
        let pairs = usual
            .into_iter()
            .filter_map(|(name, value)| Some((name, value?)));
        let pairs = pairs.chain(call.parameters.iter().copied());
        let url = format!("{url}/{}", call.path);
        let agent = &self.client.0;
        let response = if call.is_write {
            let request = agent.post(url).header("Accept-Encoding", "gzip");
            request.send_form(pairs)
        } else {
            let request = agent.get(url).header("Accept-Encoding", "gzip");
            request.query_pairs(pairs).call()
        };
        let answer = Answer::of(response)?;
        if answer.status == 429 {
            let seconds = answer
                .retry_after
                .map_or(USUAL_PAUSE_SECONDS, |pause| pause.as_secs());
            return Err(Failure::Paused(self.pause(&call, seconds)));
        }
        let wrapper = inflated(answer).and_then(|answer| answer.json::<Wrapper>());
        if call.token.is_none() {
            let told = wrapper.as_ref().ok().and_then(Wrapper::quota);
            self.quota.lock().spend(told, Instant::now());
        }
        self.unwrap(&call, wrapper?)
    }

    fn unwrap(&self, call: &Call<'_>, wrapper: Wrapper) -> Result<Reply, Failure> {
        let Wrapper {
            items,
            has_more,
            backoff,
            error_id,
            error_message,
            ..
        } = wrapper;
        let pause = backoff.map(|seconds| self.pause(call, seconds));
        // The write was not made because it came too soon, and can be made afterwards.
        if let (Some(WRITE_FAILED), Some(pause)) = (error_id, pause) {
            return Err(Failure::Paused(pause));
        }
        match (error_id, items) {
            (Some(THROTTLED), _) => {
                let seconds = seconds_named(&error_message).unwrap_or(USUAL_PAUSE_SECONDS);
                Err(Failure::Paused(self.pause(call, seconds)))
            }
            (Some(id), _) => {
                let secrets = self.key.as_deref().into_iter().chain(call.token);
                let message = quoted(&error_message, secrets);
                Err(Failure::Refused { id, message })
            }
            (None, Some(items)) => Ok(Reply { items, has_more }),
            (None, None) => Err(Error::outside("its reply has no `items`").into()),
        }
    }

    /// A second longer than asked, since a call that comes too early is punished.
    fn pause(&self, call: &Call<'_>, seconds: u64) -> Duration {
        let now = Instant::now();
        let pause = Duration::from_secs(seconds.min(DAY.cast_unsigned()) + 1);
        let mut pauses = self.pauses.lock();
        pauses.retain(|_, until| *until > now);
        let until = pauses.entry(call.scope()).or_insert(now);
        *until = (now + pause).max(*until);
        pause
    }

    /// Only the API can name a filter.
    fn filter(&self) -> Result<&str, Failure> {
        if let Some(filter) = self.filter.get() {
            return Ok(filter);
        }
        let parameters = &[
            ("include", FIELDS),
            ("base", "default"),
            ("unsafe", "false"),
        ];
        let call = Call {
            path: "filters/create",
            parameters,
            ..Call::default()
        };
        let reply = match self.call(call) {
            // This call has no token, so its refusal must not pass for that of a volunteer's.
            Err(
                refusal @ Failure::Refused {
                    id: 401..=403 | 406,
                    ..
                },
            ) => {
                return Err(Error::from(refusal).into());
            }
            reply => reply?,
        };
        let filter = reply.items.first().and_then(|item| item["filter"].as_str());
        let filter = filter.ok_or_else(|| Error::outside("it made no filter"))?;
        Ok(self.filter.get_or_init(|| filter.into()))
    }
}
