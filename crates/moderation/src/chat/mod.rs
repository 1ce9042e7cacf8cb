//! Rooms, and what the service says in them.
//!
//! Nothing here knows a chat protocol. A message is a row in the outbox, which a connector takes, words for
//! its room and confirms. What people say comes back through [`commands`](crate::commands).

mod amendments;
mod announcing;
mod irc_server;
mod members;
mod outbox;
mod rooms;
mod rooms_yml;
mod routing;
mod settings;
#[cfg(test)]
mod tests;

pub use amendments::Amendment;
pub use irc_server::IrcServer;
pub use members::KnownMember;
pub(crate) use members::{is_name_of, member_names};
pub use outbox::{Announcement, Content, Message, NewLinks, Outbox, SentMessage};
pub use rooms::{Room, RoomState, Rooms};
pub use rooms_yml::ImportedRooms;
pub use routing::Wants;
pub use settings::{Irc, Matrix, Place, RoomSecrets, RoomSettings, StackExchange};
