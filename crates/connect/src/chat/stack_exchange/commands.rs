//! Runs what was heard, as it was typed and as the one who typed it.
//!
//! The websocket gives neither. Its text has been through Markdown, so a command with a pattern is
//! fetched again. And it names the chat's user, not the account that a room lists, so a command may
//! wait for [`Members`] to be looked up.

use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};

use smokejumper_moderation::chat::{KnownMember, Room, SentMessage};
use smokejumper_moderation::commands;
use smokejumper_moderation::commands::{Conversation, Speaker};
use smokejumper_moderation::{Result, Stop};

use super::browser::Browser;
use super::members::Members;
use crate::chat::answers::{Answers, MOST_WAITING_COMMANDS, reply};

/// For a speaker to be found among the members. While look-ups keep failing, one is always due.
const LONGEST_WAIT: Duration = Duration::from_secs(120);

pub(super) struct Said<'a> {
    pub(super) room: &'a Room,
    pub(super) user: u64,
    pub(super) name: String,
    pub(super) message: u64,
    /// As the chat shows it.
    pub(super) text: String,
    /// The bot's message that it replies to.
    pub(super) replies_to: Option<SentMessage>,
    pub(super) heard_at: Instant,
}

/// A reply is shown after `@Name`, and typed after `:123`.
fn without_addressee(text: &str) -> &str {
    text.split_once(' ')
        .filter(|_| text.starts_with(['@', ':']))
        .map_or(text, |(_, rest)| rest)
}

/// Markdown eats the `*`, `_` and `\` of a pattern, so such a command is fetched as it was typed.
fn as_typed(browser: &Browser, said: &Said<'_>) -> Option<String> {
    let shown = without_addressee(&said.text).trim();
    let is_feedback = !shown.starts_with("!!/") && !shown.to_lowercase().starts_with("sdc ");
    if is_feedback || !shown.contains(' ') {
        return Some(shown.into());
    }
    let answer = browser
        .get(&format!("/message/{}?plain=true", said.message))
        .ok()?;
    let typed = String::from_utf8(answer.body)
        .ok()
        .filter(|_| answer.status == 200)?;
    // Nothing says whether this is escaped for HTML. If it is, it has gained semicolons.
    let is_escaped = typed.matches(';').count() > said.text.matches(';').count();
    let typed = if is_escaped {
        htmlize::unescape(typed).into_owned()
    } else {
        typed
    };
    // It may have been edited since, or the answer may be some other page.
    let typed = without_addressee(&typed);
    (typed.split_whitespace().next() == shown.split_whitespace().next()).then(|| typed.into())
}

/// Until `stop`. A command whose speaker may be a member that is still to be looked up waits for that, and
/// holds up no other. `look_up` asks for those look-ups.
pub(super) fn answer_all(
    members: &Members<'_>,
    heard: &Receiver<Said<'_>>,
    look_up: &SyncSender<()>,
    stop: &Stop,
) {
    let mut answers = Answers::default();
    let mut waiting = Vec::new();
    while !stop.is_set() {
        match heard.recv_timeout(Stop::TICK) {
            Ok(said) => waiting.push(said),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        // Whose earlier command still waits, so that their later ones keep their order.
        let mut unknown = Vec::new();
        for said in std::mem::take(&mut waiting) {
            let may_wait =
                waiting.len() < MOST_WAITING_COMMANDS && said.heard_at.elapsed() < LONGEST_WAIT;
            let is_done = if may_wait && unknown.contains(&said.user) {
                Ok(false)
            } else {
                try_answer(members, &mut answers, &said, may_wait)
            };
            match is_done {
                Ok(true) => {}
                Ok(false) => {
                    // If the channel is full, they are asked for already.
                    let _ = look_up.try_send(());
                    unknown.push(said.user);
                    waiting.push(said);
                }
                Err(error) => {
                    tracing::error!(cause = ?error.to_string(), "cannot answer a command")
                }
            }
        }
    }
}

/// Says whether it is dealt with.
fn try_answer(
    members: &Members<'_>,
    answers: &mut Answers,
    said: &Said<'_>,
    may_wait: bool,
) -> Result<bool> {
    let service = members.service;
    // In this order, since the last look-up may end between the two.
    let are_lookups_due = !members.due(said.room)?.is_empty();
    let actor = match members.find(said.room, said.user)? {
        None if may_wait && are_lookups_due => return Ok(false),
        None => None,
        Some(member) => {
            if member.name != said.name {
                service.rooms.note_member(
                    said.room,
                    KnownMember {
                        name: said.name.clone(),
                        ..member.clone()
                    },
                )?;
            }
            service.rooms.member_of(said.room, &member.account)?
        }
    };
    let report = said.replies_to.as_ref().and_then(|message| message.report);
    let speaker = Speaker {
        actor,
        name: &said.name,
        room: Some(said.room),
        report,
    };
    if !answers.admits(&speaker) {
        return Ok(true);
    }
    let conversation = Conversation {
        number: Some(said.message),
        replies_to: said.replies_to.clone(),
    };
    let answer = match as_typed(&members.sign_in.browser, said) {
        Some(text) => {
            commands::hear_in(service, &speaker, &conversation, &text).unwrap_or_default()
        }
        None => "I could not fetch that as you typed it, so nothing was done.".into(),
    };
    reply(service, &speaker, &answer).map(|()| true)
}
