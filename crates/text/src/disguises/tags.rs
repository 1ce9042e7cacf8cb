//! Tags and comments that a reader does not see.
//!
//! `via<b></b>gra` shows as one word, but no entry matches it. Dropping every tag would break the
//! entries that rely on tags, so only inline ones in the middle of a word, a name or a number go.

use std::ops::Range;

use memchr::memchr;

use crate::mapped::{Mapped, Rewriter};
use crate::markup::html::{self, TokenKind};

/// Elements that part the text on either side. Browsers take any other, even an unknown one, for inline.
const PARTING: &[&str] = &[
    "p",
    "br",
    "li",
    "div",
    "pre",
    "td",
    "th",
    "tr",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "ul",
    "ol",
    "img",
    "hr",
    "blockquote",
    "address",
    "article",
    "aside",
    "audio",
    "body",
    "button",
    "caption",
    "center",
    "dd",
    "details",
    "dialog",
    "dl",
    "dt",
    "embed",
    "fieldset",
    "figcaption",
    "figure",
    "footer",
    "form",
    "head",
    "header",
    "html",
    "iframe",
    "input",
    "legend",
    "main",
    "menu",
    "nav",
    "object",
    "option",
    "q",
    "ref",
    "script",
    "section",
    "select",
    "style",
    "summary",
    "svg",
    "table",
    "tbody",
    "textarea",
    "tfoot",
    "thead",
    "title",
    "video",
];

/// Marks that join the parts of a name, such as a host's, and those that join a number's as well.
const NAME_JOINERS: [char; 3] = ['.', '-', '@'];
const NUMBER_JOINERS: [char; 5] = [' ', '.', '-', '(', ')'];

/// The length of the tag or comment that `text` begins with: `Ok` if it is inline. `Err(1)` if there is none.
pub fn inline_tag_len(text: &str) -> Result<usize, usize> {
    let opens = matches!(text.as_bytes(), [b'<', next, ..] if next.is_ascii_alphabetic() || b"/!".contains(next));
    if !opens {
        return Err(1);
    }
    let Some(token) = html::tokens(text).next() else {
        return Err(1);
    };
    match token.kind {
        TokenKind::StartTag { name, .. } | TokenKind::EndTag { name }
            if PARTING
                .iter()
                .any(|parting| parting.eq_ignore_ascii_case(name)) =>
        {
            Err(token.span.end)
        }
        TokenKind::StartTag { .. } | TokenKind::EndTag { .. } | TokenKind::Comment => {
            Ok(token.span.end)
        }
        TokenKind::Text | TokenKind::RawText => Err(1),
    }
}

/// The runs of inline tags and comments that lie inside a word, a name or a number.
pub(super) fn inside_words(html: &str) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    let mut at = 0;
    while let Some(offset) = html
        .as_bytes()
        .get(at..)
        .and_then(|rest| memchr(b'<', rest))
    {
        at += offset;
        let len = inline_tag_len(&html[at..]);
        match (len, runs.last_mut()) {
            (Ok(len), Some(last)) if last.end == at => last.end += len,
            (Ok(len), _) => runs.push(at..at + len),
            (Err(_), _) => {}
        }
        at += len.unwrap_or_else(|len| len);
    }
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
    (0..runs.len())
        .filter(|&run| is_inside(run))
        .map(|run| runs[run].clone())
        .collect()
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
    let is_wordy = |c: char, reference: char| {
        c.is_alphanumeric() || c == reference || super::letters::is_invisible(c)
    };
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
            rewriter.replace(token.span, "");
        }
    }
    rewriter.finish()
}
