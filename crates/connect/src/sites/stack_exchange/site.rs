//! What is still to be asked of one site, and the calls that ask it.
//!
//! The websocket misses posts, and all of those in a gap. A sweep finds them: it lists the site's questions by
//! their activity, from where the last sweep ended. So that time is all that has to outlive a restart.
//! Between sweeps, a new question that was missed leaves a gap in the ids, and those are asked for too.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use serde_json::Value;
use smokejumper_moderation::{DAY, Error, Time};

use super::StackExchange;
use super::address::STACK_OVERFLOW;
use super::api::{Api, Call, Failure, PAGE, Reply};
use super::posts::joined;
use crate::worker::BackOff;

/// The API lags behind the sites, so a sweep goes over the end of the last one again.
const OVERLAP_SECONDS: i64 = 120;
const LONGEST_GAP_SECONDS: i64 = DAY;
/// A question that the API does not have yet is asked for once more, after so many batch times.
const RETRY_AFTER_BATCHES: u32 = 5;
const MOST_ACTIVE: usize = 1000;
/// A call that the API refuses, such as for a misspelled site, would only use up the quota.
const AFTER_REFUSAL: Duration = Duration::from_secs(600);

pub(super) struct Site {
    host: String,
    /// The time of activity at which the next sweep begins.
    pub(super) swept_until: Time,
    /// Over 1 only while more than a page of questions share that second.
    page: usize,
    swept_at: Option<Instant>,
    is_behind: bool,
    /// Whether the websocket may have been deaf since the last sweep.
    has_gap: bool,
    /// The greatest id of a question that the API has given.
    highest: Option<u64>,
    active: BTreeMap<u64, Activity>,
    /// When to fetch the active questions.
    due: Option<Instant>,
    /// Posts whose deletion the websocket may not have told.
    pub(super) unchecked: BTreeSet<u64>,
    failure: Option<Setback>,
    back_off: BackOff,
}

/// The failure of the latest call.
struct Setback {
    error: Error,
    retry_at: Instant,
}

struct Activity {
    at: i64,
    was_asked: bool,
    /// Whether a sweep might yet bring it.
    awaits_sweep: bool,
}

#[derive(Default)]
pub(super) struct Found {
    pub(super) questions: Vec<Value>,
    pub(super) deleted: Vec<u64>,
    /// Whether the position or the error on the dashboard has changed.
    pub(super) is_progress: bool,
}

pub(super) fn activity_of(question: &Value) -> Option<i64> {
    question["last_activity_date"].as_i64()
}

fn now() -> i64 {
    jiff::Timestamp::now().as_second()
}

impl Site {
    pub(super) fn new(host: &str, swept_until: Option<Time>) -> Self {
        let from = swept_until.map_or(now() - OVERLAP_SECONDS, |time| time.0.min(now()));
        Self {
            host: host.into(),
            swept_until: Time(from),
            page: 1,
            swept_at: None,
            is_behind: true,
            has_gap: true,
            highest: None,
            active: BTreeMap::new(),
            due: None,
            unchecked: BTreeSet::new(),
            failure: None,
            back_off: BackOff::default(),
        }
    }

    /// `at` is `None` for an edit that does not count as activity, and so is on no list of it.
    pub(super) fn note_activity(&mut self, question: u64, at: Option<i64>, batch_time: Duration) {
        if self.active.len() < MOST_ACTIVE {
            let awaits_sweep = at.is_some();
            let known = self.active.get(&question).map(|known| known.at);
            let at = at.max(known).unwrap_or_default();
            self.active.insert(
                question,
                Activity {
                    at,
                    was_asked: false,
                    awaits_sweep,
                },
            );
        } else {
            self.is_behind = true;
        }
        let due = Instant::now() + batch_time;
        self.due = Some(self.due.map_or(due, |earlier| earlier.min(due)));
    }

    /// After a short gap the site's next call is a sweep, which costs nothing. A long one is worth a call.
    pub(super) fn note_gap(&mut self, is_long: bool) {
        self.has_gap = true;
        self.is_behind |= is_long;
    }

    /// When it was last swept, if that is over `time` ago and it can be called.
    pub(super) fn unswept_for(&self, time: Duration) -> Option<Instant> {
        self.swept_at
            .filter(|at| at.elapsed() > time && self.may_call())
    }

    /// Has it swept, although the websocket told of nothing.
    pub(super) fn fall_behind(&mut self) {
        self.is_behind = true;
    }

    pub(super) fn failure(&self) -> Option<&Error> {
        self.failure.as_ref().map(|setback| &setback.error)
    }

    fn may_call(&self) -> bool {
        self.failure
            .as_ref()
            .is_none_or(|setback| setback.retry_at <= Instant::now())
    }

    /// Since when its active questions are waiting for a call.
    pub(super) fn waiting_since(&self) -> Option<Instant> {
        self.due
            .filter(|due| *due <= Instant::now() && self.may_call())
    }

    pub(super) fn has_backlog(&self) -> bool {
        (self.is_behind || !self.unchecked.is_empty()) && self.may_call()
    }

