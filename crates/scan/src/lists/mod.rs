//! Reads lists in the formats of the tools they were written for.
//!
//! This module knows files and lines: which lines are entries, and what is left of each once its
//! comment or columns are cut. What an entry matches is the scanner's business.
//!
//! ```
//! use smokejumper_scan::lists::{Format, List};
//!
//! let text = "# Shops\n\\bpills\\.example\\b  # seen in March\nhalf-typed\\";
//! let (list, problems) = List::parse("spam-blacklist.txt", Format::SpamBlacklist, text);
//! assert_eq!(list.entries()[0].text, r"\bpills\.example\b");
//! assert_eq!(problems[0].line, Some(3));
//! ```

pub(crate) mod edit;
mod error;
mod error_page;
mod file;
mod format;
mod list;
mod load;
mod source;
mod starter;
mod syntax;

#[doc(hidden)]
pub use edit::{Cut, Signature, Unwritable};
pub use error::{LoadError, Problem};
#[doc(hidden)]
pub use file::ListFile;
pub use format::Format;
pub use list::{Entry, List, NamedLists};
pub use load::{Loaded, load};
pub use source::Source;
pub use starter::starter;
#[doc(hidden)]
pub use starter::starter_files;
