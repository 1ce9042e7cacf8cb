//! Rules: several conditions on a post, which must all hold. Their language is that of Reddit's AutoModerator.
//!
//! ```yaml
//! name: new account with a link
//! links: "> 0"
//! author:
//!   account_age: "< 1 day"
//! action: filter
//! ```
//!
//! - `pieces` cuts a file into rules, and `read` makes a `rule` of each, or says why it cannot run.
//! - `book` holds the patterns of all rules in a few sets, so that one pass over a text serves them all.
//! - `facts` and `links` say what is known of a post, and `matches` where the patterns are in it.
//! - `trial` puts those together, and `explanation` tells what it found.
//!
//! Invariant: a check on something that the post does not say never holds, negated or not.
//!
//! This module serves Smokejumper's other crates, and may change in any release.

mod book;
mod explanation;
mod facts;
mod links;
mod matches;
pub(crate) mod pieces;
mod read;
mod rule;
#[cfg(test)]
mod tests;
mod trial;

pub use explanation::{CheckResult, CheckState};
pub use facts::Circumstances;
pub use read::{Idle, Reading, read};
pub use rule::{Rate, RateKey, Rule};

pub(crate) use book::Rulebook;
pub(crate) use trial::{Finding, Trial};
