//! The forms in which one field is searched. Each is worked out only when a list asks for it.
//!
//! | Form | Of the body `<p>sl&#105;<b>m</b></p>` |
//! |---|---|
//! | source | `<p>sl&#105;<b>m</b></p>` |
//! | written | `<p>sli<b>m</b></p>` |
//! | undone | `<p>slim</b></p>` |
//! | without tags | `slim` |

use std::borrow::Cow;
use std::cell::OnceCell;

use super::byte_text::ByteText;
use crate::disguises::link::{self, Reading};
use crate::disguises::{self, DisguisedLink, Undone};
use crate::links::{self, Link};
use crate::mapped::Mapped;
use crate::{BodyFormat, Field, Post, markup};

pub(super) struct Texts<'a> {
    /// As the post gave it.
    pub(super) source: &'a str,
    /// As entries first see it.
    pub(super) written: &'a Mapped<'a>,
    field: Field,
    /// Only a body has one.
    format: Option<BodyFormat>,
    links: OnceCell<Vec<Link<'a>>>,
    readings: OnceCell<Vec<LinkReadings>>,
}

/// A link that has a disguise, and how it can be read.
pub(super) struct LinkReadings {
    /// Its place in [`Texts::links`].
    pub(super) link: usize,
    pub(super) readings: Vec<Reading>,
}

/// Each field that `post` has, as written. `body` is its body as written.
pub(super) fn fields<'a>(
    post: &'a Post,
    body: &'a Mapped<'a>,
) -> impl Iterator<Item = (Field, Cow<'a, Mapped<'a>>)> {
    Field::ALL.iter().filter_map(move |&field| {
        let source = post.field(field)?;
        let written = match field {
            Field::Body => Cow::Borrowed(body),
            _ => Cow::Owned(Mapped::verbatim(source, 0..source.len())),
        };
        Some((field, written))
    })
}

/// Visits every text of `post` that a pattern of any list could be run on, or one that holds it.
pub(crate) fn each_searched_text(post: &Post, visit: &mut dyn FnMut(&str)) {
    for (field, written) in fields(post, &markup::as_written(&post.body, post.format)) {
        let texts = Texts::new(post, field, &written);
        visit(texts.source);
        let others = [
            texts.written.is_rewritten().then(|| texts.written.clone()),
            texts.undone().map(|undone| undone.text),
            texts.without_tags(),
        ];
        for text in others.iter().flatten() {
            visit(text.text());
        }
        let readings = texts.readings().iter().flat_map(|link| &link.readings);
        let undone_urls = readings.map(|reading| &*reading.url);
        let written_urls = texts.links().iter().map(|link| link.url.text());
        for url in written_urls.chain(undone_urls) {
            visit(url);
            visit(ByteText::new(url).text());
        }
    }
}

impl<'a> Texts<'a> {
    pub(super) fn new(post: &'a Post, field: Field, written: &'a Mapped<'a>) -> Self {
        let source = post.field(field).unwrap_or_default();
        let format = (field == Field::Body).then_some(post.format);
        Self {
            source,
            written,
            field,
            format,
            links: OnceCell::new(),
            readings: OnceCell::new(),
        }
    }

    pub(super) fn links(&self) -> &[Link<'a>] {
        self.links.get_or_init(|| match self.field {
            Field::AuthorUrl => Link::typed(self.source).into_iter().collect(),
            _ => links::extract(self.source, self.format.unwrap_or(BodyFormat::Text)),
        })
    }

    /// The links that have a disguise, in order.
    pub(super) fn readings(&self) -> &[LinkReadings] {
        self.readings.get_or_init(|| {
            let mut disguised = Vec::new();
            for (link, found) in self.links().iter().enumerate() {
                let readings = link::readings(found.url.text());
                if !readings.is_empty() {
                    disguised.push(LinkReadings { link, readings });
                }
            }
            disguised
        })
    }

    /// `None` if the field has no disguise.
    pub(super) fn undone(&self) -> Option<Undone<'a>> {
        let span_of = |link: usize| self.links()[link].url.source_span();
        let links: Vec<_> = self
            .readings()
            .iter()
            .map(|LinkReadings { link, readings }| DisguisedLink {
                range: span_of(*link),
                readings,
            })
            .collect();
        Undone::of(self.source, self.format, self.written, &links)
    }

    /// `None` unless the field is a body with tags.
    pub(super) fn without_tags(&self) -> Option<Mapped<'a>> {
        let format = self.format?;
        let bare = disguises::without_tags(self.source);
        bare.is_rewritten()
            .then(|| bare.compose(markup::as_written(bare.text(), format)))
    }
}
