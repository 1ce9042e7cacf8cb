//! Reads lists in the formats of the tools they were written for.
//!
//! This module knows files and lines: which lines are entries, what is left of each once its comment
//! or columns are cut, and where in a post it is to be looked for. Looking is the scanner's business.
//!
//! ```
//! use smokejumper_scan::lists::{Format, List};
//!
//! let text = "# Shops\n\\bpills\\.example\\b  # seen in March\nhalf-typed\\";
//! let (list, problems) = List::parse("spam-blacklist.txt", Format::SpamBlacklist, text);
//! assert_eq!(list.entries()[0].text, r"\bpills\.example\b");
//! assert_eq!(problems[0].line, Some(3));
//! ```

pub(crate) mod blocked;
pub(crate) mod edit;
mod error;
mod error_page;
mod file;
mod format;
mod formats;
mod list;
mod load;
pub(crate) mod reading;
mod recognition;
mod source;
mod spec;
mod starter;
mod syntax;
pub(crate) mod usage;

#[doc(hidden)]
pub use edit::{Cut, Signature, Unwritable};
pub use error::{LoadError, Problem};
#[doc(hidden)]
pub use file::ListFile;
pub use formats::Format;
pub use list::{Entry, List, NamedLists};
pub use load::{Loaded, load};
#[doc(hidden)]
pub use recognition::suggestion;
pub use source::Source;
#[doc(hidden)]
pub use spec::Pasted;
pub use starter::starter;
#[doc(hidden)]
pub use starter::{STARTER_RULES, starter_files};
#[doc(hidden)]
pub use syntax::MAX_LIST_BYTES;
#[doc(hidden)]
pub use usage::Topic;
