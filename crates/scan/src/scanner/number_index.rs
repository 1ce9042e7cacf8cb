//! The entries of all number lists, by their digits.
//!
//! A phone number can be spaced in endless ways, so it is not a pattern. The digits of each stretch
//! of a text are looked up instead.

use std::sync::Arc;

use foldhash::HashMap;

use super::catalog::Key;
use crate::numbers::{Digits, NumberEntry};

#[derive(Clone, Debug, Default)]
pub(super) struct NumberIndex {
    /// Keeps the keys of removed entries, which `find` passes over.
    by_digits: HashMap<Digits, Vec<Key>>,
    /// Each live entry as it is written.
    verbatim: HashMap<Key, Arc<str>>,
    /// The least of [`NumberEntry::distinctive_digits`].
    pub(super) distinctive_digits: Option<usize>,
}

impl NumberIndex {
    pub(super) fn len(&self) -> usize {
        self.verbatim.len()
    }

    pub(super) fn insert(&mut self, key: Key, entry: &str) {
        let entry = NumberEntry::new(entry);
        let fewest = entry.distinctive_digits();
        let known = self.distinctive_digits.unwrap_or(fewest);
        self.distinctive_digits = Some(known.min(fewest));
        for &form in entry.forms.iter() {
            self.by_digits.entry(form).or_default().push(key);
        }
        self.verbatim.insert(key, entry.verbatim.into());
    }

    pub(super) fn remove(&mut self, key: Key) -> bool {
        self.verbatim.remove(&key).is_some()
    }

    /// The entries that a stretch with these digits, written as `raw`, is a hit of. As in
    /// SmokeDetector, an entry that spells it exactly so hides the others of its list.
    pub(super) fn find<'a>(&'a self, digits: Digits, raw: &'a str) -> impl Iterator<Item = Key> {
        let keys = self.by_digits.get(&digits).map_or(&[][..], Vec::as_slice);
        let is_exact = move |key: &Key| self.verbatim.get(key).is_some_and(|entry| **entry == *raw);
        let is_hidden = move |key: &Key| {
            keys.iter()
                .any(|other| other.list() == key.list() && is_exact(other))
        };
        keys.iter().copied().filter(move |key| {
            is_exact(key) || (self.verbatim.contains_key(key) && !is_hidden(key))
        })
    }
}
