//! What `smokejumper-authoring` needs to know of how entries are read and run.

pub use crate::dns::listed::{Listed, RecordKind};
pub use crate::lists::edit::Change;
pub use crate::scanner::catalog::Key;
pub use crate::scanner::rules::{Reading, Rule, Source, Target};
