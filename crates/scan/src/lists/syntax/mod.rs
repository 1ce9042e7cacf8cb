//! What the parsers of all formats share. The limits are kept here.
//!
//! A parser cuts and trims lines as the list's own tool does, since a space or a `#` that is read
//! differently makes a different entry. It checks no regex: that waits until a scanner is built.

use std::fmt::Display;
use std::path::Path;

use super::{Entry, Problem};

pub(super) const MAX_ENTRY_BYTES: usize = 16 << 10;
/// One check can list hundreds of words.
pub(super) const LONGEST_RULE: usize = 128 << 10;
const MAX_ENTRIES: usize = 2_000_000;
/// The most bytes that a list can have.
pub const MAX_LIST_BYTES: usize = 256 << 20;
/// Enough to show what is wrong with a list. Its keeper is often somebody else.
const MOST_NAMED_LINES: usize = 20;

/// What PHP's `trim` takes off.
pub(super) const PHP_BLANKS: [char; 6] = [' ', '\t', '\r', '\n', '\0', '\x0b'];

/// Hands what it finds in a text to the collector. An error refuses the whole list.
pub(super) type Parser = fn(&str, &mut Collector<'_>) -> Result<(), Problem>;

/// What a list that was not refused holds.
pub(super) struct Parsed {
    pub(super) entries: Vec<Entry>,
    /// Its bad lines, and then how much was skipped.
    pub(super) problems: Vec<Problem>,
    /// How many times the parser called [`Collector::bad_line`].
    pub(super) bad_lines: usize,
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
        bad_lines: 0,
        tallies: Vec::new(),
    };
    let text = text.trim_start_matches('\u{feff}');
    // Files that were joined keep the byte-order mark of each.
    let joined = text
        .contains("\n\u{feff}")
        .then(|| text.replace("\n\u{feff}", "\n"));
    parser(joined.as_deref().unwrap_or(text), &mut found)?;
    for Tally { what, count, first } in found.tallies {
        let cause = format_args!("{what}: {count}, the first on line {first}");
        found.problems.push(Problem::new(location, None, cause));
    }
    Ok(Parsed {
        entries: found.entries,
        problems: found.problems,
        bad_lines: found.bad_lines,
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
    bad_lines: usize,
    tallies: Vec<Tally>,
}

/// Lines of one kind, which get one warning together.
struct Tally {
    what: &'static str,
    count: usize,
    first: u32,
}

impl<'a> Collector<'a> {
    /// That of the list, without its folder.
    pub(super) fn file_name(&self) -> &'a str {
        let name = Path::new(self.location).file_name();
        name.and_then(|name| name.to_str()).unwrap_or_default()
    }

    pub(super) fn entry(&mut self, line: u32, text: &str) -> Result<(), Problem> {
        self.push(Entry::new(line, text))
    }

    pub(super) fn push(&mut self, entry: Entry) -> Result<(), Problem> {
        let len = entry.text.len();
        if len > MAX_ENTRY_BYTES {
            let limit = MAX_ENTRY_BYTES >> 10;
            return self.problem(
                entry.line,
                format_args!("the entry has {len} bytes, and the limit is {limit} KiB"),
            );
        }
        self.keep(entry)
    }

    /// For a format with a limit of its own on an entry's size.
    pub(super) fn keep(&mut self, entry: Entry) -> Result<(), Problem> {
        self.entries.push(entry);
        self.check_count()
    }

    pub(super) fn problem(&mut self, line: u32, cause: impl Display) -> Result<(), Problem> {
        self.problems
            .push(Problem::new(self.location, Some(line), cause));
        self.check_count()
    }

    /// As [`problem`](Self::problem), for lists that machines write: only the first few are named.
    pub(super) fn bad_line(&mut self, line: u32, cause: impl Display) {
        self.bad_lines += 1;
        if self.bad_lines > MOST_NAMED_LINES {
            self.tally(line, "skipped further bad lines");
        } else {
            self.problems
                .push(Problem::new(self.location, Some(line), cause));
        }
    }

    /// Counts a line that is no mistake, but may not do what its author expects. `what` says what became of such lines.
    pub(super) fn tally(&mut self, line: u32, what: &'static str) {
        match self.tallies.iter_mut().find(|tally| tally.what == what) {
            Some(tally) => tally.count += 1,
            None => self.tallies.push(Tally {
                what,
                count: 1,
                first: line,
            }),
        }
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

    pub(super) fn refusal(&self, line: Option<u32>, cause: impl Display) -> Problem {
        Problem::new(self.location, line, cause)
    }
}

/// The lines of `text` with their numbers. The CR of a CRLF stays, since every format trims it.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (u32, &str)> + Clone {
    (1..).zip(text.split(line_end(text)))
}

/// A lone CR ends a line only in a file without any LF, so that line numbers agree with `grep -n`.
pub(super) fn line_end(text: &str) -> char {
    if text.contains('\n') { '\n' } else { '\r' }
}

/// What Python's `str.strip` takes off.
pub(super) fn is_python_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\x1c'..='\x1f')
}

#[cfg(test)]
pub(super) mod tests;
