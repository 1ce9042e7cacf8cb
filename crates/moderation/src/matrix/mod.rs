//! Matrix's events as posts.
//!
//! A message can arrive twice: a homeserver asks about it before it is sent, and the bot then reads it in
//! its room. Both make the very same post of it here, so the second arrival changes nothing.

mod event;
mod fields;
mod position;
mod powers;
mod screening;
#[cfg(test)]
mod tests;
mod text;

pub use event::{Event, EventName, Relation};
pub use fields::Fields;
pub use position::Position;
pub use powers::Powers;
pub use screening::screen;

/// The name of the connector's kind.
pub const CONNECTOR_KIND: &str = "matrix";
