//! Takes out of wikitext the comments and tags in which MediaWiki makes no links.
//!
//! How a thing is taken out matters. A comment leaves nothing, so `http://sp<!-- -->am.example` is
//! one link. `<nowiki/>` in the same place leaves a gap, which ends the link.

use memchr::{memchr, memchr_iter, memchr2};

use crate::mapped::{Mapped, Rewriter};

/// Stands where something was taken out that still parts its neighbours. No URL can hold it.
const GAP: &str = "\x7f";

/// Elements whose content is not wikitext.
const LITERAL: [&str; 4] = ["nowiki", "pre", "source", "syntaxhighlight"];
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
    let mut stripper = Stripper::default();
    let mut at = 0;
    while let Some(offset) = memchr(b'<', &text.as_bytes()[at..]) {
        let start = at + offset;
        at = start + 1;
        if let Some(Cut { len, trace }) = stripper.markup(&text[start..]) {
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

#[derive(Default)]
struct Stripper {
    /// The literal elements that have no end tag left, so that none is sought twice in vain.
    never_closed: [bool; LITERAL.len()],
}

impl Stripper {
    /// What is to be taken from the start of `text`, which is a `<`.
    fn markup(&mut self, text: &str) -> Option<Cut> {
        if let Some(comment) = text.strip_prefix("<!--") {
            // A comment that is never closed runs to the end.
            let after = comment.split_once("-->").map_or("", |(_, after)| after);
            return Some(Cut::joining(text.len() - after.len()));
        }
        let tag = &text[..memchr2(b'<', b'>', &text.as_bytes()[1..])? + 2];
        let inside = tag[1..].strip_suffix('>')?;
        let name = inside
            .strip_prefix('/')
            .unwrap_or(inside)
            .split([' ', '\t', '\n', '/'])
            .next()?;
        let is_named = |known: &&str| known.eq_ignore_ascii_case(name);
        let has_content = !inside.starts_with('/') && !inside.ends_with('/');

        if let Some(index) = LITERAL.iter().position(is_named) {
            if !has_content {
                return Some(Cut::parting(tag.len()));
            }
            let len = if self.never_closed[index] {
                None
            } else {
                element_len(text, name)
            };
            self.never_closed[index] = len.is_none();
            len.map(Cut::parting)
        } else if is_named(&"includeonly") {
            let len = if has_content {
                element_len(text, name).unwrap_or(text.len())
            } else {
                tag.len()
            };
            Some(Cut::joining(len))
        } else if TRANSPARENT.iter().any(is_named) {
            Some(Cut::joining(tag.len()))
        } else if ACCEPTED.iter().any(is_named) {
            Some(Cut::parting(tag.len()))
        } else {
            None
        }
    }
}

/// The length of `text` up to and including the first end tag of `name`.
fn element_len(text: &str, name: &str) -> Option<usize> {
    memchr_iter(b'<', text.as_bytes()).find_map(|at| {
        let (written, rest) = text[at..]
            .strip_prefix("</")?
            .split_at_checked(name.len())?;
        let rest = rest.trim_ascii_start().strip_prefix('>')?;
        written
            .eq_ignore_ascii_case(name)
            .then_some(text.len() - rest.len())
    })
}
