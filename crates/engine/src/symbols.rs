//! The sweep's alphabet, in which every character is one byte.
//!
//! One bit of a stream can then stand for one character, whatever its length in UTF-8. Characters
//! that share a symbol cannot be told apart, which only makes a class admit more.

use regex_syntax::hir::ClassUnicode;

use crate::byte_set::ByteSet;
use crate::unicode::{self, Traits, WORD};

// The 128 bytes beyond ASCII are split evenly between word characters and the others.
const OTHER_SYMBOLS: u8 = 0x80;
const WORD_SYMBOLS: u8 = 0xc0;
const SYMBOLS_OF_EACH_KIND: u8 = 64;

/// ASCII stands for itself, in lower case. Other characters share, but a word character never shares
/// with one that is not.
#[inline]
pub(crate) fn symbol(c: char) -> u8 {
    let Traits {
        folded, is_word, ..
    } = Traits::of(c);
    let first = if is_word { WORD_SYMBOLS } else { OTHER_SYMBOLS };
    if folded.is_ascii() {
        folded as u8
    } else {
        first + folded as u8 % SYMBOLS_OF_EACH_KIND
    }
}

/// A set that has the symbol of every member of `class`.
pub(crate) fn symbols_of(class: &ClassUnicode) -> ByteSet {
    let mut words = class.clone();
    let mut others = class.clone();
    words.intersect(&WORD);
    others.difference(&WORD);
    let mut symbols = ByteSet::EMPTY;
    for (part, first) in [(words, WORD_SYMBOLS), (others, OTHER_SYMBOLS)] {
        let mut members = part.iter().flat_map(|range| range.start()..=range.end());
        // A large part is not listed to its end: it gets every symbol of its kind.
        symbols |= members.by_ref().take(256).map(symbol).collect();
        if members.next().is_some() {
            symbols |= (0..SYMBOLS_OF_EACH_KIND)
                .map(|offset| first + offset)
                .collect();
        }
    }
    // These have an ASCII symbol, which the listing may have stopped short of.
    let folded_to_ascii = unicode::FOLDED_TO_ASCII
        .into_iter()
        .filter(|&c| unicode::contains(class, c));
    symbols | folded_to_ascii.map(symbol).collect()
}

/// Appends the symbols of a folded view.
pub(crate) fn spell(mut folded: &[u8], symbols: &mut Vec<u8>) {
    loop {
        // ASCII is copied as it is. Its end is looked for 16 bytes at a time, and then singly.
        let (chunks, _) = folded.as_chunks::<16>();
        let in_chunks = 16 * chunks.iter().take_while(|bytes| bytes.is_ascii()).count();
        let in_tail = folded[in_chunks..]
            .iter()
            .take_while(|b| b.is_ascii())
            .count();
        let ascii_len = in_chunks + in_tail;
        let (ascii, rest) = folded.split_at(ascii_len);
        symbols.extend_from_slice(ascii);
        if rest.is_empty() {
            return;
        }
        let others_len = rest.iter().position(u8::is_ascii).unwrap_or(rest.len());
        let (others, rest) = rest.split_at(others_len);
        let chars = others.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
        symbols.extend(chars.map(symbol));
        folded = rest;
    }
}
