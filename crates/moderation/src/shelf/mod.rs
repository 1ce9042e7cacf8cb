//! The lists as they are now, in memory, and the scanner that is made of them.
//!
//! A change makes a new [`Live`] and swaps it in, so a scan takes no lock and sees all of a change or none.
//! `lists` has the rules for changing them.

mod catching_up;

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, OnceLock};

use arc_swap::ArcSwap;
use parking_lot::Mutex;
use smokejumper_scan::Scanner;
use smokejumper_scan::lists::{Entry, Format, List, ListFile, NamedLists, Signature};
use smokejumper_store::Db;
use smokejumper_store::lists::ListRow;

pub(crate) use catching_up::Latest;

use crate::{Error, Result, Store, Time};

pub struct LiveLists {
    store: Arc<Store>,
    scan: Arc<smokejumper_scan::Settings>,
    live: ArcSwap<Live>,
    /// Held from reading `live` to replacing it.
    pub(crate) editing: Mutex<()>,
}

pub(crate) struct Live {
    /// The id of the latest change that this reflects.
    pub(crate) revision: i64,
    pub(crate) shelf: Shelf,
    pub(crate) scanner: Arc<Scanner>,
    /// A patched scanner finds the right hits, but may give the lines that entries had before.
    pub(crate) is_patched: bool,
}

/// Every list, by key. A clone shares them.
#[derive(Clone, Default)]
pub(crate) struct Shelf(pub(crate) BTreeMap<String, Arc<Stored>>);

pub(crate) struct Stored {
    pub(crate) row: ListRow,
    pub(crate) file: ListFile,
    pub(crate) entries: Vec<Entry>,
    signatures: OnceLock<HashMap<u32, Signature>>,
}

/// The name of a wiki's page has these, and that of a list has hyphens for them.
pub(crate) const NOT_IN_FILE_NAMES: [char; 2] = [':', '?'];

/// The tools disagree about letter case, `-` and `_`.
pub(crate) fn key_of(name: &str) -> String {
    let name = name.trim().to_lowercase();
    name.replace('_', "-").replace(NOT_IN_FILE_NAMES, "-")
}

/// Those that `name` can mean, each with its format.
fn standard_files(name: &str) -> impl Iterator<Item = (Format, &'static str)> {
    let name = name.trim();
    Format::all().flat_map(move |format| format.files_named(name).map(move |file| (format, file)))
}

impl Stored {
    pub(crate) fn new(
        file: ListFile,
        entries: Vec<Entry>,
        version: i64,
        replaced_at: Time,
    ) -> Self {
        let name = file.name.clone();
        let format = file.format.map(|format| format.name().into());
        let row = ListRow {
            key: key_of(&name),
            name,
            format,
            version,
            replaced_at: replaced_at.0,
            is_on_trial: false,
        };
        Self {
            row,
            file,
            entries,
            signatures: OnceLock::new(),
        }
    }

    pub(crate) fn on_trial(mut self, is_on_trial: bool) -> Self {
        self.row.is_on_trial = is_on_trial;
        self
    }

    pub(crate) fn find(&self, text: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.text == text)
    }

    /// Who added the entry and when, if the file itself says.
    pub(crate) fn signature(&self, entry: &Entry) -> Option<&Signature> {
        self.signatures
            .get_or_init(|| self.file.signatures())
            .get(&entry.line)
    }

    pub(crate) fn list(&self) -> Option<List> {
        let name = &self.row.name;
        let mut list = List::new(name, name, self.file.format?, self.entries.clone());
        list.set_on_trial(self.row.is_on_trial);
        Some(list)
    }
}

impl Shelf {
    /// The list that someone means by its name, or by the name of its format.
    pub(crate) fn find(&self, name: &str) -> Option<&Arc<Stored>> {
        let by_format = || standard_files(name).find_map(|(_, file)| self.0.get(&key_of(file)));
        self.0.get(&key_of(name)).or_else(by_format)
    }

