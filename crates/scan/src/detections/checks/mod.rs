//! What the detections look for, with a file for each subject.
//!
//! A check takes one field, as a `Subject`, and gives the range of the field to show, or nothing.
//! It does not ask whether it applies: the table says for which fields and authors it runs.

pub(super) mod abuse;
pub(super) mod advertiser;
pub(super) mod email;
pub(super) mod filler;
pub(super) mod health;
pub(super) mod honeypot;
pub(super) mod images;
pub(super) mod keywords;
pub(super) mod language;
pub(super) mod lettering;
pub(super) mod link_dump;
pub(super) mod link_position;
pub(super) mod link_text;
pub(super) mod messengers;
mod numerals;
pub(super) mod phone;
pub(super) mod title;
pub(super) mod websites;

use super::cue::Cue;

/// The cues that are found in one search.
pub(super) static SHARED_CUES: &[&Cue] = &[
    &abuse::OBSCENITY,
    &abuse::TROLLING,
    &email::SPELT_OUT,
    &health::BODY_PART,
    &health::PRODUCT_CORE,
    &keywords::ANYWHERE,
    &keywords::IN_HEADING,
    &keywords::POTENCY_AND_GAMBLING,
    &keywords::HOME_SERVICES,
    &keywords::PITCH_AT_END,
    &keywords::GRATIS,
    &keywords::AUBERGINE,
    &keywords::HELP_DESK,
    &messengers::NAME,
    &phone::MESSAGING,
    &websites::SPAM_TRADE,
    &websites::COUNTRY,
    &websites::FITNESS,
];

/// Whether `part` is at least `percent` in a hundred of `whole`, and not nothing.
fn reaches(part: usize, percent: usize, whole: usize) -> bool {
    part > 0 && part * 100 >= whole * percent
}

/// The first `chars` characters of `text`.
fn start_of(text: &str, chars: usize) -> &str {
    match text.get(..chars.min(text.len())) {
        // In ASCII, bytes are characters.
        Some(start) if start.is_ascii() => start,
        _ => text
            .char_indices()
            .nth(chars)
            .map_or(text, |(at, _)| &text[..at]),
    }
}

/// The runs of ASCII letters in `text`, each with its offset.
fn ascii_words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let bytes = text.as_bytes();
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + bytes[at..].iter().position(u8::is_ascii_alphabetic)?;
        let letters = bytes[start..]
            .iter()
            .take_while(|byte| byte.is_ascii_alphabetic());
        at = start + letters.count();
        Some((start, &text[start..at]))
    })
}

/// Whether `word` is one of the words of `list`, in any case.
fn is_listed(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace()
        .any(|listed| listed.eq_ignore_ascii_case(word))
}
