//! The kernels for x86-64 processors with AVX2.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::{
    BIT_OF_NIBBLE, BLOCK, Block, BucketTable, NibbleTable, OVERRUN, PAIR_MULTIPLIER, SiftTable,
    list_bits,
};

/// For each byte, the places of its set bits, a byte each from the lowest.
static SET_BITS: [u64; 256] = {
    let mut table = [0; 256];
    let mut bits: usize = 1;
    while bits < 256 {
        table[bits] = table[bits & (bits - 1)] << 8 | bits.trailing_zeros() as u64;
        bits += 1;
    }
    table
};

/// Proof that this processor has the features that the kernels are compiled for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")).then_some(Self(()))
    }

    pub(super) fn show(
        self,
        block: &Block,
        folded: &mut Block,
        skeleton: &mut Block,
    ) -> (u64, u64) {
        // SAFETY: `self` exists only if the features were detected.
        unsafe { show(block, folded, skeleton) }
    }

    pub(super) fn sift<const KEY: usize>(
        self,
        table: &SiftTable<KEY>,
        bytes: &[u8],
        len: usize,
        sifted: &mut [u32],
    ) -> usize {
        // SAFETY: `self` exists only if the features were detected.
        unsafe { sift(table, bytes, len, sifted) }
    }

    pub(super) fn sift_few(
        self,
        table: &BucketTable,
        bytes: &[u8],
        len: usize,
        sifted: &mut [u32],
    ) -> usize {
        // SAFETY: `self` exists only if the features were detected.
        unsafe { sift_few(table, bytes, len, sifted) }
    }

    pub(super) fn classify(self, class: &NibbleTable, blocks: &[Block], bits: &mut [u64]) {
        // SAFETY: `self` exists only if the features were detected.
        unsafe { classify(class, blocks, bits) }
    }
}

#[target_feature(enable = "avx2,popcnt")]
fn bits_of([low, high]: [__m256i; 2]) -> u64 {
    u64::from(_mm256_movemask_epi8(low) as u32) | u64::from(_mm256_movemask_epi8(high) as u32) << 32
}

#[target_feature(enable = "avx2,popcnt")]
fn is_within(bytes: __m256i, first: u8, last: u8) -> __m256i {
    let offset = _mm256_sub_epi8(bytes, _mm256_set1_epi8(first as i8));
    _mm256_cmpeq_epi8(
        _mm256_min_epu8(offset, _mm256_set1_epi8((last - first) as i8)),
        offset,
    )
}

#[target_feature(enable = "avx2,popcnt")]
fn show(block: &Block, folded: &mut Block, skeleton: &mut Block) -> (u64, u64) {
    let lower = |bytes| {
        _mm256_or_si256(
            bytes,
            _mm256_and_si256(is_within(bytes, b'A', b'Z'), _mm256_set1_epi8(0x20)),
        )
    };
    let is_kept =
        |bytes| _mm256_or_si256(is_within(bytes, b'a', b'z'), is_within(bytes, b'0', b'9'));
    let [low, high]: [__m256i; 2] = cast(*block);
    let halves = [lower(low), lower(high)];
    *folded = cast(halves);
    let kept = bits_of([is_kept(halves[0]), is_kept(halves[1])]);
    let mut written = 0;
    for (&eight, kept) in folded.as_chunks::<8>().0.iter().zip(kept.to_le_bytes()) {
        let order = _mm_cvtsi64_si128(SET_BITS[usize::from(kept)] as i64);
        let packed = _mm_cvtsi128_si64(_mm_shuffle_epi8(
            _mm_cvtsi64_si128(i64::from_le_bytes(eight)),
            order,
        ));
        skeleton[written..written + 8].copy_from_slice(&packed.to_le_bytes());
        written += kept.count_ones() as usize;
    }
    (bits_of(halves), kept)
}

