//! The HTTP API and the dashboard: doors to [`smokejumper_moderation::Service`], with no rules of their own.
//!
//! A handler sits beside its OpenAPI annotation, whose `security` is the one place that says who may
//! call it. `routes/sites.rs` is a short example.
//!
//! This crate serves the `smokejumper` binary. Its Rust interface is internal, and changes with it.

#![doc(hidden)]
#![allow(
    missing_docs,
    reason = "an internal interface; what the API shows is documented for OpenAPI"
)]

mod akismet;
mod app;
mod catalog;
mod cookie;
mod dashboard;
mod error;
mod extract;
mod guard;
mod load;
mod matrix;
mod metrics;
mod openapi;
mod rate;
mod routes;
mod server;
mod settings;
mod throttle;

use app::App;
pub use dashboard::{join_link, sign_in_link};
use error::{ApiError, ApiResult};
use extract::{Json, ListBody, OptionalJson, Path, Query, SmallBody};
pub use server::Server;
pub use settings::{Settings, url_of_listener};
