//! Reads HTML, and the tags that Markdown and wikitext allow.

use std::ops::Range;

use super::Builder;
use crate::markup::decode;
use crate::markup::html::{Token, TokenKind, tokens};
use crate::markup::reference::Semicolon;

enum Element {
    Link,
    Image,
    Code,
    Quote,
    Block,
    Inline,
}

impl Element {
    fn named(name: &str) -> Self {
        // As long as the longest name below.
        let mut buffer = [0; "syntaxhighlight".len()];
        let Some(lower) = buffer.get_mut(..name.len()) else {
            return Self::Inline;
        };
        lower.copy_from_slice(name.as_bytes());
        lower.make_ascii_lowercase();
        match &*lower {
            b"a" => Self::Link,
            b"img" => Self::Image,
            b"code" | b"pre" | b"kbd" | b"math" | b"nowiki" | b"syntaxhighlight" => Self::Code,
            b"blockquote" => Self::Quote,
            b"p" | b"br" | b"hr" | b"div" | b"li" | b"dd" | b"dt" | b"td" | b"th" | b"ref" => {
                Self::Block
            }
            [b'h', b'1'..=b'6'] => Self::Block,
            _ => Self::Inline,
        }
    }
}

/// Reads `range` of the source, and leaves what is between tags to `read_text`.
pub(super) fn read<'a>(
    page: &mut Builder<'a>,
    range: Range<usize>,
    read_text: impl Fn(&mut Builder<'a>, Range<usize>),
) {
    let html = &page.source[range.clone()];
    for Token { kind, span } in tokens(html) {
        let span = range.start + span.start..range.start + span.end;
        match kind {
            TokenKind::Text => read_text(page, span),
            TokenKind::RawText => page.code(span),
            TokenKind::Comment => {}
            TokenKind::StartTag {
                name,
                mut attributes,
            } => match Element::named(name) {
                Element::Link => {
                    if let Some(href) = attributes.find(|it| it.name.eq_ignore_ascii_case("href")) {
                        let url = decode(html, href.value, Semicolon::OptionalOutsideQuery);
                        page.open_link(url.text(), span.start);
                    }
                }
                Element::Image => page.image(span),
                Element::Code if page.source[span.clone()].ends_with("/>") => {}
                Element::Code => page.open_code(span.start),
                Element::Quote => {
                    page.line_break(span.start);
                    page.open_quote();
                }
                Element::Block => page.put(span, "\n"),
                Element::Inline => {}
            },
            TokenKind::EndTag { name } => match Element::named(name) {
                Element::Link => page.close_link(span.end),
                Element::Code => page.close_code(),
                Element::Quote => {
                    page.close_quote();
                    page.line_break(span.start);
                }
                Element::Block => page.put(span, "\n"),
                Element::Image | Element::Inline => {}
            },
        }
    }
}
