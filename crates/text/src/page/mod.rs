//! A field as it is shown, whatever its markup: text, with links, images and code in it.
//!
//! `<p>See <a href="//a.test">this</a>: <code>x</code></p>` and ``See [this](//a.test): `x` `` make
//! the same page, whose text is `See this: x`. So nothing that reads a page knows about markup.

mod builder;
mod html;
mod markdown;
#[cfg(test)]
mod tests;
mod wikitext;

use std::ops::Range;

use smokejumper_post::BodyFormat;

use crate::mapped::Mapped;
use builder::Builder;

/// Stands in the text for an image or a video.
pub const OBJECT: &str = "\x1a";
/// Stands in the text between two blocks, cells or items of a list.
pub const BLOCK_END: &str = "\n\n";

/// What a browser shows of a field.
#[derive(Debug)]
pub struct Page<'a> {
    /// The visible text, which points into the field. Its places are where inline markup was.
    pub text: Mapped<'a>,
    /// The links that the markup makes, outside code, in order. Their labels do not overlap. Of more than
    /// 10,000, some in the middle may be left out.
    pub anchors: Vec<Anchor>,
    /// Where each image is in the field.
    pub images: Vec<Range<usize>>,
    /// The stretches of the text that are code, in order and apart.
    pub code: Vec<Range<usize>>,
    /// Where code is in the field, with any markup inside it.
    code_in_field: Vec<Range<usize>>,
    /// The stretches of the text inside three or more quotations, in order.
    pub deep_quotes: Vec<Range<usize>>,
    /// The stretches of the text that are quoted, in order and apart.
    pub quotes: Vec<Range<usize>>,
}

/// A link with a label.
#[derive(Debug)]
pub struct Anchor {
    /// As its markup means it.
    pub url: Box<str>,
    /// Where its label is in the text.
    pub label: Range<usize>,
    /// Where all of it is in the field.
    pub source: Range<usize>,
}

impl<'a> Page<'a> {
    /// Renders `source`.
    pub fn read(source: &'a str, format: BodyFormat) -> Self {
        let mut page = Builder::new(source);
        match format {
            BodyFormat::Html => html::read(&mut page, 0..source.len(), html::Host::Page),
            BodyFormat::Markdown => markdown::read(&mut page),
            BodyFormat::Wikitext => wikitext::read(&mut page),
            _ => page.text(0..source.len()),
        }
        page.finish()
    }

    /// Whether byte `at` of the field is in code, or in markup inside code.
    pub fn is_code(&self, at: usize) -> bool {
        let passed = self.code_in_field.partition_point(|code| code.end <= at);
        self.code_in_field
            .get(passed)
            .is_some_and(|code| code.start <= at)
    }
}
