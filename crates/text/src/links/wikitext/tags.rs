//! Takes out of wikitext the comments and tags in which MediaWiki makes no links.
//!
//! How a thing is taken out matters. A comment leaves nothing, so `http://sp<!-- -->am.example` is
//! one link. `<nowiki/>` in the same place leaves a gap, which ends the link.

use memchr::memchr;

use crate::mapped::{Mapped, Rewriter};
use crate::markup::wikitext::{Ends, Tag, comment_len};

/// Stands where something was taken out that still parts its neighbours. No URL can hold it.
const GAP: &str = "\x7f";

/// Tags that vanish and leave their content.
const TRANSPARENT: [&str; 2] = ["noinclude", "onlyinclude"];
/// The common tags that a wiki accepts. One that it refuses, such as `<a>`, is shown as text, and a
/// URL in it becomes a link; so a name that is missing here can add a link but not hide one.
const ACCEPTED: [&str; 24] = [
    "abbr",
    "b",
    "blockquote",
    "br",
    "cite",
    "code",
    "del",
    "div",
    "em",
    "font",
    "i",
    "ins",
    "li",
    "ol",
    "p",
    "q",
    "ref",
    "small",
    "span",
    "strong",
    "table",
    "td",
    "th",
    "tr",
];

pub(super) fn strip(text: &str) -> Mapped<'_> {
    let mut rewriter = Rewriter::new(text, 0..text.len());
    let mut ends = Ends::default();
    let mut at = 0;
    while let Some(offset) = memchr(b'<', &text.as_bytes()[at..]) {
        let start = at + offset;
        at = start + 1;
        if let Some(Cut { len, trace }) = cut(&text[start..], &mut ends) {
            at = start + len;
            rewriter.replace(start..at, trace);
        }
    }
    rewriter.finish()
}

/// Markup to take out.
struct Cut {
    len: usize,
    /// What it leaves behind.
    trace: &'static str,
}

impl Cut {
    fn joining(len: usize) -> Self {
        Self { len, trace: "" }
    }

    fn parting(len: usize) -> Self {
        Self { len, trace: GAP }
    }
}

/// What is to be taken from the start of `text`, which is a `<`.
fn cut(text: &str, ends: &mut Ends) -> Option<Cut> {
    if let Some(len) = comment_len(text) {
        return Some(Cut::joining(len));
    }
    let tag = Tag::at_start(text)?;
    let mut element_len = || match tag.has_content() {
        true => ends.find(text, &tag).map(|end_tag| end_tag.end),
        false => Some(tag.len),
    };
    if tag.is_literal() {
        element_len().map(Cut::parting)
    } else if tag.is("includeonly") {
        Some(Cut::joining(element_len().unwrap_or(text.len())))
    } else if TRANSPARENT.iter().any(|name| tag.is(name)) {
        Some(Cut::joining(tag.len))
    } else if ACCEPTED.iter().any(|name| tag.is(name)) {
        Some(Cut::parting(tag.len))
    } else {
        None
    }
}
