//! Finds entries, and says all that is known of each.

use serde::{Deserialize, Serialize};
use smokejumper_scan::lists::{Entry, Format};
use utoipa::{IntoParams, ToSchema};

use super::Lists;
use super::draft::note_of;
use crate::evidence::Record;
use crate::shelf::Stored;
use crate::{Actor, Page, Paging, Result, Role, Time};

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct EntryFilter {
    pub list: Option<String>,
    /// A part of the entry, in any letter case and with or without its backslashes.
    pub text: Option<String>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct ListedEntry {
    pub list: String,
    pub line: u32,
    pub entry: String,
    /// Null for an imported entry, unless its file says.
    pub added_by: Option<String>,
    pub added_at: Option<Time>,
    pub reason: Option<String>,
    pub ends_at: Option<Time>,
    pub stays_because: Option<String>,
    pub campaign: Option<i64>,
    pub record: Record,
}

fn fold(text: &str, folded: &mut String) {
    folded.clear();
    if text.is_ascii() {
        text.split('\\').for_each(|piece| folded.push_str(piece));
        folded.make_ascii_lowercase();
    } else {
        folded.extend(
            text.chars()
                .filter(|&c| c != '\\')
                .flat_map(char::to_lowercase),
        );
    }
}

impl Lists {
    /// By list, and within one from its last line, where the newest entries are.
    pub fn entries(
        &self,
        actor: &Actor,
        filter: &EntryFilter,
        paging: Paging,
    ) -> Result<Page<ListedEntry>> {
        actor.require(Role::Reviewer)?;
        let live = self.shelf.live();
        let lists = match &filter.list {
            Some(name) => vec![live.shelf.get(name)?],
            None => live.shelf.with_format(|_| true).collect(),
        };
        let mut wanted = String::new();
        let mut folded = String::new();
        fold(
            filter.text.as_deref().unwrap_or_default().trim(),
            &mut wanted,
        );
        let all = lists
            .into_iter()
            .flat_map(|list| list.entries.iter().rev().map(move |entry| (list, entry)));
        let found = (1..)
            .zip(all)
            .skip(paging.cursor.unwrap_or(0).max(0) as usize)
            .filter(|(_, (_, entry))| {
                fold(&entry.text, &mut folded);
                folded.contains(&wanted)
            });
        let found = Vec::from_iter(found.take(paging.limit() as usize + 1));
        let entries = self.describe(found.iter().map(|&(_, (list, entry))| (&**list, entry)))?;
        let placed = Vec::from_iter(found.iter().map(|&(place, _)| place).zip(entries));
        let Page { items, next } = Page::of_sized(placed, paging, |&(place, _)| place);
        Ok(Page {
            items: items.into_iter().map(|(_, entry)| entry).collect(),
            next,
        })
    }

    /// `None` if it is not on the list.
    pub fn entry(&self, actor: &Actor, list: &str, text: &str) -> Result<Option<ListedEntry>> {
        actor.require(Role::Reviewer)?;
        let live = self.shelf.live();
        let found = live
            .shelf
            .find(list)
            .and_then(|list| Some((&**list, list.find(text)?)));
        Ok(self.describe(found.into_iter())?.pop())
    }

    /// The names of the lists of such formats that have exactly this entry.
    pub(crate) fn lists_with_entry(
        &self,
        entry: &str,
        formats: impl Fn(Format) -> bool,
    ) -> Vec<String> {
        self.shelf
            .live()
            .shelf
            .with_format(formats)
            .filter(|list| list.find(entry).is_some())
            .map(|list| list.row.name.clone())
            .collect()
    }

    pub(super) fn describe<'a>(
        &self,
        entries: impl Iterator<Item = (&'a Stored, &'a Entry)>,
    ) -> Result<Vec<ListedEntry>> {
        self.store.read(|db| {
            let describe = |(list, entry): (&Stored, &Entry)| {
                let note = note_of(db, &list.row.key, &entry.text)?.unwrap_or_default();
                let signature = list.signature(entry);
                Ok(ListedEntry {
                    list: list.row.name.clone(),
                    line: entry.line,
                    entry: entry.text.clone(),
                    added_by: note
                        .added_by
                        .or(signature.map(|signature| signature.author.clone())),
                    added_at: note
                        .added_at
                        .or(signature.map(|signature| Time(signature.time))),
                    reason: note.reason,
                    ends_at: note.ends_at,
                    stays_because: note.stays_because,
                    campaign: note.campaign,
                    record: Record::load(db, &list.row.name, &entry.text)?,
                })
            };
            entries.map(describe).collect()
        })
    }
}
