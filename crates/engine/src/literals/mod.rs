//! Finds every occurrence of very many literals in one pass.
//!
//! An automaton would take a step, and often a cache miss, for each byte, each step waiting for the
//! one before. Here every position is judged by itself, so the processor works on many at once.
//! Each literal is filed under a *window*, its rarest eight bytes, and three stages thin out the
//! positions:
//!
//! 1. a [`sieve`] on the first six bytes of each window (three, for the shortest literals);
//! 2. a Bloom filter on whole windows;
//! 3. a hash table of windows, and a comparison with the literal.
//!
//! The first two have no branch that depends on the text.
//!
//! Invariant: the first two stages only pass over positions where no window is, and the third
//! compares all of the literal, so exactly the true occurrences are found.

mod sieve;
mod window;

use std::hint::black_box;
use std::ops::Range;

use crate::simd::{OVERRUN, SiftTable, Simd};
use crate::view::Shown;
use sieve::{ShortSieve, sieve};
use window::{BloomBits, Choice, Window, load};

/// Positions that go through the stages together.
const BATCH: usize = 1024;
/// The widths that a window may have. A literal takes the widest that fits in it. Short windows have
/// a sieve of their own.
const SHORT_WIDTHS: [u8; 3] = [1, 2, 3];
const LONG_WIDTHS: [u8; 4] = [4, 5, 6, 8];
/// Bits of the Bloom filter for each literal.
const BLOOM_BITS: usize = 24;
/// A position that passed the Bloom filter is packed as `position * WIDTH_SPAN + width`.
const WIDTH_SPAN: u32 = 16;

/// A literal's number and where in the view it begins. Sorts by the first, then the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Occurrence(u64);

impl Occurrence {
    pub(crate) fn literal(self) -> u32 {
        (self.0 >> 32) as u32
    }

    pub(crate) fn at(self) -> u32 {
        self.0 as u32
    }
}

/// The buffers between stages.
#[derive(Debug)]
pub(crate) struct Stages {
    sifted: [u32; BATCH + OVERRUN],
    /// The positions that passed the Bloom filter, each packed with a width.
    windows: [u32; BATCH * (SHORT_WIDTHS.len() + LONG_WIDTHS.len())],
    /// One for each of those.
    shelves: Vec<Shelf>,
}

/// A window of the text, and where the literals that may have it are.
#[derive(Debug)]
struct Shelf {
    window: Window,
    /// Its bucket's part of `Literals::filed`.
    filed: Range<u32>,
}

impl Default for Stages {
    fn default() -> Self {
        Self {
            sifted: [0; _],
            windows: [0; _],
            shelves: Vec::new(),
        }
    }
}

/// A fixed set of literals, arranged for the three stages.
#[derive(Debug)]
pub(crate) struct Literals {
    /// The sieves. Each is missing if no literal has one of its widths.
    short: Option<ShortSieve>,
    long: Option<SiftTable<4>>,
    /// One for each width, so that only the widest, which has most literals, outgrows the cache.
    blooms: [Box<[u64]>; 9],
    /// Where in `filed` each bucket begins.
    buckets: Box<[u32]>,
    /// In order of bucket.
    filed: Box<[Filed]>,
    /// All the literals, end to end.
    bytes: Box<[u8]>,
}

/// A literal in the hash table.
#[derive(Debug)]
struct Filed {
    window: Window,
    /// The start of the literal, which settles most comparisons without a look at the rest.
    head: Window,
    number: u32,
    /// Where the literal is in `Literals::bytes`.
    start: u32,
    len: u16,
    /// Where the window is in the literal.
    offset: u16,
}

impl Literals {
    /// Takes distinct literals of 1 to 65,535 bytes, each with its number.
    pub(crate) fn new(literals: &[(u32, &[u8])]) -> Self {
        let chooser = window::Chooser::new(literals.iter().map(|&(_, literal)| literal));
        let mut bytes = Vec::new();
        let mut filed = Vec::with_capacity(literals.len());
        for &(number, literal) in literals {
            let Choice { offset, window } = chooser.choose(literal);
            let start = bytes.len() as u32;
            let len = literal.len() as u16;
            filed.push(Filed {
                window,
                head: Window::of(&literal[..literal.len().min(8)]),
                number,
                start,
                len,
                offset: offset as u16,
            });
            bytes.extend_from_slice(literal);
        }

        let mut blooms: [Box<[u64]>; 9] = std::array::from_fn(|width| {
            let count = filed
                .iter()
                .filter(|filed| usize::from(filed.window.width()) == width)
                .count();
            vec![0; count * BLOOM_BITS / 64 + 32].into()
        });
        let mut buckets = vec![0; literals.len().next_power_of_two() + 1];
        let bucket_count = buckets.len() - 1;
        for Filed { window, .. } in &filed {
            let bloom = &mut blooms[usize::from(window.width())];
            let BloomBits { word, bits } = window.bloom_bits(bloom.len());
            bloom[word] |= bits;
            buckets[window.slot(bucket_count) + 1] += 1;
        }
        // Running totals turn the size of each bucket into where the next begins.
        for bucket in 0..bucket_count {
            buckets[bucket + 1] += buckets[bucket];
        }
        filed.sort_unstable_by_key(|filed| filed.window.slot(bucket_count));

        let (short, long): (Vec<_>, Vec<_>) = filed
            .iter()
            .map(|filed| filed.window)
            .partition(|window| SHORT_WIDTHS.contains(&window.width()));
        Self {
            short: ShortSieve::new(&short),
            long: sieve(&long),
            blooms,
            buckets: buckets.into(),
            filed: filed.into(),
            bytes: bytes.into(),
        }
    }

