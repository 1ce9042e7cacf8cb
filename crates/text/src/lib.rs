//! A field of a post as its reader sees it, and the way back to the source.
//!
//! Start at [`View`]. It renders a field once as a [`page`], finds its [`links`], and gives the readings
//! in which its disguises are undone. Each of those is [`mapped`] text, whose ranges lead back into the field.
//!
//! This crate serves Smokejumper's other crates, and may change in any release.

mod disguise;
pub mod links;
pub mod mapped;
pub mod markup;
pub mod numbers;
pub mod page;
pub mod public_suffix;
mod sieve;
mod undo;
pub mod unicode;
mod view;

pub use disguise::{Disguise, Disguises};
pub use view::{Excerpt, LinkReading, Reading, View};
