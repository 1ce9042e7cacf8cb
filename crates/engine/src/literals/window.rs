//! The few bytes of a literal under which it is filed, and how they are chosen.
//!
//! Any window of a literal would find it. A rare one sends fewer positions to the later stages, so
//! `onlinexanax` is better filed under `inexanax` than under `onlinexa`.

use super::{LONG_WIDTHS, SHORT_WIDTHS};
use crate::rarity;

/// Odd, with its bits well mixed: 2^64 divided by the golden ratio.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Up to eight bytes, the first one lowest. The unused bytes are 0xff, which UTF-8 never has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Window(pub(super) u64);

/// Where a window is in a Bloom filter. Both bits are in one word, so a test is one load.
pub(super) struct BloomBits {
    pub(super) word: usize,
    pub(super) bits: u64,
}

/// The window under which a literal is filed.
pub(super) struct Choice {
    /// Where it is in the literal.
    pub(super) offset: usize,
    pub(super) window: Window,
}

/// The eight bytes at `at`.
#[inline(always)]
pub(super) fn load(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(
        bytes[at..at + 8]
            .try_into()
            .expect("the slice has eight bytes"),
    )
}

impl Window {
    /// The lowest `width` bytes of `bytes`.
    #[inline(always)]
    pub(super) fn new(bytes: u64, width: u8) -> Self {
        Self(bytes | !(u64::MAX >> (64 - 8 * width)))
    }

    pub(super) fn of(bytes: &[u8]) -> Self {
        Self(
            bytes
                .iter()
                .rev()
                .fold(u64::MAX, |window, &byte| window << 8 | u64::from(byte)),
        )
    }

    pub(super) fn width(self) -> u8 {
        8 - (self.0.leading_ones() / 8) as u8
    }

    /// A number below `slots`. It scales 32 bits of the hash to that range, which needs no division.
    #[inline(always)]
    pub(super) fn slot(self, slots: usize) -> usize {
        (((self.0.wrapping_mul(MULTIPLIER) >> 32) * slots as u64) >> 32) as usize
    }

    /// A word of a Bloom filter, and two bits in it.
    #[inline(always)]
    pub(super) fn bloom_bits(self, words: usize) -> BloomBits {
        let hash = self.0.wrapping_mul(MULTIPLIER);
        BloomBits {
            word: self.slot(words),
            bits: 1 << (hash >> 32 & 63) | 1 << (hash >> 38 & 63),
        }
    }
}

/// Chooses windows that posts rarely have. The literals themselves show what is common: a list is
/// full of `online` and `service` because its language is.
pub(super) struct Chooser {
    /// How many literals have each four bytes, by hash.
    counts: Vec<u16>,
}

impl Chooser {
    pub(super) fn new<'a>(literals: impl ExactSizeIterator<Item = &'a [u8]>) -> Self {
        let mut counts = vec![0u16; 16 * literals.len().max(1)];
        for gram in literals.flat_map(|literal| literal.windows(4)) {
            let slot = Window::of(gram).slot(counts.len());
            counts[slot] = counts[slot].saturating_add(1);
        }
        Self { counts }
    }

    /// The widest window that fits, where its bytes are rarest and fewest other literals share them.
    pub(super) fn choose(&self, literal: &[u8]) -> Choice {
        let widths = SHORT_WIDTHS.into_iter().chain(LONG_WIDTHS).map(usize::from);
        let width = widths
            .filter(|&width| width <= literal.len())
            .max()
            .unwrap_or(1);
        let crowding = |gram| {
            let count = self.counts[Window::of(gram).slot(self.counts.len())];
            (u32::from(count).pow(2) + 1).ilog2()
        };
        let crowding: Vec<_> = literal.windows(4).map(crowding).collect();
        let surprises: Vec<_> = literal
            .windows(2)
            .map(|pair| rarity::of_byte(pair[0], pair[1]))
            .collect();
        let merit = |&offset: &usize| {
            // The sieve sees six bytes at most.
            let after_first = &surprises[offset..offset + width.min(6) - 1];
            let rarity = rarity::of_byte(0, literal[offset]) + after_first.iter().sum::<u32>();
            // The first three grams are what the sieve sees; the last keeps the whole window uncommon.
            let grams = crowding
                .get(offset..offset + width.saturating_sub(3))
                .unwrap_or_default();
            let crowded: u32 = grams.iter().take(3).chain(grams.last()).sum();
            i64::from(rarity) - 3 * i64::from(crowded)
        };
        let offset = (0..=literal.len() - width).max_by_key(merit).unwrap_or(0);
        let window = Window::of(&literal[offset..offset + width]);
        Choice { offset, window }
    }
}
