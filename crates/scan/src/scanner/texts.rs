//! The forms in which one field is searched. Each is worked out only when a list asks for it.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::byte_text::ByteText;
use crate::disguises::link::{self, Reading};
use crate::disguises::{self, Undone};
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
    readings: OnceCell<Vec<(usize, Vec<Reading>)>>,
}

/// Each field that `post` has, as written. `body` is its body as written.
pub(super) fn fields<'a>(
    post: &'a Post,
    body: &'a Mapped<'a>,
) -> impl Iterator<Item = (Field, Cow<'a, Mapped<'a>>)> {
    Field::ALL
        .iter()
        .filter_map(move |&field| match (field, post.field(field)?) {
            (Field::Body, _) => Some((field, Cow::Borrowed(body))),
            (_, source) => Some((field, Cow::Owned(Mapped::verbatim(source, 0..source.len())))),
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
        others.iter().flatten().for_each(|text| visit(text.text()));
        let readings = texts
            .readings()
            .iter()
            .flat_map(|(_, readings)| readings)
            .map(|reading| &*reading.url);
        for url in texts
            .links()
            .iter()
            .map(|link| link.url.text())
            .chain(readings)
        {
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

    /// For each link that has a disguise: its place in [`links`](Self::links), and how it can be read.
    pub(super) fn readings(&self) -> &[(usize, Vec<Reading>)] {
        self.readings.get_or_init(|| {
            let readings = self
                .links()
                .iter()
                .map(|found| link::readings(found.url.text()));
            readings
                .enumerate()
                .filter(|(_, readings)| !readings.is_empty())
                .collect()
        })
    }

    /// `None` if the field has no disguise.
    pub(super) fn undone(&self) -> Option<Undone<'a>> {
        let span_of = |link: usize| self.links()[link].url.source_span();
        let links: Vec<_> = self
            .readings()
            .iter()
            .map(|(link, readings)| (span_of(*link), &readings[..]))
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
