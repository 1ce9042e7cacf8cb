//! Cuts the shown text of a field into words, in any script.
//!
//! In a script without spaces each character is a word, and so is each emoji. Their pairs then do what words
//! do elsewhere.

use std::iter::Peekable;
use std::ops::Range;
use std::{slice, vec};

use smokejumper_scan::Field;
use smokejumper_text::View;
use smokejumper_text::unicode::{is_invisible, is_unspaced, is_wordy};

use super::keys::{Hash, Keys};
use super::links::FoundLink;
use super::style::{Spelling, Style, Trick};
use super::{Group, WordPlace};

pub(super) struct Words<'w> {
    text: &'w str,
    field: Field,
    /// What is not in the text itself is filed under the word that it came with.
    links: Peekable<slice::Iter<'w, FoundLink>>,
    tricks: Peekable<vec::IntoIter<Trick>>,
    keys: &'w mut Keys,
    style: &'w mut Style,
    /// The text without case, with single spaces, and with `0` for any digit. An alphabet's letter takes one
    /// byte and any other character two, so four bytes say about as much in each script.
    letters: Vec<u8>,
    /// Where in `letters` each word ends.
    ends: Vec<u32>,
    /// The shape of the last word.
    previous: Hash,
}

/// A word that is being read.
struct Word {
    exact: Hash,
    /// With `0` for any digit.
    shape: Hash,
    spelling: Spelling,
}

impl<'w> Words<'w> {
    pub(super) fn new(
        view: &'w View<'_>,
        links: &'w [FoundLink],
        keys: &'w mut Keys,
        style: &'w mut Style,
    ) -> Self {
        let text = view.shown().text();
        let mut letters = Vec::with_capacity(text.len() + 2);
        letters.push(b' ');
        Self {
            text,
            field: view.field(),
            links: links.iter().peekable(),
            tricks: Trick::all_in(view.shown()).into_iter().peekable(),
            keys,
            style,
            letters,
            ends: Vec::with_capacity(text.len() / 4),
            previous: Hash::EMPTY,
        }
    }

    /// Stretches must come in order.
    pub(super) fn read(&mut self, stretch: Range<usize>) {
        while self
            .tricks
            .next_if(|trick| trick.at < stretch.start)
            .is_some()
        {}
        let text = &self.text[..stretch.end];
        let mut at = stretch.start;
        while let Some(c) = text[at..].chars().next() {
            let start = at;
            if is_in_word(c) {
                let mut word = Word::new();
                at += self.spell(&text[start..], &mut word);
                self.add(&word, start..at);
                continue;
            }
            at += c.len_utf8();
            self.style.count_other(c);
            if c.is_whitespace() || (!c.is_ascii() && is_invisible(c)) {
                self.space();
            } else if c.is_ascii() {
                self.letters.push(c as u8);
                self.keys.add(Group::Words, Hash::EMPTY.with(c.into()));
            } else {
                let mut word = Word::new();
                self.add_beyond_ascii(c, &mut word);
                self.add(&word, start..at);
            }
        }
        self.space();
    }

    pub(super) fn finish(self) {
        for link in self.links {
            link.add_to(self.keys, Group::Domains, Group::Links);
        }
        self.keys.add_letters(&self.letters, &self.ends);
    }

    fn space(&mut self) {
        if self.letters.last() != Some(&b' ') {
            self.letters.push(b' ');
        }
    }

    /// Reads the word that `text` begins with, and gives its length.
    #[inline]
    fn spell(&mut self, text: &str, word: &mut Word) -> usize {
        let mut len = 0;
        while let Some(&byte) = text.as_bytes().get(len) {
            if byte.is_ascii_alphanumeric() {
                let lower = byte | 0x20;
                let shape = if byte.is_ascii_digit() { b'0' } else { lower };
                word.exact = word.exact.with(lower.into());
                word.shape = word.shape.with(shape.into());
                word.spelling.count_ascii(byte);
                self.letters.push(shape);
                len += 1;
                continue;
            }
            let next = text[len..].chars().next();
            let Some(c) = next.filter(|&c| !c.is_ascii() && is_in_word(c)) else {
                break;
            };
            self.add_beyond_ascii(c, word);
            word.spelling.count(c);
            len += c.len_utf8();
        }
        len
    }

    fn add_beyond_ascii(&mut self, c: char, word: &mut Word) {
        let code = u32::from(c.to_lowercase().next().unwrap_or(c));
        word.exact = word.exact.with(code.into());
        word.shape = word.shape.with(code.into());
        // The alphabets lie below this, each within about 128 code points.
        if code >= 0x1000 {
            self.letters.push(0x80 | (code >> 7 ^ code >> 14) as u8);
        }
        self.letters.push(0x80 | code as u8);
    }

    #[inline]
    fn add(&mut self, word: &Word, range: Range<usize>) {
        self.keys.add(Group::Words, word.exact);
        if word.shape != word.exact {
            self.keys.add(Group::Words, word.shape);
        }
        self.keys
            .add(Group::Words, self.previous.followed_by(word.shape));
        self.previous = word.shape;
        self.style.count_word(word.spelling);
        self.file_up_to(range.end);
        self.ends.push(self.letters.len() as u32);
        self.keys.end_word(WordPlace {
            field: self.field,
            start: range.start as u32,
            end: range.end as u32,
        });
    }

    #[inline]
    fn file_up_to(&mut self, end: usize) {
        while let Some(link) = self.links.next_if(|link| link.at < end) {
            link.add_to(self.keys, Group::Domains, Group::Links);
        }
        while let Some(trick) = self.tricks.next_if(|trick| trick.at < end) {
            self.style.count_trick(trick);
            self.keys.add(Group::Words, trick.hash());
        }
    }
}

impl Word {
    fn new() -> Self {
        Self {
            exact: Hash::EMPTY,
            shape: Hash::EMPTY,
            spelling: Spelling::default(),
        }
    }
}

#[inline]
fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || (!c.is_ascii() && is_wordy(c) && !is_unspaced(c))
}
