//! Unicode's blocks, which `regex-syntax` has no table of.

use regex_syntax::hir::ClassUnicode;

use super::class_of;

/// A line for each block but the surrogates: its first and last code point, then its names.
const BLOCKS: &str = include_str!("blocks.txt");

/// The block with this name, given in lower case without spaces, `_` or `-`.
pub(crate) fn block(name: &str) -> Option<ClassUnicode> {
    let line = BLOCKS
        .lines()
        .find(|line| line.split(' ').skip(2).any(|known| known == name))?;
    let mut ends = line
        .split(' ')
        .map(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?));
    Some(class_of([(ends.next()??, ends.next()??)]))
}