    pub(crate) fn get(&self, name: &str) -> Result<&Arc<Stored>> {
        self.find(name)
            .ok_or_else(|| Error::not_found(format_args!("list `{name}`")))
    }

    /// As [`Self::get`], but the list of a known format is there, empty, before its first entry.
    pub(crate) fn get_or_empty(&self, name: &str, now: Time) -> Result<(Arc<Stored>, Format)> {
        let empty = |(format, file): (Format, &str)| {
            Arc::new(Stored::new(
                ListFile::new(file, Some(format), ""),
                Vec::new(),
                0,
                now,
            ))
        };
        let stored = self
            .find(name)
            .cloned()
            .or_else(|| standard_files(name).next().map(empty));
        let stored = stored.ok_or_else(|| {
            let known = Vec::from_iter(Format::all().map(Format::file_names));
            let known = known.concat().join(", ");
            Error::invalid(format_args!(
                "there is no list `{name}`; the usual ones are {known}"
            ))
        })?;
        let whole_only = || {
            Error::invalid(format_args!(
                "`{name}` holds the words of `\\L<…>`; replace it whole"
            ))
        };
        let format = stored.file.format.ok_or_else(whole_only)?;
        Ok((stored, format))
    }

    pub(crate) fn with_format(
        &self,
        wanted: impl Fn(Format) -> bool,
    ) -> impl Iterator<Item = &Arc<Stored>> {
        self.0
            .values()
            .filter(move |stored| stored.file.format.is_some_and(&wanted))
    }

    pub(crate) fn named_lists(&self) -> Arc<NamedLists> {
        let named = self
            .0
            .values()
            .filter(|stored| stored.file.format.is_none())
            .map(|stored| {
                let name = stored
                    .row
                    .name
                    .rsplit_once('.')
                    .map_or(&*stored.row.name, |(stem, _)| stem);
                (
                    name.into(),
                    stored
                        .entries
                        .iter()
                        .map(|entry| entry.text.clone())
                        .collect(),
                )
            });
        Arc::new(named.collect())
    }

    /// Entries that do not compile are left out. They were named when they were imported.
    pub(crate) fn compile(&self, settings: &smokejumper_scan::Settings) -> Scanner {
        let named = self.named_lists();
        let mut lists = Vec::from_iter(self.0.values().filter_map(|stored| stored.list()));
        lists
            .iter_mut()
            .for_each(|list| list.set_named_lists(Arc::clone(&named)));
        Scanner::new(lists, settings.clone()).0
    }

    /// Reads again only the lists that have changed.
    pub(crate) fn reloaded(&self, db: &mut Db) -> Result<Self> {
        let mut lists = BTreeMap::new();
        for row in db.lists()? {
            let stored = match self.0.get(&row.key) {
                Some(known) if known.row == row => Arc::clone(known),
                _ => {
                    let format = row.format.as_deref().and_then(Format::named);
                    let file = ListFile::new(&row.name, format, db.list_content(&row.key)?);
                    let entries = file.entries(&mut Vec::new()).map_err(Error::internal)?;
                    let stored = Stored::new(file, entries, row.version, Time(row.replaced_at));
                    Arc::new(stored.on_trial(row.is_on_trial))
                }
            };
            lists.insert(row.key, stored);
        }
        Ok(Self(lists))
    }
}

impl LiveLists {
    /// Empty until it is refreshed.
    pub(crate) fn new(store: Arc<Store>, scan: Arc<smokejumper_scan::Settings>) -> Self {
        let shelf = Shelf::default();
        let live = Live {
            revision: 0,
            scanner: Arc::new(shelf.compile(&scan)),
            shelf,
            is_patched: false,
        };
        Self {
            store,
            scan,
            live: ArcSwap::from_pointee(live),
            editing: Mutex::default(),
        }
    }

    /// The lists as they are now. Does not block.
    pub fn scanner(&self) -> Arc<Scanner> {
        Arc::clone(&self.live.load().scanner)
    }

    pub(crate) fn live(&self) -> Arc<Live> {
        self.live.load_full()
    }
}
