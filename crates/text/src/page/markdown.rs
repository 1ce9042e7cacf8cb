//! Reads CommonMark, with the tables and the struck text that most sites add to it.

use std::ops::Range;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::builder::Builder;
use super::html::{self, Host};
use crate::disguise::Disguise;
use crate::markup::markdown::parts;

pub(super) fn read(page: &mut Builder<'_>) {
    let source = page.source;
    let options = Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH;
    for part in parts(source) {
        for (event, span) in Parser::new_ext(&source[part.clone()], options).into_offset_iter() {
            read_event(page, event, part.start + span.start..part.start + span.end);
        }
    }
}

fn read_event(page: &mut Builder<'_>, event: Event<'_>, span: Range<usize>) {
    let written = &page.source[span.clone()];
    match event {
        Event::Text(text) if *written == *text => page.text(span),
        Event::Text(text) => page.put(span, &text, Disguise::Markup),
        Event::Code(code) => {
            page.open_code(span.start);
            let inside = written.trim_matches('`');
            // One space on either side only keeps the code from its marks.
            let is_padded = inside.starts_with(' ') && inside.len() == code.len() + 2;
            let margin = (written.len() - inside.len()) / 2 + usize::from(is_padded);
            page.text(span.start + margin..span.end - margin);
            page.close_code(span.end);
        }
        Event::SoftBreak => page.text(span),
        Event::HardBreak => page.put(span, "\n", Disguise::Markup),
        Event::Start(Tag::HtmlBlock) => {
            page.end_block();
            html::read(page, span, Host::Markdown);
        }
        Event::InlineHtml(_) => html::read(page, span, Host::Markdown),
        // Its description is not shown, and has been passed when its events come.
        Event::Start(Tag::Image { .. }) => page.image(span),
        Event::Start(Tag::Link { dest_url, .. }) => page.open_link(&dest_url, span.start),
        Event::End(TagEnd::Link) => page.close_link(span.end),
        Event::Start(Tag::Emphasis | Tag::Strong)
        | Event::End(TagEnd::Emphasis | TagEnd::Strong) => {
            if written.starts_with('_') {
                page.hide_edge();
            }
        }
        Event::Start(Tag::Strikethrough)
        | Event::End(TagEnd::Strikethrough | TagEnd::Image)
        | Event::Html(_) => {}
        Event::Start(Tag::CodeBlock(_)) => {
            page.end_block();
            page.open_code(span.start);
        }
        Event::End(TagEnd::CodeBlock) => {
            page.end_block();
            page.close_code(span.end);
        }
        Event::Start(Tag::BlockQuote(_)) => page.open_quote(),
        Event::End(TagEnd::BlockQuote(_)) => page.close_quote(),
        _ => page.end_block(),
    }
}
