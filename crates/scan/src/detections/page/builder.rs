//! Assembles a [`Page`] from what the reader of a markup finds, left to right.
//!
//! A reader says only what is shown: this text, a link, some code. The prose is the source with all
//! else dropped, so it still points into the field. A call for a range that has been passed shows
//! nothing, so readers need not guard against overlaps.

use std::ops::Range;

use memchr::{memchr3_iter, memmem};

use super::{Link, OBJECT, Page};
use crate::detections::domain::Trust;
use crate::mapped::Rewriter;
use crate::markup::reference::{self, Semicolon};
use crate::{BodyFormat, links};

/// So many quotations inside each other make a deep one.
const DEEP_QUOTE: usize = 3;
const INVISIBLES: [char; 3] = ['\u{ad}', '\u{200b}', '\u{200c}'];

/// Ranges are those of the source. What no call covers is left out of the prose.
pub(super) struct Builder<'a> {
    pub(super) source: &'a str,
    trust: Trust<'a>,
    prose: Rewriter<'a>,
    /// The length of the prose so far, and how much of the source it stands for.
    prose_len: usize,
    read_to: usize,
    links: Vec<Link>,
    open_link: Option<Link>,
    images: Vec<Range<usize>>,
    code_depth: usize,
    code_len: usize,
    quote_depth: usize,
    deep_quotes: Vec<Range<usize>>,
    has_quote: bool,
}

impl<'a> Builder<'a> {
    pub(super) fn new(source: &'a str, trust: Trust<'a>) -> Self {
        Self {
            source,
            trust,
            prose: Rewriter::new(source, 0..source.len()),
            prose_len: 0,
            read_to: 0,
            links: Vec::new(),
            open_link: None,
            images: Vec::new(),
            code_depth: 0,
            code_len: 0,
            quote_depth: 0,
            deep_quotes: Vec::new(),
            has_quote: false,
        }
    }

    /// Text in which `&` is only itself.
    pub(super) fn text(&mut self, range: Range<usize>) {
        self.add_text(range, false);
    }

    /// Text with character references.
    pub(super) fn encoded_text(&mut self, range: Range<usize>) {
        self.add_text(range, true);
    }

    fn add_text(&mut self, range: Range<usize>, is_encoded: bool) {
        if self.code_depth > 0 {
            self.code_len += range.len();
            return;
        }
        let source = self.source;
        let mut kept_to = range.start;
        // The bytes that references and the invisible characters begin with.
        for offset in memchr3_iter(b'&', 0xc2, 0xe2, source[range.clone()].as_bytes()) {
            let at = range.start + offset;
            let rest = &source[at..range.end];
            let (len, meaning) = if let Some(after) = rest.strip_prefix(INVISIBLES) {
                (rest.len() - after.len(), "".into())
            } else if is_encoded && let Some(found) = reference::parse(rest, Semicolon::Optional) {
                (found.len, found.meaning)
            } else {
                continue;
            };
            self.keep(kept_to..at);
            kept_to = at + len;
            self.put(at..kept_to, meaning.trim_matches(INVISIBLES));
        }
        self.keep(kept_to..range.end);
    }

    fn keep(&mut self, range: Range<usize>) {
        if !range.is_empty() && self.skip_to(range.start) {
            self.prose_len += range.len();
            self.read_to = range.end;
        }
    }

    /// Shows `range` as `shown`.
    pub(super) fn put(&mut self, range: Range<usize>, shown: &str) {
        if self.code_depth == 0 && self.skip_to(range.start) {
            self.prose_len += shown.len();
            self.read_to = range.end;
            self.prose.replace(range, shown);
        }
    }

    /// Drops what lies before `at`, and says whether `at` was still to come.
    fn skip_to(&mut self, at: usize) -> bool {
        if self.read_to < at {
            self.prose.replace(self.read_to..at, "");
            self.read_to = at;
        }
        self.read_to == at
    }

    pub(super) fn line_break(&mut self, at: usize) {
        let at = at.max(self.read_to);
        self.put(at..at, "\n");
    }

    fn object(&mut self, at: usize) {
        self.put(at..at, OBJECT.encode_utf8(&mut [0; 4]));
    }

    pub(super) fn image(&mut self, range: Range<usize>) {
        if self.code_depth == 0 {
            self.object(range.start);
            self.images.push(range);
        }
    }

    pub(super) fn open_code(&mut self, at: usize) {
        self.object(at);
        self.code_depth += 1;
    }

    pub(super) fn close_code(&mut self) {
        self.code_depth = self.code_depth.saturating_sub(1);
    }

    pub(super) fn code(&mut self, range: Range<usize>) {
        self.object(range.start);
        self.code_len += range.len();
    }

    pub(super) fn open_quote(&mut self) {
        self.has_quote = true;
        self.quote_depth += 1;
        if self.quote_depth == DEEP_QUOTE {
            self.deep_quotes.push(self.prose_len..self.prose_len);
        }
    }

    pub(super) fn close_quote(&mut self) {
        if self.quote_depth == DEEP_QUOTE
            && let Some(quote) = self.deep_quotes.last_mut()
        {
            quote.end = self.prose_len;
        }
        self.quote_depth = self.quote_depth.saturating_sub(1);
    }

    /// Starts a link. As in a browser, that ends any that is still open.
    pub(super) fn open_link(&mut self, url: &str, at: usize) {
        self.close_link(at);
        if self.code_depth == 0 {
            self.open_link = Link::new(
                url.trim(),
                self.prose_len..self.prose_len,
                at..at,
                self.trust,
            );
        }
    }

    pub(super) fn close_link(&mut self, at: usize) {
        if let Some(mut link) = self.open_link.take() {
            link.text.end = self.prose_len;
            link.source.end = at.max(link.source.start);
            self.links.push(link);
        }
    }

    pub(super) fn finish(mut self) -> Page<'a> {
        self.close_link(self.source.len());
        self.skip_to(self.source.len());
        let prose = self.prose.finish();
        let end = prose.text().trim_end().len();
        let start = end - prose.text()[..end].trim_start().len();
        let content = start..end;
        let Self {
            links,
            images,
            code_len,
            deep_quotes,
            has_quote,
            trust,
            ..
        } = self;
        let mut page = Page {
            prose,
            content,
            links,
            images,
            code_len,
            deep_quotes,
            has_quote,
        };
        add_bare_urls(&mut page, trust);
        page
    }
}

/// Adds the URLs that are only text. One that begins the text of a link marks that link as bare.
fn add_bare_urls(page: &mut Page, trust: Trust) {
    let prose = page.prose.text();
    if memmem::find(prose.as_bytes(), b"://").is_none() {
        return;
    }
    let mut bare = Vec::new();
    for links::Link { url, .. } in links::extract(prose, BodyFormat::Text) {
        let text = url.source_span();
        let next = page
            .links
            .partition_point(|link| link.text.end <= text.start);
        if let Some(link) = page.links.get_mut(next)
            && link.text.start < text.end
        {
            link.is_bare |= link.text.start == text.start;
            continue;
        }
        let source = page.prose.source_range(text.clone());
        if let Some(link) = Link::new(url.text(), text, source, trust) {
            bare.push(Link {
                is_bare: true,
                ..link
            });
        }
    }
    page.links.append(&mut bare);
    page.links
        .sort_by_key(|link| (link.text.start, link.text.end));
}
