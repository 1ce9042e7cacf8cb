//! Insults, and words spelt so as to slip past a list.

use std::ops::{Range, RangeInclusive};

use super::is_listed;
use crate::detections::cue::{Cue, Scope};
use crate::detections::detection::Found;
use crate::detections::subject::Subject;

pub static OBSCENITY: Cue = Cue::new(
    Scope::Prose,
    &[
        r"\b(?:mother)?fuck(?:ers?|ing|ed|s)?\b",
        r"\bassholes?\b",
        r"\bcunts?\b",
        r"\bcocksuckers?\b",
        r"\bdickheads?\b",
        r"\bniggers?\b",
        r"\bfaggots?\b",
        r"\bkikes\b",
        r"\bsuck my (?:dick|cock)\b",
        r"\bpiece of shit\b",
    ],
);

pub static TROLLING: Cue = Cue::new(
    Scope::Prose,
    &[
        r"\b(?:kill|gas) all (?:the )?(?:jews|muslims|christians|gays)\b",
        r"\bheil hitler\b",
        r"\bhitler was right\b",
        r"\bgo kill yourself\b",
    ],
);

static ABUSIVE_NAME: Cue = Cue::new(
    Scope::OnDemand,
    &[r"fuck|nigger|faggot|adolf\W?hitler|heil\W?hitler"],
);

/// Words of five letters or more, since shorter ones turn up in serial numbers by chance.
const WORTH_HIDING: &str = "
    airlines amazon asshole binance bitch cialis coinbase contact customer fucking helpline mcafee metamask
    microsoft netflix nigger norton number paypal phone quickbooks refund reservation service support
    viagra wallet whatsapp yahoo";
const HIDDEN_LEN: RangeInclusive<usize> = 5..=24;

/// Obscenities that make up 1.5% of the prose or more.
pub fn offensive(subject: &Subject) -> Found {
    let len: usize = subject.matches(&OBSCENITY).map(|word| word.len()).sum();
    subject
        .find(&OBSCENITY)
        .filter(|_| len * 1000 >= subject.census().total * 15)
}

pub fn f_word(subject: &Subject) -> Found {
    let is_f_word = |word: &Range<usize>| {
        subject.prose()[word.clone()]
            .to_lowercase()
            .contains("fuck")
    };
    subject
        .matches(&OBSCENITY)
        .find(is_f_word)
        .map(|word| subject.source(word))
}

pub fn abusive_name(subject: &Subject) -> Found {
    ABUSIVE_NAME
        .search(subject.prose())
        .next()
        .map(|found| subject.source(found))
}

/// A word such as `supp0rt` or `v.i.a.g.r.a` that reads as one of [`WORTH_HIDING`].
pub fn obfuscated_word(subject: &Subject) -> Found {
    let is_gap =
        |byte: &u8| byte.is_ascii_whitespace() || matches!(byte, b'-' | b'_') || !byte.is_ascii();
    for (offset, text) in subject.page.between_urls() {
        let bytes = text.as_bytes();
        let mut at = 0;
        while let Some(len) = find_disguise(&bytes[at..]) {
            let mark = at + len;
            let before = bytes[at..mark].iter().rev();
            let start = mark - before.take_while(|byte| !is_gap(byte)).count();
            let after = bytes[mark..].iter();
            at = mark + after.take_while(|byte| !is_gap(byte)).count();
            let word = text[start..at].trim_end_matches(|c: char| c.is_ascii_punctuation());
            let end = start + word.len();
            let word = word.trim_start_matches(|c: char| c.is_ascii_punctuation());
            if HIDDEN_LEN.contains(&word.len())
                && word.bytes().any(is_disguise)
                && hides_a_word(word)
            {
                return Some(subject.source(offset + end - word.len()..offset + end));
            }
        }
    }
    None
}

fn is_disguise(byte: u8) -> bool {
    byte.is_ascii_digit()
        | (byte == b'!')
        | (byte == b'$')
        | (byte == b'@')
        | (byte == b'*')
        | (byte == b'.')
}

/// Where a disguise first touches a letter, other than at the end of a sentence.
fn find_disguise(bytes: &[u8]) -> Option<usize> {
    const CHUNK: usize = 32;
    let is_suspect = |(&a, &b): (&u8, &u8)| {
        (is_disguise(a) & b.is_ascii_alphabetic()) | (a.is_ascii_alphabetic() & b.is_ascii_digit())
    };
    let chunks = bytes.chunks(CHUNK).zip(bytes.get(1..)?.chunks(CHUNK));
    chunks.enumerate().find_map(|(index, (these, next))| {
        let pairs = || these.iter().zip(next);
        // Without an early exit this test is vectorised, and it is all that most chunks need.
        let has_suspect = pairs().fold(false, |any, pair| any | is_suspect(pair));
        if !has_suspect {
            return None;
        }
        let at = pairs().position(is_suspect)?;
        Some(index * CHUNK + at)
    })
}

fn hides_a_word(word: &str) -> bool {
    // A `1` can stand for `l` or for `i`, so both are tried.
    let plain = |one: char| -> String {
        let meant = word.chars().filter_map(|c| match c {
            '4' | '@' => Some('a'),
            '3' => Some('e'),
            '6' | '9' => Some('g'),
            '1' => Some(one),
            '!' => Some('i'),
            '0' => Some('o'),
            '5' | '$' => Some('s'),
            '7' => Some('t'),
            '2' => Some('z'),
            '.' | '*' => None,
            _ => Some(c),
        });
        meant.collect()
    };
    if word.bytes().filter(u8::is_ascii_alphabetic).count() < 3 {
        return false;
    }
    is_listed(&plain('l'), WORTH_HIDING)
        || (word.contains('1') && is_listed(&plain('i'), WORTH_HIDING))
}
