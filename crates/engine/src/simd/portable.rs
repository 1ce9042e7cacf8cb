//! The kernels for any processor. `wide` turns them into NEON on ARM and SSE2 on x86-64.

use wide::u8x16;

use super::{BIT_OF_NIBBLE, BLOCK, Block, BucketTable, NibbleTable, SiftTable, list_bits};

/// A bit for each byte of `block` that `test` turns into all ones.
#[inline]
fn bits_of(block: &Block, test: impl Fn(u8x16) -> u8x16) -> u64 {
    block.as_chunks().0.iter().rev().fold(0, |bits, &bytes| {
        bits << 16 | u64::from(test(bytes.into()).to_bitmask())
    })
}

pub(super) fn show(block: &Block, folded: &mut Block, skeleton: &mut Block) -> (u64, u64) {
    let is_within = |bytes: u8x16, first, last| {
        bytes
            .max(u8x16::splat(first))
            .min(u8x16::splat(last))
            .simd_eq(bytes)
    };
    *folded = block.map(|byte| byte.to_ascii_lowercase());
    let kept = bits_of(folded, |bytes| {
        is_within(bytes, b'a', b'z') | is_within(bytes, b'0', b'9')
    });
    let mut written = 0;
    for (at, &byte) in folded.iter().enumerate() {
        skeleton[written % BLOCK] = byte;
        written += (kept >> at & 1) as usize;
    }
    (bits_of(block, |bytes| is_within(bytes, 0x80, 0xff)), kept)
}

pub(super) fn sift<const KEY: usize>(
    table: &SiftTable<KEY>,
    bytes: &[u8],
    len: usize,
    sifted: &mut [u32],
) -> usize {
    let mut count = 0;
    for (at, bytes) in (0..).zip(bytes.windows(8).take(len)) {
        let bytes = u64::from_le_bytes(bytes.try_into().expect("a window has eight bytes"));
        sifted[count] = at;
        let [after_one, after_two] = SiftTable::<KEY>::bits(bytes);
        count += usize::from(table.words[table.word(bytes)] & (after_one | after_two) != 0);
    }
    count
}

pub(super) fn sift_few(table: &BucketTable, bytes: &[u8], len: usize, sifted: &mut [u32]) -> usize {
    let mut count = 0;
    for at in (0..len).step_by(16) {
        let mut buckets = u8x16::splat(u8::MAX);
        for (place, halves) in table.0.iter().enumerate() {
            let these = u8x16::from(
                *bytes[at + place..]
                    .first_chunk::<16>()
                    .expect("a block follows"),
            );
            buckets &= u8x16::from(halves.low).shuffle(these & u8x16::splat(15));
            buckets &= u8x16::from(halves.high).shuffle(these >> 4);
        }
        let refused = buckets.simd_eq(u8x16::splat(0)).to_bitmask();
        let within = 0xffff >> (at + 16).saturating_sub(len);
        count += list_bits(!refused & within, at, &mut sifted[count..]);
    }
    count
}

pub(super) fn classify(class: &NibbleTable, blocks: &[Block], bits: &mut [u64]) {
    let [low_half, high_half] = class.0.map(u8x16::from);
    for (block, bits) in blocks.iter().zip(bits) {
        *bits = bits_of(block, |bytes| {
            let index = bytes & u8x16::splat(0x8f);
            let row = low_half.shuffle_zeroing(index)
                | high_half.shuffle_zeroing(index ^ u8x16::splat(0x80));
            let bit = u8x16::from(BIT_OF_NIBBLE).shuffle(bytes >> 4);
            (row & bit).simd_eq(bit)
        });
    }
}
