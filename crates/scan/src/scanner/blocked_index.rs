//! The entries of one block list, by what they stand for.
//!
//! A million entries already take 64 MB, so this keeps no second copy of them, only a short hash of
//! each. It may therefore admit too much, and the caller compares a candidate with its entry.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::hash::BuildHasher;

use foldhash::quality::RandomState;
use foldhash::{HashMap, HashMapExt, HashSet};

use crate::lists::blocked::Blocked;

/// An entry is known by its place in its list.
#[derive(Clone, Debug, Default)]
pub(super) struct BlockedIndex {
    hasher: RandomState,
    /// By hash, the first entry that has it.
    first: HashMap<u32, u32>,
    /// By hash, any others.
    later: HashMap<u32, Vec<u32>>,
    removed: HashSet<u32>,
    /// Of all its ranges. An address is looked up once for each.
    prefix_lens: BTreeSet<u8>,
    len: usize,
}

impl BlockedIndex {
    pub(super) fn with_capacity(entries: usize) -> Self {
        Self {
            first: HashMap::with_capacity(entries),
            ..Self::default()
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn prefix_lens(&self) -> impl Iterator<Item = u8> {
        self.prefix_lens.iter().copied()
    }

    pub(super) fn insert(&mut self, place: usize, blocked: &Blocked<'_>) {
        let hash = self.hash(blocked);
        match self.first.entry(hash) {
            Entry::Vacant(vacant) => _ = vacant.insert(place as u32),
            Entry::Occupied(_) => self.later.entry(hash).or_default().push(place as u32),
        }
        if let Blocked::Network(net) = blocked {
            self.prefix_lens.insert(net.prefix_len());
        }
        self.len += 1;
    }

    /// `place` must be one of the [`candidates`](Self::candidates).
    pub(super) fn remove(&mut self, place: usize) {
        self.removed.insert(place as u32);
        self.len -= 1;
    }

    /// The places of the live entries that may stand for `blocked`.
    pub(super) fn candidates(
        &self,
        blocked: &Blocked<'_>,
    ) -> impl Iterator<Item = usize> + use<'_> {
        let hash = self.hash(blocked);
        let first = self.first.get(&hash);
        let later = first.and_then(|_| self.later.get(&hash));
        let all = first.into_iter().chain(later.into_iter().flatten());
        all.filter(|place| !self.removed.contains(place))
            .map(|&place| place as usize)
    }

    fn hash(&self, blocked: &Blocked<'_>) -> u32 {
        self.hasher.hash_one(blocked) as u32
    }
}
