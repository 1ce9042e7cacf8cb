//! A text as its reader sees it: its markup, its links, its disguises, and the way back to the source.
//!
//! This crate serves Smokejumper's other crates, and may change in any release.
#![allow(missing_docs)]

pub mod disguises;
pub mod links;
pub mod mapped;
pub mod markup;
pub mod numbers;
pub mod public_suffix;

use smokejumper_post::BodyFormat;
