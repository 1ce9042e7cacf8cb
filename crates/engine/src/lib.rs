//! Searches one text for tens of thousands of patterns at once.
//!
//! Patterns are written for Python's `regex` module or for PCRE, and match what they match there.
//! Each is reduced to the literals it cannot match without; one pass finds all of those; and only
//! the patterns whose literals turned up are run, near where they turned up, under a budget of work.
//!
//! ```
//! use std::ops::{ControlFlow, Range};
//! use smokejumper_engine::{Budget, Pattern, PatternSet, Syntax, Visitor};
//!
//! struct FirstMatches(Vec<(u64, Range<usize>)>);
//!
//! impl Visitor for FirstMatches {
//!     fn matched(&mut self, key: u64, range: Range<usize>) -> ControlFlow<()> {
//!         self.0.push((key, range));
//!         ControlFlow::Break(())
//!     }
//!
//!     fn gave_up(&mut self, key: u64) {
//!         eprintln!("pattern {key} was too slow");
//!     }
//! }
//!
//! let keywords = Syntax::python().ignoring_case().at_edges();
//! let mut set = PatternSet::default();
//! set.insert(1, Pattern::new(r"cheap\W*essays?", &keywords)?);
//! set.insert(2, Pattern::new("essay", &keywords)?);
//!
//! let mut found = FirstMatches(Vec::new());
//! let text = "Buy CHEAP essays";
//! set.search(text, &mut Budget::for_text(text), &mut found);
//! assert_eq!(found.0, [(1, 4..16)]);
//! # Ok::<(), smokejumper_engine::SyntaxError>(())
//! ```
//!
//! What these pages show follows semantic versioning. Items marked `#[doc(hidden)]` serve Smokejumper's
//! other crates, are no part of that promise, and may change in any release. So may the size of a budget.

mod budget;
mod byte_set;
mod char_set;
mod gate;
mod index;
mod inspect;
mod literals;
mod pattern;
mod rarity;
#[doc(hidden)]
pub mod reference;
mod search;
mod set;
mod simd;
mod sweep;
mod symbols;
mod syntax;
#[cfg(test)]
mod tests;
mod unicode;
mod verify;
mod view;
mod vm;

pub use budget::Budget;
pub use pattern::Pattern;
pub use search::Visitor;
#[doc(hidden)]
pub use search::with_skeleton;
pub use set::PatternSet;
pub use syntax::{Syntax, SyntaxError};
