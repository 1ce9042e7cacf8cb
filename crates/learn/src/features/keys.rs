//! Collects the keys of a post, each once.

use super::{Features, Group, Legend, Mark, Note, Span, Subject, WordPlace};

/// The set of keys that have been seen has so many bits for each byte of text, and at least the second number.
/// So about one key in a hundred is taken for an earlier one, and left out.
const SEEN_BITS_PER_BYTE: usize = 32;
const FEWEST_SEEN_BITS: usize = 1 << 16;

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

pub(super) struct Keys {
    features: Features,
    legend: Legend,
    /// A power of two of bits.
    seen: Vec<u64>,
}

impl Keys {
    pub(super) fn for_text(bytes: usize) -> Self {
        let bits = (bytes * SEEN_BITS_PER_BYTE)
            .max(FEWEST_SEEN_BITS)
            .next_power_of_two();
        let words = bytes / 4;
        let mut features = Features::default();
        features.keys[Group::Words].reserve(2 * words);
        features.marks.reserve(words);
        let mut legend = Legend::default();
        legend.words.reserve(words);
        Self {
            features,
            legend,
            seen: vec![0; bits / 64],
        }
    }

    #[inline]
    pub(super) fn add(&mut self, group: Group, hash: Hash) {
        let key = hash.key();
        let keys = &mut self.features.keys[group];
        // Whether a word is new is a coin's toss, which a branch would pay for.
        keys.push(key);
        keys.truncate(keys.len() - usize::from(was_seen(&mut self.seen, key)));
    }

    /// Adds the runs of four bytes of `letters`. `ends` has an offset into it for each of the latest words.
    pub(super) fn add_letters(&mut self, letters: &[u8], ends: &[u32]) {
        let keys = &mut self.features.keys[Group::Letters];
        let mut count = keys.len();
        keys.resize(count + letters.len(), 0);
        // For each byte, how many keys there are with the runs that begin before it.
        let mut counts = vec![0; letters.len() + 1];
        for (run, before) in letters.array_windows().zip(&mut counts) {
            *before = count as u32;
            let key = Hash::EMPTY.with(u32::from_le_bytes(*run).into()).key();
            keys[count] = key;
            count += usize::from(!was_seen(&mut self.seen, key));
        }
        counts[letters.len().saturating_sub(3)..].fill(count as u32);
        keys.truncate(count);

        let first = self.features.marks.len() - ends.len();
        for (mark, &end) in self.features.marks[first..].iter_mut().zip(ends) {
            // A run belongs to the word that has its second byte.
            mark[Group::Letters as usize] = counts[end as usize - 1];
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
        if Group::ALL.iter().any(|&group| !keys[group].is_empty()) {
            self.legend.notes.push(Note { keys, subject });
        }
    }

    pub(super) fn finish(self) -> (Features, Legend) {
        (self.features, self.legend)
    }
}

/// It has been seen from now on.
#[inline]
fn was_seen(seen: &mut [u64], key: u32) -> bool {
    let word = &mut seen[(key as usize / 64) & (seen.len() - 1)];
    let bit = 1 << (key % 64);
    let was_seen = *word & bit != 0;
    *word |= bit;
    was_seen
}
