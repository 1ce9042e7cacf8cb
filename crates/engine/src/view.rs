//! The two simplified copies of a text in which literals are looked for.
//!
//! | View     | `Cheap_Pills, ſir!` |
//! |----------|---------------------|
//! | folded   | `cheap_pills, sir!` |
//! | skeleton | `cheappillssir`     |
//!
//! The skeleton gives `c\W*h\W*e\W*a\W*p` the long literal that it lacks as written.

use crate::simd::{BLOCK, Simd};
use crate::unicode::{self, Traits};

/// Bytes after the end of a view that may be read, so that no load needs a special case.
pub(crate) const PADDING: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum View {
    /// The text without letter case.
    Folded,
    /// The letters, digits and marks of the folded text.
    Skeleton,
}

impl View {
    pub(crate) const ALL: [Self; 2] = [Self::Folded, Self::Skeleton];

    /// What `c` becomes in this view.
    #[inline]
    pub(crate) fn show(self, c: char) -> Option<char> {
        (self == Self::Folded || (unicode::is_word(c) && c != '_')).then(|| unicode::fold(c))
    }
}

/// A text in one view, with the way back to it.
#[derive(Debug, Default)]
pub(crate) struct Shown {
    buffer: Vec<u8>,
    len: usize,
    blocks: Vec<Block>,
}

/// Up to 64 bytes of the text. Each byte that they add to the view stands for one bit of `kept`.
#[derive(Debug)]
struct Block {
    text_start: u32,
    view_start: u32,
    kept: u64,
}

impl Shown {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The view, and [`PADDING`] bytes of no meaning.
    pub(crate) fn padded(&self) -> &[u8] {
        &self.buffer[..self.len + PADDING]
    }

    /// Where in the text the character at `at` came from.
    pub(crate) fn origin(&self, at: u32) -> u32 {
        let block = &self.blocks[self.blocks.partition_point(|block| block.view_start <= at) - 1];
        block.text_start + nth_set_bit(block.kept, at - block.view_start)
    }

    fn start_over(&mut self, text_len: usize) {
        self.buffer
            .resize(self.buffer.len().max(text_len + PADDING), 0);
        self.len = 0;
        self.blocks.clear();
    }

    fn room(&mut self) -> &mut [u8; BLOCK] {
        self.buffer[self.len..]
            .first_chunk_mut()
            .expect("the padding is longer than a block")
    }

    fn add_block(&mut self, text_start: usize, kept: u64) {
        self.blocks.push(Block {
            text_start: text_start as u32,
            view_start: self.len as u32,
            kept,
        });
        self.len += kept.count_ones() as usize;
    }

    /// Adds a character to the last block, which began no more than 60 bytes before `text_at`.
    fn add_char(&mut self, text_at: usize, c: char) {
        let len = c.encode_utf8(self.room()).len();
        self.len += len;
        if let Some(block) = self.blocks.last_mut() {
            block.kept |= ((1 << len) - 1) << (text_at - block.text_start as usize);
        }
    }
}

/// Fills both views, in the order of [`View::ALL`].
pub(crate) fn show(text: &str, [folded, skeleton]: &mut [Shown; 2], simd: Simd) {
    folded.start_over(text.len());
    skeleton.start_over(text.len());
    let mut at = 0;
    while at < text.len() {
        let start = at;
        let rest = &text.as_bytes()[at..];
        // The filling is beyond ASCII, so the ASCII of a short last block ends where the text does.
        let mut last_block = [0x80; BLOCK];
        let block = rest.first_chunk().unwrap_or_else(|| {
            last_block[..rest.len()].copy_from_slice(rest);
            &last_block
        });
        let (beyond_ascii, kept) = simd.show(block, folded.room(), skeleton.room());
        // The bits below the lowest one of `beyond_ascii`, or all if it has none.
        let leading_ascii = !beyond_ascii & beyond_ascii.wrapping_sub(1);
        folded.add_block(start, leading_ascii);
        skeleton.add_block(start, kept & leading_ascii);
        at += beyond_ascii.trailing_zeros() as usize;
        if beyond_ascii == 0 {
            continue;
        }
        // Text in another script has single ASCII spaces, which are not worth a block of their own.
        let mut ascii_run = 0;
        for c in text[at..].chars() {
            ascii_run = if c.is_ascii() { ascii_run + 1 } else { 0 };
            if at + c.len_utf8() > start + BLOCK || ascii_run > 1 {
                break;
            }
            let traits = Traits::of(c);
            folded.add_char(at, traits.folded);
            if traits.is_word && c != '_' {
                skeleton.add_char(at, traits.folded);
            }
            at += c.len_utf8();
        }
    }
}

/// The place of the set bit that has `n` others below it, found by halving.
fn nth_set_bit(bits: u64, mut n: u32) -> u32 {
    let mut at = 0;
    for width in [32, 16, 8, 4, 2, 1] {
        let below = (bits >> at & ((1 << width) - 1)).count_ones();
        let is_above = n >= below;
        n -= if is_above { below } else { 0 };
        at += if is_above { width } else { 0 };
    }
    at
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::tests::seeded(300))]

        #[test]
        fn views_agree_with_each_character_alone(text in "([ -~]{0,90}[\0\u{7f}ſKİÉЖ毕—😍\u{301}]{0,25}){0,3}") {
            for simd in Simd::available() {
                let mut views = <[Shown; 2]>::default();
                show(&text, &mut views, simd);
                for (view, shown) in View::ALL.into_iter().zip(&views) {
                    let mut want = String::new();
                    for (at, c) in text.char_indices().filter_map(|(at, c)| Some((at, view.show(c)?))) {
                        prop_assert_eq!(shown.origin(want.len() as u32), at as u32);
                        want.push(c);
                    }
                    prop_assert_eq!(&shown.padded()[..shown.len()], want.as_bytes());
                }
            }
        }
    }
}
