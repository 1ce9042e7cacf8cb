//! Text that was typed to fill a box and says nothing.

use foldhash::HashMap;

use super::{ascii_words, reaches};
use crate::detections::detection::Found;
use crate::detections::page::OBJECT;
use crate::detections::subject::Subject;

/// From each length on, how many distinct characters are too few.
const TOO_FEW: [(usize, usize); 10] = [
    (100, 15),
    (90, 14),
    (80, 13),
    (70, 12),
    (60, 11),
    (54, 10),
    (48, 9),
    (42, 8),
    (36, 7),
    (30, 6),
];

pub fn few_unique_characters(subject: &Subject) -> Found {
    let length = subject.census().total;
    let (_, too_few) = TOO_FEW.into_iter().find(|&(from, _)| length >= from)?;
    if subject
        .census()
        .counts(|_| true)
        .filter(|&count| count > 0)
        .count()
        > too_few
    {
        return None;
    }
    let mut seen = Vec::with_capacity(too_few + 1);
    for c in subject
        .prose()
        .chars()
        .filter(|c| !matches!(c, '\n' | '\t'))
    {
        if !seen.contains(&c) {
            seen.push(c);
        }
        if seen.len() > too_few {
            return None;
        }
    }
    subject.whole_if(subject.page.code_len == 0 && !is_laid_out(subject))
}

/// Runs of one character that together make up a fifth of the prose. Gives the first.
pub fn repeating_characters(subject: &Subject) -> Found {
    const RUN: usize = 10;
    let prose = &subject.prose()[subject.page.content.clone()];
    if prose.contains("\n\n") {
        return None;
    }
    let mut first = None;
    let mut repeated = 0;
    for (offset, text) in subject.page.between_urls() {
        let mut chars = text.char_indices().peekable();
        while let Some((at, c)) = chars.next() {
            let mut count = 1;
            while chars.next_if(|&(_, next)| next == c).is_some() {
                count += 1;
            }
            if count >= RUN
                && !c.is_whitespace()
                && !c.is_numeric()
                && !matches!(c, '_' | '.' | OBJECT)
            {
                repeated += count;
                first.get_or_insert(offset + at..offset + at + count * c.len_utf8());
            }
        }
    }
    first
        .filter(|_| reaches(repeated, 20, subject.census().total) && !is_laid_out(subject))
        .map(|run| subject.source(run))
}

pub fn repeating_words(subject: &Subject) -> Found {
    const RUN: usize = 5;
    let prose = subject.prose();
    let is_gap = |gap: &str| {
        gap.bytes()
            .all(|byte| byte.is_ascii_whitespace() || b",.;:!?-".contains(&byte))
    };
    if !may_repeat_a_word(prose, subject.census().total) {
        return None;
    }
    let mut words = ascii_words(prose).peekable();
    while let Some((start, word)) = words.next() {
        let mut end = start + word.len();
        let mut count = 1;
        while let Some((at, _)) =
            words.next_if(|&(at, next)| next.eq_ignore_ascii_case(word) && is_gap(&prose[end..at]))
        {
            end = at + word.len();
            count += 1;
        }
        if count >= RUN && reaches(count * word.len(), 18, subject.census().total) {
            return Some(subject.source(start..end));
        }
    }
    None
}

/// Looks at a few places in place of every word. A run that counts has 18% of `total` in five words
/// or more, so over a tenth of `total` lies before its last two, and some probe lands there.
fn may_repeat_a_word(prose: &str, total: usize) -> bool {
    const MAX_PROBES: usize = 20;
    let stride = total / 10;
    // This also covers a stride of zero.
    stride * MAX_PROBES <= prose.len()
        || (0..prose.len()).step_by(stride).any(|at| {
            let mut words = ascii_words(&prose[prose.floor_char_boundary(at)..]).skip(1);
            match (words.next(), words.next()) {
                (Some((_, one)), Some((_, next))) => one.eq_ignore_ascii_case(next),
                _ => false,
            }
        })
}

pub fn no_whitespace(subject: &Subject) -> Found {
    let text = &subject.prose()[subject.page.content.clone()];
    subject.whole_if(text.len() >= 20 && text.bytes().all(|byte| byte.is_ascii_alphanumeric()))
}

