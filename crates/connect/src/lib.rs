//! Talks to outside systems, with a module for each.
//!
//! This crate serves the `smokejumper` binary. Its Rust interface is internal, and changes with it.

#![doc(hidden)]
#![allow(missing_docs, reason = "an internal interface")]

pub mod chat;
pub mod dns;
pub mod http;
mod matrix;
pub mod sites;
mod standard_webhooks;
mod stream;
mod tags;
mod websocket;
mod worker;
