//! Reads HTML, and the tags that Markdown and wikitext allow.

use std::ops::Range;

use super::builder::Builder;
use crate::disguise::{Disguise, Disguises};
use crate::markup::decode;
use crate::markup::element::Element;
use crate::markup::html::{Token, TokenKind, tokens};
use crate::markup::reference::Semicolon;

/// What the HTML is part of.
#[derive(Clone, Copy)]
pub(super) enum Host {
    /// A body in HTML, whose character references are decoded in the text as written too.
    Page,
    Markdown,
}

/// Reads `range` of the source.
pub(super) fn read(page: &mut Builder<'_>, range: Range<usize>, host: Host) {
    let html = &page.source[range.clone()];
    let decoding = match host {
        Host::Page => Disguises::NONE,
        Host::Markdown => Disguise::Markup.into(),
    };
    let mut latest = Element::Inline;
    for Token { kind, span } in tokens(html) {
        let span = range.start + span.start..range.start + span.end;
        match kind {
            TokenKind::Text => page.encoded_text(span, Semicolon::Optional, decoding),
            TokenKind::RawText if latest == Element::CodeBlock => page.text(span),
            TokenKind::RawText | TokenKind::Comment => {}
            TokenKind::StartTag { name, addresses } => {
                latest = Element::named(name);
                if let (Element::Link, Some(href)) = (latest, addresses.into_iter().next()) {
                    let url = decode(html, href, Semicolon::OptionalOutsideQuery);
                    page.open_link(url.text(), span.start);
                }
                open(page, latest, span);
            }
            TokenKind::EndTag { name } => close(page, Element::named(name), span),
        }
    }
}

pub(super) fn open(page: &mut Builder<'_>, element: Element, tag: Range<usize>) {
    match element {
        Element::Inline | Element::Link | Element::Hidden => {}
        Element::InlineCode if page.source[tag.clone()].ends_with("/>") => {}
        Element::InlineCode => page.open_code(tag.start),
        Element::LineBreak => page.line_break(tag),
        Element::Block => page.end_block(),
        Element::CodeBlock => {
            page.end_block();
            page.open_code(tag.start);
        }
        Element::Quote => page.open_quote(),
        Element::Image => page.image(tag),
        Element::Object => page.object(tag),
    }
}

pub(super) fn close(page: &mut Builder<'_>, element: Element, tag: Range<usize>) {
    match element {
        Element::Inline | Element::Hidden | Element::Image | Element::Object => {}
        Element::Link => page.close_link(tag.end),
        Element::InlineCode => page.close_code(tag.end),
        // Browsers take `</br>` for `<br>`.
        Element::LineBreak => page.line_break(tag),
        Element::Block => page.end_block(),
        Element::CodeBlock => {
            page.end_block();
            page.close_code(tag.end);
        }
        Element::Quote => page.close_quote(),
    }
}
