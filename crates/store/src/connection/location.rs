//! Where a store is.

use std::fmt;
use std::path::{Path, PathBuf};

use super::conninfo::Conninfo;

pub(crate) const FILE_NAME: &str = "smokejumper.sqlite";

#[derive(Clone, PartialEq, Eq)]
pub enum Location {
    Sqlite(PathBuf),
    /// A URL, which may hold a password.
    Postgres(String),
}

impl Location {
    pub fn in_folder(folder: &Path) -> Self {
        Self::Sqlite(folder.join(FILE_NAME))
    }
}

/// Leaves out what may be secret.
impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sqlite(file) => file.display().fmt(f),
            Self::Postgres(url) => {
                let info = Conninfo::gather(url).unwrap_or_default();
                write!(
                    f,
                    "PostgreSQL database {}",
                    info.get("dbname").unwrap_or("(default)")
                )
            }
        }
    }
}
