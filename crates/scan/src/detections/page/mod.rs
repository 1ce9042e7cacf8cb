//! A field as its reader sees it, whatever its markup: prose, with links and images in it.
//!
//! `<p>See <a href="//a.test">this</a>: <code>x</code></p>` and ``See [this](//a.test): `x` `` make
//! the same page, so no check knows about markup.

mod builder;
mod census;
mod html;
mod markdown;
mod wikitext;

use std::ops::Range;

use builder::Builder;
pub(super) use census::Census;

use super::domain::{self, Trust};
use crate::BodyFormat;
use crate::links::host_range;
use crate::mapped::Mapped;

/// Stands in the prose for a piece of code or an image.
pub(super) const OBJECT: char = '\x1a';

pub(super) struct Page<'a> {
    /// The visible text. Blocks are parted by line breaks.
    pub(super) prose: Mapped<'a>,
    /// The prose without the white space around it.
    pub(super) content: Range<usize>,
    /// The links to a host, outside code, in order. Their texts do not overlap.
    pub(super) links: Vec<Link>,
    /// Where each image is in the field.
    pub(super) images: Vec<Range<usize>>,
    /// The bytes of code that the prose leaves out.
    pub(super) code_len: usize,
    /// The stretches of prose inside three or more quotations, in order.
    pub(super) deep_quotes: Vec<Range<usize>>,
    pub(super) has_quote: bool,
}

pub(super) struct Link {
    /// See [`domain::normalized`].
    pub(super) host: String,
    /// What follows the host and port, without a final `/`.
    pub(super) path: String,
    pub(super) is_trusted: bool,
    /// Whether its text is a URL.
    pub(super) is_bare: bool,
    /// Where its text is in the prose.
    pub(super) text: Range<usize>,
    /// Where all of it is in the field.
    pub(super) source: Range<usize>,
}

impl<'a> Page<'a> {
    pub(super) fn read(source: &'a str, format: BodyFormat, trust: Trust<'a>) -> Self {
        let mut builder = Builder::new(source, trust);
        let all = 0..source.len();
        match format {
            BodyFormat::Html => html::read(&mut builder, all, Builder::encoded_text),
            BodyFormat::Markdown => markdown::read(&mut builder),
            BodyFormat::Wikitext => html::read(&mut builder, all, wikitext::read_text),
            _ => builder.text(all),
        }
        builder.finish()
    }

    /// The link whose text has byte `at` of the prose.
    pub(super) fn link_at(&self, at: usize) -> Option<&Link> {
        let index = self.links.partition_point(|link| link.text.end <= at);
        self.links.get(index).filter(|link| link.text.start <= at)
    }

    /// The stretches of prose between URLs, each with its offset.
    pub(super) fn between_urls(&self) -> impl Iterator<Item = (usize, &str)> {
        let prose = self.prose.text();
        let urls = self
            .links
            .iter()
            .filter(|link| link.is_bare)
            .map(|link| link.text.clone());
        // An empty URL at the end brings out the last stretch.
        let urls = urls.chain(std::iter::once(prose.len()..prose.len()));
        let mut at = 0;
        urls.map(move |url| {
            let start = at;
            at = url.end;
            (start, &prose[start..url.start])
        })
    }

    /// The characters that were typed as words: no URLs, white space, code or images.
    pub(super) fn letters_and_marks(&self) -> impl Iterator<Item = char> {
        self.between_urls()
            .flat_map(|(_, text)| text.chars())
            .filter(|&c| !c.is_whitespace() && c != OBJECT)
    }
}

impl Link {
    fn new(url: &str, text: Range<usize>, source: Range<usize>, trust: Trust) -> Option<Self> {
        let host = host_range(url)?;
        let path = url[host.end..].trim_start_matches(|c: char| c == ':' || c.is_ascii_digit());
        let host = domain::normalized(&url[host]);
        // A name without a dot and an address on a home network lead to nobody's shop.
        let is_local = !host.contains('.')
            || host
                .parse::<std::net::Ipv4Addr>()
                .is_ok_and(|ip| ip.is_private() || ip.is_loopback());
        let is_trusted = is_local || trust.covers(&host);
        Some(Self {
            host,
            path: path.trim_end_matches('/').to_owned(),
            is_trusted,
            is_bare: false,
            text,
            source,
        })
    }

    /// How many segments the path has. A home page has none.
    pub(super) fn depth(&self) -> usize {
        self.path
            .split('/')
            .filter(|segment| !segment.is_empty())
            .count()
    }
}
