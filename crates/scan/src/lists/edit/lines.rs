//! Edits the formats that are read line by line.

use std::ops::Range;

use super::batch::{Change, NewLines, Planned};
use super::{Cut, Sheet, Signature, Unwritable};

/// How the lines of one format are written.
#[derive(Clone, Copy)]
pub(in crate::lists) struct Lines {
    pub(in crate::lists) new_line: fn(&Addition<'_>) -> String,
    /// Whether a line has a time and a user before its entry, parted by tabs.
    pub(in crate::lists) is_signed: bool,
    /// Whether a line that begins with `#` is a comment.
    pub(in crate::lists) has_comment_lines: bool,
    /// How many more lines belong to the entry on this one.
    pub(in crate::lists) further_lines: fn(&Sheet, usize) -> usize,
    /// Takes an entry out of its line. `None` if the whole line is to go.
    pub(in crate::lists) without_entry: fn(&str, &str) -> Option<Parted>,
    /// Changes the entries of a line that can have several. It is empty if nothing is left of it.
    pub(in crate::lists) with_changes: fn(&str, &[Planned<'_>]) -> Option<String>,
    /// A line with a remark after it, if its own tool has room for one.
    pub(in crate::lists) with_remark: fn(&str, &str) -> Option<String>,
    /// What to do about an entry that would be read back as another.
    pub(in crate::lists) advice: fn(&str) -> Option<&'static str>,
}

/// An entry that is to be written.
pub(in crate::lists) struct Addition<'a> {
    pub(in crate::lists) text: &'a str,
    pub(in crate::lists) file_name: &'a str,
    /// The file so far.
    pub(in crate::lists) sheet: &'a Sheet,
}

/// A line that one of its entries was taken out of.
pub(in crate::lists) struct Parted {
    pub(in crate::lists) rest: String,
    /// The entry as a line of its own.
    pub(in crate::lists) alone: String,
}

impl Lines {
    /// Each line is one entry, as it is.
    pub(in crate::lists) const PLAIN: Self = Self {
        new_line: |addition| addition.text.into(),
        is_signed: false,
        has_comment_lines: true,
        further_lines: |_, _| 0,
        without_entry: |_, _| None,
        with_changes: |_, _| None,
        with_remark: |_, _| None,
        advice: |_| None,
    };

    pub(super) fn line_for(&self, addition: &Addition<'_>, signature: &Signature) -> String {
        let line = (self.new_line)(addition);
        if !self.is_signed {
            return line;
        }
        let author = signature.author.replace(char::is_control, " ");
        format!("{}\t{author}\t{line}", signature.time)
    }

    pub(super) fn remove(
        &self,
        sheet: &mut Sheet,
        at: usize,
        text: &str,
    ) -> Result<Cut, Unwritable> {
        let Some(Parted { rest, alone }) = (self.without_entry)(&sheet.line(at), text) else {
            return Ok(Cut::new(at, sheet.remove_lines(self.extent(sheet, at))?));
        };
        sheet.set_line(at, &rest)?;
        // If it is put back, it gets a line of its own after this one.
        Ok(Cut::new(at + 1, vec![alone]))
    }

    /// What becomes of each line with an entry that changes.
    pub(super) fn changed(&self, sheet: &Sheet, all: &[Planned<'_>]) -> NewLines {
        let by_line = all.chunk_by(|a, b| a.entry.line == b.entry.line);
        let mut lines = NewLines::new();
        for on_line in by_line.filter(|on_line| on_line.iter().any(Planned::is_change)) {
            let at = on_line[0].entry.line as usize - 1;
            let line = sheet.line(at);
            let new = match (self.with_changes)(&line, on_line) {
                Some(rest) => Some(rest).filter(|rest| !rest.is_empty()),
                None => self.with_change(&line, on_line[0]),
            };
            lines.extend(self.extent(sheet, at).map(|at| (at, None)));
            lines.insert(at, new);
        }
        lines
    }

    /// `None` removes the line.
    fn with_change(&self, line: &str, Planned { entry, change }: Planned<'_>) -> Option<String> {
        let is_commented =
            || line.contains("(?#") || line.matches('#').count() > entry.text.matches('#').count();
        match change {
            Change::Replace(text) => {
                // A watchlist's time and user are passed over, since they might hold the same text.
                let columns_end = match line.match_indices('\t').nth(1) {
                    Some((at, _)) if self.is_signed => at,
                    _ => 0,
                };
                let (columns, rest) = line.split_at(columns_end);
                Some(format!("{columns}{}", rest.replacen(&entry.text, text, 1)))
            }
            Change::Retire if self.has_comment_lines && is_commented() => Some(format!("# {line}")),
            _ => None,
        }
    }

    fn extent(&self, sheet: &Sheet, at: usize) -> Range<usize> {
        at..at + 1 + (self.further_lines)(sheet, at)
    }
}

pub(in crate::lists) fn remark_after_hash(line: &str, remark: &str) -> Option<String> {
    Some(format!("{line} # {remark}"))
}

pub(super) fn signature(line: &str) -> Option<Signature> {
    let mut columns = line.split('\t');
    Some(Signature {
        time: columns.next()?.parse().ok()?,
        author: columns.next()?.into(),
    })
}

pub(super) fn append(sheet: &mut Sheet, line: String) -> Result<(), Unwritable> {
    // A list that is a wiki page ends with the comment that closes its `<pre>`.
    let last = (0..sheet.line_count()).rfind(|&at| !sheet.line(at).trim().is_empty());
    let footer = last.filter(|&at| {
        let line = sheet.line(at);
        line.trim_start().starts_with('#') && line.contains("</pre>")
    });
    sheet.insert_lines(footer.unwrap_or(usize::MAX), &[line])
}
