//! Undoes the disguises of letters, a word at a time. Only a word with an unusual character is looked at.
//!
//! A character alone does not tell a disguise from ordinary writing. A Cyrillic `а` is one only
//! among Latin letters, and an invisible joiner only outside an emoji. So the word decides.

use std::ops::Range;

use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::letters::{
    TATWEEL, is_common_mark, is_decoration, regional_letter, small_capital, unstyle,
};
use super::look_alikes::{self, Surroundings, Towards};
use crate::disguise::{Disguise, Disguises};
use crate::mapped::{Mapped, Rewriter};
use crate::sieve;
use crate::unicode::{is_blank, is_invisible, is_mark, is_wordy};

/// A longer word is taken in pieces, which bounds the memory. A sentence in Chinese is seldom as long.
const LONGEST_WORD: usize = 1024;

/// Which way to decide what can be read in two.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Guess {
    /// A blank parts words, and `сop` is in the script of the text around it.
    Likelier,
    /// A blank hides inside a word, and `сop` is in the other script.
    Other,
}

/// A character of a word, and what it turned out to be. A ligature makes several, all with its range.
struct Letter {
    range: Range<usize>,
    written: char,
    /// `None` if it is dropped.
    plain: Option<char>,
    disguises: Disguises,
}

impl Letter {
    fn change(&mut self, plain: Option<char>, disguise: Disguise) {
        self.plain = plain;
        self.disguises |= disguise;
    }
}

/// `text` with plain letters.
pub(crate) fn undo(text: &str, guess: Guess) -> Mapped<'_> {
    if text.is_ascii() {
        return Mapped::whole(text);
    }
    let mut rewriter = Rewriter::whole(text);
    let surroundings = Surroundings::new(text);
    let mut done = 0;
    let mut word = Vec::new();
    while let Some(range) = next_unusual_word(text, done, guess) {
        done = range.end;
        word.clear();
        spell(text, range, &mut word);
        // An emoji has invisible parts, and Chinese has full-width punctuation, without hiding anything.
        if plain_letters(&word).any(char::is_alphanumeric) {
            keep_punctuation_of_other_scripts(&mut word);
            drop_stacked_marks(&mut word);
            compose_accents(&mut word);
            restore_script(&mut word, &surroundings, guess);
            rewrite(&word, &mut rewriter);
        }
    }
    rewriter.finish()
}

/// Russian and Chinese have these in every post, so they are told without a table.
fn is_russian(c: char) -> bool {
    matches!(c, '\u{400}'..='\u{45f}')
}

fn is_chinese(c: char) -> bool {
    matches!(c, '\u{4e00}'..='\u{9fff}')
}

fn is_in_word(c: char, guess: Guess) -> bool {
    match c {
        ..'\u{80}' => c.is_ascii_alphanumeric(),
        _ if is_russian(c) || is_chinese(c) => true,
        _ if is_blank(c) => guess == Guess::Other,
        _ => {
            is_wordy(c)
                || is_invisible(c)
                || regional_letter(c).is_some()
                || unstyle(c, drop).is_some()
        }
    }
}

/// The next word from `from` on that has more than the letters of one everyday alphabet.
fn next_unusual_word(text: &str, mut from: usize, guess: Guess) -> Option<Range<usize>> {
    let is_in_word = |c| is_in_word(c, guess);
    let mut at = from;
    loop {
        at = sieve::find(text, at, |_, byte, _| sieve::is_lead(byte))?;
        let c = text[at..].chars().next()?;
        // Latin Extended-B ends at U+024F.
        let is_western = c < '\u{250}' && !is_invisible(c) && unstyle(c, drop).is_none();
        if is_western || !is_in_word(c) {
            at += c.len_utf8();
            continue;
        }
        let earliest = from.max(text.ceil_char_boundary(at.saturating_sub(LONGEST_WORD)));
        let latest = text.floor_char_boundary(at + LONGEST_WORD);
        let start = earliest + text[earliest..at].trim_end_matches(is_in_word).len();
        let end = latest - text[at..latest].trim_start_matches(is_in_word).len();
        let word = text[start..end].chars();
        if !word.clone().all(is_russian) && !word.into_iter().all(|c| is_chinese(c) || c.is_ascii())
        {
            return Some(start..end);
        }
        at = end;
        from = end;
    }
}

/// Fills `word` with the characters of `text[range]`, each as it is by itself.
fn spell(text: &str, range: Range<usize>, word: &mut Vec<Letter>) {
    for (offset, written) in text[range.clone()].char_indices() {
        let start = range.start + offset;
        let end = start + written.len_utf8();
        let first = word.len();
        let mut add = |plain| {
            word.push(Letter {
                range: start..end,
                written,
                plain,
                disguises: Disguises::NONE,
            });
        };
        let is_in_flag = || {
            let neighbours = [
                text[..start].chars().next_back(),
                text[end..].chars().next(),
            ];
            neighbours
                .into_iter()
                .flatten()
                .any(|c| regional_letter(c).is_some())
        };
        let disguise = if is_invisible(written) {
            add(None);
            Disguise::Invisibles
        } else if written == TATWEEL {
            add(None);
            Disguise::EquivalentLetters
        } else if let Some(disguise) = unstyle(written, |plain| add(Some(plain))) {
            disguise
        } else if let Some(letter) = regional_letter(written)
            .filter(|_| !is_in_flag())
            .or_else(|| look_alikes::from_phonetic(written))
        {
            add(Some(letter));
            Disguise::LookAlikes
        } else {
            add(Some(written));
            continue;
        };
        for letter in &mut word[first..] {
            letter.disguises = disguise.into();
        }
    }
}