#[target_feature(enable = "avx2,popcnt")]
fn sift<const KEY: usize>(
    table: &SiftTable<KEY>,
    bytes: &[u8],
    len: usize,
    sifted: &mut [u32],
) -> usize {
    // Spreads sixteen bytes, copied to both lanes, into the four that begin at each of eight places.
    let fours: __m256i = cast(
        const {
            let mut order = [0u32; 8];
            let mut at = 0;
            while at < 8 {
                order[at] = 0x0302_0100 + 0x0101_0101 * at as u32;
                at += 1;
            }
            order
        },
    );
    let followers = _mm256_add_epi8(fours, _mm256_set1_epi8(KEY as i8));
    let bytes = &bytes[..len + BLOCK];
    let mut count = 0;
    for at in (0..len).step_by(8) {
        let sixteen: &[u8; 16] = bytes[at..at + 16]
            .try_into()
            .expect("the slice has sixteen bytes");
        let word_at = |offset: usize| {
            let key = sixteen[offset..].first_chunk().expect("four bytes follow");
            let index = table.word(u32::from_le_bytes(*key).into());
            // SAFETY: a hash has `32 - shift` bits, and a table has a word for every such number.
            let word = unsafe { *table.words.get_unchecked(index) };
            _mm256_set1_epi32(word as i32)
        };
        // Eight loads take a fifth less time than the instruction that gathers.
        let pair_at =
            |offset| _mm256_blend_epi32::<0b1010_1010>(word_at(offset), word_at(offset + 1));
        let four_at =
            |offset| _mm256_blend_epi32::<0b1100_1100>(pair_at(offset), pair_at(offset + 2));
        let words = _mm256_blend_epi32::<0b1111_0000>(four_at(0), four_at(4));
        let sixteen = _mm256_broadcastsi128_si256(cast(*sixteen));
        let after = _mm256_shuffle_epi8(sixteen, followers);
        let to_top =
            |bit| _mm256_sllv_epi32(words, _mm256_andnot_si256(bit, _mm256_set1_epi32(31)));
        let pair = _mm256_srli_epi32::<27>(_mm256_mullo_epi32(
            after,
            _mm256_set1_epi32(PAIR_MULTIPLIER as i32),
        ));
        let passed = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_or_si256(
            to_top(after),
            to_top(pair),
        ))) as u8;
        let offsets = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(SET_BITS[usize::from(passed)] as i64));
        let places: [u32; OVERRUN] = cast(_mm256_add_epi32(offsets, _mm256_set1_epi32(at as i32)));
        sifted[count..count + OVERRUN].copy_from_slice(&places);
        count += passed.count_ones() as usize;
    }
    sifted[..count]
        .iter()
        .rposition(|&at| (at as usize) < len)
        .map_or(0, |last| last + 1)
}

#[target_feature(enable = "avx2,popcnt")]
fn sift_few(table: &BucketTable, bytes: &[u8], len: usize, sifted: &mut [u32]) -> usize {
    let buckets_of = |half: __m256i, by_half: [u8; 16]| {
        let half = _mm256_and_si256(half, _mm256_set1_epi8(15));
        _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast(by_half)), half)
    };
    let mut count = 0;
    for at in (0..len).step_by(32) {
        let mut buckets = _mm256_set1_epi8(-1);
        for (place, halves) in table.0.iter().enumerate() {
            let these: &[u8; 32] = bytes[at + place..].first_chunk().expect("a block follows");
            let these = cast(*these);
            buckets = _mm256_and_si256(buckets, buckets_of(these, halves.low));
            buckets = _mm256_and_si256(
                buckets,
                buckets_of(_mm256_srli_epi16::<4>(these), halves.high),
            );
        }
        let refused = _mm256_movemask_epi8(_mm256_cmpeq_epi8(buckets, _mm256_setzero_si256()));
        let within = u32::MAX >> (at + 32).saturating_sub(len);
        count += list_bits(!refused as u32 & within, at, &mut sifted[count..]);
    }
    count
}

#[target_feature(enable = "avx2,popcnt")]
fn classify(class: &NibbleTable, blocks: &[Block], bits: &mut [u64]) {
    let in_both_lanes = |table: [u8; 16]| _mm256_broadcastsi128_si256(cast(table));
    let low_half = in_both_lanes(class.0[0]);
    let high_half = in_both_lanes(class.0[1]);
    let is_member = |bytes| {
        // A shuffle gives zero for an index with its top bit set, so each byte sees only its own half.
        let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
        let row = _mm256_or_si256(
            _mm256_shuffle_epi8(low_half, bytes),
            _mm256_shuffle_epi8(high_half, flipped),
        );
        let nibble = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(15));
        let bit = _mm256_shuffle_epi8(in_both_lanes(BIT_OF_NIBBLE), nibble);
        _mm256_cmpeq_epi8(_mm256_and_si256(row, bit), bit)
    };
    for (&block, bits) in blocks.iter().zip(bits) {
        let [low, high]: [__m256i; 2] = cast(block);
        *bits = bits_of([is_member(low), is_member(high)]);
    }
}
