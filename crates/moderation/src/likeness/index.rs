//! Finds, among the latest sketches, the few that may be like another.
//!
//! A sketch has 48 MinHash values, and is filed under each of 24 pairs of them. Two posts with 40% of their
//! words in common share a pair 98 times in 100. A bucket keeps only its latest entries, so neither a
//! flood of copies nor a pair of everyday words makes a look-up slower.

use super::Sketch;

const LANES: usize = 48;
/// Well under what posts that are alike have, to allow for chance.
const FEWEST_EQUAL_LANES: usize = 9;
const BUCKET_SIZE: usize = 4;
const BUCKETS_PER_SKETCH: usize = 8;

pub(super) type Lanes = [i16; LANES];

const FACTORS: Lanes = {
    let mut factors = [0; LANES];
    let mut lane = 0;
    while lane < LANES {
        factors[lane] = (mixed(lane as u64 + 1) >> 40) as i16 | 1;
        lane += 1;
    }
    factors
};

pub(crate) struct Index<T> {
    /// A ring.
    slots: Vec<(Sketch, T)>,
    capacity: u16,
    next: u16,
    /// Part of a pair's hash and a slot, latest first. The slot may have been taken over since.
    buckets: Vec<[(u16, u16); BUCKET_SIZE]>,
}

impl<T> Index<T> {
    pub(crate) fn new(capacity: u16) -> Self {
        let count = (usize::from(capacity) * BUCKETS_PER_SKETCH).next_power_of_two();
        Self {
            slots: Vec::new(),
            capacity,
            next: 0,
            buckets: vec![Default::default(); count],
        }
    }

    /// Once it is full, the oldest gives way.
    pub(crate) fn add(&mut self, sketch: Sketch, value: T) {
        let slot = self.next;
        for (bucket, tag) in places(&sketch.lanes, self.buckets.len()) {
            let bucket = &mut self.buckets[bucket];
            bucket.copy_within(..BUCKET_SIZE - 1, 1);
            bucket[0] = (tag, slot);
        }
        match self.slots.get_mut(usize::from(slot)) {
            Some(oldest) => *oldest = (sketch, value),
            None => self.slots.push((sketch, value)),
        }
        self.next = (slot + 1) % self.capacity;
    }

    /// The slots of those that may be like it, ascending.
    pub(crate) fn near(&self, sketch: &Sketch) -> Vec<usize> {
        let lanes = &sketch.lanes;
        let mut near = Vec::new();
        for (bucket, tag) in places(lanes, self.buckets.len()) {
            for &(_, slot) in self.buckets[bucket]
                .iter()
                .filter(|(other, _)| *other == tag)
            {
                let theirs = &self.slots[usize::from(slot)].0.lanes;
                if lanes.iter().zip(theirs).filter(|(a, b)| a == b).count() >= FEWEST_EQUAL_LANES {
                    near.push(usize::from(slot));
                }
            }
        }
        near.sort_unstable();
        near.dedup();
        near
    }

    pub(crate) fn get(&self, slot: usize) -> (&Sketch, &T) {
        let (sketch, value) = &self.slots[slot];
        (sketch, value)
    }

    pub(crate) fn value_mut(&mut self, slot: usize) -> &mut T {
        &mut self.slots[slot].1
    }
}

/// Signed and of 16 bits, because every x86-64 can then do eight lanes at once.
pub(super) fn lanes_of(words: &[u32]) -> Lanes {
    let mut least = [i16::MAX; LANES];
    for &word in words {
        for (least, factor) in least.iter_mut().zip(&FACTORS) {
            *least = (*least).min((word as i16).wrapping_mul(*factor));
        }
    }
    least
}

/// A tag is never 0, which marks an empty entry.
fn places(lanes: &Lanes, buckets: usize) -> impl Iterator<Item = (usize, u16)> {
    lanes
        .chunks_exact(2)
        .zip(1_u64..)
        .map(move |(pair, number)| {
            let hash =
                mixed(number << 32 | u64::from(pair[0] as u16) << 16 | u64::from(pair[1] as u16));
            (
                (hash >> 40) as usize & (buckets - 1),
                (hash >> 24) as u16 | 1,
            )
        })
}

const fn mixed(value: u64) -> u64 {
    let value = value.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (value ^ value >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
