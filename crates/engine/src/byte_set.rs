//! A set of bytes.

use std::ops::{BitOr, BitOrAssign};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ByteSet([u64; 4]);

impl ByteSet {
    pub(crate) const EMPTY: Self = Self([0; 4]);
    pub(crate) const ALL: Self = Self([u64::MAX; 4]);
    pub(crate) const ASCII: Self = Self([u64::MAX, u64::MAX, 0, 0]);
    /// Every byte that begins a character beyond ASCII.
    pub(crate) const LEADS: Self = Self([0, 0, 0, u64::MAX >> 8]);

    /// Given the first bytes of some characters, a set with all their last bytes.
    pub(crate) fn first_to_last(self) -> Self {
        let [low, high, _, leads] = self.0;
        Self([low, high, if leads == 0 { 0 } else { u64::MAX }, 0])
    }

    /// Every byte of ASCII, and those beyond it that `text` has. It is quick to make, as most text is ASCII.
    pub(crate) fn covering(text: &str) -> Self {
        let mut set = Self::ASCII;
        let chunks = text.as_bytes().chunks(32);
        for chunk in chunks.filter(|chunk| !chunk.is_ascii()) {
            chunk.iter().for_each(|&byte| set.insert(byte));
        }
        set
    }

    pub(crate) fn meets(&self, other: &Self) -> bool {
        self.0
            .iter()
            .zip(other.0)
            .any(|(own, other)| own & other != 0)
    }

    pub(crate) fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte / 64)] |= 1 << (byte % 64);
    }

    #[inline]
    pub(crate) fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
    }
}

impl BitOr for ByteSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl BitOrAssign for ByteSet {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut set = Self::EMPTY;
        bytes.into_iter().for_each(|byte| set.insert(byte));
        set
    }
}
