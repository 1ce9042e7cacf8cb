//! Tells the code of a field from its prose.

use std::ops::Range;

use pulldown_cmark::{Event, Parser, Tag, TagEnd};

use crate::BodyFormat;
use crate::markup::html::{Token, TokenKind, tokens};

const CODE_ELEMENTS: [&str; 6] = ["code", "pre", "kbd", "math", "nowiki", "syntaxhighlight"];

/// Ranges of the field, each kind in order. Markup is neither.
#[derive(Default)]
pub(super) struct Layout {
    pub(super) prose: Vec<Range<usize>>,
    code: Vec<Range<usize>>,
    code_depth: usize,
}

impl Layout {
    pub(super) fn of(source: &str, format: BodyFormat) -> Self {
        let mut layout = Self::default();
        match format {
            BodyFormat::Html | BodyFormat::Wikitext => layout.read_html(source, 0..source.len()),
            BodyFormat::Markdown => layout.read_markdown(source),
            _ => layout.text(0..source.len()),
        }
        layout
    }

    pub(super) fn is_code(&self, at: usize) -> bool {
        covers(&self.code, at)
    }

    fn read_html(&mut self, source: &str, range: Range<usize>) {
        let is_code = |name: &str| {
            CODE_ELEMENTS
                .iter()
                .any(|code| code.eq_ignore_ascii_case(name))
        };
        for Token { kind, span } in tokens(&source[range.clone()]) {
            let span = range.start + span.start..range.start + span.end;
            match kind {
                TokenKind::StartTag { name, .. } if is_code(name) => {
                    self.code_depth += usize::from(!source[span].ends_with("/>"));
                }
                TokenKind::EndTag { name } if is_code(name) => self.close_code(),
                TokenKind::Text => self.text(span),
                TokenKind::RawText => self.code.push(span),
                _ if self.code_depth > 0 => self.code.push(span),
                _ => {}
            }
        }
    }

    fn read_markdown(&mut self, source: &str) {
        for (event, span) in Parser::new(source).into_offset_iter() {
            match event {
                Event::Start(Tag::CodeBlock(_)) => self.code_depth += 1,
                Event::End(TagEnd::CodeBlock) => self.close_code(),
                Event::Code(_) => self.code.push(span),
                Event::Text(_) => self.text(span),
                Event::Start(Tag::HtmlBlock) => self.read_html(source, span),
                Event::InlineHtml(_) => self.read_html(source, span),
                _ => {}
            }
        }
    }

    fn close_code(&mut self) {
        self.code_depth = self.code_depth.saturating_sub(1);
    }

    fn text(&mut self, span: Range<usize>) {
        let ranges = if self.code_depth > 0 {
            &mut self.code
        } else {
            &mut self.prose
        };
        // Markdown's text comes in pieces, which may part a name.
        match ranges.last_mut() {
            Some(last) if last.end == span.start => last.end = span.end,
            _ => ranges.push(span),
        }
    }
}

/// Whether `at` is in one of `ranges`, which are in order.
pub(super) fn covers(ranges: &[Range<usize>], at: usize) -> bool {
    ranges
        .get(ranges.partition_point(|range| range.end <= at))
        .is_some_and(|range| range.start <= at)
}
