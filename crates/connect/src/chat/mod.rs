//! Carries messages to rooms, and what is said there back.
//!
//! Each room, or each connection that rooms share, has a thread, so one that is down holds up no other.
//! A message is confirmed only once the other side has it: after a crash it may come twice, but never not.

mod answers;
mod delivery;
mod irc;
mod matrix;
mod stack_exchange;
mod webhooks;
mod wording;

use smokejumper_moderation::chat::{Irc, Place, Room, StackExchange};
use smokejumper_moderation::chores;
use smokejumper_moderation::{Service, Stop};

use crate::http::Client;
use crate::worker::supervise;

/// Until `stop`. Links to reports begin with `public_url`.
pub fn run(service: &Service, client: &Client, public_url: &str, stop: &Stop) {
    let public_url = public_url.trim_end_matches('/');
    let sign_ins = stack_exchange::SignIns::new(client);
    let overlaps = |a: &Vec<Room>, b: &Vec<Room>| {
        a.iter()
            .any(|a| b.iter().any(|b| a.id == b.id || share_connection(a, b)))
    };
    supervise(
        stop,
        || connections(&service.rooms.live_rooms()),
        overlaps,
        |rooms| chores::lease(service, &format!("room-{}", rooms[0].id)),
        |rooms, stop| match &rooms[0].settings.place {
            Place::Irc(server) => irc::run(service, server, rooms, public_url, stop),
            Place::StackExchange(chat) => {
                stack_exchange::run(service, &sign_ins, chat, rooms, public_url, stop)
            }
            Place::Matrix(place) => {
                matrix::run(service, client, place, &rooms[0], public_url, stop)
            }
            _ => delivery::run(service, &rooms[0], stop, |message| {
                webhooks::send(client, &rooms[0], message, public_url)
            }),
        },
    );
}

fn connections(rooms: &[Room]) -> Vec<Vec<Room>> {
    let mut groups: Vec<Vec<Room>> = Vec::new();
    for room in rooms {
        match groups
            .iter_mut()
            .find(|group| share_connection(&group[0], room))
        {
            Some(group) => group.push(room.clone()),
            None => groups.push(vec![room.clone()]),
        }
    }
    groups
}

fn share_connection(a: &Room, b: &Room) -> bool {
    match (&a.settings.place, &b.settings.place) {
        (Place::Irc(ours), Place::Irc(theirs)) => {
            let in_our_channel = Irc {
                channel: ours.channel.clone(),
                ..theirs.clone()
            };
            *ours == in_our_channel
        }
        (Place::StackExchange(ours), Place::StackExchange(theirs)) => {
            let in_our_room = StackExchange {
                room: ours.room,
                ..theirs.clone()
            };
            *ours == in_our_room
        }
        _ => false,
    }
}
