//! Discourse's posts, bare or as the body of a webhook.

use serde_json::Value;

use super::{Dialect, has_any, text, timestamp, with_text};
use crate::read::InputFormat;
use crate::{Author, AuthorRole, BodyFormat, Post};

pub(super) const DIALECT: Dialect = Dialect {
    id: InputFormat {
        name: "discourse",
        description: "Discourse's posts as JSON, or its post webhooks",
    },
    recognizes: |object| {
        let post = unwrapped(object);
        !has_any(object, &["body"])
            && has_any(post, &["cooked", "raw"])
            && has_any(post, &["topic_id"])
    },
    caveat: |_| None,
    posts: |object| Ok(vec![with_text(post(unwrapped(object)))?]),
};

fn unwrapped(object: &Value) -> &Value {
    object.get("post").unwrap_or(object)
}

/// Discourse's `score` measures attention, not votes, so it is left out.
fn post(post: &Value) -> Post {
    let (body, format) = match text(&post["cooked"]) {
        Some(html) => (html, BodyFormat::Html),
        None => (text(&post["raw"]).unwrap_or_default(), BodyFormat::Markdown),
    };
    Post {
        id: text(&post["id"]),
        created_at: timestamp(&post["created_at"]),
        title: text(&post["topic_title"]).filter(|_| post["post_number"] == 1),
        format,
        author: Author {
            id: text(&post["user_id"]),
            name: text(&post["username"]),
            role: role(post),
            ..Author::default()
        },
        ..Post::new(body)
    }
}

/// Discourse calls its trust level 3 "regular".
fn role(post: &Value) -> Option<AuthorRole> {
    if ["staff", "admin", "moderator"]
        .iter()
        .any(|key| post[key] == true)
    {
        return Some(AuthorRole::Moderator);
    }
    Some(match post["trust_level"].as_u64()? {
        3.. => AuthorRole::Trusted,
        _ => AuthorRole::Member,
    })
}
