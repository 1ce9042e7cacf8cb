//! Reads any HTML with `html5gum`, and turns what it reports into ranges of the source.

use std::collections::VecDeque;
use std::ops::Range;

use html5gum::{Emitter, Error, State, Tokenizer};

use super::context::{Context, StartTag};
use super::token::{Address, Token, TokenKind, holds_address};

/// The tokens from `start` on, which is where one begins. Those before it are read again, since an end
/// tag may close an element that they opened.
pub(super) fn tokens_from(html: &str, start: usize) -> impl Iterator<Item = Token<'_>> {
    let spans = Spans {
        html,
        ..Spans::default()
    };
    let tokens = Tokenizer::new_with_emitter(html, spans).map(|Ok(token)| token);
    tokens.skip_while(move |token| token.span.start < start)
}

/// Listens to the tokenizer. Text is whatever lies between the tags and comments.
#[derive(Default)]
struct Spans<'a> {
    html: &'a str,
    context: Context,
    ready: VecDeque<Token<'a>>,
    /// How far the tokenizer has read.
    position: usize,
    /// Where the last token ends.
    covered: usize,
    /// Where the last `<` is that could open a tag.
    opened: usize,
    tag: Option<OpenTag>,
    /// The name of the element whose raw text is being read, in lower case.
    raw_element: Option<Vec<u8>>,
}

/// A tag whose `>` is still to come.
#[derive(Default)]
struct OpenTag {
    is_end_tag: bool,
    facts: StartTag,
    addresses: Vec<Address>,
    /// The name of the attribute that is being read, and where its value is so far.
    attribute: Vec<u8>,
    value: Range<usize>,
}

impl<'a> Spans<'a> {
    /// Adds the token that the last `<` opened, after the text before it.
    fn add(&mut self, kind: TokenKind<'a>) {
        self.add_text_up_to(self.opened);
        self.covered = self.position;
        self.ready.push_back(Token {
            kind,
            span: self.opened..self.position,
        });
    }

    fn add_text_up_to(&mut self, end: usize) {
        let kind = match self.raw_element.take() {
            Some(_) => TokenKind::RawText,
            None => TokenKind::Text,
        };
        if self.covered < end {
            let span = self.covered..end;
            self.ready.push_back(Token { kind, span });
        }
    }

    /// The name of the tag that the last `<` opened, as it was written.
    fn written_name(&self) -> &'a str {
        let name = &self.html[self.opened + 1..];
        let name = name.strip_prefix('/').unwrap_or(name);
        let ends_name = |c: char| c.is_ascii_whitespace() || matches!(c, '/' | '>');
        &name[..name.find(ends_name).unwrap_or(name.len())]
    }

    fn finish_attribute(&mut self) {
        let Some(mut tag) = self.tag.take() else {
            return;
        };
        let value = std::mem::take(&mut tag.value);
        match &*tag.attribute {
            b"color" | b"face" | b"size" => tag.facts.has_font_attribute = true,
            b"encoding" => {
                let is_value = |known: &&str| self.html[value.clone()].eq_ignore_ascii_case(known);
                tag.facts.has_html_encoding =
                    ["text/html", "application/xhtml+xml"].iter().any(is_value);
            }
            attribute => {
                let element = str::from_utf8(&tag.facts.name).unwrap_or_default();
                if !value.is_empty() && holds_address(element, attribute) {
                    tag.addresses.push(value);
                }
            }
        }
        tag.attribute.clear();
        self.tag = Some(tag);
    }
}

impl<'a> Emitter for Spans<'a> {
    type Token = Token<'a>;

