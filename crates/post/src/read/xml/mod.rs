//! Posts from the XML that sites export.
//!
//! Exports are too large to hold and often not quite XML, so no tree is built. `token` cuts the
//! stream, `walk` follows its nesting, and each kind of export is an [`Export`] that names the
//! elements it wants and makes posts of them.

pub(super) mod mediawiki;
pub(super) mod stack_exchange;
mod token;
mod users;
mod walk;
pub(super) mod wordpress;

use std::sync::Arc;

pub(super) use self::stack_exchange::files_of_dump;
use self::token::Token;
use super::{Item, Problem};
use crate::Post;

/// An element whose text is wanted. Its parent is named too, since one name can mean several things.
#[derive(Clone, Copy)]
struct FieldPath {
    parent: &'static str,
    name: &'static str,
}

impl FieldPath {
    const fn new(parent: &'static str, name: &'static str) -> Self {
        Self { parent, name }
    }
}

/// What one kind of export makes of its elements.
trait Export: Send + 'static {
    /// The element that holds one post.
    const RECORD: &'static str;
    const FIELDS: &'static [FieldPath] = &[];

    /// An element that is not a field begins.
    fn open(&mut self, name: &[u8], attributes: &[u8]);

    /// One of the `FIELDS` has ended.
    fn field(&mut self, _path: FieldPath, _text: String) {}

    /// A sound record has ended. After any other, the next call is to `open`.
    fn finish(&mut self, place: Place) -> Option<Deferred>;
}

/// Work that is left for the thread that gets the batch.
type Deferred = Box<dyn FnOnce() -> Option<Item> + Send>;

fn ready(item: Item) -> Deferred {
    Box::new(move || Some(item))
}

/// Where a record began.
struct Place {
    file: Arc<str>,
    line: u64,
}

impl Place {
    fn post(&self, post: Post) -> Item {
        Item::post(post, &self.file, self.line)
    }

    fn error(&self, post_id: Option<String>, cause: &str) -> Item {
        Item::Error(Problem {
            post_id,
            ..Problem::at_line(&self.file, self.line, cause)
        })
    }
}

/// What follows the notices that PHP prints above an export, as text or as HTML. `None` if nothing does yet.
fn after_notice(head: &[u8]) -> Option<&[u8]> {
    const DRESSING: [&[u8]; 4] = [b"<br />", b"<br>", b"<b>", b"PHP "];
    const LEVELS: [&[u8]; 4] = [b"Notice", b"Warning", b"Deprecated", b"Strict Standards"];
    let mut start = head.trim_ascii_start();
    while let Some(rest) = DRESSING
        .iter()
        .find_map(|dressing| start.strip_prefix(*dressing))
    {
        start = rest.trim_ascii_start();
    }
    if !LEVELS.iter().any(|level| start.starts_with(level)) {
        return Some(head);
    }
    let declaration = memchr::memmem::find(start, b"<?xml")?;
    Some(&start[declaration..])
}

/// The name of the first element, if `head` begins as XML does.
pub(super) fn root(head: &[u8]) -> Option<&[u8]> {
    let head = after_notice(head)?;
    let mut rest = head;
    loop {
        rest = rest.trim_ascii_start();
        match token::next(rest, false)? {
            (Token::Open { name, .. }, _) => return Some(name),
            (Token::Other | Token::Declaration, len) => rest = &rest[len..],
            // The value of an entity can have tags in it.
            (_, len) if rest.len() < head.trim_ascii_start().len() => rest = &rest[len..],
            _ => return None,
        }
    }
}
