//! The rules of the game: intake, reports, feedback, weights, list changes and who may do what.
//!
//! Everything is a method of [`Service`] that takes the [`Actor`] who asks, so the command line and
//! the API are doors to the same functions, with no rules of their own. Decisions are pure functions
//! over plain values, with the time passed in.
//!
//! This crate serves the `smokejumper` binary. Its Rust interface is internal, and changes with it.

#![doc(hidden)]
#![allow(
    missing_docs,
    reason = "an internal interface; what the API shows is documented for OpenAPI"
)]

mod actor;
mod backtest;
mod bell;
mod clock;
mod error;
mod hash;
mod json;
mod likeness;
mod page;
mod policy;
mod replicas;
mod service;
mod stop;
#[cfg(test)]
mod testing;
mod vault;

pub mod accounts;
pub mod campaigns;
pub mod chat;
pub mod connectors;
pub mod criteria;
pub mod demo;
pub mod evidence;
pub mod flagging;
pub mod lists;
pub mod reports;
pub mod sites;
pub mod suggestions;

pub use actor::{Actor, Role};
pub use clock::{Clock, DAY, Time};
pub use error::{Error, Result};
pub use page::{Page, Paging};
pub use policy::Policy;
pub use service::{Service, Settings};
pub use smokejumper_store::{Backup, Lease, Location, Store, is_sqlite};
pub use stop::Stop;
pub use vault::Vault;