pub fn mostly_punctuation(subject: &Subject) -> Found {
    let census = subject.census();
    let marks = census.counts(u8::is_ascii_punctuation).sum();
    let is_mostly = census.total >= 15 && reaches(marks, 42, census.total + subject.page.code_len);
    subject.whole_if(is_mostly && !is_laid_out(subject) && !has_formula(subject))
}

pub fn overused_character(subject: &Subject) -> Found {
    let census = subject.census();
    let is_overused = |count| reaches(count, 43, census.total + subject.page.code_len);
    // In a word or two, such as `wow`, any letter may be the better part.
    if census.total < 15 {
        return None;
    }
    let mut most = census.counts(|_| true).max().unwrap_or(0);
    // The census cannot tell characters beyond ASCII apart, so they are counted if they might matter.
    if is_overused(census.non_ascii) {
        let mut counts = HashMap::<char, usize>::default();
        for c in subject.page.letters_and_marks() {
            *counts.entry(c).or_default() += 1;
        }
        most = counts.into_values().max().unwrap_or(0);
    }
    subject.whole_if(is_overused(most) && !is_laid_out(subject))
}

/// Thousandths of English text that `a` to `z` make up, rounded.
const ENGLISH: [u8; 26] = [
    82, 15, 28, 43, 127, 22, 20, 61, 70, 2, 8, 40, 24, 67, 75, 19, 1, 60, 63, 91, 28, 10, 24, 2,
    20, 1,
];
/// The same for a digit, a guess.
const DIGIT: u8 = 5;

/// A last line of one word that is likelier to be random keys than English.
pub fn random_last_word(subject: &Subject) -> Found {
    let end = subject.page.content.end;
    let token = subject.prose()[..end].rsplit('\n').next()?.trim_start();
    let is_token = token.len() >= 8
        && token.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && token.bytes().any(|byte| byte.is_ascii_alphabetic());
    if !is_token {
        return None;
    }
    // A random key is any of 36 letters and digits, each as likely as the next.
    let odds_of_english = |byte: u8| {
        let letter = byte.to_ascii_lowercase().checked_sub(b'a');
        f64::from(letter.map_or(DIGIT, |letter| ENGLISH[usize::from(letter)])) / 1000.0 * 36.0
    };
    // Before its letters are seen, a word is taken to be English four times in five.
    let prior = (0.8f64 / 0.2).ln();
    let evidence: f64 = token.bytes().map(|byte| odds_of_english(byte).ln()).sum();
    let log_odds = prior + evidence;
    (log_odds < 0.0).then(|| subject.source(end - token.len()..end))
}

/// Whether it has a table or a wiki's markup, whose marks and cells are no filler. The source is asked, whatever
/// its format: an edit may be a few rows without their table, and an export may not say that it is wikitext.
fn is_laid_out(subject: &Subject) -> bool {
    const RULES: [&str; 7] = ["-+-", "-|-", "|--", "--|", "+--", "=+=", "<td"];
    const BRACKETS: [[&str; 2]; 3] = [["{{", "}}"], ["[[", "]]"], ["{|", "|}"]];
    let source = subject.view.source();
    let encloses_a_word = |[open, close]: [&str; 2]| {
        let inside = source
            .split_once(open)
            .and_then(|(_, rest)| rest.rsplit_once(close));
        inside.is_some_and(|(inside, _)| inside.contains(char::is_alphanumeric))
    };
    RULES.iter().any(|rule| source.contains(rule))
        || BRACKETS.into_iter().any(encloses_a_word)
        || source.lines().map(str::trim).any(is_row_or_heading)
}

fn is_row_or_heading(line: &str) -> bool {
    let is_row = line.starts_with('|') || line.starts_with("{|") || line.starts_with("! ");
    let is_heading = line.starts_with("==") && line.ends_with("==");
    line == "|-" || (is_row || is_heading) && line.contains(char::is_alphanumeric)
}

/// TeX is mostly punctuation by nature.
fn has_formula(subject: &Subject) -> bool {
    subject.prose().contains('$') && subject.prose().contains(['\\', '^'])
}
