//! Stays in a room, and passes on what may be a command.
//!
//! Joining takes three steps: ask for the room's latest event, ask for the address of a websocket,
//! and open that from the event on. After a short gap it goes on from where it was, so that a
//! command is not lost.

use std::sync::mpsc::SyncSender;
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::Value;
use smokejumper_moderation::chat::Room;
use smokejumper_moderation::commands::is_command;
use smokejumper_moderation::{Error, Result, Service, Stop};
use url::Url;

use super::browser::Browser;
use super::commands::Said;
use crate::tags;
use crate::websocket::Socket;
use crate::worker::keep_trying;

const POSTED: u8 = 1;
const EDITED: u8 = 2;
/// The chat sends frames even while nobody speaks.
const LONGEST_SILENCE: Duration = Duration::from_secs(60);
/// After a longer gap, `sd k` would be about another report than its speaker saw.
const LONGEST_REPLAY: Duration = Duration::from_secs(30);

#[derive(Deserialize)]
struct Event {
    event_type: u8,
    id: u64,
    room_id: u64,
    user_id: u64,
    user_name: String,
    message_id: u64,
    content: String,
    parent_id: Option<u64>,
    /// Without it, the parent is the chat's guess at what a ping is about.
    #[serde(default)]
    show_parent: bool,
}

struct Listener<'a, 'r> {
    service: &'a Service,
    browser: &'a Browser,
    room: &'r Room,
    number: u64,
    commands: &'a SyncSender<Said<'r>>,
    /// The id of the latest event, which no replay repeats.
    latest: u64,
    cursor: Option<Cursor>,
}

/// Where to go on from.
#[derive(Clone, Copy)]
struct Cursor {
    position: u64,
    /// When that was current.
    at: Instant,
}

impl Cursor {
    fn current(position: u64) -> Self {
        Self {
            position,
            at: Instant::now(),
        }
    }
}

pub(super) fn run<'r>(
    service: &Service,
    browser: &Browser,
    room: &'r Room,
    number: u64,
    commands: &SyncSender<Said<'r>>,
    stop: &Stop,
) {
    let mut listener = Listener {
        service,
        browser,
        room,
        number,
        commands,
        latest: 0,
        cursor: None,
    };
    keep_trying(stop, || {
        if let Err(error) = listener.listen(stop) {
            let cause = error.to_string();
            tracing::warn!(room = room.name, ?cause, "lost Stack Exchange's chat");
            // If the store is down too, the log has it.
            let _ = service.outbox.note_room_error(room.id, Some(&cause));
        }
    });
}

/// The chat names its socket, but cannot send the service just anywhere.
fn is_own_socket(socket: &Url, chat_url: &str) -> bool {
    let Ok(chat) = Url::parse(chat_url) else {
        return false;
    };
    let is_network = |url: &Url| {
        url.domain().is_some_and(|host| {
            host.ends_with(".stackexchange.com") || host.ends_with(".stackoverflow.com")
        })
    };
    if is_network(&chat) {
        is_network(socket) && socket.scheme() == "wss"
    } else {
        socket.host() == chat.host()
    }
}

impl Listener<'_, '_> {
    fn ask(&self, path: &str, form: &[(&str, &str)]) -> Result<Value> {
        let answer = self.browser.post(path, form)?.json();
        answer.map_err(|error| Error::outside(format_args!("cannot join the room: {error}")))
    }

    fn join(&mut self) -> Result<Socket> {
        let form = [("since", "0"), ("mode", "Messages"), ("msgCount", "1")];
        let now = self.ask(&format!("/chats/{}/events", self.number), &form)?["time"].as_u64();
        let now =
            now.ok_or_else(|| Error::outside("cannot join the room: its reply has no `time`"))?;
        let granted = self.ask("/ws-auth", &[("roomid", &self.number.to_string())])?;
        let url = granted["url"]
            .as_str()
            .and_then(|url| Url::parse(url).ok())
            .filter(|url| is_own_socket(url, &self.browser.chat_url));
        let mut url =
            url.ok_or_else(|| Error::outside("the chat named no websocket of its own"))?;
        let recent = self
            .cursor
            .filter(|cursor| cursor.at.elapsed() < LONGEST_REPLAY);
        let cursor = recent.unwrap_or(Cursor::current(now));
        self.cursor = Some(cursor);
        url.query_pairs_mut()
            .append_pair("l", &cursor.position.to_string());
        Socket::open(url.as_str(), Some(&self.browser.chat_url), LONGEST_SILENCE)
    }

    fn listen(&mut self, stop: &Stop) -> Result<()> {
        let mut socket = self.join()?;
        let own_user = self.browser.identity()?.user;
        self.service.outbox.note_room_error(self.room.id, None)?;
        while !stop.is_set() {
            let Some(text) = socket.read()? else { continue };
            let frame: Value = serde_json::from_str(&text).unwrap_or_default();
            let news = &frame[format!("r{}", self.number)];
            let events = news["e"].as_array().into_iter().flatten();
            for event in events.filter_map(|event| Event::deserialize(event).ok()) {
                let is_message =
                    matches!(event.event_type, POSTED | EDITED) && event.room_id == self.number;
                if is_message && event.id > self.latest && event.user_id != own_user {
                    self.latest = event.id;
                    self.hear(event)?;
                }
            }
            let earlier = self.cursor.map(|cursor| cursor.position);
            self.cursor = news["t"].as_u64().or(earlier).map(Cursor::current);
        }
        Ok(())
    }

    fn hear(&self, event: Event) -> Result<()> {
        let parent = event.parent_id.filter(|_| event.show_parent);
        let replies_to = parent.map_or(Ok(None), |parent| {
            self.service
                .outbox
                .sent_message(self.room.id, &parent.to_string())
        })?;
        let text = tags::text(&event.content);
        if replies_to.is_some() || is_command(&text) {
            let said = Said {
                room: self.room,
                user: event.user_id,
                name: event.user_name,
                message: event.message_id,
                text,
                replies_to,
                heard_at: Instant::now(),
            };
            if self.commands.try_send(said).is_err() {
                tracing::warn!("dropped a command, since too many are waiting");
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_chats_own_socket_is_opened() {
        let is_own_socket = |url, chat| Url::parse(url).is_ok_and(|url| is_own_socket(&url, chat));
        let real = "https://chat.stackoverflow.com";
        let own = "http://chat.example:81";
        assert!(is_own_socket(
            "wss://chat.sockets.stackexchange.com/events/1/a",
            real
        ));
        assert!(is_own_socket("ws://chat.example:82/a", own));
        for url in [
            "ws://chat.sockets.stackexchange.com/",
            "wss://a.stackexchange.com@other.example/",
            "/",
            "",
        ] {
            assert!(
                !is_own_socket(url, real) && !is_own_socket(url, own),
                "{url}"
            );
        }
    }
}
