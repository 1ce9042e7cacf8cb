//! Text in a script that a site does not expect.

use super::{ascii_words, reaches};
use crate::detections::detection::Found;
use crate::detections::subject::Subject;

pub fn mostly_non_latin(subject: &Subject) -> Found {
    if subject.census().non_ascii == 0 {
        return None;
    }
    let letters = || {
        subject
            .page
            .letters_and_marks()
            .filter(|c| c.is_alphabetic())
    };
    // Cyrillic does not count as foreign.
    let foreign = letters()
        .filter(|&c| !is_latin(c) && !matches!(c, '\u{400}'..='\u{52f}'))
        .count();
    subject.whole_if(reaches(foreign, 41, letters().count()))
}

pub fn korean(subject: &Subject) -> Found {
    at_least(
        3,
        subject,
        |c| matches!(c, '\u{1100}'..='\u{11ff}' | '\u{3131}'..='\u{318e}' | '가'..='힣'),
    )
}

pub fn chinese(subject: &Subject) -> Found {
    at_least(
        3,
        subject,
        |c| matches!(c, '\u{3400}'..='\u{4dbf}' | '\u{4e00}'..='\u{9fff}' | '\u{20000}'..='\u{323af}'),
    )
}

pub fn hindi(subject: &Subject) -> Found {
    at_least(1, subject, |c| matches!(c, '\u{900}'..='\u{97f}'))
}

pub fn english(subject: &Subject) -> Found {
    let has_word = |(_, text)| ascii_words(text).any(|(_, word)| word.len() >= 3);
    let is_ascii = subject
        .prose()
        .chars()
        .all(|c| c.is_ascii() || !c.is_alphabetic());
    subject.whole_if(is_ascii && subject.page.between_urls().any(has_word))
}

pub fn non_latin_link(subject: &Subject) -> Found {
    subject.link_where(|_, text| {
        text.chars().filter(|c| c.is_alphabetic()).nth(2).is_some()
            && !text.contains(|c: char| c.is_ascii_alphanumeric())
    })
}

pub fn non_english_link(subject: &Subject) -> Found {
    let found = subject.link_where(|link, text| {
        let letters = || text.chars().filter(|c| c.is_alphabetic());
        let all = letters().count();
        let foreign = letters().filter(|c| !c.is_ascii()).count();
        let least_percent = if all <= 20 { 0 } else { 5 };
        !link.is_bare && reaches(foreign, least_percent, all)
    });
    found.filter(|_| subject.is_at_most(600))
}

fn is_latin(letter: char) -> bool {
    matches!(letter, '\0'..='\u{2ff}' | '\u{1e00}'..='\u{1eff}')
}

/// From the first to the last character of a script, if there are `count` of them.
fn at_least(count: usize, subject: &Subject, is_of_script: fn(char) -> bool) -> Found {
    let found = || subject.prose().match_indices(is_of_script);
    found().nth(count - 1)?;
    let (start, _) = found().next()?;
    let (at, last) = found().next_back()?;
    Some(subject.source(start..at + last.len()))
}
