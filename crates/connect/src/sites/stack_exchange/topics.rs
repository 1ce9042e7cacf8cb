//! The websocket's topics: one for the network's activity, and one for each question that is watched.
//!
//! What is watched outlives a connection, and waits for its site's number if that is not known yet.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use serde_json::Value;
use smokejumper_moderation::{Error, Stop};

use super::StackExchange;
use super::site_list::SiteList;
use crate::websocket::Socket;
use crate::worker::BackOff;

const ACTIVITY: &str = "155-questions-active";
const HEARTBEAT: &str = "hb";
/// A heartbeat comes every five minutes.
const LONGEST_SILENCE: Duration = Duration::from_secs(7 * 60);
/// An edit soon after a post is no activity, and only the question's own topic tells of it.
const WATCH_TIME: Duration = Duration::from_secs(600);
/// Each lasts a watch time, and a long catch-up would ask for many.
const MOST_TOPICS: usize = 5000;
/// A connection that lasted this long was a good one.
const STEADY: Duration = Duration::from_secs(60);

pub(super) enum Event {
    Active {
        site: String,
        question: u64,
        at: i64,
    },
    Edited {
        site: String,
        question: u64,
    },
    Deleted {
        site: String,
        post: u64,
    },
    /// Nothing was heard for `gap` before.
    Reconnected {
        gap: Duration,
    },
    /// What [`Topics::failure`] gives may have changed.
    HealthChanged,
}

pub(super) struct Topics<'a> {
    network: &'a StackExchange,
    socket: Option<Socket>,
    /// When the socket was opened or, without one, when to try again.
    connected_at: Instant,
    heard_at: Option<Instant>,
    back_off: BackOff,
    socket_failure: Option<Error>,
    site_list: SiteList,
    /// Until when.
    watched: HashMap<Question, Instant>,
    /// By their topics, those that the socket was asked for.
    subscribed: HashMap<String, Question>,
    events: Vec<Event>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Question {
    site: String,
    id: u64,
}

impl<'a> Topics<'a> {
    /// Reaches nothing.
    pub(super) fn new(network: &'a StackExchange) -> Self {
        Self {
            network,
            socket: None,
            connected_at: Instant::now(),
            heard_at: None,
            back_off: BackOff::default(),
            socket_failure: None,
            site_list: SiteList::default(),
            watched: HashMap::new(),
            subscribed: HashMap::new(),
            events: Vec::new(),
        }
    }

    pub(super) fn failure(&self) -> Option<&Error> {
        self.socket_failure
            .as_ref()
            .or(self.site_list.failure.as_ref())
    }

    /// Says whether its edits and deletions will be heard, for a while from now.
    pub(super) fn watch(&mut self, site: &str, question: u64) -> bool {
        let question = Question {
            site: site.into(),
            id: question,
        };
        if self.watched.len() >= MOST_TOPICS && !self.watched.contains_key(&question) {
            return false;
        }
        self.watched
            .insert(question.clone(), Instant::now() + WATCH_TIME);
        self.subscribe(question)
    }

    pub(super) fn drop_expired(&mut self) {
        self.watched.retain(|_, until| *until >= Instant::now());
        let expired = self
            .subscribed
            .extract_if(|_, question| !self.watched.contains_key(question));
        for topic in Vec::from_iter(expired.map(|(topic, _)| topic)) {
            self.send(&format!("-{topic}"));
        }
    }

    /// All that has come, after waiting a moment at most. What cannot be read is skipped.
    pub(super) fn read(&mut self, stop: &Stop) -> Vec<Event> {
        if self.socket.is_none() && self.connected_at <= Instant::now() {
            self.connect();
        }
        if self.site_list.refresh(self.network) {
            self.subscribe_to_all();
            self.events.push(Event::HealthChanged);
        }
        let started = Instant::now();
        while started.elapsed() < Duration::from_secs(1) {
            match self.socket.as_mut().map(Socket::read) {
                Some(Ok(Some(text))) => self.take_frame(&text),
                Some(Ok(None)) => break,
                Some(Err(error)) => self.lose_socket(error),
                None => {
                    stop.sleep(Stop::TICK);
                    break;
                }
            }
        }
        std::mem::take(&mut self.events)
    }

    fn connect(&mut self) {
        self.connected_at = Instant::now();
        match Socket::open(&self.network.socket_url, None, LONGEST_SILENCE) {
            Ok(socket) => self.socket = Some(socket),
            Err(error) => return self.lose_socket(error),
        }
        self.socket_failure = None;
        self.events.push(Event::HealthChanged);
        let last_heard = self.heard_at.replace(Instant::now());
        self.events
            .extend(last_heard.map(|at| Event::Reconnected { gap: at.elapsed() }));
        self.send(ACTIVITY);
        self.subscribe_to_all();
    }

    fn lose_socket(&mut self, error: Error) {
        if self.socket.take().is_some() && self.connected_at.elapsed() > STEADY {
            self.back_off.reset();
        }
        self.heard_at.get_or_insert_with(Instant::now);
        self.connected_at = Instant::now() + self.back_off.next();
        self.subscribed.clear();
        self.socket_failure = Some(error);
        self.events.push(Event::HealthChanged);
    }

    fn send(&mut self, text: &str) {
        if let Some(Err(error)) = self.socket.as_mut().map(|socket| socket.send(text)) {
            self.lose_socket(error);
        }
    }

    fn subscribe_to_all(&mut self) {
        for question in Vec::from_iter(self.watched.keys().cloned()) {
            self.subscribe(question);
        }
    }

    /// Says whether it is subscribed to now.
    fn subscribe(&mut self, question: Question) -> bool {
        let Some(number) = self.site_list.number_of(&question.site) else {
            return false;
        };
        let topic = format!("{number}-question-{}", question.id);
        if self.socket.is_some() && self.subscribed.insert(topic.clone(), question).is_none() {
            self.send(&topic);
        }
        self.socket.is_some()
    }

    fn take_frame(&mut self, text: &str) {
        self.heard_at = Some(Instant::now());
        let frame: Value = serde_json::from_str(text).unwrap_or_default();
        if frame["action"] == HEARTBEAT {
            self.send(HEARTBEAT);
        }
        self.events.extend(self.event(&frame));
    }

    fn event(&self, frame: &Value) -> Option<Event> {
        let topic = frame["action"].as_str()?;
        let data = frame["data"].as_str()?;
        let data: Value = serde_json::from_str(data).ok()?;
        if topic == ACTIVITY {
            let site = data["siteBaseHostAddress"].as_str()?.into();
            let at = data["lastActivityDate"].as_i64();
            return Some(Event::Active {
                site,
                question: id(&data["id"])?,
                at: at.unwrap_or_default(),
            });
        }
        let Question { site, id: question } = self.subscribed.get(topic)?;
        match data["a"].as_str()? {
            "post-edit" => Some(Event::Edited {
                site: site.clone(),
                question: *question,
            }),
            "post-deleted" => {
                let post = if data["aId"].is_null() {
                    &data["qId"]
                } else {
                    &data["aId"]
                };
                Some(Event::Deleted {
                    site: site.clone(),
                    post: id(post)?,
                })
            }
            _ => None,
        }
    }
}

/// One that is too large for the API would spoil its whole batch.
fn id(value: &Value) -> Option<u64> {
    value.as_u64().filter(|id| i32::try_from(*id).is_ok())
}