    /// Adds every occurrence in `view` to `found`, in no order.
    pub(crate) fn find(
        &self,
        view: &Shown,
        stages: &mut Stages,
        simd: Simd,
        found: &mut Vec<Occurrence>,
    ) {
        for start in (0..view.len()).step_by(BATCH) {
            let batch = &view.padded()[start..];
            let len = BATCH.min(view.len() - start);
            let Stages {
                sifted,
                windows,
                shelves,
            } = stages;
            let mut count = 0;
            if let Some(sieve) = &self.short {
                let passed = sieve.sift(simd, batch, len, sifted);
                for width in SHORT_WIDTHS {
                    count += self.filter(batch, &sifted[..passed], width, &mut windows[count..]);
                }
            }
            if let Some(sieve) = &self.long {
                let passed = simd.sift(sieve, batch, len, sifted);
                for width in LONG_WIDTHS {
                    count += self.filter(batch, &sifted[..passed], width, &mut windows[count..]);
                }
            }
            self.confirm(view, start, &windows[..count], shelves, found);
        }
    }

    /// The second stage: writes to `passed` the positions whose window the Bloom filter admits, and
    /// counts them.
    ///
    /// Takes one width at a time, since a short loop lets the processor wait for more cache misses at once.
    #[inline(always)]
    fn filter(&self, batch: &[u8], sifted: &[u32], width: u8, passed: &mut [u32]) -> usize {
        let bloom = &*self.blooms[usize::from(width)];
        let mut count = 0;
        for chunk in sifted.chunks(64) {
            // Nothing is stored here, since a store whose place waits for a look-up holds up later ones.
            let mut admitted = chunk.iter().rev().fold(0, |admitted, &at| {
                let window = Window::new(load(batch, at as usize), width);
                let BloomBits { word, bits } = window.bloom_bits(bloom.len());
                admitted << 1 | u64::from(bloom[word] & bits == bits)
            });
            while admitted != 0 {
                let at = chunk[admitted.trailing_zeros() as usize];
                passed[count] = at * WIDTH_SPAN + u32::from(width);
                // Clears the lowest set bit.
                admitted &= admitted - 1;
                count += 1;
            }
        }
        count
    }

    /// Whether the padded `text` begins with the literal.
    #[inline]
    fn is_at(&self, filed: &Filed, text: &[u8]) -> bool {
        let literal = || &self.bytes[filed.start as usize..][..filed.len.into()];
        Window::new(load(text, 0), filed.head.width()) == filed.head
            && (filed.len <= 8 || text.starts_with(literal()))
    }

    /// The third stage: compares the text with each literal that is filed under one of `windows`.
    fn confirm(
        &self,
        view: &Shown,
        batch_start: usize,
        windows: &[u32],
        shelves: &mut Vec<Shelf>,
        found: &mut Vec<Occurrence>,
    ) {
        let position = |packed: u32| batch_start + packed as usize / WIDTH_SPAN as usize;
        shelves.clear();
        shelves.extend(windows.iter().map(|&packed| {
            let width = packed as u8 % WIDTH_SPAN as u8;
            let window = Window::new(load(view.padded(), position(packed)), width);
            let bucket = window.slot(self.buckets.len() - 1);
            Shelf {
                window,
                filed: self.buckets[bucket]..self.buckets[bucket + 1],
            }
        }));
        // Fetches them all into the cache, before a mispredicted branch can make each wait for the last.
        let firsts = shelves
            .iter()
            .filter_map(|shelf| self.filed.get(shelf.filed.start as usize));
        black_box(firsts.fold(0, |any, filed| any | filed.window.0));

        let positions = windows.iter().copied().map(position);
        for (at, shelf) in positions.zip(&*shelves) {
            let window = shelf.window;
            for filed in &self.filed[shelf.filed.start as usize..shelf.filed.end as usize] {
                // A view is followed by padding, so a literal must also be seen to end within it.
                if filed.window == window
                    && let Some(start) = at.checked_sub(filed.offset.into())
                    && start + usize::from(filed.len) <= view.len()
                    && self.is_at(filed, &view.padded()[start..])
                {
                    found.push(Occurrence(u64::from(filed.number) << 32 | start as u64));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::btree_set;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::tests::seeded(200))]

        #[test]
        fn finds_what_comparing_everywhere_finds(
            words in btree_set("[ab\0É]{1,5}|[ab]{5,12}|[a-h]{2,3}", 0..120),
            text in "[a-h\0É]{0,70}|[ab]{1000,2100}",
        ) {
            let numbered: Vec<_> = (0..).zip(words.iter().map(|word| word.as_bytes())).collect();
            let mut want = Vec::new();
            for &(number, word) in &numbered {
                let starts = (0..text.len()).filter(|&at| text.as_bytes()[at..].starts_with(word));
                want.extend(starts.map(|at| (number, at as u32)));
            }
            for simd in Simd::available() {
                let mut views = <[Shown; 2]>::default();
                let mut found = Vec::new();
                crate::view::show(&text, &mut views, simd);
                Literals::new(&numbered).find(&views[0], &mut Stages::default(), simd, &mut found);
                found.sort();
                let found: Vec<_> = found.iter().map(|found| (found.literal(), found.at())).collect();
                prop_assert_eq!(&found, &want);
            }
        }
    }
}