fn plain_letters(word: &[Letter]) -> impl Iterator<Item = char> + Clone {
    word.iter().filter_map(|letter| letter.plain)
}

/// Takes back the change to a punctuation mark that has a neighbour beyond ASCII.
fn keep_punctuation_of_other_scripts(word: &mut [Letter]) {
    let is_ascii = |letter: Option<&Letter>| {
        letter.is_none_or(|letter| letter.plain.is_none_or(|c| c.is_ascii()))
    };
    for at in 0..word.len() {
        let is_punctuation = word[at].plain.is_some_and(|c| c.is_ascii_punctuation());
        if is_punctuation && !(is_ascii(word.get(at.wrapping_sub(1))) && is_ascii(word.get(at + 1)))
        {
            word[at].plain = Some(word[at].written);
            word[at].disguises = Disguises::NONE;
        }
    }
}

fn drop_stacked_marks(word: &mut [Letter]) {
    if has_stacked_marks(word) {
        for letter in word
            .iter_mut()
            .filter(|letter| letter.plain.is_some_and(is_common_mark))
        {
            letter.change(None, Disguise::StackedMarks);
        }
    }
}

/// Marks that compose with their letter, as two do in Vietnamese, are ordinary accents.
fn has_stacked_marks(word: &[Letter]) -> bool {
    let has_marks_in_a_row = || {
        let marks = plain_letters(word).map(is_common_mark);
        marks
            .clone()
            .zip(marks.skip(1))
            .any(|(mark, next)| mark && next)
    };
    plain_letters(word).any(is_decoration)
        || (has_marks_in_a_row() && plain_letters(word).nfc().any(is_common_mark))
}

/// Brings each letter with its marks, or each syllable of Korean, to Unicode's composed form.
fn compose_accents(word: &mut [Letter]) {
    if is_nfc_quick(plain_letters(word)) == IsNormalized::Yes {
        return;
    }
    let stands_alone = |c: char| {
        canonical_combining_class(c) == 0 && is_nfc_quick([c].into_iter()) != IsNormalized::Maybe
    };
    for cluster in word.chunk_by_mut(|_, next| !next.plain.is_some_and(stands_alone)) {
        let composed = Vec::from_iter(plain_letters(cluster).nfc());
        // A few letters, such as `क़`, would fall apart instead.
        if composed.len() <= cluster.len() && !composed.iter().copied().eq(plain_letters(cluster)) {
            let mut composed = composed.into_iter();
            for letter in cluster {
                letter.change(composed.next(), Disguise::EquivalentLetters);
            }
        }
    }
}

/// Scripts are judged last, once styles and marks are out of the way.
fn restore_script(word: &mut [Letter], text: &Surroundings<'_>, guess: Guess) {
    // Generators of small capitals make do with this letter for the rare `ꞯ`.
    if word
        .iter()
        .any(|letter| small_capital(letter.written).is_some())
    {
        for letter in word.iter_mut().filter(|letter| letter.written == 'ǫ') {
            letter.change(Some('q'), Disguise::LookAlikes);
        }
    }
    // `ʙ` passes for the Cyrillic `в`, though `b` does not.
    let as_drawn = |letter: &Letter| small_capital(letter.written).map(|_| letter.written);
    let is_cyrillic = match look_alikes::direction(plain_letters(word), text) {
        None => return,
        Some(Towards::Either) => text.is_cyrillic() == (guess == Guess::Likelier),
        Some(towards) => towards == Towards::Cyrillic,
    };
    for letter in word {
        let own = if is_cyrillic {
            let drawn = as_drawn(letter).and_then(look_alikes::to_cyrillic);
            drawn.or_else(|| look_alikes::to_cyrillic(letter.plain?))
        } else {
            letter.plain.and_then(look_alikes::to_latin)
        };
        if own.is_some() {
            letter.change(own, Disguise::LookAlikes);
        }
    }
}

fn rewrite(word: &[Letter], rewriter: &mut Rewriter<'_>) {
    // A mark that went into the letter before it is replaced with it, so that a hit shows both.
    let belongs_to = |letter: &Letter, next: &Letter| {
        let is_merged = next.plain.is_none()
            && (is_mark(next.written) || next.disguises.has(Disguise::EquivalentLetters));
        letter.range == next.range || is_merged
    };
    let mut plain = String::new();
    for letters in word.chunk_by(belongs_to) {
        let disguises = letters
            .iter()
            .fold(Disguises::NONE, |all, letter| all | letter.disguises);
        if !disguises.is_empty() {
            let range = letters[0].range.start..letters[letters.len() - 1].range.end;
            plain.clear();
            plain.extend(plain_letters(letters));
            rewriter.undo(range, &plain, disguises);
        }
    }
}
