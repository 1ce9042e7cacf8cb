//! A file as lines that can be cut and pasted without decoding the rest.
//!
//! Decoding a file and encoding it again would lose its invalid bytes and might change its line
//! ends. So a sheet keeps the bytes, decodes a line only to look at it, and encodes only what is new.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use smokejumper_post::decode::encoding_of;

use super::Unwritable;
use super::batch::NewLines;

pub(in crate::lists) struct Sheet {
    /// The byte-order mark, if any.
    mark: Vec<u8>,
    encoding: &'static Encoding,
    /// In the file's encoding, but UTF-8 in place of UTF-16, so that a line end is always ASCII.
    body: Vec<u8>,
    /// Each line of `body`, without its end.
    lines: Vec<Range<usize>>,
    /// For a file that has none.
    pub(super) usual_line_end: String,
}

impl Sheet {
    pub(super) fn open(bytes: &[u8]) -> Result<Self, Unwritable> {
        let (encoding, mark_len) =
            encoding_of(bytes).map_err(|error| Unwritable(error.to_string()))?;
        let (mark, body) = bytes.split_at(mark_len);
        let body = if encoding == encoding.output_encoding() {
            body.to_vec()
        } else {
            let text = encoding.decode_without_bom_handling_and_without_replacement(body);
            text.ok_or_else(Unwritable::layout)?.into_owned().into()
        };
        Ok(Self {
            mark: mark.into(),
            encoding,
            lines: lines_of(&body),
            body,
            usual_line_end: "\n".into(),
        })
    }

    pub(super) fn into_bytes(self) -> Vec<u8> {
        let mut bytes = self.mark;
        if self.encoding == UTF_16LE || self.encoding == UTF_16BE {
            let to_bytes = if self.encoding == UTF_16LE {
                u16::to_le_bytes
            } else {
                u16::to_be_bytes
            };
            let text = String::from_utf8_lossy(&self.body);
            bytes.extend(text.encode_utf16().flat_map(to_bytes));
        } else {
            bytes.extend(self.body);
        }
        bytes
    }

    pub(in crate::lists) fn line_count(&self) -> usize {
        self.lines.len()
    }

    /// Empty past the end.
    pub(in crate::lists) fn line(&self, at: usize) -> Cow<'_, str> {
        self.decode(self.lines.get(at).cloned().unwrap_or_default())
    }

    pub(in crate::lists) fn text(&self) -> Cow<'_, str> {
        self.decode(0..self.body.len())
    }

    pub(super) fn set_text(&mut self, text: &str) -> Result<(), Unwritable> {
        self.splice(0..self.body.len(), text)
    }

    pub(super) fn set_line(&mut self, at: usize, text: &str) -> Result<(), Unwritable> {
        let line = self.lines.get(at).ok_or_else(Unwritable::layout)?;
        self.splice(line.clone(), text)
    }

    pub(super) fn replace_lines(&mut self, new: &NewLines) -> Result<(), Unwritable> {
        let mut body = Vec::with_capacity(self.body.len());
        let mut copied = 0;
        for (&at, text) in new {
            let line = self.lines.get(at).ok_or_else(Unwritable::layout)?;
            body.extend(&self.body[copied..line.start]);
            let (bytes, ..) = self.encoding.encode(text.as_deref().unwrap_or_default());
            body.extend(&*bytes);
            // A line that is removed takes its end with it.
            copied = if text.is_some() {
                line.end
            } else {
                self.start_of(at + 1)
            };
        }
        body.extend(&self.body[copied..]);
        self.lines = lines_of(&body);
        self.body = body;
        Ok(())
    }

    /// That of the first line.
    pub(super) fn line_end(&self) -> String {
        let end = self
            .lines
            .first()
            .map(|first| self.decode(first.end..self.start_of(1)));
        match end {
            Some(end) if !end.is_empty() => end.into_owned(),
            _ => self.usual_line_end.clone(),
        }
    }

    /// Puts `lines` before the line `at`, or last. A file without a final line end stays so.
    pub(super) fn insert_lines(&mut self, at: usize, lines: &[String]) -> Result<(), Unwritable> {
        let start = self.start_of(at);
        let end = self.line_end();
        let text = lines.join(&end);
        let text = if at >= self.line_count() && self.is_unended() {
            end + &text
        } else {
            text + &end
        };
        self.splice(start..start, &text)
    }

    pub(super) fn remove_lines(&mut self, range: Range<usize>) -> Result<Vec<String>, Unwritable> {
        let removed = range.clone().map(|at| self.line(at).into_owned()).collect();
        let takes_end_before =
            range.end >= self.line_count() && self.is_unended() && range.start > 0;
        let start = if takes_end_before {
            self.lines[range.start - 1].end
        } else {
            self.start_of(range.start)
        };
        self.splice(start..self.start_of(range.end), "")?;
        Ok(removed)
    }

    /// Whether the last line has no line end.
    fn is_unended(&self) -> bool {
        self.lines
            .last()
            .is_some_and(|last| last.end == self.body.len())
    }

    fn start_of(&self, at: usize) -> usize {
        self.lines
            .get(at)
            .map_or(self.body.len(), |line| line.start)
    }

    fn decode(&self, range: Range<usize>) -> Cow<'_, str> {
        let encoding = self.encoding.output_encoding();
        let (text, _had_errors) = encoding.decode_without_bom_handling(&self.body[range]);
        text
    }

    fn splice(&mut self, range: Range<usize>, text: &str) -> Result<(), Unwritable> {
        let (bytes, encoding, is_lossy) = self.encoding.encode(text);
        if is_lossy {
            let name = encoding.name();
            return Err(Unwritable(format!(
                "the file is in {name}, which lacks a character of this"
            )));
        }
        self.body.splice(range, bytes.iter().copied());
        self.lines = lines_of(&self.body);
        Ok(())
    }
}

/// Ends lines where [`unify_line_ends`](smokejumper_post::decode::unify_line_ends) does, so their numbers agree.
fn lines_of(body: &[u8]) -> Vec<Range<usize>> {
    let mut lines = Vec::new();
    let mut start = 0;
    while start < body.len() {
        let end =
            memchr::memchr2(b'\n', b'\r', &body[start..]).map_or(body.len(), |len| start + len);
        lines.push(start..end);
        start = match body[end..] {
            [b'\r', b'\r', b'\n', ..] => end + 3,
            [b'\r', b'\n', ..] => end + 2,
            _ => end + 1,
        };
    }
    lines
}
