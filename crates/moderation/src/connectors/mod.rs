//! The outside sites that an admin has set up, and what the service asks of each.
//!
//! Nothing here knows a protocol. A connector is a [`Platform`], made by its [`Kind`] from what the admin typed.

mod acting;
mod errands;
mod feed;
mod platform;
mod registry;

pub use crate::Fate;
pub use acting::{Abilities, Acting, ActionKind, Order, Outcome, Removal};
pub use errands::Errand;
pub use feed::Feed;
pub use platform::{
    FlagKind, FlagOrder, FlagResult, Flagging, Kind, Options, Platform, Setting, WeightLimit,
};
pub use registry::{Connector, ConnectorState, Connectors, NewConnector};
