//! Answers what was said in a room, whatever its chat.

use std::time::{Duration, Instant};

use smokejumper_moderation::chat::Content;
use smokejumper_moderation::commands;
use smokejumper_moderation::commands::Speaker;
use smokejumper_moderation::{Result, Service};

pub(super) const MOST_WAITING_COMMANDS: usize = 64;
/// Answers share the outbox with reports, so strangers must not be able to fill it.
const BETWEEN_STRANGERS: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Answers {
    last_stranger: Option<Instant>,
}

impl Answers {
    pub(super) fn give(
        &mut self,
        service: &Service,
        speaker: &Speaker<'_>,
        text: &str,
    ) -> Result<()> {
        if !self.admits(speaker) {
            return Ok(());
        }
        let answer = commands::hear(service, speaker, text).unwrap_or_default();
        reply(service, speaker, &answer)
    }

    pub(super) fn admits(&mut self, speaker: &Speaker<'_>) -> bool {
        if speaker.actor.is_none() {
            if self
                .last_stranger
                .is_some_and(|last| last.elapsed() < BETWEEN_STRANGERS)
            {
                return false;
            }
            self.last_stranger = Some(Instant::now());
        }
        true
    }
}

pub(super) fn reply(service: &Service, speaker: &Speaker<'_>, text: &str) -> Result<()> {
    let Some(room) = speaker.room else {
        return Ok(());
    };
    for line in text.lines() {
        let reply = Content::Reply {
            to: speaker.name.into(),
            text: line.into(),
        };
        service.outbox.say(room.id, &reply)?;
    }
    Ok(())
}
