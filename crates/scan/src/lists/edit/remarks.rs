//! Reads and writes remarks beside entries, in the formats whose own tools have room for them.

use std::collections::HashMap;

use smokejumper_post::decode::decode_all;

use super::batch::NewLines;
use super::{Layout, Sheet, Unwritable, json};
use crate::lists::{Entry, ListFile};

impl ListFile {
    /// This file with the remark of each entry, by its text. A remark that the file has already is not doubled.
    pub fn with_remarks(
        &self,
        entries: &[Entry],
        remarks: &HashMap<String, String>,
    ) -> Result<Self, Unwritable> {
        let mut sheet = Sheet::open(&self.bytes)?;
        let with_remark = match self.layout() {
            Layout::Lines(lines) => lines.with_remark,
            Layout::Json => {
                json::fill_notes(&mut sheet, remarks)?;
                return self.proved(sheet, entries);
            }
            Layout::Yaml(_) | Layout::Pieces => return Ok(self.clone()),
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
            if !line.contains(remark.trim())
                && let Some(line) = with_remark(&line, remark.trim())
            {
                lines.insert(at, Some(line));
            }
        }
        if lines.is_empty() {
            return Ok(self.clone());
        }
        sheet.replace_lines(&lines)?;
        self.proved(sheet, entries)
    }

    /// What the file itself says of `entry`: its notes, or the comment on its line.
    pub fn remark_on(&self, entry: &Entry) -> Option<String> {
        let text = decode_all(&self.bytes).ok()?.text;
        if matches!(self.layout(), Layout::Json) {
            return json::notes_on(&text, &entry.text);
        }
        let line = text.lines().nth(entry.line.checked_sub(1)? as usize)?;
        let after_entry = || {
            let rest = line.trim_start().strip_prefix(&entry.text)?;
            let comment = rest.trim_start().strip_prefix('#')?;
            Some(comment.trim_start_matches('#').trim())
        };
        let comment = self.format?.pasted(line).comment.or_else(after_entry);
        comment.map(String::from)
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
