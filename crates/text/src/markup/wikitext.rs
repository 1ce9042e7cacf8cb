//! Finds the tags and comments of wikitext as MediaWiki does, which is not as a browser does.

use std::ops::Range;

use memchr::{memchr_iter, memchr2};

/// Elements whose content is not wikitext.
const LITERAL: [&str; 4] = ["nowiki", "pre", "source", "syntaxhighlight"];

/// The length of the comment that `text` begins with. One that is never closed runs to the end.
pub(crate) fn comment_len(text: &str) -> Option<usize> {
    let comment = text.strip_prefix("<!--")?;
    let after = comment.split_once("-->").map_or("", |(_, after)| after);
    Some(text.len() - after.len())
}

pub(crate) struct Tag<'a> {
    pub(crate) name: &'a str,
    pub(crate) len: usize,
    pub(crate) is_end_tag: bool,
    is_self_closing: bool,
}

impl<'a> Tag<'a> {
    /// The tag that `text` begins with, which is a `<`.
    pub(crate) fn at_start(text: &'a str) -> Option<Self> {
        let len = memchr2(b'<', b'>', &text.as_bytes()[1..])? + "<>".len();
        let inside = text[1..len].strip_suffix('>')?;
        let unslashed = inside.strip_prefix('/');
        Some(Self {
            name: unslashed
                .unwrap_or(inside)
                .split([' ', '\t', '\n', '/'])
                .next()?,
            len,
            is_end_tag: unslashed.is_some(),
            is_self_closing: inside.ends_with('/'),
        })
    }

    pub(crate) fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub(crate) fn is_literal(&self) -> bool {
        LITERAL.iter().any(|name| self.is(name))
    }

    pub(crate) fn has_content(&self) -> bool {
        !self.is_end_tag && !self.is_self_closing
    }
}

/// Finds end tags, from left to right in one text.
#[derive(Default)]
pub(crate) struct Ends {
    /// The elements that have no end tag left, so that none is sought twice in vain.
    never_closed: Vec<String>,
}

impl Ends {
    /// Where the first end tag is for `tag`, which `text` begins with.
    pub(crate) fn find(&mut self, text: &str, tag: &Tag<'_>) -> Option<Range<usize>> {
        if self.never_closed.iter().any(|name| tag.is(name)) {
            return None;
        }
        let found = memchr_iter(b'<', text.as_bytes()).find_map(|at| {
            let (name, rest) = text[at..]
                .strip_prefix("</")?
                .split_at_checked(tag.name.len())?;
            let rest = rest.trim_ascii_start().strip_prefix('>')?;
            tag.is(name).then_some(at..text.len() - rest.len())
        });
        if found.is_none() {
            self.never_closed.push(tag.name.into());
        }
        found
    }
}
