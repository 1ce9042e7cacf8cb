//! What Smokejumper's other crates need to know of how entries are read and run.

pub use crate::dns::listed::{Listed, RecordKind};
pub use crate::lists::blocked::{Blocked, BlockedKind};
pub use crate::lists::edit::Change;
pub use crate::lists::reading::{Ends, Reading, Source};
pub use crate::lists::usage::{Target, Usage};
pub use crate::scanner::catalog::Key;
pub use crate::scanner::ruling::{Explanation, Rated};
pub use crate::scanner::views;
pub use crate::sender::address_of;
pub use smokejumper_post::AuthorRecord;
