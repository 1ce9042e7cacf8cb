//! A Matrix room for moderators, both ways. One thread sends and, if the room takes commands, one listens.

mod bookmark;
mod listening;
mod reactions;
mod sending;

use std::thread;

use smokejumper_moderation::chat::{Matrix, Room};
use smokejumper_moderation::{Service, Stop};

use self::sending::Sender;
use super::delivery;
use crate::http::Client;
use crate::matrix::Homeserver;
use crate::worker::keep_trying;

pub(super) fn run(
    service: &Service,
    client: &Client,
    matrix: &Matrix,
    room: &Room,
    public_url: &str,
    stop: &Stop,
) {
    let complain = |cause: &str| {
        tracing::warn!(room = room.name, cause, "a Matrix room failed");
        // If the store is down too, the log has it.
        let _ = service.outbox.note_room_error(room.id, Some(cause));
    };
    let Some(token) = &room.secrets.password else {
        complain("its access token was sealed with another key; enter it again");
        stop.sleep(std::time::Duration::MAX);
        return;
    };
    let server = &Homeserver::new(client.clone(), &matrix.url, &token.0);
    let listen = || {
        if let Err(error) = listening::run(service, server, room, &matrix.room, stop) {
            complain(&error.to_string());
        }
    };
    thread::scope(|scope| {
        if room.settings.commands {
            scope.spawn(|| keep_trying(stop, listen));
        }
        let mut sender = Sender::new(server, &matrix.room, public_url);
        delivery::run(service, room, stop, |message| sender.send(message));
    });
}
