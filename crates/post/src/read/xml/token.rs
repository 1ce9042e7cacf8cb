//! Splits XML into tags and text with `quick-xml`, forgiving what exporters get wrong.
//!
//! The parser is given one piece of markup at a time, and no tag may reach past the next `<`. So a lost quote
//! costs one element and not the rest of the file, and no token is held that is larger than a post may be.
//! No declaration is read, so there is no entity to expand.
//!
//! Elements go by their local names. Exports bind their namespaces to any prefix, or forget to.

use std::borrow::Cow;

use memchr::{memchr, memmem};
use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::attributes::{Attribute, Attributes};
use quick_xml::events::{BytesRef, Event};

use crate::read::value;

/// Longer names are cut, to bound what the open elements hold.
const MAX_NAME_BYTES: usize = 64;
const CDATA_START: &[u8] = b"<![CDATA[";
const CDATA_END: &[u8] = b"]]>";

#[derive(Clone, Copy)]
pub(super) enum Token<'a> {
    Open {
        name: &'a [u8],
        attributes: &'a [u8],
        is_empty: bool,
    },
    Close(&'a [u8]),
    /// A tag that runs into the next one, or into the end.
    Broken(&'a [u8]),
    Text,
    Cdata(&'a [u8]),
    /// `<?xml …?>`.
    Declaration,
    /// A comment, a part of a document type, or a processing instruction.
    Other,
}

/// The token that begins `bytes`, and its length, unless it is unfinished.
pub(super) fn next(bytes: &[u8], is_last: bool) -> Option<(Token<'_>, usize)> {
    let (&first, after_first) = bytes.split_first()?;
    let end = match closer(bytes) {
        Some(closer) => memmem::find(bytes, closer).map(|at| at + closer.len()),
        None => memchr(b'<', after_first).map(|len| len + 1),
    };
    let piece = &bytes[..end.unwrap_or(bytes.len())];
    let unparsed = match (first, after_first.first()) {
        (b'<', Some(b'!' | b'?')) => Token::Other,
        (b'<', Some(b'/' | b'_' | b'a'..=b'z' | b'A'..=b'Z')) => Token::Broken(name_of(piece)),
        _ => Token::Text,
    };
    if !matches!(unparsed, Token::Text)
        && let Some(parsed) = markup(piece)
    {
        return Some(parsed);
    }
    let is_finished = end.is_some() || is_last;
    is_finished.then_some((unparsed, piece.len()))
}

/// What the parser makes of the start of `piece`, if it is sound.
fn markup(piece: &[u8]) -> Option<(Token<'_>, usize)> {
    let readable = without_damage(piece);
    let mut reader = Reader::from_reader(&*readable);
    let config = reader.config_mut();
    config.check_end_names = false;
    config.allow_unmatched_ends = true;
    let event = reader.read_event().ok()?;
    let len = reader.buffer_position() as usize;
    let token = match &event {
        Event::Start(tag) | Event::Empty(tag) => {
            let start = 1 + tag.name().into_inner().len();
            let attributes = &piece[start..start + tag.attributes_raw().len()];
            Token::Open {
                name: name_of(piece),
                attributes,
                is_empty: matches!(event, Event::Empty(_)),
            }
        }
        Event::End(_) => Token::Close(name_of(piece)),
        Event::CData(content) => Token::Cdata(&piece[CDATA_START.len()..][..content.len()]),
        Event::Decl(_) => Token::Declaration,
        _ => Token::Other,
    };
    Some((token, len))
}

/// The parser stops at a byte that is not UTF-8. It gets a `?` there, and tokens point into the original.
fn without_damage(piece: &[u8]) -> Cow<'_, [u8]> {
    if !value::is_damaged(piece) {
        return piece.into();
    }
    let mut readable = Vec::with_capacity(piece.len());
    for chunk in piece.utf8_chunks() {
        readable.extend_from_slice(chunk.valid().as_bytes());
        readable.extend(chunk.invalid().iter().map(|_| b'?'));
    }
    readable.into()
}

/// What ends the token that begins `bytes`, if a `<` does not.
pub(super) fn closer(bytes: &[u8]) -> Option<&'static [u8]> {
    if bytes.starts_with(CDATA_START) {
        Some(CDATA_END)
    } else {
        bytes.starts_with(b"<!--").then_some(b"-->")
    }
}

/// The local name of the tag that begins `bytes`, which may be broken.
pub(super) fn name_of(bytes: &[u8]) -> &[u8] {
    let rest = bytes
        .strip_prefix(b"</")
        .or(bytes.strip_prefix(b"<"))
        .unwrap_or_default();
    let is_in_name = |byte: &&u8| !byte.is_ascii_whitespace() && !b"/<>".contains(byte);
    let len = rest
        .iter()
        .take(MAX_NAME_BYTES)
        .take_while(is_in_name)
        .count();
    let name = &rest[..len];
    memchr(b':', name).map_or(name, |colon| &name[colon + 1..])
}

/// A tag's attributes, each with its value as written. As in HTML, a value may lack its quotes.
pub(super) fn attributes(written: &str) -> impl Iterator<Item = Attribute<'_>> {
    let mut attributes = Attributes::html(written, 0);
    attributes.with_checks(false);
    attributes.flatten()
}

/// Decodes character references and XML's own five names. Anything else stays as written.
pub(super) fn unescape(written: &str) -> Cow<'_, str> {
    if !written.contains('&') {
        return written.into();
    }
    // The parser's own function gives up at a bare `&`, which WordPress leaves in links.
    let mut pieces = written.split('&');
    let mut plain = String::with_capacity(written.len());
    plain.push_str(pieces.next().unwrap_or_default());
    for piece in pieces {
        if let Some((name, rest)) = piece.split_once(';')
            && let Some(meaning) = meaning_of(name)
        {
            plain.push(meaning);
            plain.push_str(rest);
        } else {
            plain.extend(["&", piece]);
        }
    }
    plain.into()
}

fn meaning_of(reference: &str) -> Option<char> {
    match resolve_xml_entity(reference) {
        Some(text) => text.chars().next(),
        None => BytesRef::new(reference).resolve_char_ref().ok()?,
    }
}