    /// Makes one call. If that fails, its work stays to be done.
    pub(super) fn ask(
        &mut self,
        network: &StackExchange,
        is_backlog: bool,
    ) -> Result<Found, Error> {
        let api = &network.api;
        let batch_time = network.batch_time;
        // A sweep brings the active questions too, so it costs nothing to make it in their place.
        let is_always_swept = self.host == STACK_OVERFLOW && !self.is_behind;
        let is_sweep_due = self.has_gap
            || self.unswept_for(network.between_sweeps).is_some()
            || is_always_swept && self.active.values().any(|known| known.awaits_sweep);
        let result = match is_backlog {
            true if self.is_behind => self.sweep(api),
            true => self.check(api),
            false if is_sweep_due => self.sweep(api),
            false => self.fetch_active(api, batch_time),
        };
        self.due = self.due.filter(|_| !self.active.is_empty());
        match result {
            Ok(found) => {
                self.back_off.reset();
                Ok(Found {
                    is_progress: self.failure.take().is_some() || found.is_progress,
                    ..found
                })
            }
            Err(failure) => {
                let pause = match failure {
                    Failure::Paused(_) => Duration::ZERO,
                    Failure::Refused { id: ..500, .. } => AFTER_REFUSAL,
                    _ => self.back_off.next(),
                };
                let error = Error::outside(format_args!("{}: {failure}", self.host));
                self.failure = Some(Setback {
                    error: error.clone(),
                    retry_at: Instant::now() + pause,
                });
                Err(error)
            }
        }
    }

    fn questions(
        &mut self,
        api: &Api,
        path: &str,
        parameters: &[(&str, &str)],
    ) -> Result<Reply, Failure> {
        let size = PAGE.to_string();
        let parameters = &[parameters, &[("pagesize", &size)]].concat();
        let reply = api.call(Call {
            path,
            site: Some(&self.host),
            parameters,
            needs_bodies: true,
            ..Call::default()
        })?;
        for question in &reply.items {
            self.highest = self.highest.max(question["question_id"].as_u64());
            let is_current =
                |known: &Activity| activity_of(question).is_none_or(|at| at >= known.at);
            if let Some(id) = question["question_id"]
                .as_u64()
                .filter(|id| self.active.get(id).is_some_and(is_current))
            {
                self.active.remove(&id);
            }
        }
        Ok(reply)
    }

    fn fetch_active(&mut self, api: &Api, batch_time: Duration) -> Result<Found, Failure> {
        let ids = Vec::from_iter(self.active.keys().rev().take(PAGE).copied());
        let path = format!("questions/{}", joined(&self.with_gaps(&ids)));
        let questions = self.questions(api, &path, &[])?.items;
        self.active.retain(|id, known| {
            !ids.contains(id) || !std::mem::replace(&mut known.was_asked, true)
        });
        let has_new = self.active.values().any(|known| !known.was_asked);
        let batches = if has_new { 0 } else { RETRY_AFTER_BATCHES };
        self.due = Some(Instant::now() + batch_time * batches);
        Ok(Found {
            questions,
            ..Found::default()
        })
    }

    /// `ids` come newest first. The rest of a call's ids are those that were skipped just before the newest.
    fn with_gaps(&self, ids: &[u64]) -> Vec<u64> {
        let (Some(highest), Some(&newest)) = (self.highest, ids.first()) else {
            return ids.to_vec();
        };
        let skipped = (highest.saturating_add(1)..newest)
            .rev()
            .filter(|id| !ids.contains(id));
        ids.iter().copied().chain(skipped).take(PAGE).collect()
    }

    /// Goes on by time and not by page, since activity moves questions from page to page.
    fn sweep(&mut self, api: &Api) -> Result<Found, Failure> {
        let started = now();
        let from = self.swept_until.0.max(now() - LONGEST_GAP_SECONDS);
        let parameters = [
            ("sort", "activity"),
            ("order", "asc"),
            ("min", &from.to_string()),
            ("page", &self.page.to_string()),
        ];
        let reply = self.questions(api, "questions", &parameters)?;
        let questions = reply.items;
        let newest = questions
            .iter()
            .filter_map(activity_of)
            .max()
            .filter(|_| reply.has_more);
        let is_within_one_second = newest.is_some_and(|newest| newest <= from);
        self.page = if is_within_one_second {
            self.page + 1
        } else {
            1
        };
        let reached = newest.unwrap_or(started - OVERLAP_SECONDS);
        self.swept_until = Time(reached.max(from));
        self.swept_at = Some(Instant::now());
        self.is_behind = newest.is_some();
        self.has_gap = false;
        for known in self.active.values_mut() {
            known.awaits_sweep = false;
        }
        Ok(Found {
            questions,
            is_progress: true,
            ..Found::default()
        })
    }

    /// A deleted post is simply missing from the reply.
    fn check(&mut self, api: &Api) -> Result<Found, Failure> {
        let mut ids = Vec::from_iter(self.unchecked.iter().take(PAGE).copied());
        let path = &format!("posts/{}", joined(&ids));
        let parameters = &[("pagesize", &*PAGE.to_string())];
        let reply = api.call(Call {
            path,
            site: Some(&self.host),
            parameters,
            ..Call::default()
        })?;
        let present: Option<Vec<u64>> = reply
            .items
            .iter()
            .map(|post| post["post_id"].as_u64())
            .collect();
        let present = present
            .filter(|_| !reply.has_more)
            .ok_or_else(|| Error::outside("its list of posts is incomplete"))?;
        self.unchecked.retain(|id| !ids.contains(id));
        ids.retain(|id| !present.contains(id));
        Ok(Found {
            deleted: ids,
            ..Found::default()
        })
    }
}
