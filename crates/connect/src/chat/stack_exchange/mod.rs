//! Stack Exchange's chat, both ways. It has no API, so this does what its pages do.
//!
//! The rooms of one account share a sign-in and a pace. Each has a thread that sends and, if it
//! takes commands, one that listens. One more looks up the rooms' members, and the calling thread
//! answers what is heard.

mod browser;
mod commands;
mod listening;
mod members;
mod sending;
mod sign_ins;

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use smokejumper_moderation::chat::{Place, Room, StackExchange};
use smokejumper_moderation::{Service, Stop};

use self::members::Members;
use self::sending::Sender;
pub(super) use self::sign_ins::SignIns;
use super::answers::MOST_WAITING_COMMANDS;
use super::delivery;

pub(super) fn run(
    service: &Service,
    sign_ins: &SignIns<'_>,
    chat: &StackExchange,
    rooms: &[Room],
    public_url: &str,
    stop: &Stop,
) {
    let password = rooms.iter().find_map(|room| room.secrets.password.as_ref());
    let sign_in = match sign_ins.of(chat, password) {
        Ok(sign_in) => sign_in,
        Err(error) => {
            // If the store is down, the rooms are off all the same.
            let _ = rooms.iter().try_for_each(|room| {
                service
                    .outbox
                    .note_room_error(room.id, Some(&error.to_string()))
            });
            stop.sleep(Duration::MAX);
            return;
        }
    };
    let browser = &sign_in.browser;
    let members = &Members {
        service,
        sign_in: &sign_in,
    };
    let sender = &Sender::new(service, browser, public_url, stop);
    let (commands, heard) = mpsc::sync_channel(MOST_WAITING_COMMANDS);
    thread::scope(|scope| {
        let (look_up, asked) = mpsc::sync_channel(1);
        scope.spawn(move || members.look_up_all(rooms, &asked, stop));
        for room in rooms {
            let Place::StackExchange(StackExchange { room: number, .. }) = room.settings.place
            else {
                continue;
            };
            // What kept the room off is mended.
            let _ = service.outbox.note_room_error(room.id, None);
            scope.spawn(move || {
                delivery::run(service, room, stop, |message| {
                    sender.send(room, number, message)
                })
            });
            if room.settings.commands {
                let commands = commands.clone();
                scope
                    .spawn(move || listening::run(service, browser, room, number, &commands, stop));
            }
        }
        drop(commands);
        commands::answer_all(members, &heard, &look_up, stop);
    });
}
