//! Text that was rewritten for searching and remembers where each part came from.
//!
//! `sl&#105;m` is searched as `slim`, but a hit must point into the field as the post gave it.
//! Most fields need no rewriting, and then nothing is copied.
//!
//! Only the replacements are stored: here, that `2..8` of the source became `2..3`. Between them the
//! text is a copy, so a position is found by a binary search and an offset. Rewritings can be
//! stacked with [`Mapped::compose`], and the result still points into the first source.
//!
//! A replacement that undoes a disguise says which. Such a one is called a *place*.

mod rewriter;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::ops::Range;

pub use rewriter::Rewriter;

use crate::disguise::Disguises;

/// The longest source that can be rewritten. Offsets have 32 bits, and undoing makes a text at most
/// some tens of times longer.
pub const LONGEST_SOURCE: usize = 64 << 20;

/// A rewritten stretch of some source text.
#[derive(Clone, Debug)]
pub struct Mapped<'a> {
    text: Cow<'a, str>,
    /// Where the stretch begins in the source.
    base: usize,
    /// In order of position.
    edits: Vec<Edit>,
}

/// One replacement: `source` became `output`. Either may be empty.
#[derive(Clone, Copy, Debug)]
struct Edit {
    output: Span,
    source: Span,
    disguises: Disguises,
}

/// A range in half the room, since a post built for it has an edit for every other byte.
#[derive(Clone, Copy, Debug)]
struct Span {
    start: u32,
    end: u32,
}

impl Span {
    fn start(self) -> usize {
        self.start as usize
    }

    fn end(self) -> usize {
        self.end as usize
    }

    fn range(self) -> Range<usize> {
        self.start()..self.end()
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        let narrow = |at| u32::try_from(at).expect("no source is longer than LONGEST_SOURCE");
        Self {
            start: narrow(range.start),
            end: narrow(range.end),
        }
    }
}

/// A range of a text in which something was undone.
#[derive(Clone, Debug)]
pub struct Place {
    /// It is empty where something was dropped.
    pub range: Range<usize>,
    /// What was undone.
    pub disguises: Disguises,
}

impl<'a> Mapped<'a> {
    /// `source[range]`, unchanged.
    pub fn verbatim(source: &'a str, range: Range<usize>) -> Self {
        Self {
            base: range.start,
            text: Cow::Borrowed(&source[range]),
            edits: Vec::new(),
        }
    }

    /// All of `source`, unchanged.
    pub fn whole(source: &'a str) -> Self {
        Self::verbatim(source, 0..source.len())
    }

    /// The text after the rewriting.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether anything was replaced.
    pub fn is_rewritten(&self) -> bool {
        !self.edits.is_empty()
    }

    /// The smallest range of the source that `range` of the text was made from.
    pub fn source_range(&self, range: Range<usize>) -> Range<usize> {
        let start = self.source_start(range.start);
        if range.is_empty() {
            start..start
        } else {
            start..self.source_end(range.end)
        }
    }

    /// The range of the source that the whole text was made from.
    pub fn source_span(&self) -> Range<usize> {
        self.source_range(0..self.text.len())
    }

    /// The range of the text that `range` of the source became. A replacement that it cuts counts whole, and
    /// what lies before the text counts as its start.
    pub fn text_range(&self, range: Range<usize>) -> Range<usize> {
        let position = |at: usize, within: fn(Span) -> usize| {
            let begun = self.edits.partition_point(|edit| edit.source.start() < at);
            match self.edits[..begun].last() {
                None => at.saturating_sub(self.base),
                Some(edit) if at < edit.source.end() => within(edit.output),
                Some(edit) => edit.output.end() + (at - edit.source.end()),
            }
        };
        position(range.start, Span::start)..position(range.end, Span::end)
    }

    /// Its places, in order.
    pub fn places(&self) -> impl Iterator<Item = Place> {
        let undoing = self.edits.iter().filter(|edit| !edit.disguises.is_empty());
        undoing.map(|edit| Place {
            range: edit.output.range(),
            disguises: edit.disguises,
        })
    }

    /// The disguises that `range` of the text covers or touches.
    pub fn disguises_around(&self, range: Range<usize>) -> Disguises {
        let first = self
            .edits
            .partition_point(|edit| edit.output.end() < range.start);
        self.disguises_from(first, range.end + 1)
    }

