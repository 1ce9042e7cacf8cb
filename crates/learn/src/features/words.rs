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
    /// How many of `letters` are in use.
    written: usize,
    /// Where in `letters` each word ends.
    ends: Vec<u32>,
    /// The shape of the last word.
    previous: Hash,
}

/// What a byte is as part of a word.
#[derive(Clone, Copy)]
struct Ascii {
    /// In lower case, or `0` for a digit. It is zero unless the byte is an ASCII letter or digit.
    shape: u8,
    spelling: Spelling,
}

static ASCII: [Ascii; 256] = {
    let mut table = [Ascii {
        shape: 0,
        spelling: Spelling::NONE,
    }; 256];
    let mut byte = 0_u8;
    while byte < 0x80 {
        let (shape, spelling) = match byte {
            b'0'..=b'9' => (b'0', Spelling::DIGIT),
            b'A'..=b'Z' => (byte | 0x20, Spelling::CAPITAL),
            b'a'..=b'z' => (byte, Spelling::SMALL),
            _ => (0, Spelling::NONE),
        };
        table[byte as usize] = Ascii { shape, spelling };
        byte += 1;
    }
    table
};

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
        // No character makes more letters than it has bytes. Each stretch ends in a space, and all but the last
        // have a byte after them that is passed over.
        let letters = vec![b' '; text.len() + 2];
        Self {
            text,
            field: view.field(),
            links: links.iter().peekable(),
            tricks: Trick::all_in(view.shown()).into_iter().peekable(),
            keys,
            style,
            letters,
            written: 1,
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
                // Nearly every word ends so, and is spared the general case below.
                if text.as_bytes().get(at) == Some(&b' ') {
                    self.style.count_other(' ');
                    self.write(b' ');
                    at += 1;
                }
                continue;
            }
            at += c.len_utf8();
            self.style.count_other(c);
            if c.is_whitespace() || (!c.is_ascii() && is_invisible(c)) {
                self.space();
            } else if c.is_ascii() {
                self.write(c as u8);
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
        self.keys
            .add_letters(&self.letters[..self.written], &self.ends);
    }

    fn space(&mut self) {
        if self.letters[self.written - 1] != b' ' {
            self.write(b' ');
        }
    }

    /// Reads the word that `text` begins with, and gives its length.
    #[inline]
    fn spell(&mut self, text: &str, word: &mut Word) -> usize {
        let mut len = 0;
        loop {
            len += self.spell_ascii(&text.as_bytes()[len..], word);
            let next = text[len..].chars().next();
            let Some(c) = next.filter(|&c| !c.is_ascii() && is_in_word(c)) else {
                return len;
            };
            self.add_beyond_ascii(c, word);
            word.spelling += Spelling::of(c);
            len += c.len_utf8();
        }
    }

    /// Most of the time that a post takes is spent here.
    #[inline]
    fn spell_ascii(&mut self, bytes: &[u8], word: &mut Word) -> usize {
        let room = &mut self.letters[self.written..];
        let mut len = 0;
        for (&byte, letter) in bytes.iter().zip(room) {
            let Ascii { shape, spelling } = ASCII[usize::from(byte)];
            if shape == 0 {
                break;
            }
            word.exact = word.exact.with((byte | 0x20).into());
            word.shape = word.shape.with(shape.into());
            word.spelling += spelling;
            *letter = shape;
            len += 1;
        }
        self.written += len;
        len
    }

    #[inline]
    fn write(&mut self, letter: u8) {
        self.letters[self.written] = letter;
        self.written += 1;
    }

    fn add_beyond_ascii(&mut self, c: char, word: &mut Word) {
        let code = u32::from(c.to_lowercase().next().unwrap_or(c));
        word.exact = word.exact.with(code.into());
        word.shape = word.shape.with(code.into());
        // The alphabets lie below this, each within about 128 code points.
        if code >= 0x1000 {
            self.write(0x80 | (code >> 7 ^ code >> 14) as u8);
        }
        self.write(0x80 | code as u8);
    }

    #[inline(always)]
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
        self.ends.push(self.written as u32);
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
            spelling: Spelling::NONE,
        }
    }
}

#[inline]
fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || (!c.is_ascii() && is_wordy(c) && !is_unspaced(c))
}
