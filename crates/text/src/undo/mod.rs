//! Undoes the tricks that hide a word from a list but not from a reader, each in a pass of its own.
//!
//! A pass takes a text and gives it back as [`Mapped`](crate::mapped::Mapped), with a place wherever it undid
//! something. Where there is nothing to undo it copies nothing. Entries are never changed, and what makes
//! another word is never undone: accents stay, and so do words that are wholly in another script.

pub(crate) mod digits;
pub(crate) mod hosts;
mod letters;
mod look_alikes;
pub(crate) mod parted;
pub(crate) mod spacing;
pub(crate) mod words;
