//! Finds the links of a body, with a file for each markup.
//!
//! A URL comes out as its markup means it, so `&amp;` is `&`. What a browser or a resolver would
//! still do to it (percent-decoding, lower case, punycode) is left alone: that is undoing a disguise.

mod added;
pub(crate) mod bare;
mod browser;
mod ends;
mod host;
mod html;
mod markdown;
pub(crate) mod readings;
pub(crate) mod text;
mod wikitext;

pub use added::{AddedLink, added_by};
pub use browser::{host_of, respelled};
pub use host::host_range;
pub use text::each_url;

use smokejumper_post::BodyFormat;

use crate::mapped::{Mapped, Rewriter};

/// A link in a body.
#[derive(Clone, Debug)]
pub struct Link<'a> {
    /// The URL, never empty, pointing into the body. It is relative if the markup allows that.
    pub url: Mapped<'a>,
}

/// The links of `body`, in order of position. A URL that is written twice is given twice.
pub fn extract(body: &str, format: BodyFormat) -> Vec<Link<'_>> {
    let mut links = Vec::new();
    let body = Mapped::verbatim(body, 0..body.len());
    match format {
        BodyFormat::Html => html::find(&body, &mut links),
        BodyFormat::Markdown => markdown::find(&body, &mut links),
        BodyFormat::Wikitext => wikitext::find(&body, &mut links),
        _ => text::find(&body, &mut links),
    }
    links
}

/// The links without a scheme in plain `text`, each given one. See [`Post::linked_endings`](smokejumper_post::Post).
pub fn extract_bare<'a>(text: &'a str, linked_endings: &str) -> Vec<Link<'a>> {
    let mut links = Vec::new();
    bare::each(text, linked_endings, &mut |range| {
        links.push(Link::with_scheme(Mapped::verbatim(text, range)))
    });
    links
}

impl<'a> Link<'a> {
    /// The link that a person means by what they typed into a form's field for a website.
    pub fn typed(url: &'a str) -> Option<Self> {
        let link = Self::to(Mapped::verbatim(url, 0..url.len()))?;
        if host_range(link.url.text()).is_some() {
            return Some(link);
        }
        Some(Self::with_scheme(link.url))
    }

    fn with_scheme(address: Mapped<'a>) -> Self {
        let url = address.then(|text| {
            let mut rewriter = Rewriter::whole(text);
            rewriter.replace(0..0, "http://");
            rewriter.finish()
        });
        Self { url }
    }

    /// The link to a decoded `href` or the like. As in browsers, spaces and control characters
    /// around it do not count, nor do tabs and line breaks inside it.
    fn to(mut url: Mapped<'a>) -> Option<Self> {
        // Without an early exit this test is vectorised, and it is all that most URLs need.
        let has_blank = url
            .text()
            .bytes()
            .fold(false, |blank, byte| blank | (byte <= b' '));
        if has_blank {
            let text = url.text();
            let end = text.trim_end_matches(|c| c <= ' ').len();
            let start = end - text[..end].trim_start_matches(|c| c <= ' ').len();
            let mut rewriter = Rewriter::new(text, start..end);
            for (offset, _) in text[start..end].match_indices(['\t', '\n', '\r']) {
                rewriter.replace(start + offset..start + offset + 1, "");
            }
            url = url.compose(rewriter.finish());
        }
        (!url.text().is_empty()).then_some(Self { url })
    }
}

#[cfg(test)]
mod tests;
