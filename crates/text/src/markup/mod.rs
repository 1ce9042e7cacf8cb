//! Reading the markup of a body without losing track of byte offsets.
//!
//! `html` finds where tags are, `element` knows what they do, `reference` reads `&amp;` and its like,
//! and `written` makes the text that entries are first run on. All give offsets into the source, since a
//! hit must point into it.

pub(crate) mod element;
pub(crate) mod html;
pub(crate) mod markdown;
pub(crate) mod reference;
mod tags;
pub(crate) mod wikitext;
mod written;

pub(crate) use tags::{has_tag_in_word, without_tags, without_tags_in_words};
pub use written::{INVISIBLES, as_written};
pub(crate) use written::{decode, without_invisibles};
