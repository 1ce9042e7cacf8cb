//! The posts in the API's items.
//!
//! `scan` already reads such items from files. They go through that reader here too, as JSON Lines,
//! so that a post is the same whichever way it came.

use std::io::Cursor;

use serde_json::Value;
use smokejumper_scan::read::{Item, Reader};
use smokejumper_scan::{Kind, Post};

/// Questions, each followed by its answers. An item that cannot be read is logged and left out.
pub(super) fn read(site: &str, items: &[Value]) -> Vec<Post> {
    let objects = items.iter().filter(|item| item.is_object());
    let lines: String = objects.map(|item| format!("{item}\n")).collect();
    if lines.is_empty() {
        return Vec::new();
    }
    let mut posts = Vec::new();
    for item in Reader::new(site, Cursor::new(lines)).flatten() {
        match item {
            Item::Post(mut post) => {
                post.site = Some(site.into());
                posts.push(post);
            }
            Item::Warning(_) => {}
            Item::Error(problem) => {
                tracing::warn!(cause = ?problem.to_string(), "skipped an item of Stack Exchange's API");
            }
        }
    }
    posts
        .retain(|post| matches!(post.kind, Kind::Question | Kind::Answer) && id_of(post).is_some());
    posts
}

/// Questions and answers of a site share one series of numbers.
pub(super) fn id_of(post: &Post) -> Option<u64> {
    post.id.as_deref()?.parse().ok()
}

/// As the API takes them in a path.
pub(super) fn joined(ids: &[u64]) -> String {
    Vec::from_iter(ids.iter().map(u64::to_string)).join(";")
}
