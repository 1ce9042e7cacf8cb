//! Assembles a [`Page`] from what the reader of a markup finds, left to right.
//!
//! A reader says only what is shown: this text, a link, the end of a block. Whatever lies between two
//! shown things is a *gap*. It becomes [`BLOCK_END`] if a block ended in it, and otherwise it is inline
//! markup and vanishes. A call for a range that has been passed shows nothing, so readers need not guard
//! against overlaps.

use std::ops::Range;

use memchr::memchr_iter;

use super::{Anchor, BLOCK_END, OBJECT, Page};
use crate::disguise::{Disguise, Disguises};
use crate::mapped::Rewriter;
use crate::markup::reference::{self, Semicolon};

/// So many quotations inside each other make a deep one.
const DEEP_QUOTE: usize = 3;
/// These two bound the memory. Of more links, those at both ends are kept, and more code is taken for text.
const MOST_ANCHORS: usize = 15_000;
const MOST_PIECES_OF_CODE: usize = 50_000;

/// Ranges are those of the source.
pub(super) struct Builder<'a> {
    pub(super) source: &'a str,
    shown: Rewriter<'a>,
    /// The length of the text so far, and how much of the source it stands for.
    len: usize,
    read_to: usize,
    gap: Gap,
    /// Whether the text so far ends with a line feed of the source.
    ends_with_line_feed: bool,
    anchors: Vec<Anchor>,
    open_anchor: Option<Anchor>,
    images: Vec<Range<usize>>,
    code: Vec<Range<usize>>,
    code_in_field: Vec<Range<usize>>,
    code_depth: usize,
    quote_depth: usize,
    deep_quotes: Vec<Range<usize>>,
    quotes: Vec<Range<usize>>,
}

/// What has been passed since the last thing that was shown.
#[derive(Default)]
struct Gap {
    ends_block: bool,
    /// Whether it hides the edge of a word from a search of the source, as the marks of `_this_` do.
    hides_edge: bool,
}

