//! A stand-in for the chat, and for the site that signs in to it.

use std::collections::VecDeque;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard};

use serde_json::json;

use super::sockets::Sockets;
use super::{field, parts};
use crate::harness::eventually;
use crate::peer::{Peer, Request, hang_while, response};

pub const BOT: u64 = 99;
/// Ann's ids in the network and in the chat.
pub const ANN: (u64, u64) = (5000, 50);

pub const SLOW: (u64, u64) = (6000, 60);
/// What a deleted message shows.
pub const REMOVED: &str = "(removed)";

pub struct Chat {
    pub peer: Peer,
    pub sockets: Sockets,
    /// While it is set, the look-up of account [`SLOW`] gets no answer.
    pub is_slow: Arc<AtomicBool>,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
pub struct State {
    /// Only its cookie works.
    pub session: u64,
    /// Answers to the next messages.
    pub refusals: VecDeque<String>,
    /// A message's id is its place here, counted from 1.
    pub messages: Vec<String>,
    /// Whether the two minutes in which a message can be changed are over.
    pub is_too_late: bool,
    socket_url: String,
}

impl State {
    fn answer(&mut self, request: &Request) -> String {
        let cookie = format!("acct=t=hush&s={}", self.session);
        let fkey = format!("hush-fkey-{}", self.session);
        let has_cookie = |cookie: &str| {
            request
                .headers
                .get("cookie")
                .is_some_and(|all| all.contains(cookie))
        };
        let page = |link: &str, fkey: &str| {
            let html = format!(
                "<span class=\"topbar-menu-links\"><a href=\"{link}\">me</a></span><input id=\"fkey\" name=\"fkey\" value=\"{fkey}\" />"
            );
            response("200 OK\r\nSet-Cookie: prov=1; path=/", html)
        };
        match parts(request).0 {
            "/users/login" if request.body.is_empty() => page("/", "login"),
            "/users/login" => {
                match ["email", "password", "fkey"].map(|name| field(request, name)) {
                    form if form == ["bot@a.example", "hush&word", "login"]
                        && has_cookie("prov=1") =>
                    {
                        response(
                            &format!("302 Found\r\nLocation: /\r\nSet-Cookie: {cookie}; HttpOnly"),
                            "",
                        )
                    }
                    _ => page("/", "login"),
                }
            }
            "/chats/join/favorite" if has_cookie(&cookie) => {
                page(&format!("/users/{BOT}/bot"), &fkey)
            }
            "/chats/join/favorite" => page("/users/login", "visitor"),
            "/accounts/5000" => response("302 Found\r\nLocation: /users/50/ann", ""),
            "/accounts/6000" => response("302 Found\r\nLocation: /users/60/bob", ""),
            "/message/700" => response("200 OK", r"!!/watch zor\W*blax\W*(?&lt;!q)"),
            _ if !has_cookie(&cookie) || field(request, "fkey") != fkey => {
                response("404 Not Found", "<html>")
            }
            "/chats/1/events" => response("200 OK", json!({"events": [], "time": 1000})),
            "/ws-auth" => response(
                "200 OK",
                json!({"url": format!("{}/events/1/hush", self.socket_url)}),
            ),
            _ if let Some(refusal) = self.refusals.pop_front() => refusal,
            path if let Some(rest) = path.strip_prefix("/messages/") => self.amend(rest, request),
            _ if self.messages.last() == Some(&field(request, "text")) => {
                response("200 OK", json!({"id": null}))
            }
            _ => {
                self.messages.push(field(request, "text"));
                response("200 OK", json!({"id": self.messages.len()}))
            }
        }
    }

    fn amend(&mut self, path: &str, request: &Request) -> String {
        let (id, verb, text) = match path.strip_suffix("/delete") {
            Some(id) => (id, "delete", REMOVED.into()),
            None => (path, "edit", field(request, "text")),
        };
        if self.is_too_late {
            return response(
                "200 OK",
                json!(format!("It is too late to {verb} this message")),
            );
        }
        self.messages[id.parse::<usize>().unwrap() - 1] = text;
        response("200 OK", json!("ok"))
    }
}

impl Chat {
    pub fn start() -> Self {
        let sockets = Sockets::start();
        let state = Arc::new(Mutex::new(State {
            socket_url: sockets.url.clone(),
            ..State::default()
        }));
        let shared = Arc::clone(&state);
        let is_slow = Arc::<AtomicBool>::default();
        let is_hanging = Arc::clone(&is_slow);
        let peer = Peer::start(move |request| {
            if request.path == format!("/accounts/{}", SLOW.0) {
                hang_while(&is_hanging);
            }
            shared.lock().unwrap().answer(request)
        });
        Self {
            peer,
            sockets,
            is_slow,
            state,
        }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    #[track_caller]
    pub fn message(&self, id: usize) -> String {
        eventually(|| self.state().messages.get(id - 1).cloned())
    }
}
