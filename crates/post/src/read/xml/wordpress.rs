//! A WordPress export (WXR): its comments, labelled as the blog marked them.

use memchr::memmem;

use super::walk::Walker;
use super::{Deferred, Export, FieldPath, Place, ready, root};
use crate::date;
use crate::read::format::Format;
use crate::read::stream::Stream;
use crate::read::{InputFormat, value};
use crate::{Kind, Label, Post};

pub(in crate::read) const FORMAT: Format = Format {
    id: InputFormat {
        name: "wordpress",
        description: "The comments of a WordPress export (WXR)",
    },
    extensions: &["wxr"],
    recognizes: |head| {
        root(head) == Some(b"rss")
            && [&b"xmlns:wp"[..], b"<wp:", b"wordpress.org/export/"]
                .iter()
                .any(|sign| memmem::find(head, sign).is_some())
    },
    read: |input, _| {
        let walker = Walker::new(&input, Blog::default());
        Box::new(Stream::new(input, walker))
    },
};

const COMMENT: &str = "comment";

#[derive(Default)]
struct Blog {
    site: Option<String>,
    /// The address of the page that is commented on.
    page: Option<String>,
    comment: Post,
    /// Feeds have a `wfw:comment` too, which holds none of a comment's fields.
    has_fields: bool,
    meta_key: String,
}

impl Export for Blog {
    const RECORD: &'static str = COMMENT;
    const FIELDS: &'static [FieldPath] = &[
        FieldPath::new("channel", "link"),
        FieldPath::new("item", "link"),
        FieldPath::new(COMMENT, "comment_id"),
        FieldPath::new(COMMENT, "comment_author"),
        FieldPath::new(COMMENT, "comment_author_email"),
        FieldPath::new(COMMENT, "comment_author_url"),
        FieldPath::new(COMMENT, "comment_author_IP"),
        FieldPath::new(COMMENT, "comment_user_id"),
        FieldPath::new(COMMENT, "comment_date"),
        FieldPath::new(COMMENT, "comment_date_gmt"),
        FieldPath::new(COMMENT, "comment_content"),
        FieldPath::new(COMMENT, "comment_approved"),
        FieldPath::new("commentmeta", "meta_key"),
        FieldPath::new("commentmeta", "meta_value"),
    ];

    fn open(&mut self, name: &[u8], _: &[u8]) {
        match name {
            b"item" => self.page = None,
            b"comment" => {
                self.comment = Post::default();
                self.has_fields = false;
            }
            _ => {}
        }
    }

    fn field(&mut self, FieldPath { parent, name }: FieldPath, text: String) {
        self.has_fields |= parent == COMMENT;
        let post = &mut self.comment;
        match name {
            // Such as `atom:link`.
            "link" if text.trim().is_empty() => {}
            "link" if parent == "channel" => self.site = value::host(&text),
            "link" => self.page = value::filled(&text),
            "comment_id" => post.id = value::filled(&text),
            // WordPress stores names escaped for HTML.
            "comment_author" => post.author.name = value::filled(&htmlize::unescape(text)),
            "comment_author_email" => post.author.email = value::filled(&text),
            "comment_author_url" => post.author.url = value::filled(&text),
            "comment_author_IP" => post.author.ip = value::filled(&text),
            "comment_user_id" => post.author.id = value::filled(&text).filter(|id| id != "0"),
            // The date in GMT wins, whichever of the two comes first.
            "comment_date" => post.created_at = post.created_at.or(date::parse(&text).ok()),
            "comment_date_gmt" => post.created_at = date::parse(&text).ok().or(post.created_at),
            "comment_content" => post.body = text,
            // A comment that is held or in the trash has not been judged to be either.
            "comment_approved" => match text.trim() {
                "spam" => post.label = Some(Label::Spam),
                "1" => post.label = Some(Label::Ham),
                _ => {}
            },
            "meta_key" => self.meta_key = text,
            "meta_value"
                if self.meta_key.trim() == "_wp_trash_meta_status" && text.trim() == "spam" =>
            {
                post.label.get_or_insert(Label::Spam);
            }
            _ => {}
        }
    }

    fn finish(&mut self, place: Place) -> Option<Deferred> {
        if !self.has_fields {
            return None;
        }
        let comment = std::mem::take(&mut self.comment);
        let url = self
            .page
            .as_ref()
            .zip(comment.id.as_ref())
            .map(|(page, id)| format!("{page}#comment-{id}"));
        Some(ready(place.post(Post {
            site: self.site.clone(),
            kind: Kind::Comment,
            url,
            ..comment
        })))
    }
}
