//! Reading the markup of a body without losing track of byte offsets.
//!
//! `html` finds where tags are, `reference` reads `&amp;` and its like, and `written` makes the text
//! that entries are run on. All give offsets into the source, since a hit must point into it.

pub mod html;
pub mod reference;
mod written;

pub use written::{as_written, decode, without_invisibles};
