//! The first stage: one look-up for each position of a view.

use super::window::Window;
use crate::simd::SiftTable;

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
