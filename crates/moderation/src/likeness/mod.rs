//! Whether two posts say nearly the same.
//!
//! A post is the set of its longer words, so the order of sentences does not matter and a synonym costs
//! one word. Runs of two or three words were rejected: a synonym breaks every run that it is in.

mod copies;
mod index;
mod prose;
mod sketch;

pub use copies::{Gist, group_copies};
pub(crate) use index::Index;
pub(crate) use prose::{Piece, read};
pub(crate) use sketch::Sketch;
