//! Undoes the disguises of letters, a word at a time. Only a word with an unusual character is looked at.
//!
//! A character alone does not tell a disguise from ordinary writing. A Cyrillic `а` is one only
//! among Latin letters, and an invisible joiner only outside an emoji. So the word decides.

use std::cell::LazyCell;
use std::ops::Range;

use unicode_normalization::char::compose;

use super::letters::{is_common_mark, is_decoration, is_invisible, unstyled};
use super::{Disguise, Place, Places, look_alikes};
use crate::mapped::{Mapped, Rewriter};

/// A character of a word, and what it turned out to be.
struct Letter {
    at: usize,
    written: char,
    /// `None` if it is dropped.
    plain: Option<char>,
    disguise: Option<Disguise>,
}

impl Letter {
    fn change(&mut self, plain: Option<char>, disguise: Disguise) {
        self.plain = plain;
        self.disguise = Some(disguise);
    }
}

/// `text` with plain letters, and the places in `text` where they were not.
pub(super) fn undo(text: &str) -> (Mapped<'_>, Places) {
    let mut rewriter = Rewriter::new(text, 0..text.len());
    let mut places = Places::new();
    let is_cyrillic_text = LazyCell::new(|| {
        let count = |wanted: fn(&u8) -> bool| text.bytes().filter(wanted).count();
        // Tags and links are in Latin letters even so.
        let latin = count(u8::is_ascii_alphabetic);
        // The letters of Russian begin with one of these bytes in UTF-8.
        let cyrillic = count(|lead| matches!(lead, 0xd0 | 0xd1));
        2 * cyrillic > latin
    });
    let mut done = 0;
    let mut word = Vec::new();
    let mut buffer = [0; 4];
    while let Some(range) = next_unusual_word(text, done) {
        done = range.end;
        word.clear();
        let letters = text[range.clone()].char_indices();
        word.extend(letters.map(|(at, c)| Letter {
            at: range.start + at,
            written: c,
            plain: Some(c),
            disguise: None,
        }));
        restore(&mut word, || *is_cyrillic_text);
        for letter in &word {
            if let Some(disguise) = letter.disguise {
                let range = letter.at..letter.at + letter.written.len_utf8();
                let plain = letter.plain.map_or("", |c| c.encode_utf8(&mut buffer));
                rewriter.replace(range.clone(), plain);
                let disguises = disguise.into();
                match places.last_mut() {
                    Some(last) if last.range.end == range.start && last.disguises == disguises => {
                        last.range.end = range.end
                    }
                    _ => places.push(Place { range, disguises }),
                }
            }
        }
    }
    (rewriter.finish(), places)
}

fn is_in_word(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric();
    }
    is_invisible(c) || is_common_mark(c) || c.is_alphanumeric() || unstyled(c).is_some()
}

/// The next word from `from` on that has more than the letters of Western languages.
fn next_unusual_word(text: &str, from: usize) -> Option<Range<usize>> {
    let mut at = from;
    loop {
        // ASCII is skipped 32 bytes at a time, and then singly.
        let (chunks, _) = text.as_bytes()[at..].as_chunks::<32>();
        at += 32 * chunks.iter().take_while(|chunk| chunk.is_ascii()).count();
        at += text.as_bytes()[at..]
            .iter()
            .position(|byte| !byte.is_ascii())?;
        let c = text[at..].chars().next()?;
        // Latin Extended-B ends at U+024F.
        if (c >= '\u{250}' || is_invisible(c)) && is_in_word(c) {
            let start = from + text[from..at].trim_end_matches(is_in_word).len();
            let end = text.len() - text[at..].trim_start_matches(is_in_word).len();
            return Some(start..end);
        }
        at += c.len_utf8();
    }
}

/// Works out what each letter is. Scripts are judged last, once styles and marks are out of the way.
fn restore(word: &mut [Letter], is_cyrillic_text: impl Fn() -> bool) {
    for letter in word.iter_mut() {
        if is_invisible(letter.written) {
            letter.change(None, Disguise::Invisibles);
        } else if let Some(plain) = unstyled(letter.written) {
            letter.change(Some(plain), Disguise::StyledLetters);
        }
    }
    // An emoji has invisible parts, and Chinese has full-width punctuation, without hiding anything.
    let has_alphanumeric = word
        .iter()
        .any(|letter| letter.plain.is_some_and(char::is_alphanumeric));
    if !has_alphanumeric {
        for letter in word {
            letter.disguise = None;
        }
        return;
    }
    keep_punctuation_of_other_scripts(word);
    if has_stacked_marks(word) {
        for letter in word.iter_mut() {
            if letter.plain.is_some_and(is_common_mark) {
                letter.change(None, Disguise::StackedMarks);
            }
        }
    }
    let plain = word.iter().filter_map(|letter| letter.plain);
    if let Some(to_own_script) = look_alikes::for_word(plain, is_cyrillic_text) {
        for letter in word {
            if let Some(own) = letter.plain.and_then(to_own_script) {
                letter.change(Some(own), Disguise::LookAlikes);
            }
        }
    }
}

/// Takes back the change to a punctuation mark that has a neighbour beyond ASCII.
fn keep_punctuation_of_other_scripts(word: &mut [Letter]) {
    let is_ascii = |letter: Option<&Letter>| {
        letter.is_none_or(|letter| letter.plain.is_none_or(|c| c.is_ascii()))
    };
    for at in 0..word.len() {
        let is_punctuation = word[at]
            .plain
            .is_some_and(|c| c.is_ascii() && !c.is_ascii_alphanumeric());
        if is_punctuation && !(is_ascii(word.get(at.wrapping_sub(1))) && is_ascii(word.get(at + 1)))
        {
            word[at].plain = Some(word[at].written);
            word[at].disguise = None;
        }
    }
}

/// Marks that compose with their letter, as two do in Vietnamese, are ordinary accents.
fn has_stacked_marks(word: &[Letter]) -> bool {
    let mut composed = None;
    let mut marks = 0;
    for c in word.iter().filter_map(|letter| letter.plain) {
        if is_common_mark(c) {
            composed = composed.and_then(|base| compose(base, c));
            marks += 1;
        } else {
            composed = Some(c);
            marks = 0;
        }
        if is_decoration(c) || (marks > 1 && composed.is_none()) {
            return true;
        }
    }
    false
}
