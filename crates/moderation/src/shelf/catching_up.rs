//! Brings the lists in memory up to those in the store, which other processes change too.

use std::collections::BTreeSet;
use std::sync::Arc;

use smokejumper_scan::Scanner;
use smokejumper_store::Db;
use smokejumper_store::lists::ChangeRow;

use super::{Live, LiveLists, Shelf};
use crate::Result;

/// The one action in the log that leaves a list's file as it is.
const ANNOTATION: &str = "annotate";
/// Beyond so many changes, compiling anew is about as quick.
const MOST_PATCHES: usize = 64;

/// The lists as the store has them.
pub(crate) struct Latest {
    pub(crate) revision: i64,
    pub(crate) shelf: Shelf,
    /// `None` if it takes more than a patch.
    pub(crate) scanner: Option<Scanner>,
}

impl Live {
    pub(crate) fn latest(&self, db: &mut Db) -> Result<Latest> {
        let revision = db.lists_revision()?;
        let shelf = self.shelf.reloaded(db)?;
        if revision == self.revision {
            return Ok(Latest {
                revision,
                shelf,
                scanner: Some(Scanner::clone(&self.scanner)),
            });
        }
        let changes = db.list_changes(None, None, i64::MAX, MOST_PATCHES as i64 + 1)?;
        let missed = changes.iter().position(|change| change.id == self.revision);
        let scanner = missed.and_then(|missed| self.patched(&changes[..missed], &shelf));
        Ok(Latest {
            revision,
            shelf,
            scanner,
        })
    }

    fn patched(&self, changes: &[ChangeRow], shelf: &Shelf) -> Option<Scanner> {
        let entries = changes.iter().filter(|change| change.action != ANNOTATION);
        // A change to a whole file names no entry.
        let entries: Option<BTreeSet<_>> = entries
            .map(|change| Some((&change.key, change.entry.as_ref()?)))
            .collect();
        let mut scanner = Scanner::clone(&self.scanner);
        for (key, text) in entries? {
            let old = self.shelf.0.get(key)?;
            let new = shelf.0.get(key)?;
            let lines = old
                .entries
                .iter()
                .filter(|entry| entry.text == *text)
                .count();
            // A DNS list may spell one entry in two ways, and then the scanner drops both.
            if scanner.remove_entry(&old.row.name, text) != Ok(lines) {
                return None;
            }
            for entry in new.entries.iter().filter(|entry| entry.text == *text) {
                scanner.add_entry(&new.row.name, entry.clone()).ok()?;
            }
        }
        Some(scanner)
    }
}

impl LiveLists {
    pub(crate) fn refresh_lists(&self) -> Result<()> {
        if self.store.read(|db| db.lists_revision())? == self.live().revision {
            return Ok(());
        }
        let _editing = self.editing.lock();
        self.go_live(self.store.read(|db| self.live().latest(db))?);
        Ok(())
    }

    /// The caller holds `editing`.
    pub(crate) fn go_live(
        &self,
        Latest {
            revision,
            shelf,
            scanner,
        }: Latest,
    ) {
        if revision != self.live().revision {
            let is_patched = scanner.is_some();
            let scanner = Arc::new(scanner.unwrap_or_else(|| shelf.compile(&self.scan)));
            self.live.store(Arc::new(Live {
                revision,
                shelf,
                scanner,
                is_patched,
            }));
        }
    }

    /// Compiles a patched scanner anew, while changes go on. If one comes meanwhile, the result is dropped.
    /// Call it every second or so.
    pub fn merge_patches(&self) {
        let before = self.live();
        if before.is_patched {
            let revision = before.revision;
            let shelf = before.shelf.clone();
            let scanner = Arc::new(shelf.compile(&self.scan));
            let merged = Arc::new(Live {
                revision,
                shelf,
                scanner,
                is_patched: false,
            });
            self.live.compare_and_swap(&before, merged);
        }
    }
}
