//! Words a message for the chat, and sends it at the pace that the chat allows an account.
//!
//! A report quotes a spammer, whose text must neither be read as Markdown nor ping anyone. The chat
//! also drops a message that repeats the one before it, and answers one that comes too soon with a
//! sentence that names the seconds to wait.

use std::time::{Duration, Instant};

use parking_lot::Mutex;
use serde_json::Value;
use smokejumper_moderation::chat::{Amendment, Content, Message, Room};
use smokejumper_moderation::{Service, Stop};

use super::browser::Browser;
use crate::chat::delivery::{Sent, Unsent};
use crate::chat::wording::{self, Style};

/// In UTF-16 units, as the chat counts. A message of several lines may be longer.
const LONGEST_LINE: usize = 500;
/// In characters.
const LONGEST_MESSAGE: usize = 2000;
const LONGEST_CAUSE: usize = 200;
const BETWEEN_MESSAGES: Duration = Duration::from_secs(1);
const LONGEST_WAIT_SECONDS: u64 = 3600;

/// The answers to an edit or a deletion that leave nothing to do.
const DONE: [&str; 3] = [
    "ok",
    "This message has already been deleted.",
    "The message has been deleted and cannot be edited",
];

const MARKDOWN: Style = Style {
    text: escaped,
    link,
    mention,
};
/// A message of several lines is not read as Markdown, but it can still ping.
const PLAIN: Style = Style {
    text: without_pings,
    link,
    mention,
};

fn without_pings(text: &str) -> String {
    text.replace('@', "@\u{200b}")
}

fn escaped(text: &str) -> String {
    let escape = |c: char| r"\*_`[]".contains(c).then_some('\\').into_iter().chain([c]);
    let escaped: String = without_pings(text).chars().flat_map(escape).collect();
    // Three hyphens strike text out.
    escaped.replace("---", "-\u{200b}-\u{200b}-\u{200b}")
}

fn link(url: &str) -> String {
    url.chars()
        .map(|c| {
            if "*_[]()@".contains(c) {
                format!("%{:X}", u32::from(c))
            } else {
                c.into()
            }
        })
        .collect()
}

fn mention(name: &str) -> String {
    let is_dropped = |c: char| !c.is_alphanumeric() && !"-_.'".contains(c);
    format!("@{}", name.replace(is_dropped, ""))
}

fn text_of(content: &Content, public_url: &str) -> String {
    let line = wording::line(content, public_url, &MARKDOWN);
    // One place is kept for the mark that tells a repeat from the message before it.
    if line.encode_utf16().count() < LONGEST_LINE {
        return line;
    }
    let plain = wording::line(content, public_url, &PLAIN);
    let mut text: String = plain.chars().take(LONGEST_MESSAGE).collect();
    match text.find(": ") {
        Some(colon) => text.replace_range(colon + 1..colon + 2, "\n"),
        None => text.insert(text.floor_char_boundary(text.len() / 2), '\n'),
    }
    text
}

pub(super) struct Sender<'a> {
    service: &'a Service,
    browser: &'a Browser,
    public_url: &'a str,
    stop: &'a Stop,
    /// The limit is the account's, so its rooms take turns.
    not_before: Mutex<Instant>,
}

impl<'a> Sender<'a> {
    pub(super) fn new(
        service: &'a Service,
        browser: &'a Browser,
        public_url: &'a str,
        stop: &'a Stop,
    ) -> Self {
        Self {
            service,
            browser,
            public_url,
            stop,
            not_before: Mutex::new(Instant::now()),
        }
    }

    /// `number` is what the chat calls the room.
    pub(super) fn send(&self, room: &Room, number: u64, message: &Message) -> Result<Sent, Unsent> {
        let text = text_of(&message.content, self.public_url);
        if let Content::Amendment(amendment) = &message.content {
            return self.amend(room, amendment, &text).map(|()| Sent::default());
        }
        let mut id = self.say(number, &text)?;
        // The chat drops a repeat, which this mark keeps it from doing. A report that comes again after a
        // failure is left to be dropped, since it arrived though its receipt did not.
        let was_told = |report| {
            self.service
                .outbox
                .was_last_told(room.id, report)
                .map_err(|error| error.to_string())
        };
        let is_meant_twice = match &message.content {
            Content::Report(announcement) => id.is_none() && was_told(announcement.report)?,
            _ => id.is_none(),
        };
        if is_meant_twice {
            id = self.say(number, &format!("{text}\u{200b}"))?;
        }
        Ok(Sent {
            remote_id: id.map(|id| id.to_string()),
            ..Sent::default()
        })
    }

