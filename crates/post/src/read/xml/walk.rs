//! Follows the elements of an XML stream for an [`Export`], and keeps the limits.
//!
//! Damage must cost one post, not the file. So a record that begins gives up any that is still open,
//! and an end tag closes whatever was left open inside its element.

use std::sync::Arc;

use memchr::memmem;

use super::token::{self, Token};
use super::{Deferred, Export, FieldPath, Place, ready};
use crate::read::position::Position;
use crate::read::problem::{DAMAGED, too_deep, too_large};
use crate::read::stream::Cut;
use crate::read::{Batch, Input, Item, MAX_POST_BYTES, Problem, value};

const MAX_DEPTH: usize = 128;
const CUT_SHORT: &str = "invalid XML: the post is cut short, or a quote or tag is not closed";

pub(super) struct Walker<E> {
    pub(super) export: E,
    file: Arc<str>,
    position: Position,
    /// The names of the open elements, from the root.
    open: Vec<Box<[u8]>>,
    record: Option<Record>,
    field: Option<OpenField>,
    /// What ends the token that is being skipped for its size.
    skipping_to: Option<&'static [u8]>,
    is_too_deep: bool,
    has_root: bool,
    has_entities: bool,
    prelude: Prelude,
    found: Vec<Deferred>,
}

/// What has come before the XML declaration.
#[derive(PartialEq, Eq)]
enum Prelude {
    Blank,
    Filled,
    /// The declaration or a record has come.
    Over,
}

struct OpenField {
    path: FieldPath,
    /// Its text so far.
    text: String,
}

/// The record that is open.
struct Record {
    line: u64,
    len: usize,
    is_damaged: bool,
}

impl<E: Export> Walker<E> {
    pub(super) fn new(input: &Input, export: E) -> Self {
        Self {
            export,
            file: Arc::clone(&input.name),
            position: Position::default(),
            open: Vec::new(),
            record: None,
            field: None,
            skipping_to: None,
            is_too_deep: false,
            has_root: false,
            has_entities: false,
            prelude: Prelude::Blank,
            found: Vec::new(),
        }
    }

    fn report(&mut self, severity: fn(Problem) -> Item, line: u64, cause: &str) {
        self.found
            .push(ready(severity(Problem::at_line(&self.file, line, cause))));
    }

    /// Gives up the open record, if there is one.
    fn refuse(&mut self, cause: &str) {
        self.field = None;
        if let Some(record) = self.record.take() {
            self.report(Item::Error, record.line, cause);
        }
    }

    fn begin_record(&mut self) {
        self.prelude = Prelude::Over;
        self.refuse(CUT_SHORT);
        self.pop_through(E::RECORD.as_bytes());
        self.record = Some(Record {
            line: self.position.line + 1,
            len: 0,
            is_damaged: false,
        });
    }

    fn pop_through(&mut self, name: &[u8]) {
        if let Some(depth) = self.open.iter().rposition(|open| **open == *name) {
            self.open.truncate(depth);
        }
    }

    /// How much of `bytes` was used, unless more is needed.
    fn step(&mut self, bytes: &[u8], is_last: bool) -> Option<usize> {
        if let Some(end) = self.skipping_to {
            let Some(at) = memmem::find(bytes, end) else {
                // The last few bytes are kept, since they may be the start of `end`.
                let len = bytes.len().saturating_sub(end.len() - 1);
                return (len > 0).then_some(len);
            };
            self.skipping_to = None;
            return Some(if end == b"<" { at } else { at + end.len() });
        }
        match token::next(bytes, is_last) {
            Some((token, len)) => {
                self.take(token, &bytes[..len]);
                Some(len)
            }
            None if bytes.len() <= MAX_POST_BYTES => None,
            None => {
                if token::name_of(bytes) == E::RECORD.as_bytes() {
                    self.begin_record();
                }
                self.refuse(&too_large());
                self.skipping_to = token::closer(bytes).or(Some(b"<"));
                Some(1)
            }
        }
    }

    /// What a server printed above the export may have tags of its own, which need not be closed.
    fn follow_prelude(&mut self, token: Token, written: &[u8]) {
        match (token, &self.prelude) {
            (_, Prelude::Over) => {}
            (Token::Declaration, Prelude::Blank) => self.prelude = Prelude::Over,
            (Token::Declaration, Prelude::Filled) => {
                self.prelude = Prelude::Over;
                self.open.clear();
                let cause = "the XML begins here; what comes before it, such as a notice of PHP, was skipped";
                self.report(Item::Warning, self.position.line + 1, cause);
            }
            _ if written.trim_ascii().is_empty() => {}
            _ => self.prelude = Prelude::Filled,
        }
    }