    fn pop_token(&mut self) -> Option<Token<'a>> {
        self.ready.pop_front()
    }

    fn move_position(&mut self, offset: isize) {
        self.position = self.position.saturating_add_signed(offset);
    }

    fn start_open_tag(&mut self) {
        self.opened = self.position - "<".len();
        self.tag = None;
    }

    fn init_start_tag(&mut self) {
        self.tag = Some(OpenTag::default());
    }

    fn init_end_tag(&mut self) {
        self.tag = Some(OpenTag {
            is_end_tag: true,
            ..OpenTag::default()
        });
    }

    fn push_tag_name(&mut self, part: &[u8]) {
        if let Some(tag) = &mut self.tag {
            tag.facts.name.extend(part);
        }
    }

    fn set_self_closing(&mut self) {
        if let Some(tag) = &mut self.tag {
            tag.facts.is_self_closing = true;
        }
    }

    fn init_attribute(&mut self) {
        self.finish_attribute();
    }

    fn push_attribute_name(&mut self, part: &[u8]) {
        if let Some(tag) = &mut self.tag {
            tag.attribute.extend(part);
        }
    }

    /// The library decodes a value as it goes, so its end is found here, where its start is known.
    fn init_attribute_value(&mut self) {
        let start = self.position;
        let rest = &self.html[start..];
        let len = match self.html.as_bytes()[start - 1] {
            quote @ (b'"' | b'\'') => rest.find(char::from(quote)),
            _ => rest.find(|c: char| c.is_ascii_whitespace() || c == '>'),
        };
        if let Some(tag) = &mut self.tag {
            tag.value = start..start + len.unwrap_or(rest.len());
        }
    }

    fn emit_current_tag(&mut self) -> Option<State> {
        self.finish_attribute();
        let tag = self.tag.take()?;
        let name = self.written_name();
        if tag.is_end_tag {
            self.context.end(&tag.facts.name);
            self.add(TokenKind::EndTag { name });
            return None;
        }
        self.add(TokenKind::StartTag {
            name,
            addresses: tag.addresses,
        });
        let state = self.context.start(&tag.facts)?;
        self.raw_element = Some(tag.facts.name);
        Some(state)
    }

    fn current_is_appropriate_end_tag_token(&mut self) -> bool {
        let name = self.tag.as_ref().map(|tag| &tag.facts.name);
        name.is_some() && name == self.raw_element.as_ref()
    }

    fn adjusted_current_node_present_but_not_in_html_namespace(&mut self) -> bool {
        self.context.is_foreign()
    }

    fn emit_current_comment(&mut self) {
        self.add(TokenKind::Comment);
    }

    fn emit_current_doctype(&mut self) {
        self.add(TokenKind::Comment);
    }

    fn emit_current_processing_instruction(&mut self) {
        self.add(TokenKind::Comment);
    }

    fn emit_error(&mut self, error: Error) {
        match error {
            // Browsers skip `</>` without a token.
            Error::MissingEndTagName => self.add(TokenKind::Comment),
            Error::EofInTag => _ = self.emit_current_tag(),
            _ => {}
        }
    }

    fn emit_eof(&mut self) {
        self.add_text_up_to(self.html.len());
    }

    // Only ranges are wanted, so the decoded contents are let go.
    fn set_last_start_tag(&mut self, _: Option<&[u8]>) {}
    fn emit_string(&mut self, _: &[u8]) {}
    fn push_attribute_value(&mut self, _: &[u8]) {}
    fn init_comment(&mut self) {}
    fn push_comment(&mut self, _: &[u8]) {}
    fn init_doctype(&mut self) {}
    fn set_force_quirks(&mut self) {}
    fn push_doctype_name(&mut self, _: &[u8]) {}
    fn set_doctype_public_identifier(&mut self, _: &[u8]) {}
    fn set_doctype_system_identifier(&mut self, _: &[u8]) {}
    fn push_doctype_public_identifier(&mut self, _: &[u8]) {}
    fn push_doctype_system_identifier(&mut self, _: &[u8]) {}
    fn init_processing_instruction(&mut self) {}
    fn push_processing_instruction_target(&mut self, _: &[u8]) {}
    fn push_processing_instruction_data(&mut self, _: &[u8]) {}
}
