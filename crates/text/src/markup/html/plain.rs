//! Reads text and the plainest tags, and declines all else.

use memchr::memchr;

use super::context;
use super::token::{Token, TokenKind, holds_address};

/// The token at `start`, where no `<script>`, `<svg>` or the like is open.
#[inline]
pub(super) fn token_at(html: &str, start: usize) -> Option<Token<'_>> {
    let rest = &html.as_bytes()[start..];
    if rest[0] == b'<' {
        return Cursor { html, at: start }.tag();
    }
    let len = memchr(b'<', rest).unwrap_or(rest.len());
    // A `<` that opens no tag would belong to this text.
    let is_whole = matches!(
        rest[len..],
        [] | [_, b'a'..=b'z', ..] | [_, b'/', b'a'..=b'z', ..]
    );
    is_whole.then_some(Token {
        kind: TokenKind::Text,
        span: start..start + len,
    })
}

struct Cursor<'a> {
    html: &'a str,
    at: usize,
}

impl<'a> Cursor<'a> {
    /// `</name>`, or `<name name="value" …>` with or without a closing slash.
    fn tag(mut self) -> Option<Token<'a>> {
        let start = self.at;
        self.at += "<".len();
        let is_end_tag = self.skip(b'/');
        let name = self.name()?;
        let kind = if is_end_tag {
            TokenKind::EndTag { name }
        } else if context::changes_tokens(name.as_bytes()) {
            return None;
        } else {
            let mut addresses = Vec::new();
            while self.skip(b' ') {
                let Some(attribute) = self.name() else { break };
                let value = self.quoted_value()?;
                if holds_address(name, attribute.as_bytes()) && !value.is_empty() {
                    addresses.push(value);
                }
            }
            self.skip(b'/');
            TokenKind::StartTag { name, addresses }
        };
        self.skip(b'>').then_some(Token {
            kind,
            span: start..self.at,
        })
    }

    /// In lower case.
    fn name(&mut self) -> Option<&'a str> {
        let rest = &self.html[self.at..];
        if !rest.bytes().next()?.is_ascii_lowercase() {
            return None;
        }
        let is_in_name = |byte: &u8| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-');
        let len = rest.bytes().take_while(is_in_name).count();
        self.at += len;
        Some(&rest[..len])
    }

    fn quoted_value(&mut self) -> Option<std::ops::Range<usize>> {
        if !(self.skip(b'=') && self.skip(b'"')) {
            return None;
        }
        let start = self.at;
        let end = start + memchr(b'"', &self.html.as_bytes()[start..])?;
        self.at = end + 1;
        Some(start..end)
    }

    /// Says whether `byte` was next.
    fn skip(&mut self, byte: u8) -> bool {
        let is_next = self.html.as_bytes().get(self.at) == Some(&byte);
        self.at += usize::from(is_next);
        is_next
    }
}
