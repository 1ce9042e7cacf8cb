//! A MediaWiki export: each revision is an edit of the one before it.

use super::walk::Walker;
use super::{Deferred, Export, FieldPath, Place, ready, root};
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
    const FIELDS: &'static [FieldPath] = &[
        FieldPath::new("siteinfo", "base"),
        FieldPath::new("page", "title"),
        FieldPath::new("revision", "id"),
        FieldPath::new("revision", "timestamp"),
        FieldPath::new("revision", "text"),
        FieldPath::new("contributor", "id"),
        FieldPath::new("contributor", "username"),
        FieldPath::new("contributor", "ip"),
    ];

    fn open(&mut self, name: &[u8], _: &[u8]) {
        match name {
            b"page" => {
                self.title = None;
                self.previous = None;
            }
            b"revision" => self.revision = Post::default(),
            _ => {}
        }
    }

    fn field(&mut self, path: FieldPath, text: String) {
        let post = &mut self.revision;
        match path.name {
            "base" => self.base = value::filled(&text),
            "title" => self.title = value::filled(&text),
            "id" if path.parent == "revision" => post.id = value::filled(&text),
            "timestamp" => post.created_at = date::parse(&text).ok(),
            "text" => post.body = text,
            "id" => post.author.id = value::filled(&text),
            "username" => post.author.name = value::filled(&text),
            "ip" => post.author.ip = value::filled(&text),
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
        let mut address = None;
        if let Some(base) = &self.base
            && let Some(id) = &revision.id
        {
            let joiner = if base.contains('?') { '&' } else { '?' };
            address = Some(format!("{base}{joiner}oldid={id}"));
        }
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
