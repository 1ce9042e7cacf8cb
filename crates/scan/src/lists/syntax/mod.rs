//! Cuts the text of a list into entries, with a file for each tool. The limits are kept here.
//!
//! A parser cuts and trims lines as the list's own tool does, since a space or a `#` that is read
//! differently makes a different entry. It checks no regex: that waits until a scanner is built.

pub(super) mod blocked_domains;
pub(super) mod discourse;
pub(super) mod dns;
pub(super) mod link_keywords;
pub(super) mod mediawiki;
pub(super) mod moinmoin;
pub(super) mod smokedetector;
pub(super) mod wordpress;
mod yaml;

use std::fmt::Display;

use super::{Entry, Problem};

const MAX_ENTRY_BYTES: usize = 16 << 10;
const MAX_ENTRIES: usize = 2_000_000;
pub(super) const MAX_LIST_BYTES: usize = 256 << 20;

/// What PHP's `trim` takes off.
const PHP_BLANKS: [char; 6] = [' ', '\t', '\r', '\n', '\0', '\x0b'];

/// Hands what it finds in a text to the collector. An error refuses the whole list.
pub(super) type Parser = fn(&str, &mut Collector<'_>) -> Result<(), Problem>;

/// What a list that was not refused holds.
pub(super) struct Parsed {
    pub(super) entries: Vec<Entry>,
    /// Its bad lines.
    pub(super) problems: Vec<Problem>,
}

/// The entries and the bad lines of `text`, or why it is refused.
pub(super) fn parse(parser: Parser, location: &str, text: &str) -> Result<Parsed, Problem> {
    if text.len() > MAX_LIST_BYTES {
        return Err(too_large(location));
    }
    let mut found = Collector {
        location,
        entries: Vec::new(),
        problems: Vec::new(),
    };
    let text = text.trim_start_matches('\u{feff}');
    // Files that were joined keep the byte-order mark of each.
    let joined = text
        .contains("\n\u{feff}")
        .then(|| text.replace("\n\u{feff}", "\n"));
    parser(joined.as_deref().unwrap_or(text), &mut found)?;
    Ok(Parsed {
        entries: found.entries,
        problems: found.problems,
    })
}

pub(super) fn too_large(location: impl Display) -> Problem {
    Problem::new(
        location,
        None,
        format_args!("the list is larger than {} MiB", MAX_LIST_BYTES >> 20),
    )
}

/// What a parser has found so far.
pub(super) struct Collector<'a> {
    location: &'a str,
    entries: Vec<Entry>,
    problems: Vec<Problem>,
}

impl Collector<'_> {
    fn entry(&mut self, line: u32, text: &str) -> Result<(), Problem> {
        if text.len() > MAX_ENTRY_BYTES {
            let len = text.len();
            let limit = MAX_ENTRY_BYTES >> 10;
            return self.problem(
                line,
                format_args!("the entry has {len} bytes, and the limit is {limit} KiB"),
            );
        }
        self.entries.push(Entry::new(line, text));
        self.check_count()
    }

    fn problem(&mut self, line: u32, cause: impl Display) -> Result<(), Problem> {
        self.problems
            .push(Problem::new(self.location, Some(line), cause));
        self.check_count()
    }

    /// Bad entries count too, as each takes more memory than a good one.
    fn check_count(&self) -> Result<(), Problem> {
        if self.entries.len() + self.problems.len() > MAX_ENTRIES {
            return Err(self.refusal(
                None,
                format_args!("the list has more than {MAX_ENTRIES} entries"),
            ));
        }
        Ok(())
    }

    fn refusal(&self, line: Option<u32>, cause: impl Display) -> Problem {
        Problem::new(self.location, line, cause)
    }
}

/// The lines of `text` with their numbers. The CR of a CRLF stays, since every format trims it.
fn lines(text: &str) -> impl Iterator<Item = (u32, &str)> + Clone {
    (1..).zip(text.split(line_end(text)))
}

/// A lone CR ends a line only in a file without any LF, so that line numbers agree with `grep -n`.
fn line_end(text: &str) -> char {
    if text.contains('\n') { '\n' } else { '\r' }
}

/// What Python's `str.strip` takes off.
fn is_python_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\x1c'..='\x1f')
}

#[cfg(test)]
mod tests;
