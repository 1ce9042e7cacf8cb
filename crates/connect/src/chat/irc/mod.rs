//! IRC, both ways.
//!
//! A connection serves all the rooms that share it, and is made anew whenever it is lost. It passes
//! the commands that it hears to a second thread, which answers them.

mod greeting;
mod identity;
mod line;
mod refusals;
mod session;
mod wire;

use std::sync::mpsc::{self, Receiver};
use std::thread;

use identity::Said;
use refusals::Refusals;
use smokejumper_moderation::chat::{Irc, Room};
use smokejumper_moderation::commands::Speaker;
use smokejumper_moderation::{Result, Service, Stop};

use super::answers::{Answers, MOST_WAITING_COMMANDS};
use crate::worker::keep_trying;

pub(super) fn run(service: &Service, irc: &Irc, rooms: &[Room], public_url: &str, stop: &Stop) {
    let (commands, heard) = mpsc::sync_channel(MOST_WAITING_COMMANDS);
    thread::scope(|scope| {
        // A backtest can take longer than a server waits for its PONG.
        scope.spawn(move || answer_all(service, rooms, &heard));
        let mut refusals = Refusals::default();
        keep_trying(stop, move || {
            if let Err(error) = session::run(
                service,
                irc,
                rooms,
                public_url,
                &commands,
                &mut refusals,
                stop,
            ) {
                let cause = error.to_string();
                tracing::warn!(server = irc.server, ?cause, "lost IRC");
                // If the store is down too, the log has it.
                let _ = rooms
                    .iter()
                    .try_for_each(|room| service.outbox.note_room_error(room.id, Some(&cause)));
            }
        });
    });
}

fn answer_all(service: &Service, rooms: &[Room], heard: &Receiver<Said>) {
    let mut answers = Answers::default();
    let mut answer = |said: Said| -> Result<()> {
        let room = &rooms[said.room];
        let name = line::nick_of(&said.source);
        let actor = match &said.account {
            Some(account) => service.rooms.member_of(room, account)?,
            None => None,
        };
        let speaker = Speaker {
            actor,
            name,
            room: Some(room),
            report: None,
        };
        answers.give(service, &speaker, &said.text)
    };
    for error in heard.iter().filter_map(|said| answer(said).err()) {
        tracing::error!(cause = ?error.to_string(), "cannot answer a command");
    }
}