    /// The disguises that `range` of the text covers. What was dropped at its ends is left out.
    pub fn disguises_inside(&self, range: Range<usize>) -> Disguises {
        let first = self
            .edits
            .partition_point(|edit| edit.output.end() <= range.start);
        self.disguises_from(first, range.end)
    }

    /// Those of the edits from the index `first` on that begin before `end`.
    fn disguises_from(&self, first: usize, end: usize) -> Disguises {
        self.edits[first..]
            .iter()
            .take_while(|edit| edit.output.start() < end)
            .fold(Disguises::NONE, |all, edit| all | edit.disguises)
    }

    /// `range` of the text, still pointing into the source.
    pub fn slice(&self, range: Range<usize>) -> Self {
        self.compose(Mapped::verbatim(&self.text, range))
    }

    /// This text, rewritten by `rewrite`. It is not copied if nothing changes.
    pub fn then(self, rewrite: impl FnOnce(&str) -> Mapped<'_>) -> Self {
        let inner = rewrite(&self.text);
        if inner.is_rewritten() {
            self.compose(inner)
        } else {
            self
        }
    }

    /// Takes `inner`, whose source is this text, and makes it point into this text's source.
    pub fn compose(&self, inner: Mapped<'_>) -> Self {
        let base = self.source_start(inner.base);
        let edits = if self.edits.is_empty() {
            let mut edits = inner.edits;
            for edit in &mut edits {
                edit.source =
                    (edit.source.start() + self.base..edit.source.end() + self.base).into();
            }
            edits
        } else {
            self.merged_edits(&inner)
        };
        // A plain slice of a plain slice still needs no copy.
        let text = match (&self.text, inner.text) {
            (Cow::Borrowed(whole), Cow::Borrowed(part)) => {
                Cow::Borrowed(&whole[inner.base..][..part.len()])
            }
            (_, text) => Cow::Owned(text.into_owned()),
        };
        Self { text, base, edits }
    }

    /// The edits of `inner`, and between them those of this text.
    fn merged_edits(&self, inner: &Mapped<'_>) -> Vec<Edit> {
        let mut edits = Vec::with_capacity(self.edits.len() + inner.edits.len());
        // How far the edits so far reach: `read` in this text, and `written` in that of `inner`.
        let mut read = inner.base;
        let mut written = 0;
        for edit in &inner.edits {
            let replaced = edit.source.range();
            edits.extend(self.edits_within(read..replaced.start, written));
            let swallowed = self.disguises_from(self.first_edit_from(replaced.start), replaced.end);
            read = replaced.end;
            written = edit.output.end();
            edits.push(Edit {
                output: edit.output,
                source: self.source_range(replaced).into(),
                disguises: edit.disguises | swallowed,
            });
        }
        let tail_len = inner.text.len() - written;
        edits.extend(self.edits_within(read..read + tail_len, written));
        edits
    }

    /// The index of the first edit that made the text from `at` on, or dropped something there.
    fn first_edit_from(&self, at: usize) -> usize {
        self.edits
            .partition_point(|edit| edit.output.start() < at && edit.output.end() <= at)
    }

    /// The edits that made `range` of the text, cut to it, as if it began at `moved_to`.
    fn edits_within(&self, range: Range<usize>, moved_to: usize) -> impl Iterator<Item = Edit> {
        let Range { start, end } = range;
        let moved = move |at: usize| at.clamp(start, end) - start + moved_to;
        self.edits[self.first_edit_from(start)..]
            .iter()
            .take_while(move |edit| start < end && edit.output.start() < end)
            .map(move |edit| Edit {
                output: (moved(edit.output.start())..moved(edit.output.end())).into(),
                ..*edit
            })
    }

    /// Where a range that begins at `at` begins in the source. A replacement counts whole.
    fn source_start(&self, at: usize) -> usize {
        let begun = self.edits.partition_point(|edit| edit.output.start() <= at);
        match self.edits[..begun].last() {
            None => self.base + at,
            Some(edit) if at < edit.output.end() => edit.source.start(),
            Some(edit) => edit.source.end() + (at - edit.output.end()),
        }
    }

    /// Where a range that ends at `at` ends in the source. What was dropped just after it is left out.
    fn source_end(&self, at: usize) -> usize {
        let begun = self.edits.partition_point(|edit| edit.output.start() < at);
        match self.edits[..begun].last() {
            None => self.base + at,
            Some(edit) => edit.source.end() + at.saturating_sub(edit.output.end()),
        }
    }
}
