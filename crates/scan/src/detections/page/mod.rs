//! What the checks need of a page: its prose without the code, and the hosts of its links.

mod census;

use std::borrow::Cow;
use std::ops::Range;

use memchr::memchr2_iter;
use smokejumper_text::links::{self, host_range};
use smokejumper_text::mapped::{Mapped, Rewriter};
use smokejumper_text::markup::INVISIBLES;
use smokejumper_text::page;

pub(super) use census::Census;

use super::domain::{self, Trust};

/// So many bare URLs from the start of a field are judged, and as many from its end. That bounds the memory.
const MOST_LINKS: usize = 5_000;

/// Stands in the prose for a piece of code or an image.
pub(super) const OBJECT: char = page::OBJECT.as_bytes()[0] as char;

pub(super) struct Page<'a> {
    /// The visible text. Blocks are parted by line breaks.
    pub(super) prose: Cow<'a, Mapped<'a>>,
    /// The prose without the white space around it.
    pub(super) content: Range<usize>,
    /// The links to a host, outside code, in order. Their texts do not overlap.
    pub(super) links: Vec<Link>,
    /// Where each image is in the field.
    pub(super) images: &'a [Range<usize>],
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
    pub(super) fn of(shown: &'a page::Page<'a>, trust: Trust<'_>) -> Self {
        let without_code = without_code(shown);
        let in_prose = |range: &Range<usize>| without_code.text_range(range.clone());
        let anchors = shown.anchors.iter().filter_map(|anchor| {
            Link::new(
                &anchor.url,
                in_prose(&anchor.label),
                anchor.source.clone(),
                trust,
            )
        });
        let links = anchors.collect();
        let deep_quotes = shown.deep_quotes.iter().map(in_prose).collect();
        let prose = if without_code.is_rewritten() {
            Cow::Owned(shown.text.compose(without_code))
        } else {
            Cow::Borrowed(&shown.text)
        };
        let end = prose.text().trim_end().len();
        let start = end - prose.text()[..end].trim_start().len();
        let mut page = Self {
            prose,
            content: start..end,
            links,
            images: &shown.images,
            code_len: shown.code.iter().map(Range::len).sum(),
            deep_quotes,
            has_quote: !shown.quotes.is_empty(),
        };
        page.add_bare_urls(trust);
        page
    }

    /// Adds the URLs that are only text. One that begins the text of a link marks that link as bare.
    fn add_bare_urls(&mut self, trust: Trust<'_>) {
        let prose = self.prose.text();
        let mut urls: Vec<Range<usize>> = Vec::new();
        // Where its end is in doubt, the shortest reading is taken.
        links::each_url(prose, |url| {
            if urls.last().is_none_or(|last| last.end <= url.start) {
                urls.push(url);
            }
        });
        let mut bare = Vec::new();
        for url in at_both_ends(&urls) {
            let next = self
                .links
                .partition_point(|link| link.text.end <= url.start);
            if let Some(link) = self.links.get_mut(next)
                && link.text.start < url.end
            {
                link.is_bare |= link.text.start == url.start;
                continue;
            }
            let source = self.prose.source_range(url.clone());
            let link = Link::new(&prose[url.clone()], url.clone(), source, trust);
            bare.extend(link.map(|link| Link {
                is_bare: true,
                ..link
            }));
        }
        self.links.append(&mut bare);
        self.links
            .sort_by_key(|link| (link.text.start, link.text.end));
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

fn at_both_ends<T>(links: &[T]) -> impl Iterator<Item = &T> {
    let (first, rest) = links.split_at(links.len().min(MOST_LINKS));
    first
        .iter()
        .chain(&rest[rest.len().saturating_sub(MOST_LINKS)..])
}

/// The text of `shown` with an [`OBJECT`] for each piece of code, and without the invisible characters that
/// sites put into ordinary words.
fn without_code<'a>(shown: &'a page::Page<'_>) -> Mapped<'a> {
    let text = shown.text.text();
    let mut prose = Rewriter::new(text, 0..text.len());
    let mut at = 0;
    for code in shown.code.iter().chain([&(text.len()..text.len())]) {
        // The bytes that those characters begin with.
        let leads = memchr2_iter(0xc2, 0xe2, &text.as_bytes()[at..code.start]);
        for start in leads.map(|offset| at + offset) {
            if let Some(after) = text[start..].strip_prefix(INVISIBLES) {
                prose.replace(start..text.len() - after.len(), "");
            }
        }
        if !code.is_empty() {
            prose.replace(code.clone(), page::OBJECT);
        }
        at = code.end;
    }
    prose.finish()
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
