//! A post, and the files that hold posts.
//!
//! This crate serves Smokejumper's other crates, and may change in any release. What
//! `smokejumper-scan` re-exports of it is stable there.

mod date;
pub mod decode;
mod field;
mod post;
pub mod read;

pub use field::Field;
pub use post::{Author, BodyFormat, Kind, Label, Post};
