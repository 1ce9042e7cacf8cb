//! Text that was rewritten for searching and remembers where each part came from.
//!
//! `sl&#105;m` is searched as `slim`, but a hit must point into the field as the post gave it.
//! Most fields need no rewriting, and then nothing is copied.
//!
//! Only the replacements are stored: here, that `2..8` of the source became `2..3`. Between them the
//! text is a copy, so a position is found by a binary search and an offset. Rewritings can be
//! stacked with [`Mapped::compose`], and the result still points into the first source.

use std::borrow::Cow;
use std::ops::Range;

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
#[derive(Clone, Debug)]
struct Edit {
    output: Range<usize>,
    source: Range<usize>,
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

    pub fn text(&self) -> &str {
        &self.text
    }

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

    /// `range` of the text, still pointing into the source.
    pub fn slice(&self, range: Range<usize>) -> Self {
        self.compose(Mapped::verbatim(&self.text, range))
    }

    /// Takes `inner`, whose source is this text, and makes it point into this text's source.
    pub fn compose(&self, inner: Mapped<'_>) -> Self {
        let mut edits = Vec::new();
        // How far the edits so far reach: `read` in this text, and `written` in that of `inner`.
        let mut read = inner.base;
        let mut written = 0;
        for Edit { output, source } in inner.edits {
            edits.extend(self.edits_within(read..source.start, written));
            read = source.end;
            written = output.end;
            edits.push(Edit {
                output,
                source: self.source_range(source),
            });
        }
        let tail_len = inner.text.len() - written;
        edits.extend(self.edits_within(read..read + tail_len, written));
        // A plain slice of a plain slice still needs no copy.
        let text = match (&self.text, inner.text) {
            (Cow::Borrowed(whole), Cow::Borrowed(part)) => {
                Cow::Borrowed(&whole[inner.base..][..part.len()])
            }
            (_, text) => Cow::Owned(text.into_owned()),
        };
        Self {
            text,
            base: self.source_start(inner.base),
            edits,
        }
    }

    /// The edits that made `range` of the text, cut to it, as if it began at `moved_to`.
    fn edits_within(&self, range: Range<usize>, moved_to: usize) -> impl Iterator<Item = Edit> {
        let Range { start, end } = range;
        let moved = move |at: usize| at.clamp(start, end) - start + moved_to;
        let first = self
            .edits
            .partition_point(|edit| edit.output.start < start && edit.output.end <= start);
        self.edits[first..]
            .iter()
            .take_while(move |edit| start < end && edit.output.start < end)
            .map(move |Edit { output, source }| Edit {
                output: moved(output.start)..moved(output.end),
                source: source.clone(),
            })
    }

    /// Where a range that begins at `at` begins in the source. A replacement counts whole.
    fn source_start(&self, at: usize) -> usize {
        let begun = self.edits.partition_point(|edit| edit.output.start <= at);
        match self.edits[..begun].last() {
            None => self.base + at,
            Some(edit) if at < edit.output.end => edit.source.start,
            Some(edit) => edit.source.end + (at - edit.output.end),
        }
    }

    /// Where a range that ends at `at` ends in the source. What was dropped just after it is left out.
    fn source_end(&self, at: usize) -> usize {
        let begun = self.edits.partition_point(|edit| edit.output.start < at);
        match self.edits[..begun].last() {
            None => self.base + at,
            Some(edit) => edit.source.end + at.saturating_sub(edit.output.end),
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

    /// Replaces `range`, which must not begin before the end of the previous replacement.
    pub fn replace(&mut self, range: Range<usize>, with: &str) {
        if self.edits.is_empty() {
            self.output.reserve(self.range.len());
        }
        self.output
            .push_str(&self.source[self.copied_to..range.start]);
        let start = self.output.len();
        self.output.push_str(with);
        self.copied_to = range.end;
        self.edits.push(Edit {
            output: start..self.output.len(),
            source: range,
        });
    }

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
}
