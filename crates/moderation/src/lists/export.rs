//! Lists on their way out, with what the store knows of their entries and their files have no room for.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use smokejumper_scan::lists::ListFile;

use super::draft::Note;
use super::{ListedEntry, Lists, from_json};
use crate::shelf::Stored;
use crate::{Actor, Error, Result, Role};

pub struct Download {
    pub file: ListFile,
    /// The id of the change that last wrote it.
    pub version: i64,
}

impl Note {
    fn remark(&self) -> Option<String> {
        let end = self.ends_at.map(|end| format!("ends {end}"));
        let stay = self
            .stays_because
            .as_ref()
            .map(|because| format!("stays: {because}"));
        let parts = Vec::from_iter([self.reason.clone(), end, stay].into_iter().flatten());
        (!parts.is_empty()).then(|| parts.join("; "))
    }
}

impl Lists {
    /// Without an actor, only a public list is there, and the reasons for its entries are left out.
    pub fn download_list(&self, actor: Option<&Actor>, name: &str) -> Result<Download> {
        actor
            .map(|actor| actor.require(Role::Reviewer))
            .transpose()?;
        let list = Arc::clone(self.shelf.live().shelf.get(name)?);
        let file = match actor {
            Some(_) => self.with_remarks(&list)?,
            None if self
                .store
                .read(|db| db.list_sharing(&list.row.key))?
                .is_public =>
            {
                list.file.clone()
            }
            None => return Err(Error::not_found(format_args!("list `{name}`"))),
        };
        Ok(Download {
            file,
            version: list.row.version,
        })
    }

    pub fn export_lists(&self, actor: &Actor, folder: &Path) -> Result<()> {
        actor.require(Role::Admin)?;
        self.shelf.live().shelf.0.values().try_for_each(|list| {
            let path = folder.join(&list.file.name);
            fs::write(&path, self.with_remarks(list)?.bytes)
                .map_err(|error| Error::internal(format_args!("{}: {error}", path.display())))
        })
    }

    /// Every entry that has a reason, an end date or a campaign, in whatever format its list is.
    pub fn annotated_entries(&self, actor: &Actor) -> Result<Vec<ListedEntry>> {
        actor.require(Role::Admin)?;
        let mut annotated = Vec::new();
        for list in self.shelf.live().shelf.0.values() {
            let notes = self.notes_of(list)?;
            let entries = list
                .entries
                .iter()
                .filter(|entry| notes.contains_key(&entry.text));
            annotated.extend(self.describe(entries.map(|entry| (&**list, entry)))?);
        }
        Ok(annotated)
    }

    /// By entry.
    pub(super) fn notes_of(&self, list: &Stored) -> Result<HashMap<String, Note>> {
        let rows = self
            .store
            .read(|db| db.entry_notes_of_list(&list.row.key))?;
        rows.into_iter()
            .map(|row| Ok((row.entry, from_json(&row.note)?)))
            .collect()
    }

    fn with_remarks(&self, list: &Stored) -> Result<ListFile> {
        let notes = self.notes_of(list)?;
        let remarks = HashMap::from_iter(
            notes
                .into_iter()
                .filter_map(|(entry, note)| Some((entry, note.remark()?))),
        );
        if remarks.is_empty() {
            return Ok(list.file.clone());
        }
        Ok(list.file.with_remarks(&list.entries, &remarks).unwrap_or_else(|cause| {
            tracing::warn!(list = list.row.name, %cause, "left the reasons out of a list's file");
            list.file.clone()
        }))
    }
}
