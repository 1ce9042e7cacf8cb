//! Whole lists: what there is, and how a file replaces one.

use std::collections::HashSet;
use std::sync::Arc;

use serde::Serialize;
use smokejumper_authoring::lint::{self, Diagnostic};
use smokejumper_scan::Scanner;
use smokejumper_scan::lists::{self, Entry, Format, List, ListFile, Source};
use smokejumper_store::hash_of;
use utoipa::ToSchema;

use super::draft::{Cause, Draft};
use super::naming::{Arrival, NamedFile, stored_name};
use super::{Following, Lists, checked_reason};
use crate::shelf::{Shelf, key_of};
use crate::{Actor, Error, Result, Role, Time};

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct ListInfo {
    pub name: String,
    /// Null for a `NAME.list`, which holds the words of `\L<NAME>`.
    pub format: Option<&'static str>,
    /// Whether its hits only make a post suspect, by its format or because it is on trial.
    pub experimental: bool,
    pub on_trial: bool,
    pub entries: usize,
    /// The id of the change that last wrote it.
    pub version: i64,
    pub replaced_at: Time,
    /// Whether anyone may fetch it, at `/lists/NAME`.
    pub public: bool,
    pub following: Option<Following>,
    /// What there is to say of a source's first copy. Only the answer to following it has this.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Replaced {
    pub entries: usize,
    /// Its id in the log. Null if the list had these bytes already.
    pub change: Option<i64>,
    /// A format that was told by the content, the lines that are kept but cannot be used, and what was lost with the old file.
    pub warnings: Vec<String>,
}

/// Does nothing if the list has these bytes already. Says what went with the old file.
pub(super) fn write_list(
    draft: &mut Draft<'_>,
    file: ListFile,
    entries: Vec<Entry>,
) -> Result<Option<String>> {
    let name = file.name.clone();
    let old = draft.shelf.0.get(&key_of(&name)).cloned();
    if old.as_ref().is_some_and(|old| old.file == file) {
        return Ok(None);
    }
    let old_entries = old.as_ref().map_or(&[][..], |old| &old.entries);
    let lost = count_lost(old_entries, &entries);
    let is_on_trial = old.as_ref().is_some_and(|old| old.row.is_on_trial);
    let by_hand = match draft.replace(file, entries, is_on_trial)? {
        0 => String::new(),
        count => format!(", {count} of them added by hand"),
    };
    let had = old_entries.len();
    let change = draft.change.unwrap_or_default();
    Ok((lost > 0).then(|| {
        format!(
            "{name}: this replaces the stored list, and lacks {lost} of its {had} entries{by_hand}; \
             undoing change {change} brings them back"
        )
    }))
}

pub(super) fn count_lost(old: &[Entry], new: &[Entry]) -> usize {
    let kept = HashSet::<_>::from_iter(new.iter().map(|entry| &entry.text));
    old.iter()
        .filter(|entry| !kept.contains(&entry.text))
        .count()
}

pub(super) struct ReadList {
    pub(super) entries: Vec<Entry>,
    /// One for each line that cannot be used.
    pub(super) warnings: Vec<String>,
}

impl Lists {
    /// A new store starts with the starter rules.
    pub(crate) fn open_lists(&self) -> Result<()> {
        self.shelf.refresh_lists()?;
        if self.shelf.live().revision > 0 {
            return self.unquote_watched_words();
        }
        self.edit_lists(
            Cause::new(&Actor::system(), Some("the starter rules".into())),
            |draft| {
                let is_new = draft.db.lists_revision()? == 0;
                for file in lists::starter_files().into_iter().filter(|_| is_new) {
                    let entries = file.entries(&mut Vec::new()).map_err(Error::internal)?;
                    draft.change = None;
                    draft.replace(file, entries, false)?;
                }
                Ok(())
            },
        )
    }

    pub fn lists(&self, actor: &Actor) -> Result<Vec<ListInfo>> {
        actor.require(Role::Reviewer)?;
        let live = self.shelf.live();
        self.store.read(|db| {
            let lists = live.shelf.0.values().map(|list| {
                let sharing = db.list_sharing(&list.row.key)?;
                Ok(ListInfo {
                    name: list.row.name.clone(),
                    format: list.file.format.map(Format::name),
                    experimental: list.row.is_on_trial
                        || list.file.format.is_some_and(Format::is_experimental),
                    on_trial: list.row.is_on_trial,
                    entries: list.entries.len(),
                    version: list.row.version,
                    replaced_at: Time(list.row.replaced_at),
                    public: sharing.is_public,
                    following: Following::of(sharing, actor),
                    warnings: Vec::new(),
                })
            });
            lists.collect()
        })
    }

    pub fn list(&self, actor: &Actor, name: &str) -> Result<ListInfo> {
        let name = self.shelf.live().shelf.get(name)?.row.name.clone();
        self.lists(actor)?
            .into_iter()
            .find(|list| list.name == name)
            .ok_or_else(|| Error::not_found("such list"))
    }

    pub fn publish_list(&self, actor: &Actor, name: &str, is_public: bool) -> Result<ListInfo> {
        actor.require(Role::Manager)?;
        let key = self.shelf.live().shelf.get(name)?.row.key.clone();
        self.store
            .write(|db| db.update_list_sharing(&key, |row| row.is_public = is_public))?;
        self.list(actor, name)
    }

    /// A list on trial only makes posts suspect.
    pub fn set_list_trial(&self, actor: &Actor, name: &str, is_on_trial: bool) -> Result<ListInfo> {
        actor.require(Role::Manager)?;
        let reason = if is_on_trial {
            "put on trial"
        } else {
            "its trial is over"
        };
        self.edit_lists(Cause::new(actor, Some(reason.into())), |draft| {
            draft.set_trial(name, is_on_trial)
        })?;
        self.list(actor, name)
    }

