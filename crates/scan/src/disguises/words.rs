//! Undoes the disguises of letters, a word at a time. Only a word with an unusual character is looked at.

use std::cell::LazyCell;
use std::ops::Range;

use unicode_normalization::char::compose;

use super::letters::{is_common_mark, is_decoration, is_invisible, unstyled};
use super::{Disguise, Places, look_alikes};
use crate::mapped::{Mapped, Rewriter};

/// A character of a word, and what it turned out to be.
struct Letter {
    at: usize,
    written: char,
    plain: Option<char>,
    disguise: Option<Disguise>,
}

impl Letter {
    fn change(&mut self, plain: Option<char>, disguise: Disguise) {
        self.plain = plain;
        self.disguise = Some(disguise);
    }
}

pub(super) fn undo(text: &str) -> (Mapped<'_>, Places) {
    let mut rewriter = Rewriter::new(text, 0..text.len());
    let mut places = Places::new();
    let is_cyrillic_text = LazyCell::new(|| {
        let count = |wanted: fn(&u8) -> bool| text.bytes().filter(wanted).count();
        // Tags and links are in Latin letters even so.
        2 * count(|lead| matches!(lead, 0xd0 | 0xd1)) > count(u8::is_ascii_alphabetic)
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
                rewriter.replace(
                    range.clone(),
                    letter.plain.map_or("", |c| c.encode_utf8(&mut buffer)),
                );
                match places.last_mut() {
                    Some((last, kinds)) if last.end == range.start && *kinds == disguise.into() => {
                        last.end = range.end
                    }
                    _ => places.push((range, disguise.into())),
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
        let rest = &text.as_bytes()[at..];
        at += 32
            * rest
                .as_chunks::<32>()
                .0
                .iter()
                .take_while(|chunk| chunk.is_ascii())
                .count();
        at += text.as_bytes()[at..]
            .iter()
            .position(|byte| !byte.is_ascii())?;
        let c = text[at..].chars().next()?;
        if (c >= '\u{250}' || is_invisible(c)) && is_in_word(c) {
            let start = from + text[from..at].trim_end_matches(is_in_word).len();
            return Some(start..text.len() - text[at..].trim_start_matches(is_in_word).len());
        }
        at += c.len_utf8();
    }
}

fn restore(word: &mut [Letter], is_cyrillic_text: impl Fn() -> bool) {
    for letter in word.iter_mut() {
        if is_invisible(letter.written) {
            letter.change(None, Disguise::Invisibles);
        } else if let Some(plain) = unstyled(letter.written) {
            letter.change(Some(plain), Disguise::StyledLetters);
        }
    }
    // An emoji has invisible parts, and Chinese has full-width punctuation, without hiding anything.
    if !word
        .iter()
        .any(|letter| letter.plain.is_some_and(char::is_alphanumeric))
    {
        return word.iter_mut().for_each(|letter| letter.disguise = None);
    }
    keep_punctuation_of_other_scripts(word);
    if has_stacked_marks(word) {
        let marks = word
            .iter_mut()
            .filter(|letter| letter.plain.is_some_and(is_common_mark));
        marks.for_each(|mark| mark.change(None, Disguise::StackedMarks));
    }
    if let Some(to_own_script) = look_alikes::for_word(
        word.iter().filter_map(|letter| letter.plain),
        is_cyrillic_text,
    ) {
        for letter in word {
            if let Some(own) = letter.plain.and_then(to_own_script) {
                letter.change(Some(own), Disguise::LookAlikes);
            }
        }
    }
}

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
    word.iter().filter_map(|letter| letter.plain).any(|c| {
        (composed, marks) = match is_common_mark(c) {
            true => (composed.and_then(|base| compose(base, c)), marks + 1),
            false => (Some(c), 0),
        };
        is_decoration(c) || (marks > 1 && composed.is_none())
    })
}
