//! Matrix's client-server API, which the bot that guards rooms and the moderators' room share.

mod failure;
mod homeserver;
mod sync;

pub(crate) use failure::Failure;
pub(crate) use homeserver::{Homeserver, room_path};
pub(crate) use sync::{Interest, Page};
