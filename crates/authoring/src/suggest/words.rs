//! Cuts a post into words, as a keyword's edges do.

use smokejumper_scan::{Field, Post};
use smokejumper_text::markup;
use unicode_normalization::char::is_combining_mark;
use unicode_script::{Script, UnicodeScript};

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub(super) text: &'a str,
    /// What stands between it and the word before.
    pub(super) gap: &'a str,
    /// Part of a tag, but not of a link in one.
    pub(super) is_markup: bool,
}

/// The texts that a keyword is searched in, in lower case.
pub(super) fn texts(post: &Post) -> impl Iterator<Item = (Field, String)> {
    let body = markup::as_written(&post.body, post.format)
        .text()
        .to_lowercase();
    let others = [Field::Title, Field::Author]
        .into_iter()
        .filter_map(|field| Some((field, post.field(field)?.to_lowercase())));
    [(Field::Body, body)].into_iter().chain(others)
}

pub(super) fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || (!c.is_ascii() && is_combining_mark(c))
}

/// A mark with no letter under it belongs to an emoji, and would make an entry that nobody can see.
fn begins_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// In scripts without spaces, each character is a word.
pub(super) fn stands_alone(c: char) -> bool {
    use Script::{Han, Hiragana, Khmer, Lao, Myanmar, Thai};
    // None of these scripts begins before Thai, so most text needs no look-up.
    c >= '\u{e00}'
        && matches!(c.script(), Han | Hiragana | Thai | Lao | Khmer | Myanmar)
        && !is_combining_mark(c)
}

pub(super) fn words(text: &str) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    let mut rest = text;
    let mut is_in_tag = false;
    let mut is_in_link = false;
    while let Some(start) = rest.find(begins_word) {
        let (gap, from) = rest.split_at(start);
        let is_alone = from.starts_with(stands_alone);
        let goes_on = |c: char| {
            if is_alone {
                is_combining_mark(c)
            } else {
                is_word_char(c) && !stands_alone(c)
            }
        };
        let end = from
            .char_indices()
            .skip(1)
            .find(|(_, c)| !goes_on(*c))
            .map_or(from.len(), |(at, _)| at);
        let text = &from[..end];
        rest = &from[end..];
        if gap != " " {
            let opens = (gap.ends_with('<') || gap.ends_with("</"))
                && text.starts_with(|c: char| c.is_ascii_alphabetic());
            is_in_tag = opens || (is_in_tag && !gap.contains('>'));
        }
        is_in_link =
            rest.starts_with("://") || (is_in_link && !gap.contains(['"', '\'', ' ', '>']));
        words.push(Word {
            text,
            gap,
            is_markup: is_in_tag && !is_in_link,
        });
    }
    words
}
