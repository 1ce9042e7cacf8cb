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

use std::borrow::Cow;
use std::ops::Range;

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

    /// The range of the text that `range` of the source became. A replacement that it cuts counts whole.
    pub fn text_range(&self, range: Range<usize>) -> Range<usize> {
        let position = |at: usize, within: fn(Span) -> usize| {
            let begun = self.edits.partition_point(|edit| edit.source.start() < at);
            match self.edits[..begun].last() {
                None => at - self.base,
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
        let mut edits = Vec::new();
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

/// Builds a [`Mapped`] from replacements given left to right.
pub struct Rewriter<'a> {
    source: &'a str,
    range: Range<usize>,
    /// The source up to here is in `output`, as it was or replaced.
    copied_to: usize,
    output: String,
    edits: Vec<Edit>,
}

impl<'a> Rewriter<'a> {
    /// Starts rewriting `source[range]`. All positions are offsets into the whole of `source`.
    pub fn new(source: &'a str, range: Range<usize>) -> Self {
        Self {
            source,
            copied_to: range.start,
            range,
            output: String::new(),
            edits: Vec::new(),
        }
    }

    /// Starts rewriting all of `source`.
    pub fn whole(source: &'a str) -> Self {
        Self::new(source, 0..source.len())
    }

    /// Replaces `range`, which must not begin before the end of the previous replacement.
    pub fn replace(&mut self, range: Range<usize>, with: &str) {
        self.undo(range, with, Disguises::NONE);
    }

    /// Replaces `range`, and notes what that undoes.
    pub fn undo(&mut self, range: Range<usize>, with: &str, disguises: impl Into<Disguises>) {
        if self.edits.is_empty() {
            self.output.reserve(self.range.len());
        }
        self.output
            .push_str(&self.source[self.copied_to..range.start]);
        let start = self.output.len();
        self.output.push_str(with);
        self.copied_to = range.end;
        self.edits.push(Edit {
            output: (start..self.output.len()).into(),
            source: range.into(),
            disguises: disguises.into(),
        });
    }

    /// The text with the replacements made.
    pub fn finish(mut self) -> Mapped<'a> {
        if self.edits.is_empty() {
            return Mapped::verbatim(self.source, self.range);
        }
        self.output
            .push_str(&self.source[self.copied_to..self.range.end]);
        Mapped {
            text: Cow::Owned(self.output),
            base: self.range.start,
            edits: self.edits,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_point_back_into_the_source() {
        let source = "> a&amp;b\u{ad}c <";
        let mut rewriter = Rewriter::new(source, 2..12);
        rewriter.replace(3..8, "&");
        rewriter.replace(9..11, "");
        let mapped = rewriter.finish();
        assert_eq!(mapped.text(), "a&bc");
        let cases = [
            (0..1, "a"),
            (1..2, "&amp;"),
            (2..3, "b"),
            (3..4, "c"),
            (2..4, "b\u{ad}c"),
            (4..4, ""),
        ];
        for (range, want) in cases {
            assert_eq!(
                &source[mapped.source_range(range.clone())],
                want,
                "{range:?}"
            );
        }
        assert_eq!(mapped.source_span(), 2..12);
    }

    #[test]
    fn a_rewriting_of_a_rewriting_points_into_the_first_source() {
        let source = "x a-b &-amp;-c-d y";
        let mut without_dashes = Rewriter::new(source, 2..source.len());
        source
            .match_indices('-')
            .for_each(|(at, _)| without_dashes.replace(at..at + 1, ""));
        let outer = without_dashes.finish();
        assert_eq!(outer.text(), "ab &amp;cd y");

        let mut decoded = Rewriter::new(outer.text(), 1..10);
        decoded.replace(3..8, "&");
        let composed = outer.compose(decoded.finish());
        assert_eq!(composed.text(), "b &cd");
        let origins: Vec<_> = (0..5)
            .map(|at| &source[composed.source_range(at..at + 1)])
            .collect();
        assert_eq!(origins, ["b", " ", "&-amp;", "c", "d"]);
        assert_eq!(&source[composed.slice(2..5).source_span()], "&-amp;-c-d");
    }

    #[test]
    fn places_survive_a_later_rewriting_and_ranges_lead_both_ways() {
        use crate::Disguise::{Markup, Spacing};

        let source = "pay<b>day</b>  loan now";
        let mut without_tags = Rewriter::whole(source);
        without_tags.undo(3..6, "", Markup);
        without_tags.undo(9..13, "", Markup);
        let shown = without_tags.finish().then(|text| {
            let mut spaced = Rewriter::whole(text);
            spaced.undo(6..8, " ", Spacing);
            spaced.finish()
        });
        assert_eq!(shown.text(), "payday loan now");
        assert_eq!(shown.disguises_around(0..3).to_vec(), [Markup]);
        assert_eq!(shown.disguises_inside(0..3), Disguises::NONE);
        assert_eq!(shown.disguises_around(7..11).to_vec(), [Markup, Spacing]);
        assert_eq!(shown.disguises_around(8..15), Disguises::NONE);
        assert_eq!(&shown.text()[shown.text_range(4..19)], "day loan");
    }
}
