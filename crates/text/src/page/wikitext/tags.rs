//! Reads the tags and comments of wikitext. A wiki shows a tag that it does not know as text.

use crate::disguise::Disguise;
use crate::markup::element::Element;
use crate::markup::reference::Semicolon;
use crate::markup::wikitext::{Ends, Tag, comment_len};
use crate::page::builder::Builder;
use crate::page::html;

/// The inline elements that a wiki accepts.
#[rustfmt::skip]
const INLINE: [&str; 31] = [
    "abbr", "b", "bdi", "bdo", "big", "cite", "data", "del", "dfn", "em", "font", "i", "ins", "mark",
    "noinclude", "onlyinclude", "rb", "rt", "ruby", "s", "samp", "small", "span", "strike", "strong",
    "sub", "sup", "tt", "u", "var", "wbr",
];

#[derive(Default)]
pub(super) struct Tags {
    ends: Ends,
}

impl Tags {
    /// Reads the markup that the `<` at `start` opens, if any, and gives its end.
    pub(super) fn read(&mut self, page: &mut Builder<'_>, start: usize) -> Option<usize> {
        let text = &page.source[start..];
        if let Some(len) = comment_len(text) {
            return Some(start + len);
        }
        let tag = Tag::at_start(text)?;
        let span = start..start + tag.len;
        if tag.is_literal() || tag.is("includeonly") {
            if !tag.has_content() {
                return Some(span.end);
            }
            let end_tag = self.ends.find(text, &tag)?;
            let is_block = !(tag.is("nowiki") || tag.is("includeonly"));
            if is_block {
                page.end_block();
            }
            if tag.is_literal() {
                let content = span.end..start + end_tag.start;
                page.open_code(start);
                page.encoded_text(content, Semicolon::Required, Disguise::Markup.into());
                page.close_code(start + end_tag.end);
            }
            if is_block {
                page.end_block();
            }
            return Some(start + end_tag.end);
        }
        let element = match Element::named(tag.name) {
            // A footnote is shown elsewhere.
            _ if tag.is("ref") || tag.is("references") || tag.is("gallery") => Element::Block,
            Element::Inline if INLINE.iter().any(|known| tag.is(known)) => Element::Inline,
            known
            @ (Element::InlineCode | Element::LineBreak | Element::Block | Element::Quote) => known,
            _ => return None,
        };
        if tag.is_end_tag {
            html::close(page, element, span.clone());
        } else {
            html::open(page, element, span.clone());
        }
        Some(span.end)
    }
}
