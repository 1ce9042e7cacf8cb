//! Says where and why reading went wrong.

use std::fmt;

use super::MAX_POST_BYTES;

pub(super) const DAMAGED: &str = "bytes that are not UTF-8 were read as U+FFFD";

pub(super) fn too_large() -> String {
    format!(
        "the post is larger than the limit of {} MiB",
        MAX_POST_BYTES >> 20
    )
}

pub(super) fn not_a_label(text: &str) -> String {
    format!("\"{text:.40}\" is not spam, ham, 1 or 0, so such labels are left out")
}

pub(super) fn not_a_date(text: &str) -> String {
    format!("\"{text:.40}\" is not a date, so such dates are left out; write YYYY-MM-DD")
}

pub(super) fn too_deep(limit: usize) -> String {
    format!("the post is nested deeper than the limit of {limit} levels")
}

/// Something wrong with an input. It displays as `file:line: post "id": cause`.
///
/// The parts may quote the input, so escape them before showing them on a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The name of the input.
    pub file: String,
    /// The line, from 1, unless the problem is with the whole input.
    pub line: Option<u64>,
    /// The id of the post, if that much could be read.
    pub post_id: Option<String>,
    /// What is wrong, in words.
    pub cause: String,
}

impl Problem {
    /// A problem with a whole input.
    #[doc(hidden)]
    pub fn in_file(file: &str, cause: impl fmt::Display) -> Self {
        Self {
            file: file.to_owned(),
            line: None,
            post_id: None,
            cause: cause.to_string(),
        }
    }

    pub(super) fn at_line(file: &str, line: u64, cause: impl fmt::Display) -> Self {
        Self {
            line: Some(line),
            ..Self::in_file(file, cause)
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
        }
        if let Some(id) = &self.post_id {
            write!(f, ": post \"{id:.200}\"")?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl std::error::Error for Problem {}
