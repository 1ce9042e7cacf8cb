//! The weights of keys, in eight bytes each.
//!
//! A key may be in one of two neighbouring slots, so a look-up touches one line of the cache and has no branch.
//! Where both are taken, the key that matters less is left out.

use std::hint::{black_box, select_unpredictable};

use serde::{Deserialize, Serialize};

use super::UNKNOWN_SCALE;

/// A squared scale is stored in so many parts of one.
const SCALE_PARTS: f32 = 256.0;

/// A key and what was learned of it.
pub(crate) struct Entry {
    pub(crate) key: u32,
    /// Times its scale, for each [`Scope`](super::Scope).
    pub(crate) weights: [f32; 2],
    pub(crate) squared_scale: f32,
    /// Whether no ordinary post has it.
    pub(crate) is_novel: bool,
}

/// From the low bits up: sixteen bits of the key, two weights, fifteen bits of squared scale, and whether it is novel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Slot(u64);

impl Slot {
    /// It is also what an empty slot holds, so it does no harm if a key seems to match one.
    const UNKNOWN: Self = Self::new(0, [0; 2], UNKNOWN_SCALE, true);

    const fn new(key: u32, weights: [i16; 2], squared_scale: f32, is_novel: bool) -> Self {
        let scale = (squared_scale * SCALE_PARTS) as u64 & 0x7fff;
        let weights = weights[0] as u16 as u64 | (weights[1] as u16 as u64) << 16;
        Self(key as u16 as u64 | weights << 16 | scale << 48 | (is_novel as u64) << 63)
    }

    fn is_of(self, key: u32) -> bool {
        self.0 as u16 == key as u16
    }
}

/// Of some slots. Only differences are read, so they may wrap.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sums {
    pub(super) weights: [i32; 2],
    squares: i32,
    pub(super) novel: i32,
}

impl Sums {
    #[inline]
    fn plus(self, Slot(slot): Slot) -> Self {
        Self {
            weights: [
                self.weights[0].wrapping_add(((slot >> 16) as i16).into()),
                self.weights[1].wrapping_add(((slot >> 32) as i16).into()),
            ],
            squares: self.squares.wrapping_add((slot >> 48 & 0x7fff) as i32),
            novel: self.novel.wrapping_add((slot >> 63) as i32),
        }
    }

    #[inline]
    pub(super) fn minus(self, other: Self) -> Self {
        Self {
            weights: [0, 1].map(|scope| self.weights[scope].wrapping_sub(other.weights[scope])),
            squares: self.squares.wrapping_sub(other.squares),
            novel: self.novel.wrapping_sub(other.novel),
        }
    }

    pub(super) fn squares(self) -> f32 {
        self.squares.max(0) as f32 / SCALE_PARTS
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Table {
    /// What a weight of 1 in a slot stands for.
    unit: f32,
    /// At least two. A file holds them apart from the rest.
    #[serde(skip)]
    slots: Vec<Slot>,
}

impl Table {
    pub(crate) fn new(mut entries: Vec<Entry>, most_slots: usize) -> Self {
        let weights = entries.iter().flat_map(|entry| entry.weights);
        let unit = weights.map(f32::abs).fold(f32::MIN_POSITIVE, f32::max) / f32::from(i16::MAX);
        let len = (2 * entries.len()).clamp(2, most_slots);
        let mut table = Self {
            unit,
            slots: vec![Slot::UNKNOWN; len],
        };
        entries.sort_by_cached_key(|entry| std::cmp::Reverse(entry.importance().to_bits()));
        for entry in entries {
            let weights = entry.weights.map(|weight| (weight / unit).round() as i16);
            let first = table.first_slot(entry.key);
            let mut pair = table.slots[first..first + 2].iter_mut();
            if let Some(free) = pair.find(|slot| **slot == Slot::UNKNOWN) {
                *free = Slot::new(entry.key, weights, entry.squared_scale, entry.is_novel);
            }
        }
        table
    }

    pub(super) fn unit(&self) -> f32 {
        self.unit
    }

    /// The sums of none of `keys`, of the first, of the first two, and so on.
    pub(super) fn running_sums(&self, keys: &[u32]) -> Vec<Sums> {
        // Fetches them all into the cache first. So short a loop lets the processor wait for many at once.
        let firsts = keys
            .iter()
            .filter_map(|&key| self.slots.get(self.first_slot(key)));
        black_box(firsts.fold(0, |any, slot| any | slot.0));
        let mut sums = Sums::default();
        let mut running = Vec::with_capacity(keys.len() + 1);
        running.push(sums);
        running.extend(keys.iter().map(|&key| {
            sums = sums.plus(self.find(key));
            sums
        }));
        running
    }

    #[inline]
    fn find(&self, key: u32) -> Slot {
        let first = self.first_slot(key);
        let &[one, other] = self.slots[first..]
            .first_chunk()
            .unwrap_or(&[Slot::UNKNOWN; 2]);
        let second_choice = select_unpredictable(other.is_of(key), other, Slot::UNKNOWN);
        select_unpredictable(one.is_of(key), one, second_choice)
    }

    /// It goes by the high bits of the key, and a slot holds the low ones.
    #[inline]
    fn first_slot(&self, key: u32) -> usize {
        ((u64::from(key) * (self.slots.len() as u64 - 1)) >> 32) as usize
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.slots)
    }

    pub(crate) fn write_slots(&self, bytes: &mut Vec<u8>) {
        bytes.extend(self.slots.iter().flat_map(|slot| slot.0.to_le_bytes()));
    }

    /// `None` if `bytes` are not what [`write_slots`](Self::write_slots) writes.
    pub(crate) fn read_slots(&mut self, bytes: &[u8]) -> Option<()> {
        let (slots, rest) = bytes.as_chunks();
        self.slots = slots
            .iter()
            .map(|&slot| Slot(u64::from_le_bytes(slot)))
            .collect();
        (rest.is_empty() && slots.len() >= 2).then_some(())
    }
}

impl Entry {
    /// A key without weight still matters for its scale.
    fn importance(&self) -> f32 {
        self.weights[0].abs() + self.weights[1].abs() + 0.01 * self.squared_scale
    }
}
