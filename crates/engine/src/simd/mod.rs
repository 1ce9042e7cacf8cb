//! The loops that touch every byte, each in a portable form and one for AVX2. The choice is
//! made at run time, so one binary runs everywhere.

#[cfg(target_arch = "x86_64")]
#[expect(
    unsafe_code,
    reason = "these kernels more than halve the time of a scan; see docs/performance.md"
)]
mod avx2;
mod portable;

use crate::byte_set::ByteSet;

/// The bytes that one word of bits stands for.
pub(crate) const BLOCK: usize = 64;
/// How many more positions than it keeps [`Simd::sift`] may write.
pub(crate) const OVERRUN: usize = 8;

pub(crate) type Block = [u8; BLOCK];

#[derive(Clone, Copy, Debug)]
pub(crate) enum Simd {
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    Portable,
}

macro_rules! dispatch {
    ($simd:expr, $($call:tt)*) => {
        match $simd {
            #[cfg(target_arch = "x86_64")]
            Simd::Avx2(avx2) => avx2.$($call)*,
            Simd::Portable => portable::$($call)*,
        }
    };
}

impl Simd {
    pub(crate) fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = avx2::Avx2::detect() {
            return Self::Avx2(avx2);
        }
        Self::Portable
    }

    #[cfg(test)]
    pub(crate) fn available() -> [Self; 2] {
        [Self::best(), Self::Portable]
    }

    /// Writes `block` in lower case to `folded`, and its ASCII letters and digits to `skeleton`. Gives
    /// a bit for each byte beyond ASCII, and a bit for each byte that the skeleton kept.
    #[inline]
    pub(crate) fn show(
        self,
        block: &Block,
        folded: &mut Block,
        skeleton: &mut Block,
    ) -> (u64, u64) {
        dispatch!(self, show(block, folded, skeleton))
    }

    /// Writes to `sifted` the positions below `len` whose bytes have their bit in `table`, and says how
    /// many there are. `bytes` must go on for a block past `len`.
    pub(crate) fn sift<const KEY: usize>(
        self,
        table: &SiftTable<KEY>,
        bytes: &[u8],
        len: usize,
        sifted: &mut [u32],
    ) -> usize {
        dispatch!(self, sift(table, bytes, len, sifted))
    }

    /// As [`sift`](Self::sift), for the positions that begin a window of some bucket.
    pub(crate) fn sift_few(
        self,
        table: &BucketTable,
        bytes: &[u8],
        len: usize,
        sifted: &mut [u32],
    ) -> usize {
        dispatch!(self, sift_few(table, bytes, len, sifted))
    }

    /// Sets a bit in `bits` for each byte of `blocks` that is in `class`, and clears the others.
    pub(crate) fn classify(self, class: &NibbleTable, blocks: &[Block], bits: &mut [u64]) {
        dispatch!(self, classify(class, blocks, bits))
    }
}

/// A table of bits in which `KEY` bytes pick a word, and the one or two after them a bit.
#[derive(Debug)]
pub(crate) struct SiftTable<const KEY: usize> {
    /// Exactly `1 << (32 - shift)` words, so every hash is in bounds.
    words: Box<[u32]>,
    shift: u32,
}

impl<const KEY: usize> SiftTable<KEY> {
    /// Keys of two bytes have a word each. Longer ones are mixed by 2^32 over the golden ratio.
    const MULTIPLIER: u32 = if KEY == 2 { 1 << 16 } else { 0x9e37_79b1 };

    pub(crate) fn new(keys: usize) -> Self {
        let len = if KEY == 2 {
            1 << 16
        } else {
            keys.clamp(1 << 12, 1 << 24).next_power_of_two()
        };
        Self {
            words: vec![0; len].into(),
            shift: 32 - len.ilog2(),
        }
    }

    /// Admits the first `width` of `bytes`, lowest first, which must cover a key.
    pub(crate) fn admit(&mut self, bytes: u64, width: usize) {
        self.words[self.word(bytes)] |= match width - KEY {
            0 => u32::MAX,
            1 => Self::bits(bytes)[0],
            _ => Self::bits(bytes)[1],
        };
    }

    #[inline(always)]
    fn word(&self, bytes: u64) -> usize {
        ((bytes as u32).wrapping_mul(Self::MULTIPLIER) >> self.shift) as usize
    }

    /// The bit for the one byte after the key, and the bit for the two.
    #[inline(always)]
    fn bits(bytes: u64) -> [u32; 2] {
        let after = (bytes >> (8 * KEY)) as u32;
        [
            1 << (after & 31),
            1 << (after.wrapping_mul(PAIR_MULTIPLIER) >> 27),
        ]
    }
}

/// Mixes the lowest two bytes of a word into its top bits.
const PAIR_MULTIPLIER: u32 = 0x9e37 << 16;

/// A few windows of up to three bytes, in eight buckets. For each byte of a window and each half of that byte, a
/// shuffle gives the buckets that allow it, so thirty-two positions are judged without a look-up in memory.
#[derive(Debug, Default)]
pub(crate) struct BucketTable([Halves; 3]);

/// By the value of a byte's half, a bit for each bucket.
#[derive(Debug, Default)]
struct Halves {
    low: [u8; 16],
    high: [u8; 16],
}

impl BucketTable {
    pub(crate) const BUCKETS: usize = 8;

    pub(crate) fn admit(&mut self, bucket: usize, window: &[u8]) {
        for (place, Halves { low, high }) in self.0.iter_mut().enumerate() {
            // Past the end of a window, any byte will do.
            let bytes = window.get(place).map_or(0..=u8::MAX, |&byte| byte..=byte);
            for byte in bytes.map(usize::from) {
                low[byte & 15] |= 1 << bucket;
                high[byte >> 4] |= 1 << bucket;
            }
        }
    }
}

/// Writes to `sifted` the positions whose bits are set, counting from `start`, and says how many there are.
#[inline(always)]
fn list_bits(mut bits: u32, start: usize, sifted: &mut [u32]) -> usize {
    let count = bits.count_ones() as usize;
    for position in &mut sifted[..count] {
        *position = start as u32 + bits.trailing_zeros();
        // Clears the lowest set bit.
        bits &= bits - 1;
    }
    count
}

/// A set of bytes laid out for shuffles: the top bit picks a half, the low four a row, the rest a bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NibbleTable([[u8; 16]; 2]);

const BIT_OF_NIBBLE: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

impl From<ByteSet> for NibbleTable {
    fn from(set: ByteSet) -> Self {
        let mut table = [[0; 16]; 2];
        for byte in (0..=u8::MAX)
            .filter(|&byte| set.contains(byte))
            .map(usize::from)
        {
            table[byte >> 7][byte & 15] |= BIT_OF_NIBBLE[byte >> 4];
        }
        Self(table)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_is_classified_by_itself() {
        let bytes: Vec<_> = (0..=u8::MAX).collect();
        for simd in Simd::available() {
            for member in 0..=u8::MAX {
                let mut bits = [u64::MAX; 4];
                let mut want = [0; 4];
                simd.classify(
                    &ByteSet::from_iter([member]).into(),
                    bytes.as_chunks().0,
                    &mut bits,
                );
                want[usize::from(member / 64)] = 1 << (member % 64);
                assert_eq!(bits, want, "{simd:?} {member}");
            }
        }
    }
}
