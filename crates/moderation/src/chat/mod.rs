//! Rooms, what is said in them, and the commands that people give there.
//!
//! Nothing here knows a chat protocol. A message is a row in the outbox, which a connector takes, words for
//! its room and confirms; what people say comes back through [`Service::hear`](crate::Service::hear).

mod amendments;
mod commands;
mod comments;
mod members;
mod outbox;
mod rooms;
mod rooms_yml;
mod routing;
mod settings;
#[cfg(test)]
mod tests;

pub use amendments::Amendment;
pub use commands::{Conversation, Speaker};
pub use comments::Comment;
pub use members::KnownMember;
pub use outbox::{Announcement, Content, Message, NewLinks, SentMessage};
pub(crate) use rooms::Rooms;
pub use rooms::{Room, RoomState};
pub use routing::Wants;
pub use settings::{Irc, Place, RoomSecrets, RoomSettings, StackExchange};
