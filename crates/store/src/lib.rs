//! Schema, migrations and every query, for SQLite and PostgreSQL alike. It holds no policy.
//!
//! Queries are methods of [`Db`], in a module for each subject. Each is written once, in the SQL that
//! both databases share: parameters are `$1`, `$2`; every number, time (Unix seconds) and truth value
//! is a `BIGINT`; and a sum is wrapped in `CAST(… AS BIGINT)`. Rows are read by name (`row`), and many are
//! written with one statement (`batch`).
//!
//! This crate serves the `smokejumper` binary. Its Rust interface is internal, and changes with it.

#![doc(hidden)]
#![allow(
    missing_docs,
    reason = "an internal interface, whose rows mirror the commented schema"
)]

mod backup;
mod batch;
mod connection;
mod copy;
mod db;
mod error;
mod file;
mod hash;
mod lease;
mod limits;
mod mending;
mod migrate;
mod pool;
mod post_locks;
mod row;
mod settled;
mod signal;
mod store;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
mod value;

pub mod accounts;
pub mod actions;
pub mod author_records;
pub mod authors;
pub mod bursts;
pub mod clusters;
pub mod comments;
pub mod connectors;
pub mod events;
pub mod feedback;
pub mod flags;
pub mod lessons;
pub mod lists;
pub mod messages;
pub mod models;
pub mod overview;
pub mod posts;
pub mod rates;
pub mod records;
pub mod reports;
pub mod retention;
pub mod revisions;
pub mod rooms;
pub mod signatures;
pub mod sites;
pub mod suggestions;
pub mod tallies;
pub mod volunteers;

pub use backup::{Backup, is_sqlite};
pub use connection::location::Location;
pub use db::Db;
pub use error::{Error, Result};
pub use hash::{Hash, hash_of};
pub use lease::Lease;
pub use migrate::FORMAT;
pub use store::Store;
