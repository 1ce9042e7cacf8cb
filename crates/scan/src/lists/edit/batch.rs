//! Changes many entries of a file in one pass, and proves it by reading the result back.
//!
//! Compacting a list changes many entries at once, and an edit for each would read the file back
//! each time. Here the new lines are worked out first and put in together.

use std::collections::BTreeMap;

use super::{Layout, Sheet, Unwritable, json, yaml};
use crate::lists::{Entry, ListFile};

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
pub(in crate::lists) struct Planned<'a> {
    pub(in crate::lists) entry: &'a Entry,
    pub(in crate::lists) change: Change<'a>,
}

impl Planned<'_> {
    pub(super) fn is_change(&self) -> bool {
        self.change != Change::Keep
    }
}

/// The new text of some lines, by their place from 0. `None` removes one.
pub(super) type NewLines = BTreeMap<usize, Option<String>>;

impl Change<'_> {
    /// What `text` reads afterwards, if it is still an entry.
    pub(in crate::lists) fn applied_to<'a>(&'a self, text: &'a str) -> Option<&'a str> {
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

    /// The notes of each entry, if the file is MediaWiki's JSON.
    #[doc(hidden)]
    pub fn domain_notes(&self) -> Result<Option<Vec<String>>, Unwritable> {
        match self.layout() {
            Layout::Json => json::notes(&Sheet::open(&self.bytes)?.text()).map(Some),
            Layout::Lines(_) | Layout::Yaml(_) | Layout::Pieces => Ok(None),
        }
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
        match self.layout() {
            Layout::Json => json::retain(
                &mut sheet,
                changes.iter().map(|change| *change == Change::Keep),
            )?,
            Layout::Yaml(_) => sheet.replace_lines(&new_yaml_lines(&sheet, &all)?)?,
            Layout::Lines(lines) => sheet.replace_lines(&lines.changed(&sheet, &all))?,
            Layout::Pieces => return Err(Unwritable::layout()),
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
