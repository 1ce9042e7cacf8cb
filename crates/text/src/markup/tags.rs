//! A body without some or all of its tags, for the entries that are written against its source.
//!
//! `via<b></b>gra</a>` should meet the entry `viagra</a>`, which dropping every tag would break. So only
//! inline ones in the middle of a word, a name or a number go. WordPress's keys want none left at all.

use std::ops::Range;

use memchr::memchr;

use super::element::leading_tag;
use super::html::{self, TokenKind};
use crate::disguise::Disguise;
use crate::mapped::{Mapped, Rewriter};
use crate::unicode::is_invisible;

/// Marks that join the parts of a name, such as a host's, and those that join a number's as well.
const NAME_JOINERS: [char; 3] = ['.', '-', '@'];
const NUMBER_JOINERS: [char; 5] = [' ', '.', '-', '(', ')'];

/// `html` without the runs of inline tags and comments that lie inside a word, a name or a number. One that
/// `is_kept` stays.
pub(crate) fn without_tags_in_words(
    html: &str,
    is_kept: impl Fn(&Range<usize>) -> bool,
) -> Mapped<'_> {
    let runs = inline_runs(html);
    // What a reader sees on either side of a run: the text up to the next run, and the text after that.
    let text_before = |run: usize| {
        let start = run.checked_sub(1).map_or(0, |previous| runs[previous].end);
        &html[start..runs.get(run).map_or(html.len(), |run| run.start)]
    };
    let is_inside = |run: usize| {
        let before = (0..=run)
            .rev()
            .flat_map(|run| text_before(run).chars().rev());
        let after = (run + 1..=runs.len()).flat_map(|run| text_before(run).chars());
        joins(before, after)
    };
    let mut rewriter = Rewriter::whole(html);
    for (index, run) in runs.iter().enumerate() {
        if is_inside(index) && !is_kept(run) {
            rewriter.undo(run.clone(), "", Disguise::Markup);
        }
    }
    rewriter.finish()
}

/// Whether the text of a page had markup inside a word, a name or a number.
pub(crate) fn has_tag_in_word(page: &Mapped<'_>) -> bool {
    page.places().any(|place| {
        let (before, after) = page.text().split_at(place.range.start);
        place.range.is_empty() && joins(before.chars().rev(), after.chars())
    })
}

fn inline_runs(html: &str) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    let mut at = 0;
    while let Some(offset) = memchr(b'<', &html.as_bytes()[at..]) {
        let start = at + offset;
        let tag = leading_tag(&html[start..]);
        at = start + tag.as_ref().map_or(1, |tag| tag.len);
        if tag.is_some_and(|tag| tag.is_inline) {
            match runs.last_mut() {
                Some(last) if last.end == start => last.end = at,
                _ => runs.push(start..at),
            }
        }
    }
    runs
}

/// Whether the two sides are parts of one word, name or number. Takes their characters, nearest first.
fn joins(
    before: impl Iterator<Item = char> + Clone,
    after: impl Iterator<Item = char> + Clone,
) -> bool {
    /// The first character that is no joiner, if at most `most` joiners come before it.
    fn past(side: impl Iterator<Item = char>, joiners: &[char], most: usize) -> Option<char> {
        side.take(most + 1).find(|c| !joiners.contains(c))
    }
    // A character reference may well stand for a letter, and what is beyond ASCII may be invisible.
    let is_wordy =
        |c: char, reference: char| c.is_alphanumeric() || c == reference || is_invisible(c);
    let is_digit = |c: char| c.is_ascii_digit();
    let is_in_name = past(before.clone(), &NAME_JOINERS, 1).is_some_and(|c| is_wordy(c, ';'))
        && past(after.clone(), &NAME_JOINERS, 1).is_some_and(|c| is_wordy(c, '&'));
    if is_in_name {
        return true;
    }
    past(before, &NUMBER_JOINERS, 2).is_some_and(is_digit)
        && past(after, &NUMBER_JOINERS, 2).is_some_and(is_digit)
}

/// `html` without any tag, comment, script or style, as WordPress searches it.
pub fn without_tags(html: &str) -> Mapped<'_> {
    let mut rewriter = Rewriter::new(html, 0..html.len());
    let mut is_in_code = false;
    for token in html::tokens(html) {
        let is_text = matches!(token.kind, TokenKind::Text)
            || (matches!(token.kind, TokenKind::RawText) && !is_in_code);
        is_in_code = matches!(token.kind, TokenKind::StartTag { name, .. }
            if name.eq_ignore_ascii_case("script") || name.eq_ignore_ascii_case("style"));
        if !is_text {
            rewriter.undo(token.span, "", Disguise::Markup);
        }
    }
    rewriter.finish()
}
