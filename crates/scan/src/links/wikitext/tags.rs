//! Takes out of wikitext the comments and tags in which MediaWiki makes no links.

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
        if let Some((len, trace)) = stripper.markup(&text[start..]) {
            at = start + len;
            rewriter.replace(start..at, trace);
        }
    }
    rewriter.finish()
}

#[derive(Default)]
struct Stripper {
    /// The literal elements that have no end tag left, so that none is sought twice in vain.
    never_closed: [bool; LITERAL.len()],
}

impl Stripper {
    /// The length of what is to be taken from the start of `text`, and what it leaves behind.
    fn markup(&mut self, text: &str) -> Option<(usize, &'static str)> {
        if let Some(comment) = text.strip_prefix("<!--") {
            return Some((
                text.len() - comment.split_once("-->").map_or(0, |(_, rest)| rest.len()),
                "",
            ));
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
                return Some((tag.len(), GAP));
            }
            let len = if self.never_closed[index] {
                None
            } else {
                element_len(text, name)
            };
            self.never_closed[index] = len.is_none();
            Some((len?, GAP))
        } else if is_named(&"includeonly") {
            let len = if has_content {
                element_len(text, name).unwrap_or(text.len())
            } else {
                tag.len()
            };
            Some((len, ""))
        } else if TRANSPARENT.iter().any(is_named) {
            Some((tag.len(), ""))
        } else {
            ACCEPTED.iter().any(is_named).then_some((tag.len(), GAP))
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
