//! The few steps that every change to a list is made of. Each is logged with its way back.

use std::collections::HashSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smokejumper_scan::Scanner;
use smokejumper_scan::lists::{Cut, Entry, ListFile, Signature, Unwritable};
use smokejumper_store::Db;
use smokejumper_store::lists::{ChangeRow, NoteRow};

use super::{Action, Lists, Summary, from_json, to_json};
use crate::hash::{self, Hash};
use crate::shelf::{Latest, Shelf, Stored, key_of};
use crate::{Actor, Error, Result, Time};

/// What a file has no room to say about an entry that was added by hand.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Note {
    pub(super) added_by: Option<String>,
    pub(super) added_at: Option<Time>,
    pub(super) reason: Option<String>,
    pub(super) ends_at: Option<Time>,
    pub(super) stays_because: Option<String>,
    pub(super) campaign: Option<i64>,
    /// The true positives of its backtest, which its own record lacks.
    pub(super) earlier_tp: i64,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum WayBack {
    Remove,
    Restore {
        cuts: Vec<Cut>,
        note: Option<Note>,
    },
    SetNote(Note),
    Delete,
    /// The bytes are beside the change.
    Replace {
        name: String,
        format: Option<String>,
        notes: Vec<(String, Note)>,
        #[serde(default)]
        is_on_trial: bool,
    },
}

/// Who makes a change, and why.
#[derive(Default)]
pub(super) struct Cause {
    pub(super) by: String,
    pub(super) proposed_by: Option<String>,
    pub(super) reason: Option<String>,
    pub(super) is_forced: bool,
    pub(super) backtest: Option<Summary>,
    pub(super) undoes: Option<i64>,
}

struct TakenDown {
    change: i64,
    /// How many entries that were added by hand went with the file.
    dropped: usize,
}

impl Cause {
    pub(super) fn new(actor: &Actor, reason: Option<String>) -> Self {
        Self {
            by: actor.name.clone(),
            reason,
            ..Self::default()
        }
    }
}

pub(super) struct Draft<'a> {
    pub(super) db: &'a mut Db,
    pub(super) shelf: Shelf,
    pub(super) cause: Cause,
    pub(super) now: Time,
    /// The first change that was logged for this cause. Later ones are parts of it.
    pub(super) change: Option<i64>,
    /// `None` once it takes more than a patch.
    scanner: Option<Scanner>,
}

pub(super) fn entry_hash(entry: &str) -> Hash {
    hash::of(&[entry])
}

pub(super) fn note_of(db: &mut Db, key: &str, entry: &str) -> Result<Option<Note>> {
    db.entry_note(key, entry_hash(entry))?
        .map(|row| from_json(&row.note))
        .transpose()
}

pub(super) fn unwritable(cause: Unwritable) -> Error {
    Error::refused("unwritable", cause)
}

impl Lists {
    /// Keeps all of `work` or none. Once this returns, every scan sees it.
    pub(super) fn edit_lists<T>(
        &self,
        cause: Cause,
        work: impl FnOnce(&mut Draft<'_>) -> Result<T>,
    ) -> Result<T> {
        let _editing = self.shelf.editing.lock();
        let (result, latest) = self.store.write(|db| {
            let Latest { shelf, scanner, .. } = self.shelf.live().latest(db)?;
            let mut draft = Draft {
                db,
                shelf,
                cause,
                now: self.clock.now(),
                change: None,
                scanner,
            };
            let result = work(&mut draft)?;
            let Draft {
                db, shelf, scanner, ..
            } = draft;
            db.signal();
            Result::<_>::Ok((
                result,
                Latest {
                    revision: db.lists_revision()?,
                    shelf,
                    scanner,
                },
            ))
        })?;
        self.shelf.go_live(latest);
        Ok(result)
    }
}

impl Draft<'_> {
    /// Puts `cuts` back if there are any, and otherwise writes a new line.
    pub(super) fn add(
        &mut self,
        list: &Stored,
        text: &str,
        cuts: &[Cut],
        note: Option<Note>,
    ) -> Result<()> {
        let author = self
            .cause
            .proposed_by
            .as_ref()
            .unwrap_or(&self.cause.by)
            .clone();
        let (file, entries) = match cuts {
            [] => list.file.with_entry(
                &list.entries,
                text,
                &Signature {
                    author,
                    time: self.now.0,
                },
            ),
            cuts => list.file.with_cuts(&list.entries, text, cuts),
        }
        .map_err(unwritable)?;
        let mut added = entries.iter().filter(|entry| entry.text == text);
        self.patch(|scanner| {
            added.all(|entry| scanner.add_entry(&file.name, entry.clone()).is_ok())
        });
        let change = self.log(Action::Add, &file.name, Some(text), WayBack::Remove, None)?;
        note.map_or(Ok(()), |note| self.put_note(&list.row.key, text, &note))?;
        let edited = Stored::new(file, entries, change, Time(list.row.replaced_at));
        self.put(edited.on_trial(list.row.is_on_trial))
    }

