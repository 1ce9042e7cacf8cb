//! Collects the keys of a post, each once.

use std::hint::select_unpredictable;

use super::{Features, Group, Legend, Mark, Note, Span, Subject, WordPlace};

/// The set of keys that have been seen has so many bits for each byte of text, and at least the second number.
/// So one or two keys in a hundred are taken for an earlier one, and left out.
const SEEN_BITS_PER_BYTE: usize = 32;
const FEWEST_SEEN_BITS: usize = 1 << 15;
/// Room for so many spares most posts a second allocation.
const USUAL_NOTES: usize = 10;

/// A hash that is built a byte at a time, and is the same on every machine: FNV-1a, with its high bits mixed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Hash(u64);

impl Hash {
    pub(super) const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    #[inline]
    pub(super) const fn with(self, more: u64) -> Self {
        Self((self.0 ^ more).wrapping_mul(0x100_0000_01b3))
    }

    pub(super) fn then(self, text: &str) -> Self {
        text.bytes().fold(self, |hash, byte| hash.with(byte.into()))
    }

    /// Not the same as `next` followed by this.
    #[inline]
    pub(super) fn followed_by(self, next: Self) -> Self {
        Self(self.0.rotate_left(21)).with(next.0)
    }

    #[inline]
    pub(crate) fn key(self) -> u32 {
        let folded = self.0 ^ self.0 >> 29;
        (folded.wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as u32
    }
}

/// Of a `value` of some `sort`, so that a name and a host that read the same differ.
pub(crate) fn hash(sort: &str, value: &str) -> Hash {
    Hash::EMPTY.then(sort).with(0).then(value)
}

/// Stands for a run of letters that is no key.
const NO_KEY: u32 = 0;

/// Keys are added as they come, and those that repeat are dropped at the end, in loops without a branch.
pub(super) struct Keys {
    features: Features,
    legend: Legend,
    bytes: usize,
}

impl Keys {
    pub(super) fn for_text(bytes: usize) -> Self {
        let words = bytes / 4;
        let mut features = Features::default();
        features.keys[Group::Words].reserve(3 * words);
        features.keys[Group::Style].reserve(USUAL_NOTES * 2);
        features.marks.reserve(words);
        let legend = Legend {
            words: Vec::with_capacity(words),
            notes: Vec::with_capacity(USUAL_NOTES),
        };
        Self {
            features,
            legend,
            bytes,
        }
    }

    #[inline]
    pub(super) fn add(&mut self, group: Group, hash: Hash) {
        self.features.keys[group].push(hash.key());
    }

    /// Adds the runs of four bytes of `letters`. `ends` has an offset into it for each of the latest words.
    pub(super) fn add_letters(&mut self, letters: &[u8], ends: &[u32]) {
        let keys = &mut self.features.keys[Group::Letters];
        let before = keys.len() as u32;
        keys.extend(letters.array_windows().map(|run| {
            // Pairs of words say what a run across a space would.
            let is_in_word = (run[1] != b' ') & (run[2] != b' ');
            select_unpredictable(is_in_word, mixed(u32::from_le_bytes(*run)), NO_KEY)
        }));
        let first = self.features.marks.len() - ends.len();
        for (mark, &end) in self.features.marks[first..].iter_mut().zip(ends) {
            // A run belongs to the word that has its second byte.
            mark[Group::Letters as usize] = (before + end - 1).min(keys.len() as u32);
        }
    }

    /// All keys of the text since the last word belong to this one.
    #[inline]
    pub(super) fn end_word(&mut self, place: WordPlace) {
        let mark: Mark = Group::PLACED.map(|group| self.features.keys[group].len() as u32);
        self.features.marks.push(mark);
        self.legend.words.push(place);
    }

    /// Whatever `add` adds stands for `subject`.
    pub(super) fn about(&mut self, subject: Subject, add: impl FnOnce(&mut Self)) {
        let before = self.features.whole();
        add(self);
        let keys = Span::from_fn(|group| before[group].end..self.features.keys[group].len());
        self.legend.notes.push(Note { keys, subject });
    }

    pub(super) fn finish(mut self) -> (Features, Legend) {
        let bits = (self.bytes * SEEN_BITS_PER_BYTE).max(FEWEST_SEEN_BITS);
        let mut seen = vec![0; bits.next_power_of_two() / 64];
        is_new(&mut seen, NO_KEY);
        let mut kept_before = Vec::new();
        for group in Group::ALL {
            if self.features.keys[group].is_empty() {
                continue;
            }
            drop_repeats(&mut self.features.keys[group], &mut seen, &mut kept_before);
            if Group::PLACED.contains(&group) {
                for mark in &mut self.features.marks {
                    mark[group as usize] = kept_before[mark[group as usize] as usize];
                }
            }
            for Note { keys, .. } in &mut self.legend.notes {
                keys[group] =
                    kept_before[keys[group].start] as usize..kept_before[keys[group].end] as usize;
            }
        }
        (self.features, self.legend)
    }
}

/// No two runs have the same key, and each bit of a run moves both halves of it.
#[inline]
fn mixed(run: u32) -> u32 {
    let product = run.wrapping_mul(0x9e37_79b1);
    let product = (product ^ product >> 15).wrapping_mul(0x85eb_ca6b);
    product ^ product >> 16
}

/// Fills `kept_before` with how many keys are left before each old place, and before the end.
fn drop_repeats(keys: &mut Vec<u32>, seen: &mut [u64], kept_before: &mut Vec<u32>) {
    let mut kept = 0;
    kept_before.clear();
    kept_before.reserve(keys.len() + 1);
    kept_before.extend(keys.iter().map(|&key| {
        let before = kept;
        kept += u32::from(is_new(seen, key));
        before
    }));
    kept_before.push(kept);
    // A key that is dropped is overwritten by the next.
    let all = &mut keys[..];
    for (old, &new) in (0..all.len()).zip(&*kept_before) {
        all[new as usize] = all[old];
    }
    keys.truncate(kept as usize);
}

/// It has been seen from now on. `seen` has a power of two of bits.
#[inline]
fn is_new(seen: &mut [u64], key: u32) -> bool {
    let word = &mut seen[(key as usize / 64) & (seen.len() - 1)];
    let bit = 1 << (key % 64);
    let is_new = *word & bit == 0;
    *word |= bit;
    is_new
}
