//! Works off one room's messages, in order.
//!
//! A message that the room cannot take just now stays first, and is tried again after a pause that
//! grows. One that it will never take is given up, so that it holds up no other.

use std::time::{Duration, Instant};

use smokejumper_moderation::chat::{Content, Message, Room};
use smokejumper_moderation::{Result, Service, Stop};

use crate::worker::BackOff;

/// For messages that fall due, and those whose signal was lost.
pub(super) const POLL: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(super) struct Sent {
    pub(super) remote_id: Option<String>,
    /// Before the next message.
    pub(super) pause: Duration,
}

pub(super) enum Unsent {
    /// The room may take it later, but not before `wait`.
    Later { cause: String, wait: Duration },
    /// The fault is in this message.
    Never(String),
}

impl From<String> for Unsent {
    fn from(cause: String) -> Self {
        Self::Later {
            cause,
            wait: Duration::ZERO,
        }
    }
}

pub(super) fn run(
    service: &Service,
    room: &Room,
    stop: &Stop,
    mut send: impl FnMut(&Message) -> Result<Sent, Unsent>,
) {
    let mut back_off = BackOff::default();
    let mut seen = 0;
    while !stop.is_set() {
        match attempt(service, room, &mut back_off, &mut send) {
            Ok(Some(pause)) => drop(stop.sleep(pause)),
            Ok(None) => {
                let asked = Instant::now();
                while !stop.is_set()
                    && asked.elapsed() < POLL
                    && !service.store.wait_for_jobs(&mut seen, Stop::TICK)
                {}
            }
            Err(error) => {
                tracing::error!(room = room.id, cause = ?error.to_string(), "cannot reach the outbox");
                stop.sleep(back_off.next());
            }
        }
    }
}

/// Gives the pause before the next, or `None` if nothing is due.
fn attempt(
    service: &Service,
    room: &Room,
    back_off: &mut BackOff,
    send: &mut impl FnMut(&Message) -> Result<Sent, Unsent>,
) -> Result<Option<Duration>> {
    let Some(message) = service.outbox.next_message(room)? else {
        return Ok(None);
    };
    Ok(Some(match send(&message) {
        Ok(Sent { remote_id, pause }) => {
            match message.content {
                Content::Amendment(_) => service.outbox.confirm_amendment(message.id)?,
                _ => service
                    .outbox
                    .confirm_message(room.id, message.id, remote_id.as_deref())?,
            }
            back_off.reset();
            pause
        }
        Err(Unsent::Later { cause, wait }) => {
            service.outbox.note_room_error(room.id, Some(&cause))?;
            wait.max(back_off.next())
        }
        Err(Unsent::Never(cause)) => {
            service
                .outbox
                .give_up_message(room.id, message.id, &cause)?;
            back_off.next()
        }
    }))
}
