//! The rules of the game: intake, reports, feedback, weights, list changes and who may do what.
//!
//! It is made of parts, each a type with its own state that is handed only what it uses. [`Service`] puts them
//! together. Their methods take the [`Actor`] who asks, so the command line, the API, the pages and chat are
//! doors to the same functions, with no rules of their own. Writes record facts, and [`events`] has what follows
//! from them. Decisions are pure functions over plain values, with the time passed in.
//!
//! This crate serves the `smokejumper` binary. Its Rust interface is internal, and changes with it.

#![doc(hidden)]
#![allow(
    missing_docs,
    reason = "an internal interface; what the API shows is documented for OpenAPI"
)]

mod actor;
mod clock;
mod error;
mod fate;
mod feedback;
mod hash;
mod hits;
mod hosts;
mod identity;
mod json;
mod likeness;
mod page;
mod policy;
mod service;
mod stop;
#[cfg(test)]
mod testing;
mod text_search;
mod turns;
mod vault;

pub mod accounts;
pub mod acting;
pub mod archives;
pub mod author_records;
pub mod authors;
pub mod backtest;
pub mod blog_comments;
pub mod bursts;
pub mod chat;
pub mod chores;
pub mod clusters;
pub mod commands;
pub mod connectors;
pub mod criteria;
pub mod demo;
pub mod events;
pub mod evidence;
pub mod flagging;
pub mod floor;
pub mod gate;
pub mod intake;
pub mod judging;
pub mod learning;
pub mod link_checks;
pub mod lists;
pub mod mandate;
pub mod matrix;
pub mod models;
pub mod outline;
pub mod overview;
pub mod posts;
pub mod rates;
pub mod records;
pub mod replay;
pub mod reports;
pub mod retention;
pub mod reviews;
pub mod rules;
pub mod setup;
pub mod shelf;
pub mod sites;
pub mod suggestions;
pub mod tallies;
pub mod waves;
pub mod weights;

pub use actor::{Actor, Role};
pub use clock::{Clock, DAY, Time};
pub use error::{Error, Result};
pub use fate::Fate;
pub use likeness::group_copies;
pub use page::{Found, Page, Paging};
pub use policy::Policy;
pub use service::{Service, Settings};
pub use smokejumper_store::{Backup, Lease, Location, Store, is_sqlite};
pub use stop::Stop;
pub use vault::Vault;