impl<'a> Builder<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        Self {
            source,
            shown: Rewriter::whole(source),
            len: 0,
            read_to: 0,
            gap: Gap::default(),
            ends_with_line_feed: false,
            anchors: Vec::new(),
            open_anchor: None,
            images: Vec::new(),
            code: Vec::new(),
            code_in_field: Vec::new(),
            code_depth: 0,
            quote_depth: 0,
            deep_quotes: Vec::new(),
            quotes: Vec::new(),
        }
    }

    /// Text in which `&` is only itself.
    pub(super) fn text(&mut self, range: Range<usize>) {
        let mut start = range.start.max(self.read_to);
        if start >= range.end {
            return;
        }
        if self.gap.ends_block {
            start = range.end - self.source[start..range.end].trim_ascii_start().len();
        }
        if start < range.end {
            self.show(start..range.end, range.end - start);
            self.ends_with_line_feed = self.source[..range.end].ends_with('\n');
        }
    }

    /// Text with character references. `disguises` is what decoding one undoes.
    pub(super) fn encoded_text(
        &mut self,
        range: Range<usize>,
        semicolon: Semicolon,
        disguises: Disguises,
    ) {
        let source = self.source;
        for offset in memchr_iter(b'&', source[range.clone()].as_bytes()) {
            let at = range.start + offset;
            if let Some(found) = reference::parse(&source[at..range.end], semicolon) {
                self.text(range.start..at);
                self.put(at..at + found.len, &found.meaning, disguises);
            }
        }
        self.text(range);
    }

    /// Shows `range` as `shown`.
    pub(super) fn put(
        &mut self,
        range: Range<usize>,
        shown: &str,
        disguises: impl Into<Disguises>,
    ) {
        if self.read_to <= range.start {
            self.show(range.clone(), shown.len());
            self.shown.undo(range, shown, disguises);
            self.ends_with_line_feed = false;
        }
    }

    /// Closes the gap before `range`, which is shown in `len` bytes.
    fn show(&mut self, range: Range<usize>, len: usize) {
        let separator = self.separator();
        let gap = std::mem::take(&mut self.gap);
        if self.read_to < range.start || !separator.is_empty() {
            let is_place = gap.hides_edge || !gap.ends_block;
            let disguises = if is_place {
                Disguise::Markup.into()
            } else {
                Disguises::NONE
            };
            self.shown
                .undo(self.read_to..range.start, separator, disguises);
        }
        let start = self.len + separator.len();
        self.len = start + len;
        self.read_to = range.end;
        if self.code_depth > 0 && len > 0 {
            match self.code.last_mut() {
                Some(last) if last.end == start => last.end = self.len,
                _ => self.code.push(start..self.len),
            }
        }
    }

    /// What the gap will be shown as.
    fn separator(&self) -> &'static str {
        if self.gap.ends_block && self.len > 0 {
            BLOCK_END
        } else {
            ""
        }
    }

    /// Where in the text the next thing that is shown will be.
    fn next_position(&self) -> usize {
        self.len + self.separator().len()
    }

    pub(super) fn end_block(&mut self) {
        self.gap.ends_block = true;
    }

    pub(super) fn hide_edge(&mut self) {
        self.gap.hides_edge = true;
    }

    /// A `<br>`. With a line feed of the source on either side, it is still one break.
    pub(super) fn line_break(&mut self, tag: Range<usize>) {
        if self.gap.ends_block || self.ends_with_line_feed {
            self.ends_with_line_feed = false;
            return;
        }
        let rest = self.source[tag.end..].trim_start_matches([' ', '\t', '\r']);
        let end = match rest.strip_prefix('\n') {
            Some(after) => self.source.len() - after.len(),
            None => tag.end,
        };
        self.put(tag.start..end, "\n", Disguise::Markup);
    }

    pub(super) fn object(&mut self, range: Range<usize>) {
        self.put(range, OBJECT, Disguises::NONE);
    }

    pub(super) fn image(&mut self, range: Range<usize>) {
        self.object(range.clone());
        self.note_image(range);
    }

    pub(super) fn note_image(&mut self, range: Range<usize>) {
        if self.code_depth == 0 {
            self.images.push(range);
        }
    }

    pub(super) fn open_code(&mut self, at: usize) {
        if self.code_depth == 0 {
            if self.code_in_field.len() == MOST_PIECES_OF_CODE {
                return;
            }
            self.code_in_field.push(at..self.source.len());
        }
        self.code_depth += 1;
    }

    pub(super) fn close_code(&mut self, at: usize) {
        if let (1, Some(code)) = (self.code_depth, self.code_in_field.last_mut()) {
            code.end = at;
        }
        self.code_depth = self.code_depth.saturating_sub(1);
    }

    pub(super) fn open_quote(&mut self) {
        self.end_block();
        self.quote_depth += 1;
        if self.quote_depth == 1 {
            self.quotes.push(self.len..self.len);
        }
        if self.quote_depth == DEEP_QUOTE {
            self.deep_quotes.push(self.len..self.len);
        }
    }

    pub(super) fn close_quote(&mut self) {
        self.end_block();
        if self.quote_depth == DEEP_QUOTE
            && let Some(quote) = self.deep_quotes.last_mut()
        {
            quote.end = self.len;
        }
        if self.quote_depth == 1
            && let Some(quote) = self.quotes.last_mut()
        {
            quote.end = self.len;
        }
        self.quote_depth = self.quote_depth.saturating_sub(1);
    }

    /// Starts a link. As in a browser, that ends any that is still open.
    pub(super) fn open_link(&mut self, url: &str, at: usize) {
        self.close_link(at);
        if self.code_depth == 0 {
            let start = self.next_position();
            self.open_anchor = Some(Anchor {
                url: url.trim().into(),
                label: start..start,
                source: at..at,
            });
        }
    }

    pub(super) fn close_link(&mut self, at: usize) {
        if let Some(mut anchor) = self.open_anchor.take() {
            // An empty label has not brought the separator before it.
            anchor.label = anchor.label.start.min(self.len)..self.len;
            anchor.source.end = at.max(anchor.source.start);
            if self.anchors.len() == MOST_ANCHORS {
                self.anchors.drain(MOST_ANCHORS / 3..2 * MOST_ANCHORS / 3);
            }
            self.anchors.push(anchor);
        }
    }

    pub(super) fn finish(mut self) -> Page<'a> {
        let end = self.source.len();
        self.close_link(end);
        if self.read_to < end {
            let disguises = if self.gap.hides_edge {
                Disguise::Markup.into()
            } else {
                Disguises::NONE
            };
            self.shown.undo(self.read_to..end, "", disguises);
        }
        Page {
            text: self.shown.finish(),
            anchors: self.anchors,
            images: self.images,
            code: self.code,
            code_in_field: self.code_in_field,
            deep_quotes: self.deep_quotes,
            quotes: self.quotes,
        }
    }
}
