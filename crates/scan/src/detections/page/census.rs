//! Counts the characters of the prose, URLs aside.
//!
//! Several checks ask what share of a post is of some kind. One count of bytes answers them all
//! without decoding, since each character beyond ASCII has exactly one byte from 0xc0 up.

use super::{OBJECT, Page};

pub(in crate::detections) struct Census {
    bytes: [u32; 256],
    /// All characters but those that stand for objects.
    pub(in crate::detections) total: usize,
    pub(in crate::detections) non_ascii: usize,
}

impl Census {
    pub(in crate::detections) fn of(page: &Page) -> Self {
        let mut bytes = [0; 256];
        for (_, text) in page.between_urls() {
            for byte in text.bytes() {
                bytes[usize::from(byte)] += 1;
            }
        }
        // Markup makes most line breaks.
        bytes[usize::from(b'\n')] = 0;
        bytes[OBJECT as usize] = 0;
        let sum = |counts: &[u32]| counts.iter().sum::<u32>() as usize;
        let non_ascii = sum(&bytes[0xc0..]);
        Self {
            total: sum(&bytes[..0x80]) + non_ascii,
            non_ascii,
            bytes,
        }
    }

    /// How often each visible ASCII character that passes `test` occurs.
    pub(in crate::detections) fn counts(
        &self,
        test: impl Fn(&u8) -> bool,
    ) -> impl Iterator<Item = usize> {
        (b'!'..=b'~')
            .filter(test)
            .map(|byte| self.bytes[usize::from(byte)] as usize)
    }
}
