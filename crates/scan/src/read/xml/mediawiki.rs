//! A MediaWiki export: each revision is an edit of the one before it.

use super::walk::Walker;
use super::{Deferred, Export, Place, ready, root};
use crate::date;
use crate::read::format::Format;
use crate::read::stream::Stream;
use crate::read::{InputFormat, value};
use crate::{BodyFormat, Kind, Post};

pub(in crate::read) const FORMAT: Format = Format {
    id: InputFormat {
        name: "mediawiki",
        description: "A MediaWiki XML export",
    },
    extensions: &[],
    recognizes: |head| root(head) == Some(b"mediawiki"),
    read: |input, _| {
        let walker = Walker::new(&input, Wiki::default());
        Box::new(Stream::new(input, walker))
    },
};

#[derive(Default)]
struct Wiki {
    /// The address of the main page.
    base: Option<String>,
    title: Option<String>,
    /// The text of the page's last revision that had any.
    previous: Option<String>,
    revision: Post,
}

impl Export for Wiki {
    const RECORD: &'static str = "revision";
    const FIELDS: &'static [(&'static str, &'static str)] = &[
        ("siteinfo", "base"),
        ("page", "title"),
        ("revision", "id"),
        ("revision", "timestamp"),
        ("revision", "text"),
        ("contributor", "id"),
        ("contributor", "username"),
        ("contributor", "ip"),
    ];

    fn open(&mut self, name: &[u8], _: &[u8]) {
        match name {
            b"page" => (self.title, self.previous) = (None, None),
            b"revision" => self.revision = Post::default(),
            _ => {}
        }
    }

    fn field(&mut self, path: (&str, &str), text: String) {
        let post = &mut self.revision;
        match path {
            (_, "base") => self.base = value::filled(&text),
            (_, "title") => self.title = value::filled(&text),
            ("revision", "id") => post.id = value::filled(&text),
            (_, "timestamp") => post.created_at = date::parse(&text).ok(),
            (_, "text") => post.body = text,
            (_, "id") => post.author.id = value::filled(&text),
            (_, "username") => post.author.name = value::filled(&text),
            (_, "ip") => post.author.ip = value::filled(&text),
            _ => {}
        }
    }

    fn finish(&mut self, place: Place) -> Option<Deferred> {
        let revision = std::mem::take(&mut self.revision);
        // Hidden text and a blanked page say nothing about which links are old.
        let previous = if revision.body.is_empty() {
            self.previous.clone()
        } else {
            self.previous.replace(revision.body.clone())
        };
        let address = self
            .base
            .as_ref()
            .zip(revision.id.as_ref())
            .map(|(base, id)| {
                format!(
                    "{base}{}oldid={id}",
                    if base.contains('?') { '&' } else { '?' }
                )
            });
        let post = Post {
            site: self.base.as_deref().and_then(value::host),
            kind: Kind::Edit,
            url: address,
            title: self.title.clone(),
            format: BodyFormat::Wikitext,
            previous_body: previous,
            ..revision
        };
        Some(ready(place.post(post)))
    }
}
