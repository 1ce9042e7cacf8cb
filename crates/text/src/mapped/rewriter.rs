//! Makes [`Mapped`] text.

use std::borrow::Cow;
use std::ops::Range;

use super::{Edit, Mapped};
use crate::disguise::Disguises;

/// So many edits take 2 MB. No post that a person wrote comes near.
const MOST_EXACT_EDITS: usize = 100_000;
/// Past that, edits within so many bytes are stored as one.
const COARSE_EDIT: usize = 64;

/// Room for so many spares most posts a second allocation.
const USUAL_EDITS: usize = 32;

/// Builds a [`Mapped`] from replacements given left to right.
pub struct Rewriter<'a> {
    source: &'a str,
    range: Range<usize>,
    /// The source up to here is in `output`, as it was or replaced.
    copied_to: usize,
    output: String,
    edits: Vec<Edit>,
    most_exact_edits: usize,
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
            most_exact_edits: usize::MAX,
        }
    }

    /// Starts rewriting all of `source`, in bounded memory. After a flood of replacements the text is still
    /// right, but a range of it may lead back to some tens of bytes more than it was made from.
    pub fn whole(source: &'a str) -> Self {
        Self {
            most_exact_edits: MOST_EXACT_EDITS,
            ..Self::new(source, 0..source.len())
        }
    }

    /// Replaces `range`, which must not begin before the end of the previous replacement.
    pub fn replace(&mut self, range: Range<usize>, with: &str) {
        self.undo(range, with, Disguises::NONE);
    }

    /// Replaces `range`, and notes what that undoes.
    pub fn undo(&mut self, range: Range<usize>, with: &str, disguises: impl Into<Disguises>) {
        if self.edits.is_empty() {
            self.output.reserve(self.range.len());
            self.edits.reserve(USUAL_EDITS);
        }
        self.output
            .push_str(&self.source[self.copied_to..range.start]);
        let start = self.output.len();
        self.output.push_str(with);
        self.copied_to = range.end;
        let mut edit = Edit {
            output: (start..self.output.len()).into(),
            source: range.into(),
            disguises: disguises.into(),
        };
        let is_near = |last: &mut Edit| edit.source.end() - last.source.start() <= COARSE_EDIT;
        if self.edits.len() > self.most_exact_edits
            && let Some(last) = self.edits.pop_if(is_near)
        {
            edit.output.start = last.output.start;
            edit.source.start = last.source.start;
            edit.disguises |= last.disguises;
        }
        self.edits.push(edit);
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
