//! One field of a post in all the forms in which it is searched. Each is worked out when it is first asked for.
//!
//! | Form | Of the body `<p>sl&#105;<b>m</b>&nbsp;𝐭ea</p>` |
//! |---|---|
//! | source | `<p>sl&#105;<b>m</b>&nbsp;𝐭ea</p>` |
//! | written | `<p>sli<b>m</b> 𝐭ea</p>` |
//! | page | `slim 𝐭ea` |
//! | shown | `slim tea` |

mod link_readings;
mod reading;
mod readings;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::cell::OnceCell;

use smokejumper_post::{BodyFormat, Field, Post};

pub use link_readings::LinkReading;
pub use reading::{Excerpt, Reading};

use crate::links::{self, Link};
use crate::mapped::Mapped;
use crate::markup;
use crate::page::Page;
use crate::undo::words::{self, Guess};
use crate::undo::{parted, spacing};

/// A field of a post. Every text that it gives points into that field.
#[derive(Debug)]
pub struct View<'a> {
    source: &'a str,
    field: Field,
    format: BodyFormat,
    linked_endings: &'a str,
    written: Mapped<'a>,
    page: OnceCell<Page<'a>>,
    /// `None` if it is the page's own text.
    shown: OnceCell<Option<Mapped<'a>>>,
    links: OnceCell<Vec<Link<'a>>>,
}

impl<'a> View<'a> {
    /// `None` if the post lacks the field. It must be no longer than [`LONGEST_SOURCE`](crate::mapped::LONGEST_SOURCE).
    pub fn of(post: &'a Post, field: Field) -> Option<Self> {
        Some(Self::new(post, field, post.field(field)?))
    }

    /// The body before the edit, if the post is one.
    pub fn before_edit(post: &'a Post) -> Option<Self> {
        Some(Self::new(post, Field::Body, post.previous_body.as_deref()?))
    }

    fn new(post: &'a Post, field: Field, source: &'a str) -> Self {
        let (format, written) = match field {
            Field::Body => (post.format, markup::as_written(source, post.format)),
            _ => (BodyFormat::Text, Mapped::whole(source)),
        };
        Self {
            source,
            field,
            format,
            linked_endings: post.linked_endings.as_deref().unwrap_or_default(),
            written,
            page: OnceCell::new(),
            shown: OnceCell::new(),
            links: OnceCell::new(),
        }
    }

    /// Which field it is.
    pub fn field(&self) -> Field {
        self.field
    }

    /// Its markup. Only a body has any.
    pub fn format(&self) -> BodyFormat {
        self.format
    }

    /// As the post gave it.
    pub fn source(&self) -> &'a str {
        self.source
    }

    /// As entries first see it: with its tags, and in HTML with its character references decoded.
    pub fn written(&self) -> &Mapped<'a> {
        &self.written
    }

    /// With its markup rendered.
    pub fn page(&self) -> &Page<'a> {
        self.page
            .get_or_init(|| Page::read(self.source, self.format))
    }

    /// As its reader reads it: the page with all but the weak disguises undone. Words are parted by one
    /// space, and a line feed ends a block.
    pub fn shown(&self) -> &Mapped<'a> {
        let page = &self.page().text;
        let shown = self.shown.get_or_init(|| {
            let mut text = Cow::Borrowed(page);
            undo_words(&mut text, Guess::Likelier);
            apply(&mut text, spacing::undo);
            match text {
                Cow::Owned(rewritten) => Some(rewritten),
                Cow::Borrowed(_) => None,
            }
        });
        shown.as_ref().unwrap_or(page)
    }

    /// The links that it has as written, in order.
    pub fn links(&self) -> &[Link<'a>] {
        self.links.get_or_init(|| match self.field {
            Field::AuthorUrl => Link::typed(self.source).into_iter().collect(),
            _ => links::extract(self.source, self.format),
        })
    }

    /// As WordPress searches it a second time. `None` unless it is a body with tags.
    pub fn without_tags(&self) -> Option<Mapped<'a>> {
        let bare = (self.field == Field::Body).then(|| markup::without_tags(self.source));
        let bare = bare.filter(Mapped::is_rewritten)?;
        Some(bare.then(|text| markup::as_written(text, self.format)))
    }

    /// Whether people write sentences in it. An address or a browser's name has no words to disguise.
    fn is_prose(&self) -> bool {
        matches!(self.field, Field::Title | Field::Body | Field::Author)
    }
}

/// Rewrites `text` by `pass`, and says whether that changed it.
fn apply(text: &mut Cow<'_, Mapped<'_>>, pass: impl FnOnce(&str) -> Mapped<'_>) -> bool {
    let inner = pass(text.text());
    let is_changed = inner.is_rewritten();
    if is_changed {
        let composed = text.compose(inner);
        *text = Cow::Owned(composed);
    }
    is_changed
}

/// Undoes letters, and joins parted ones. A joined word may then turn out to mix scripts.
fn undo_words(text: &mut Cow<'_, Mapped<'_>>, guess: Guess) {
    apply(text, |text| words::undo(text, guess));
    if apply(text, parted::join) {
        apply(text, |text| words::undo(text, guess));
    }
}
