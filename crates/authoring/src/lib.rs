//! Tools for those who keep lists: [`lint`] finds their faults, [`compact`] shortens them, and
//! [`suggest`] and [`link_keywords`] find new entries.
//!
//! This crate serves Smokejumper's other crates, and may change in any release.

pub mod compact;
mod everybody;
pub mod link_keywords;
pub mod lint;
mod nested;
pub mod sample;
pub mod suggest;
