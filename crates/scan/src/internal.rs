//! What `smokejumper-authoring` needs to know of how entries are read and run.

pub use crate::dns::listed::{Listed, RecordKind};
pub use crate::lists::blocked::{Blocked, BlockedKind};
pub use crate::lists::edit::Change;
pub use crate::lists::reading::{Ends, Reading, Source};
pub use crate::lists::rule::{Rule, Target};
pub use crate::scanner::catalog::Key;
