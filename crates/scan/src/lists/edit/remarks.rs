//! Writes remarks beside entries, in the formats whose own tools have room for them.

use std::collections::HashMap;

use super::batch::NewLines;
use super::{Sheet, Unwritable, json};
use crate::lists::{Entry, Format, ListFile};

impl ListFile {
    /// This file with the remark of each entry, by its text. A remark that the file has already is not doubled.
    pub fn with_remarks(
        &self,
        entries: &[Entry],
        remarks: &HashMap<String, String>,
    ) -> Result<Self, Unwritable> {
        let mut sheet = Sheet::open(&self.bytes)?;
        let [before, after] = match self.format {
            Some(
                Format::SpamBlacklist
                | Format::SpamWhitelist
                | Format::SpamWatchlist
                | Format::BadContent,
            ) => [" # ", ""],
            Some(Format::LinkKeywords) => [" ## ", " ##"],
            Some(Format::BlockedDomains) => {
                json::fill_notes(&mut sheet, remarks)?;
                return self.proved(sheet, entries);
            }
            _ => return Ok(self.clone()),
        };
        let mut lines = NewLines::new();
        for entry in entries {
            let Some(remark) = remarks.get(&entry.text) else {
                continue;
            };
            // A `#` could end a comment, and a `<` the `<pre>` that a wiki's list stands in.
            let remark = remark.replace(|c: char| c.is_control() || c == '#' || c == '<', " ");
            let at = entry.line as usize - 1;
            let line = sheet.line(at);
            if !line.contains(remark.trim()) {
                lines.insert(at, Some(format!("{line}{before}{}{after}", remark.trim())));
            }
        }
        sheet.replace_lines(&lines)?;
        self.proved(sheet, entries)
    }

    /// The edited file, provided that the remarks have changed no entry.
    fn proved(&self, sheet: Sheet, entries: &[Entry]) -> Result<Self, Unwritable> {
        let (file, after) = self.reread(sheet)?;
        let is_unchanged = after
            .iter()
            .map(|entry| &entry.text)
            .eq(entries.iter().map(|entry| &entry.text));
        if is_unchanged {
            Ok(file)
        } else {
            Err(Unwritable::layout())
        }
    }
}