    fn take(&mut self, token: Token, written: &[u8]) {
        self.follow_prelude(token, written);
        let is_record = |name: &[u8]| name == E::RECORD.as_bytes();
        if matches!(token, Token::Open { name, .. } | Token::Broken(name) if is_record(name)) {
            self.begin_record();
        }
        if let Some(record) = &mut self.record {
            record.len += written.len();
            record.is_damaged |= value::is_damaged(written);
            if record.len > MAX_POST_BYTES {
                self.refuse(&too_large());
            }
        }
        if let Some(OpenField { path, mut text }) = self.field.take()
            && text.len() <= MAX_POST_BYTES
        {
            match token {
                Token::Close(name) if name == path.name.as_bytes() => {
                    return self.export.field(path, text);
                }
                // Its own end tag is missing. The parent's ends it, and is then handled as usual.
                Token::Close(name) if name == path.parent.as_bytes() => {
                    self.export.field(path, text)
                }
                _ => {
                    // HTML that was not escaped is part of the text.
                    match token {
                        Token::Cdata(content) => text.push_str(&value::text(content)),
                        _ => text.push_str(&token::unescape(&value::text(written))),
                    }
                    self.field = Some(OpenField { path, text });
                    return;
                }
            }
        }
        match token {
            Token::Open {
                name,
                attributes,
                is_empty,
            } => self.open(name, attributes, is_empty),
            Token::Close(name) => {
                self.pop_through(name);
                self.close(name);
            }
            Token::Broken(name) if is_record(name) => self.refuse(CUT_SHORT),
            Token::Other if written.starts_with(b"<!ENTITY") && !self.has_entities => {
                self.has_entities = true;
                let cause = "XML entities are never expanded; they are read as written";
                self.report(Item::Warning, self.position.line + 1, cause);
            }
            _ => {}
        }
    }

    fn open(&mut self, name: &[u8], attributes: &[u8], is_empty: bool) {
        self.has_root = true;
        let parent = self.open.last().map_or(&[][..], |parent| parent);
        let is_here =
            |path: &&FieldPath| path.name.as_bytes() == name && path.parent.as_bytes() == parent;
        if let Some(&path) = E::FIELDS.iter().find(is_here) {
            self.field = (!is_empty).then(|| OpenField {
                path,
                text: String::new(),
            });
            return;
        }
        self.export.open(name, attributes);
        if is_empty {
            self.close(name);
        } else if self.open.len() < MAX_DEPTH {
            self.is_too_deep = false;
            self.open.push(name.into());
        } else if self.record.is_some() {
            self.is_too_deep = true;
            self.refuse(&too_deep(MAX_DEPTH));
        } else if !self.is_too_deep {
            self.is_too_deep = true;
            let cause = format!("elements are nested deeper than the limit of {MAX_DEPTH} levels");
            self.report(Item::Error, self.position.line + 1, &cause);
        }
    }

    fn close(&mut self, name: &[u8]) {
        if name != E::RECORD.as_bytes() {
            return;
        }
        let Some(Record {
            line, is_damaged, ..
        }) = self.record.take()
        else {
            return;
        };
        let place = Place {
            file: Arc::clone(&self.file),
            line,
        };
        if let Some(deferred) = self.export.finish(place) {
            self.found.push(deferred);
        }
        if is_damaged {
            self.report(Item::Warning, line, DAMAGED);
        }
    }

    fn end(&mut self) {
        if self.record.is_some() {
            self.refuse(CUT_SHORT);
        } else if let Some(root) = self.open.first() {
            let cause = format!(
                "<{}> is never closed; is the file cut short?",
                root.escape_ascii()
            );
            self.report(Item::Error, self.position.line + 1, &cause);
        } else if !self.has_root {
            self.report(Item::Error, 1, "this is not XML");
        }
    }
}

impl<E: Export> Cut for Walker<E> {
    fn cut(&mut self, input: &mut Input, is_last: bool) -> Result<Option<Batch>, Problem> {
        let mut at = 0;
        while let Some(len) = self.step(&input.buffer[at..], is_last) {
            self.position.advance(&input.buffer[at..at + len]);
            at += len;
        }
        input.buffer.drain(..at);
        if is_last {
            self.end();
        }
        let found = std::mem::take(&mut self.found);
        if found.is_empty() {
            return Ok(None);
        }
        let items = found.into_iter().filter_map(|deferred| deferred());
        Ok(Some(Batch::new(items)))
    }
}