    pub(super) fn remove(&mut self, action: Action, list: &Stored, text: &str) -> Result<()> {
        let (file, entries, cuts) = list
            .file
            .without_entry(&list.entries, text)
            .map_err(unwritable)?;
        // A DNS list may spell one entry in two ways, and then the scanner drops both.
        self.patch(|scanner| scanner.remove_entry(&file.name, text) == Ok(cuts.len()));
        let note = note_of(self.db, &list.row.key, text)?;
        self.db.delete_entry_note(&list.row.key, entry_hash(text))?;
        let change = self.log(
            action,
            &file.name,
            Some(text),
            WayBack::Restore { cuts, note },
            None,
        )?;
        let edited = Stored::new(file, entries, change, Time(list.row.replaced_at));
        self.put(edited.on_trial(list.row.is_on_trial))
    }

    pub(super) fn annotate(
        &mut self,
        list: &Stored,
        text: &str,
        edit: impl FnOnce(&mut Note),
    ) -> Result<()> {
        let mut note = note_of(self.db, &list.row.key, text)?.unwrap_or_default();
        self.log(
            Action::Annotate,
            &list.row.name,
            Some(text),
            WayBack::SetNote(note.clone()),
            None,
        )?;
        edit(&mut note);
        self.put_note(&list.row.key, text, &note)
    }

    /// Gives how many entries that were added by hand are gone with the old file.
    pub(super) fn replace(
        &mut self,
        file: ListFile,
        entries: Vec<Entry>,
        is_on_trial: bool,
    ) -> Result<usize> {
        let TakenDown { change, dropped } =
            self.take_down(Action::Replace, &file.name, &entries)?;
        self.put(Stored::new(file, entries, change, self.now).on_trial(is_on_trial))?;
        Ok(dropped)
    }

    /// It is logged as a replacement by the same file, so that it can be undone and other processes take it up.
    pub(super) fn set_trial(&mut self, name: &str, is_on_trial: bool) -> Result<()> {
        let list = Arc::clone(self.shelf.get(name)?);
        if list.row.is_on_trial != is_on_trial {
            self.replace(list.file.clone(), list.entries.clone(), is_on_trial)?;
        }
        Ok(())
    }

    pub(super) fn delete(&mut self, name: &str) -> Result<()> {
        self.take_down(Action::Delete, name, &[])?;
        Ok(self.db.delete_list(&key_of(name))?)
    }

    fn take_down(&mut self, action: Action, name: &str, kept: &[Entry]) -> Result<TakenDown> {
        self.scanner = None;
        let Some(old) = self.shelf.0.remove(&key_of(name)) else {
            let change = self.log(action, name, None, WayBack::Delete, None)?;
            return Ok(TakenDown { change, dropped: 0 });
        };
        let kept = HashSet::<_>::from_iter(kept.iter().map(|entry| &entry.text));
        let mut notes = Vec::new();
        for row in self
            .db
            .entry_notes_of_list(&old.row.key)?
            .into_iter()
            .filter(|row| !kept.contains(&row.entry))
        {
            self.db
                .delete_entry_note(&row.key, entry_hash(&row.entry))?;
            notes.push((row.entry, from_json(&row.note)?));
        }
        let dropped = notes.len();
        let way_back = WayBack::Replace {
            name: old.row.name.clone(),
            format: old.row.format.clone(),
            notes,
            is_on_trial: old.row.is_on_trial,
        };
        let change = self.log(action, name, None, way_back, Some(&old.file.bytes))?;
        Ok(TakenDown { change, dropped })
    }

    pub(super) fn put_note(&mut self, key: &str, entry: &str, note: &Note) -> Result<()> {
        let ends_at = note.ends_at.map(|time| time.0);
        let campaign = note.campaign;
        let row = NoteRow {
            key: key.into(),
            entry: entry.into(),
            ends_at,
            campaign,
            note: to_json(note)?,
        };
        Ok(self.db.put_entry_note(entry_hash(entry), &row)?)
    }

    fn patch(&mut self, edit: impl FnOnce(&mut Scanner) -> bool) {
        if !self.scanner.as_mut().is_some_and(edit) {
            self.scanner = None;
        }
    }

    fn put(&mut self, stored: Stored) -> Result<()> {
        self.db.put_list(&stored.row, &stored.file.bytes)?;
        self.shelf
            .0
            .insert(stored.row.key.clone(), Arc::new(stored));
        Ok(())
    }

    fn log(
        &mut self,
        action: Action,
        list: &str,
        entry: Option<&str>,
        way_back: WayBack,
        content: Option<&[u8]>,
    ) -> Result<i64> {
        let row = ChangeRow {
            action: action.name().into(),
            key: key_of(list),
            list: list.into(),
            entry: entry.map(String::from),
            entry_hash: entry.map(entry_hash),
            made_by: self.cause.by.clone(),
            proposed_by: self.cause.proposed_by.clone(),
            made_at: self.now.0,
            reason: self.cause.reason.clone(),
            is_forced: self.cause.is_forced,
            backtest: self
                .cause
                .backtest
                .take()
                .as_ref()
                .map(to_json)
                .transpose()?,
            part_of: self.change,
            undoes: self.cause.undoes,
            way_back: Some(to_json(&way_back)?),
            ..ChangeRow::default()
        };
        let id = self.db.add_list_change(&row, content)?;
        self.change.get_or_insert(id);
        Ok(id)
    }
}
