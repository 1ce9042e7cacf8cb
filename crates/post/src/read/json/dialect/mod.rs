//! The table of other programs' JSON, which is told by its keys.

mod discourse;
pub(crate) mod metasmoke;
mod recent_change;
mod stack_exchange_api;
mod stack_exchange_realtime;

use jiff::Timestamp;
use serde_json::Value;

use crate::Post;
use crate::date;
use crate::read::{InputFormat, value};

/// Tried in order.
pub(in crate::read) const DIALECTS: &[Dialect] = &[
    stack_exchange_api::DIALECT,
    stack_exchange_realtime::DIALECT,
    metasmoke::DIALECT,
    discourse::DIALECT,
    recent_change::DIALECT,
];

pub(in crate::read) struct Dialect {
    pub(in crate::read) id: InputFormat,
    recognizes: fn(object: &Value) -> bool,
    /// What the reader should know of an input that begins with this object.
    pub(super) caveat: fn(object: &Value) -> Option<&'static str>,
    /// The posts in an object, or what is wrong with it.
    pub(super) posts: fn(object: &Value) -> Result<Vec<Post>, String>,
}

/// The dialect of an object, unless it is one of our own posts, which may have any other keys too.
pub(super) fn of(object: &Value) -> Option<&'static Dialect> {
    if has_any(
        object,
        &["author", "kind", "format", "label", "previous_body"],
    ) {
        return None;
    }
    DIALECTS.iter().find(|dialect| (dialect.recognizes)(object))
}

fn has_any(object: &Value, keys: &[&str]) -> bool {
    keys.iter().any(|key| object.get(key).is_some())
}

fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()).filter(|text| !text.is_empty()),
        // An id that has been through a data frame is `12.0`.
        Value::Number(number) => Some(number.to_string().trim_end_matches(".0").to_owned()),
        _ => None,
    }
}

/// Plain text that was sent escaped for HTML.
fn unescaped(value: &Value) -> Option<String> {
    text(value).map(|text| htmlize::unescape(text).into_owned())
}

fn integer(value: &Value) -> Option<i64> {
    value.as_i64().or_else(|| value::integer(&text(value)?))
}

fn timestamp(value: &Value) -> Option<Timestamp> {
    date::parse(&text(value)?).ok()
}

/// A post with neither a title nor a body would pass for clean.
fn with_text(post: Post) -> Result<Post, String> {
    if post.title.is_none() && post.body.is_empty() {
        Err("the post has no `body`".to_owned())
    } else {
        Ok(post)
    }
}
