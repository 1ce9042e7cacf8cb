//! A post, and the files that hold posts.
//!
//! This crate serves Smokejumper's other crates, and may change in any release. What
//! `smokejumper-scan` re-exports of it is stable there.

mod address;
mod date;
pub mod decode;
mod field;
mod post;
pub mod read;

pub use address::Address;
pub use field::Field;
pub use post::{Author, AuthorRecord, AuthorRole, BodyFormat, Kind, Label, Post};
pub use read::json::dialect::metasmoke::id_in_link as metasmoke_id;
pub use read::json::from_json_bytes;
