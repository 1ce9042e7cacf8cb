//! Changes many entries of a file in one pass, and proves it by reading the result back.
//!
//! Compacting a list changes many entries at once, and an edit for each would read the file back
//! each time. Here the new lines are worked out first and put in together.

use std::collections::BTreeMap;

use super::{Layout, Sheet, Unwritable, json, yaml};
use crate::lists::{Entry, Format, ListFile};

/// What to do with one entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Change<'a> {
    Keep,
    Remove,
    /// Remove it, but if it has a comment, leave all of it as a comment.
    Retire,
    Replace(&'a str),
}

/// An entry, and what to do with it.
#[derive(Clone, Copy)]
struct Planned<'a> {
    entry: &'a Entry,
    change: Change<'a>,
}

impl Planned<'_> {
    fn is_change(&self) -> bool {
        self.change != Change::Keep
    }
}

/// The new text of some lines, by their place from 0. `None` removes one.
pub(super) type NewLines = BTreeMap<usize, Option<String>>;

impl Change<'_> {
    /// What `text` reads afterwards, if it is still an entry.
    fn applied_to<'a>(&'a self, text: &'a str) -> Option<&'a str> {
        match self {
            Self::Keep => Some(text),
            Self::Replace(new) => Some(new),
            Self::Remove | Self::Retire => None,
        }
    }
}

impl ListFile {
    #[doc(hidden)]
    pub fn lines(&self) -> Result<Vec<String>, Unwritable> {
        let sheet = Sheet::open(&self.bytes)?;
        Ok((0..sheet.line_count())
            .map(|at| sheet.line(at).into_owned())
            .collect())
    }

    /// The notes of each entry of a list of blocked domains.
    #[doc(hidden)]
    pub fn domain_notes(&self) -> Result<Vec<String>, Unwritable> {
        json::notes(&Sheet::open(&self.bytes)?.text())
    }

    /// This file with a change for each of its `entries`.
    #[doc(hidden)]
    pub fn with_changes(
        &self,
        entries: &[Entry],
        changes: &[Change<'_>],
    ) -> Result<Self, Unwritable> {
        if changes.iter().all(|change| *change == Change::Keep) {
            return Ok(self.clone());
        }
        let mut sheet = Sheet::open(&self.bytes)?;
        let pairs = entries.iter().zip(changes);
        let all: Vec<_> = pairs
            .map(|(entry, &change)| Planned { entry, change })
            .collect();
        match Layout::of(self.format) {
            Layout::Json => json::retain(
                &mut sheet,
                changes.iter().map(|change| *change == Change::Keep),
            )?,
            Layout::Yaml => sheet.replace_lines(&new_yaml_lines(&sheet, &all)?)?,
            Layout::Plain => sheet.replace_lines(&new_plain_lines(&sheet, self.format, &all)?)?,
        }
        let (file, after) = self.reread(sheet)?;
        let wanted = all
            .iter()
            .filter_map(|planned| planned.change.applied_to(&planned.entry.text));
        if wanted.eq(after.iter().map(|entry| entry.text.as_str())) {
            Ok(file)
        } else {
            Err(Unwritable::layout())
        }
    }
}

/// Removes each changed item, or turns it into comments if it has one.
fn new_yaml_lines(sheet: &Sheet, all: &[Planned<'_>]) -> Result<NewLines, Unwritable> {
    let items = yaml::items(sheet)?;
    let mut lines = NewLines::new();
    for Planned { entry, .. } in all.iter().filter(|planned| planned.is_change()) {
        let place = items.partition_point(|item| item.end < entry.line as usize);
        let item = items.get(place).ok_or_else(Unwritable::layout)?.clone();
        let has_comment = item.clone().any(|at| {
            ["#", "comment"]
                .iter()
                .any(|it| sheet.line(at).contains(it))
        });
        for at in item {
            let commented_out = has_comment.then(|| format!("# {}", sheet.line(at)));
            lines.insert(at, commented_out);
        }
    }
    Ok(lines)
}

fn new_plain_lines(
    sheet: &Sheet,
    format: Option<Format>,
    all: &[Planned<'_>],
) -> Result<NewLines, Unwritable> {
    let has_comments = !matches!(
        format.map(Format::proven),
        Some(Format::DisallowedKeys | Format::WatchedWords)
    );
    let by_line = all.chunk_by(|a, b| a.entry.line == b.entry.line);
    let mut lines = NewLines::new();
    for on_line in by_line.filter(|on_line| on_line.iter().any(Planned::is_change)) {
        // Only link keywords can have more than one entry on a line.
        let Planned { entry, change } = on_line[0];
        let at = entry.line as usize - 1;
        let line = sheet.line(at);
        let is_commented =
            || line.contains("(?#") || line.matches('#').count() > entry.text.matches('#').count();
        let new = match change {
            _ if format == Some(Format::LinkKeywords) => {
                let rest = with_new_words(&line, on_line).ok_or_else(Unwritable::layout)?;
                (!rest.is_empty()).then_some(rest)
            }
            Change::Replace(text) => {
                // A watchlist's time and user are passed over, since they might hold the same text.
                let columns_end = match line.match_indices('\t').nth(1) {
                    Some((at, _)) if super::plain::has_columns(format) => at,
                    _ => 0,
                };
                let (columns, rest) = line.split_at(columns_end);
                Some(format!("{columns}{}", rest.replacen(&entry.text, text, 1)))
            }
            Change::Retire if has_comments && is_commented() => Some(format!("# {line}")),
            _ => None,
        };
        lines.insert(at, new);
    }
    Ok(lines)
}

/// Keywords and comments take turns on a line, and either may come first.
fn with_new_words(line: &str, on_line: &[Planned<'_>]) -> Option<String> {
    // Each part of the line, with the run of `#` that ends it.
    let mut parts = Vec::new();
    let mut rest = line;
    while let Some((part, after)) = rest.split_once("##") {
        let after = after.trim_start_matches('#');
        parts.push((part, &rest[part.len()..rest.len() - after.len()]));
        rest = after;
    }
    parts.push((rest, ""));
    // The keywords are in the even parts or the odd ones: whichever read as the entries.
    let first = (0..2).find(|&first| {
        let words = parts
            .iter()
            .skip(first)
            .step_by(2)
            .flat_map(|(part, _)| part.split_whitespace());
        words.eq(on_line.iter().map(|planned| planned.entry.text.as_str()))
    })?;
    let mut changes = on_line.iter();
    let mut new = Vec::new();
    for (place, (part, mark)) in parts.into_iter().enumerate() {
        if place % 2 == first {
            let words = part.split_whitespace().zip(&mut changes);
            new.extend(words.filter_map(|(word, planned)| planned.change.applied_to(word)));
        } else {
            new.push(part.trim());
        }
        new.push(mark);
    }
    new.retain(|part| !part.is_empty());
    Some(new.join(" "))
}
