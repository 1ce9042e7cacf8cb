//! The first stage: one look-up for each position of a view.

use super::window::Window;
use crate::simd::{BucketTable, SiftTable, Simd};

/// More in a bucket would let too many positions pass.
const MOST_IN_A_BUCKET: usize = 2;

/// The sieve for windows of up to three bytes. Most sets have few, which are sifted several times as fast.
#[derive(Debug)]
pub(super) enum ShortSieve {
    Few(BucketTable),
    Many(SiftTable<2>),
}

impl ShortSieve {
    pub(super) fn new(windows: &[Window]) -> Option<Self> {
        if windows.is_empty() || windows.len() > MOST_IN_A_BUCKET * BucketTable::BUCKETS {
            return sieve(windows).map(Self::Many);
        }
        // Like windows share a bucket, where they admit least beyond themselves.
        let mut windows = windows.to_vec();
        windows.sort_unstable_by_key(|window| (window.width(), window.0.swap_bytes()));
        let mut table = BucketTable::default();
        for (place, window) in windows.iter().enumerate() {
            let bucket = place * BucketTable::BUCKETS / windows.len();
            table.admit(bucket, &window.0.to_le_bytes()[..window.width().into()]);
        }
        Some(Self::Few(table))
    }

    #[inline]
    pub(super) fn sift(&self, simd: Simd, bytes: &[u8], len: usize, sifted: &mut [u32]) -> usize {
        match self {
            Self::Few(table) => simd.sift_few(table, bytes, len, sifted),
            Self::Many(table) => simd.sift(table, bytes, len, sifted),
        }
    }
}

/// A table that admits the first `KEY + 2` bytes of each window, unless there are no windows.
pub(super) fn sieve<const KEY: usize>(windows: &[Window]) -> Option<SiftTable<KEY>> {
    if windows.is_empty() {
        return None;
    }
    let mut table = SiftTable::new(windows.len());
    for &window in windows {
        match usize::from(window.width()) {
            // The key is longer than the window, so it is admitted with every byte that may follow.
            1 => (0..=0xff).for_each(|next| table.admit(window.0 & 0xff | next << 8, KEY)),
            width => table.admit(window.0, width),
        }
    }
    Some(table)
}
