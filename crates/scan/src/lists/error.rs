//! What can be wrong with a list: a [`Problem`] spares the rest, a [`LoadError`] does not.

use std::fmt::{self, Display};
use std::io;
use std::path::PathBuf;

use super::recognition::suggestion;
use super::{Format, List};

/// Something wrong with a line or a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The file, as it was given.
    pub location: String,
    /// The line, from 1, unless the problem is with the whole file.
    pub line: Option<u32>,
    /// What is wrong, in words.
    pub cause: String,
}

impl Problem {
    pub(crate) fn at(list: &List, line: u32, cause: impl Display) -> Self {
        Self::new(list.location(), Some(line), cause)
    }

    /// A problem with one line of a file, or with all of it.
    #[doc(hidden)]
    pub fn new(location: impl Display, line: Option<u32>, cause: impl Display) -> Self {
        Self {
            location: location.to_string(),
            line,
            cause: cause.to_string(),
        }
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.location, self.cause),
            None => write!(f, "{}: {}", self.location, self.cause),
        }
    }
}

/// Why the lists that were asked for cannot be had.
///
/// Loading stops here, because a scan that lacks a whole list would call its spam clean.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// A path leads nowhere, or a folder cannot be listed.
    #[error("{path}: {error}")]
    BadPath {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        error: io::Error,
    },
    /// A file's name does not tell its format, and its content is like none.
    #[error("{0}: the name does not tell the list's format; give it as FORMAT={0}{FormatTable}")]
    UnknownFile(PathBuf),
    /// What stands before the `=` of `FORMAT=PATH` is no format, and the whole is no file.
    #[error("{0}: no such file, and what stands before `=` is not a list format{FormatTable}")]
    UnknownFormat(PathBuf),
    /// A format was given for a folder.
    #[error("{0}: FORMAT=PATH needs a file, and this is a folder")]
    FormatOfFolder(PathBuf),
    /// A folder holds no list.
    #[error("{0}: no file directly in this folder has the name of a list{FormatTable}")]
    NoLists(PathBuf),
    /// A list cannot be read, is past a limit, is not text, or is malformed as a whole.
    #[error("{0}")]
    BadList(Problem),
    /// A file's name does not tell its format, and its content leaves doubt.
    #[error(
        "{path}: the name does not tell the list's format{}; give it as FORMAT={path}{FormatTable}",
        suggestion(likeliest)
    )]
    #[non_exhaustive]
    DoubtfulFile {
        /// The file.
        path: PathBuf,
        /// The formats that it looks like, from the likeliest. There is at least one.
        likeliest: Vec<Format>,
    },
}

/// The formats, as the end of a message.
struct FormatTable;

impl Display for FormatTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n\n  {:23}File name", "Format")?;
        Format::all()
            .try_for_each(|format| write!(f, "\n  {format:23}{}", format.file_names().join(" or ")))
    }
}