    /// `format` is needed only for a new list whose name and content do not tell it.
    pub fn replace_list(
        &self,
        actor: &Actor,
        name: &str,
        format: Option<&str>,
        bytes: Vec<u8>,
        reason: Option<&str>,
    ) -> Result<Replaced> {
        actor.require(Role::Manager)?;
        let NamedFile { file, note } = self.file_named(Arrival {
            name,
            format,
            source: None,
            bytes,
        })?;
        let ReadList {
            entries,
            mut warnings,
        } = self.read_list(&file)?;
        warnings.splice(0..0, note);
        let reason = checked_reason(reason)?.unwrap_or_else(|| "uploaded".into());
        self.edit_lists(Cause::new(actor, Some(reason)), |draft| {
            if draft.db.list_sharing(&key_of(&file.name))?.source.is_some() {
                return Err(Error::refused(
                    "followed",
                    "this list follows another; stop that first",
                ));
            }
            let count = entries.len();
            warnings.extend(write_list(draft, file, entries)?);
            Ok(Replaced {
                entries: count,
                change: draft.change,
                warnings,
            })
        })
    }

    /// Gives the id of the change.
    pub fn delete_list(
        &self,
        actor: &Actor,
        name: &str,
        reason: Option<&str>,
    ) -> Result<Option<i64>> {
        actor.require(Role::Manager)?;
        let reason = checked_reason(reason)?
            .ok_or_else(|| Error::refused("no-reason", "say why the list should go"))?;
        self.edit_lists(Cause::new(actor, Some(reason)), |draft| {
            let list = Arc::clone(draft.shelf.get(name)?);
            draft.delete(&list.row.name)?;
            draft.db.update_list_sharing(&list.row.key, |row| {
                (row.source, row.is_public) = (None, false)
            })?;
            Ok(draft.change)
        })
    }

    /// Gives the warnings. A file that is the same as when it was last imported is left out, so that a
    /// restart keeps what was changed in the store since.
    pub fn import_lists(&self, actor: &Actor, sources: &[Source]) -> Result<Vec<String>> {
        actor.require(Role::Admin)?;
        let loaded = lists::load(sources).map_err(Error::invalid)?;
        let mut files = Vec::new();
        let mut keys = HashSet::new();
        for mut file in loaded.files {
            file.name = stored_name(&file.name)?;
            if files.contains(&file) {
                continue;
            }
            if !keys.insert(key_of(&file.name)) {
                let name = &file.name;
                return Err(Error::invalid(format_args!(
                    "two lists are named {name}, and a store has one of each name; rename one, and give it as FORMAT=PATH"
                )));
            }
            files.push(file);
        }
        let mut warnings = Vec::from_iter(loaded.warnings.iter().map(ToString::to_string));
        warnings.extend(self.problems_of(loaded.lists));
        self.edit_lists(Cause::new(actor, Some("imported".into())), |draft| {
            for file in files {
                let key = key_of(&file.name);
                let hash = Some(hash_of([&file.bytes]));
                if draft.db.list_sharing(&key)?.imported_hash != hash {
                    draft
                        .db
                        .update_list_sharing(&key, |row| row.imported_hash = hash)?;
                    let entries = file.entries(&mut Vec::new()).map_err(Error::invalid)?;
                    draft.change = None;
                    warnings.extend(write_list(draft, file, entries)?);
                }
            }
            Ok(warnings)
        })
    }

    /// Makes these lists the only ones.
    pub(crate) fn copy_from(&self, other: &Shelf) -> Result<()> {
        self.edit_lists(
            Cause::new(&Actor::system(), Some("copied".into())),
            |draft| {
                for own in draft.shelf.clone().0.values() {
                    draft.delete(&own.row.name)?;
                }
                for list in other.0.values() {
                    draft.replace(
                        list.file.clone(),
                        list.entries.clone(),
                        list.row.is_on_trial,
                    )?;
                }
                Ok(())
            },
        )
    }

    pub(super) fn read_list(&self, file: &ListFile) -> Result<ReadList> {
        let mut problems = Vec::new();
        let entries = file
            .entries_on_arrival(&mut problems)
            .map_err(|problem| Error::refused("bad-list", problem))?;
        let mut warnings = Vec::from_iter(problems.iter().map(ToString::to_string));
        let list = self.list_of(file, entries.clone());
        warnings.extend(self.problems_of(Vec::from_iter(list)));
        Ok(ReadList { entries, warnings })
    }

    /// `None` for the words of `\L<NAME>`.
    pub(super) fn list_of(&self, file: &ListFile, entries: Vec<Entry>) -> Option<List> {
        let mut list = List::new(&file.name, &file.name, file.format?, entries);
        list.set_named_lists(self.shelf.live().shelf.named_lists());
        Some(list)
    }

    /// The live entries that match nearly anything, as warnings.
    pub fn harmful_entries(&self) -> Vec<String> {
        lint::harmful(&self.shelf.scanner())
            .iter()
            .map(|harm| harm.to_problem().to_string())
            .collect()
    }

    fn problems_of(&self, lists: Vec<List>) -> Vec<String> {
        let (scanner, mut problems) = Scanner::new(lists, (*self.scan).clone());
        problems.extend(lint::harmful(&scanner).iter().map(Diagnostic::to_problem));
        problems.extend(scanner.lists().flat_map(lint::rule_warnings));
        problems.iter().map(ToString::to_string).collect()
    }
}
