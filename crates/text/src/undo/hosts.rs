//! Mends addresses that were spoiled on purpose: `cash[.]example`, `cash dot example`, `hxxp://`.
//!
//! `dot` is a word too, so it is taken for a dot only in what then is a host with a public suffix.
//! The text's spacing must have been undone.

use std::ops::Range;

use crate::disguise::Disguise;
use crate::mapped::{Mapped, Rewriter};
use crate::unicode::{is_unspaced, is_wordy};
use crate::{public_suffix, sieve};

/// DNS allows 127, but nobody spells out more than a few.
const MOST_LABELS: usize = 12;
const BRACKETS: [(char, char); 4] = [('[', ']'), ('(', ')'), ('{', '}'), ('<', '>')];
const SCHEME_ENDS: [&str; 3] = ["://", "[:]//", "[://]"];

/// A text with its addresses mended.
pub(crate) struct Mended<'a> {
    pub(crate) text: Mapped<'a>,
    /// Where each address begins in `text`.
    pub(crate) starts: Vec<usize>,
}

pub(crate) fn mend(text: &str) -> Mended<'_> {
    let lower = |byte: u8| byte | 0x20;
    let is_candidate = |before: u8, byte: u8, after: u8| {
        let is_loose_dot = (byte == b'.')
            & ((before == b' ') | (before == b'(') | (before == b'<') | (lower(before) == b'{'));
        let is_word_dot = (lower(before) == b'd') & (lower(byte) == b'o') & (lower(after) == b't');
        let is_hxx = (lower(before) == b'h') & (lower(byte) == b'x') & (lower(after) == b'x');
        is_loose_dot | is_word_dot | is_hxx
    };
    let mut rewriter = Rewriter::whole(text);
    let mut starts = Vec::new();
    let mut done = 0;
    let mut at = 0;
    while let Some(found) = sieve::find(text, at, is_candidate) {
        at = found + 1;
        let Some(address) = Address::around(text, done, found) else {
            continue;
        };
        starts.push(address.start);
        if let Some(Scheme { range, mended }) = address.scheme {
            rewriter.undo(range, mended, Disguise::SpelledOutHost);
        }
        for dot in address.dots {
            rewriter.undo(dot, ".", Disguise::SpelledOutHost);
        }
        done = address.end;
        at = at.max(done);
    }
    let text = rewriter.finish();
    for start in &mut starts {
        *start = text.text_range(*start..*start).start;
    }
    Mended { text, starts }
}

struct Scheme {
    range: Range<usize>,
    mended: &'static str,
}

/// A spoiled address, up to the end of its host.
struct Address {
    start: usize,
    scheme: Option<Scheme>,
    /// Those that are spelled out.
    dots: Vec<Range<usize>>,
    end: usize,
}

impl Address {
    /// The one whose first spoiled part is at `found`. It begins no earlier than `earliest`.
    fn around(text: &str, earliest: usize, found: usize) -> Option<Self> {
        if text.as_bytes()[found].eq_ignore_ascii_case(&b'x') {
            let scheme = spoiled_scheme(text, found - 1).filter(|it| it.range.start >= earliest)?;
            let mut address = Self::with_host_at(text, scheme.range.end, |_| true)?;
            address.start = scheme.range.start;
            address.scheme = Some(scheme);
            return Some(address);
        }
        let core = if text.as_bytes()[found] == b'.' {
            found
        } else {
            found - 1
        };
        let before = text.get(earliest..core)?;
        let name = before.trim_end_matches([' ', '[', '(', '{', '<']);
        if name.len() == before.len() {
            return None;
        }
        let start = earliest + name.trim_end_matches(|c| is_in_label(c) || c == '.').len();
        let start = text.len() - text[start..].trim_start_matches('.').len();
        Self::with_host_at(text, start, public_suffix::is_known)
            .filter(|address| !address.dots.is_empty())
    }

    /// The longest host at `start` whose last label passes `is_suffix`.
    fn with_host_at(text: &str, start: usize, is_suffix: fn(&str) -> bool) -> Option<Self> {
        let mut dots = Vec::new();
        let mut longest = None;
        let mut at = start;
        for count in 0..MOST_LABELS {
            let rest = text[at..].trim_start_matches(is_in_label);
            let end = text.len() - rest.len();
            if end == at {
                break;
            }
            if count > 0 && is_suffix(&text[at..end].to_lowercase()) {
                longest = Some(Self {
                    start,
                    scheme: None,
                    dots: dots.clone(),
                    end,
                });
            }
            if rest.starts_with('.') {
                at = end + 1;
            } else if let Some(after) = after_spelled_dot(rest) {
                at = text.len() - after.len();
                dots.push(end..at);
            } else {
                break;
            }
        }
        longest
    }
}

fn is_in_label(c: char) -> bool {
    c == '-' || (is_wordy(c) && !is_unspaced(c))
}

fn strip_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then_some(rest)
}

fn spoiled_scheme(text: &str, start: usize) -> Option<Scheme> {
    let rest = strip_word(&text[start..], "hxxp")?;
    let secure = strip_word(rest, "s");
    let rest = SCHEME_ENDS
        .iter()
        .find_map(|end| secure.unwrap_or(rest).strip_prefix(end))?;
    Some(Scheme {
        range: start..text.len() - rest.len(),
        mended: if secure.is_some() {
            "https://"
        } else {
            "http://"
        },
    })
}

/// What follows the spelled dot that `text` begins with.
fn after_spelled_dot(text: &str) -> Option<&str> {
    fn unspaced(text: &str) -> &str {
        text.strip_prefix(' ').unwrap_or(text)
    }
    if let Some(after) = text.strip_prefix(" . ") {
        // Some put a space before the full stop of a sentence.
        let mut letters = after.chars();
        let begins_sentence = letters.next()?.is_uppercase() && !letters.next()?.is_uppercase();
        return (!begins_sentence).then_some(after);
    }
    strip_word(text, " dot ").or_else(|| {
        BRACKETS.iter().find_map(|&(open, close)| {
            let inside = unspaced(unspaced(text).strip_prefix(open)?);
            let after = inside
                .strip_prefix('.')
                .or_else(|| strip_word(inside, "dot"))?;
            Some(unspaced(unspaced(after).strip_prefix(close)?))
        })
    })
}
