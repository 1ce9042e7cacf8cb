//! Changes many entries of a file in one pass, and proves it by reading the result back.

use std::collections::BTreeMap;

use super::{Layout, Sheet, Unwritable, json, yaml};
use crate::lists::{Entry, Format, ListFile};

/// What to do with one entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change<'a> {
    Keep,
    Remove,
    /// Remove it, but if it has a comment, leave all of it as a comment.
    Retire,
    Replace(&'a str),
}

/// The new text of some lines, by their place from 0. `None` removes one.
pub(super) type NewLines = BTreeMap<usize, Option<String>>;

impl Change<'_> {
    fn applied_to<'a>(&'a self, text: &'a str) -> Option<&'a str> {
        match self {
            Self::Keep => Some(text),
            Self::Replace(new) => Some(new),
            Self::Remove | Self::Retire => None,
        }
    }
}

impl ListFile {
    pub(crate) fn lines(&self) -> Result<Vec<String>, Unwritable> {
        let sheet = Sheet::open(&self.bytes)?;
        Ok((0..sheet.line_count())
            .map(|at| sheet.line(at).into_owned())
            .collect())
    }

    /// The notes of each entry of a list of blocked domains.
    pub(crate) fn domain_notes(&self) -> Result<Vec<String>, Unwritable> {
        json::notes(&Sheet::open(&self.bytes)?.text())
    }

    /// This file with a change for each of its `entries`.
    pub(crate) fn with_changes(
        &self,
        entries: &[Entry],
        changes: &[Change<'_>],
    ) -> Result<Self, Unwritable> {
        if changes.iter().all(|change| *change == Change::Keep) {
            return Ok(self.clone());
        }
        let mut sheet = Sheet::open(&self.bytes)?;
        let all = Vec::from_iter(entries.iter().zip(changes.iter().copied()));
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
            .filter_map(|(entry, change)| change.applied_to(&entry.text));
        if wanted.eq(after.iter().map(|entry| entry.text.as_str())) {
            Ok(file)
        } else {
            Err(Unwritable::layout())
        }
    }
}

fn new_yaml_lines(sheet: &Sheet, all: &[(&Entry, Change<'_>)]) -> Result<NewLines, Unwritable> {
    let items = yaml::items(sheet)?;
    let mut lines = NewLines::new();
    for (entry, _) in all.iter().filter(|(_, change)| *change != Change::Keep) {
        let place = items.partition_point(|item| item.end < entry.line as usize);
        let item = items.get(place).ok_or_else(Unwritable::layout)?.clone();
        let has_comment = item.clone().any(|at| {
            ["#", "comment"]
                .iter()
                .any(|it| sheet.line(at).contains(it))
        });
        lines.extend(item.map(|at| (at, has_comment.then(|| format!("# {}", sheet.line(at))))));
    }
    Ok(lines)
}

fn new_plain_lines(
    sheet: &Sheet,
    format: Option<Format>,
    all: &[(&Entry, Change<'_>)],
) -> Result<NewLines, Unwritable> {
    let has_comments = !matches!(
        format.map(Format::proven),
        Some(Format::DisallowedKeys | Format::WatchedWords)
    );
    let by_line = all.chunk_by(|(a, _), (b, _)| a.line == b.line);
    let mut lines = NewLines::new();
    for on_line in
        by_line.filter(|on_line| on_line.iter().any(|(_, change)| *change != Change::Keep))
    {
        let (entry, change) = on_line[0];
        let at = entry.line as usize - 1;
        let line = sheet.line(at);
        let is_commented =
            || line.contains("(?#") || line.matches('#').count() > entry.text.matches('#').count();
        let new = match change {
            _ if format == Some(Format::LinkKeywords) => {
                Some(with_new_words(&line, on_line).ok_or_else(Unwritable::layout)?)
                    .filter(|it| !it.is_empty())
            }
            Change::Replace(text) => {
                let columns = line
                    .match_indices('\t')
                    .nth(1)
                    .filter(|_| super::plain::has_columns(format));
                let (columns, rest) = line.split_at(columns.map_or(0, |(at, _)| at));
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
fn with_new_words(line: &str, on_line: &[(&Entry, Change<'_>)]) -> Option<String> {
    let mut parts = Vec::new();
    let mut rest = line;
    while let Some((part, after)) = rest.split_once("##") {
        let after = after.trim_start_matches('#');
        parts.push((part, &rest[part.len()..rest.len() - after.len()]));
        rest = after;
    }
    parts.push((rest, ""));
    let first = (0..2).find(|&first| {
        let words = parts
            .iter()
            .skip(first)
            .step_by(2)
            .flat_map(|(part, _)| part.split_whitespace());
        words.eq(on_line.iter().map(|(entry, _)| entry.text.as_str()))
    })?;
    let mut changes = on_line.iter();
    let mut new = Vec::new();
    for (place, (part, mark)) in parts.into_iter().enumerate() {
        if place % 2 == first {
            let words = part.split_whitespace().zip(&mut changes);
            new.extend(words.filter_map(|(word, (_, change))| change.applied_to(word)));
        } else {
            new.push(part.trim());
        }
        new.push(mark);
    }
    new.retain(|part| !part.is_empty());
    Some(new.join(" "))
}