    /// Gives the message's id, or `None` for a repeat.
    fn say(&self, room: u64, text: &str) -> Result<Option<u64>, Unsent> {
        let id_in = |answer: &Value| answer.get("id").map(Value::as_u64);
        self.post(
            &format!("/chats/{room}/messages/new"),
            &[("text", text)],
            id_in,
        )
    }

    /// A refusal is final, as when it is too late, and whoever asked is told of it.
    fn amend(&self, room: &Room, amendment: &Amendment, text: &str) -> Result<(), Unsent> {
        let path = format!("/messages/{}", amendment.remote_id);
        let sentence_in = |answer: &Value| {
            answer
                .as_str()
                .filter(|said| !said.contains("again in "))
                .map(String::from)
        };
        let said = match amendment.replacement {
            Some(_) => self.post(&path, &[("text", text)], sentence_in),
            None => self.post(&format!("{path}/delete"), &[], sentence_in),
        };
        let refusal = match said {
            Ok(said) if DONE.contains(&&*said) => return Ok(()),
            Ok(said) => String::from_iter(said.chars().take(LONGEST_CAUSE)),
            Err(throttled @ Unsent::Later { wait, .. }) if !wait.is_zero() => {
                return Err(throttled);
            }
            Err(stopped) if self.stop.is_set() => return Err(stopped),
            // It is first in the queue and soon too late, so it must not hold the reports up.
            Err(Unsent::Later { cause, .. } | Unsent::Never(cause)) => cause,
        };
        let Some(to) = amendment.asked_by.clone() else {
            tracing::warn!(room = room.name, cause = ?refusal, "a message was not taken back");
            return Ok(());
        };
        let reply = Content::Reply {
            to,
            text: format!("The message stays as it is: {refusal}"),
        };
        Ok(self
            .service
            .outbox
            .say(room.id, &reply)
            .map_err(|error| error.to_string())?)
    }

    /// `read` gives `None` for an answer that is not the one expected.
    fn post<T>(
        &self,
        path: &str,
        form: &[(&str, &str)],
        read: impl Fn(&Value) -> Option<T>,
    ) -> Result<T, Unsent> {
        let mut not_before = self.not_before.lock();
        let pause = not_before.saturating_duration_since(Instant::now());
        if !self.stop.sleep(pause) {
            let cause = "it was stopped before the message was sent".to_owned();
            return Err(cause.into());
        }
        let answer = self.browser.post(path, form);
        *not_before = Instant::now() + BETWEEN_MESSAGES;
        let answer = answer.map_err(|error| error.to_string())?;
        if answer.status == 200
            && let Some(expected) = read(&answer.json().unwrap_or_default())
        {
            return Ok(expected);
        }
        let said = String::from_utf8_lossy(&answer.body);
        let named = said
            .split_once("again in ")
            .and_then(|(_, rest)| rest.split(' ').next()?.parse().ok());
        let wait = named.map(|seconds: u64| Duration::from_secs(seconds.min(LONGEST_WAIT_SECONDS)));
        let wait = wait.or(answer.retry_after).unwrap_or_default();
        *not_before += wait;
        // A refusal is a sentence. Anything else is a page, which has the key in it.
        let is_sentence = (1..=LONGEST_CAUSE).contains(&said.len()) && !said.contains(['<', '{']);
        let cause = format!("the chat answered {}", answer.status);
        let cause = if is_sentence {
            format!("{cause}: {}", said.trim())
        } else {
            cause
        };
        if answer.status == 413 || is_sentence && said.contains("too long") {
            return Err(Unsent::Never(cause));
        }
        Err(Unsent::Later { cause, wait })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reply(text: &str) -> String {
        text_of(
            &Content::Reply {
                to: "Ann [O'Hara]".into(),
                text: text.into(),
            },
            "",
        )
    }

    #[test]
    fn markdown_and_pings_are_disarmed() {
        assert_eq!(
            reply(r"[a](b) *@bob* \_"),
            "@AnnO'Hara: \\[a\\](b) \\*@\u{200b}bob\\* \\\\\\_"
        );
        assert!(!reply("-----a----").contains("---"));
        assert_eq!(
            link("https://a.example/_x_@bob"),
            "https://a.example/%5Fx%5F%40bob"
        );
    }

    #[test]
    fn what_is_too_long_for_a_line_becomes_two() {
        assert!(!reply(&"é".repeat(480)).contains('\n'));
        assert_eq!(
            reply(&"*".repeat(250)),
            format!("@AnnO'Hara:\n{}", "*".repeat(250))
        );
        let notice = text_of(
            &Content::Notice {
                text: "😀".repeat(3000),
            },
            "",
        );
        assert_eq!(
            (notice.lines().count(), notice.chars().count()),
            (2, LONGEST_MESSAGE + 1)
        );
    }
}
