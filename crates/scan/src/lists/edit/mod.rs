//! Adds and removes single entries of a file, and leaves every other byte as it was.
//!
//! Each edit is proved by reading the result back: it must hold the same entries as before, but for
//! the one. So no text, however odd, can comment out a neighbour or smuggle in a second entry.

mod batch;
mod json;
mod lines;
mod pieces;
mod remarks;
mod sheet;
#[cfg(test)]
mod tests;
mod yaml;

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::{Entry, ListFile};
pub use batch::Change;
pub(super) use batch::Planned;
pub(super) use lines::{Addition, Lines, Parted, remark_after_hash};
pub(super) use sheet::Sheet;
pub(super) use yaml::Schema;

/// Who added an entry and when, for the formats that have room for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// A user's name.
    pub author: String,
    /// In Unix seconds.
    pub time: i64,
}

/// What the removal of an entry took out of a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cut {
    /// Where it began, from 0.
    at: usize,
    /// The entry with its columns and comment.
    lines: Vec<String>,
    /// What is left of the file may have none to go by.
    line_end: String,
}

impl Cut {
    fn new(at: usize, lines: Vec<String>) -> Self {
        Self {
            at,
            lines,
            line_end: String::new(),
        }
    }
}

/// Why a file cannot be edited so.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Unwritable(String);

impl Unwritable {
    fn layout() -> Self {
        Self(
            "the file is laid out in a way that cannot be edited entry by entry; replace it whole"
                .into(),
        )
    }
}

/// How the entries of a file are laid out.
pub(super) enum Layout {
    Lines(Lines),
    /// MediaWiki's array of blocked domains.
    Json,
    /// SmokeDetector's sequence of items.
    Yaml(Schema),
    /// Rules between lines of hyphens.
    Pieces,
}

impl ListFile {
    /// This file with `text` as its last entry, and the entries that it then has. `entries` are those
    /// that it has now.
    pub fn with_entry(
        &self,
        entries: &[Entry],
        text: &str,
        signature: &Signature,
    ) -> Result<(Self, Vec<Entry>), Unwritable> {
        let layout = self.layout();
        if text.contains(['\n', '\r', '\t']) && !matches!(layout, Layout::Pieces) {
            return Err(Unwritable(
                "an entry cannot hold a line break or a tab".into(),
            ));
        }
        let mut sheet = Sheet::open(&self.bytes)?;
        match layout {
            Layout::Lines(lines) => {
                let addition = Addition {
                    text,
                    file_name: &self.name,
                    sheet: &sheet,
                };
                let line = lines.line_for(&addition, signature);
                lines::append(&mut sheet, line)
            }
            Layout::Json => json::add(&mut sheet, &json::item(text, signature)),
            Layout::Yaml(schema) => yaml::add(&mut sheet, schema, text),
            Layout::Pieces => pieces::add(&mut sheet, text),
        }?;
        let (file, after) = self.reread(sheet)?;
        if gained(entries, &after, text) {
            return Ok((file, after));
        }
        let read_as = after
            .get(entries.len())
            .map_or("nothing".into(), |entry| format!("`{}`", entry.text));
        let advice = match layout {
            Layout::Lines(lines) => (lines.advice)(text),
            Layout::Json | Layout::Yaml(_) | Layout::Pieces => None,
        };
        let advice = advice.map(|it| format!("; {it}")).unwrap_or_default();
        Err(Unwritable(format!(
            "in {} this would be read as {read_as}, not as it is written{advice}",
            self.name
        )))
    }

    /// This file without any entry that reads `text`, the entries that it then has, and what was cut.
    pub fn without_entry(
        &self,
        entries: &[Entry],
        text: &str,
    ) -> Result<(Self, Vec<Entry>, Vec<Cut>), Unwritable> {
        let mut sheet = Sheet::open(&self.bytes)?;
        let mut cuts = Vec::new();
        let line_end = sheet.line_end();
        let layout = self.layout();
        // From the end, so that the lines yet to be cut keep their numbers.
        for entry in entries.iter().rev().filter(|entry| entry.text == text) {
            let at = entry.line as usize - 1;
            let cut = match layout {
                Layout::Lines(lines) => lines.remove(&mut sheet, at, text),
                Layout::Json => json::remove(&mut sheet, text),
                Layout::Yaml(_) => yaml::remove(&mut sheet, at),
                Layout::Pieces => pieces::remove(&mut sheet, at),
            }?;
            cuts.push(Cut {
                line_end: line_end.clone(),
                ..cut
            });
        }
        let (file, after) = self.reread(sheet)?;
        if gained(&after, entries, text) {
            Ok((file, after, cuts))
        } else {
            Err(Unwritable::layout())
        }
    }

    /// This file with the `cuts` of the entry `text` put back, as near as can be to where they were.
    pub fn with_cuts(
        &self,
        entries: &[Entry],
        text: &str,
        cuts: &[Cut],
    ) -> Result<(Self, Vec<Entry>), Unwritable> {
        let restored = |in_place: bool| {
            let mut sheet = Sheet::open(&self.bytes)?;
            for Cut {
                at,
                lines,
                line_end,
            } in cuts.iter().rev()
            {
                sheet.usual_line_end.clone_from(line_end);
                let at = if in_place { *at } else { usize::MAX };
                match self.layout() {
                    Layout::Lines(_) => sheet.insert_lines(at, lines),
                    Layout::Json => json::add(&mut sheet, &lines.concat()),
                    Layout::Yaml(_) => yaml::insert(&mut sheet, at, lines),
                    Layout::Pieces => pieces::insert(&mut sheet, at, lines),
                }?;
            }
            let (file, after) = self.reread(sheet)?;
            if gained(entries, &after, text) {
                Ok((file, after))
            } else {
                Err(Unwritable::layout())
            }
        };
        // The old place may now be inside a comment.
        restored(true).or_else(|_| restored(false))
    }

    /// The signatures that a watchlist has in its columns, by line.
    pub fn signatures(&self) -> HashMap<u32, Signature> {
        if !matches!(self.layout(), Layout::Lines(lines) if lines.is_signed) {
            return HashMap::new();
        }
        let Ok(decoded) = smokejumper_post::decode::decode_all(&self.bytes) else {
            return HashMap::new();
        };
        (1..)
            .zip(decoded.text.lines())
            .filter_map(|(at, line)| Some((at, lines::signature(line)?)))
            .collect()
    }

    fn layout(&self) -> Layout {
        let of_format = self.format.map(|format| (format.spec().layout)(self));
        of_format.unwrap_or(Layout::Lines(Lines::PLAIN))
    }

    /// The edited file, and the entries that the ordinary parser finds in it.
    fn reread(&self, sheet: Sheet) -> Result<(Self, Vec<Entry>), Unwritable> {
        let file = Self::new(&self.name, self.format, sheet.into_bytes());
        let entries = file
            .entries(&mut Vec::new())
            .map_err(|_| Unwritable::layout())?;
        Ok((file, entries))
    }
}

/// Whether `more` differs from `fewer` only by having more entries that read `text`.
fn gained(fewer: &[Entry], more: &[Entry], text: &str) -> bool {
    fn others<'a>(entries: &'a [Entry], text: &'a str) -> impl Iterator<Item = &'a String> {
        entries
            .iter()
            .map(|entry| &entry.text)
            .filter(move |other| *other != text)
    }
    more.len() > fewer.len() && others(fewer, text).eq(others(more, text))
}
