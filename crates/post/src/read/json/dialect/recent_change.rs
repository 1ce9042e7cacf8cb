//! Events of Wikimedia's `recentchange` stream. An edit's summary stands in for its text.

use std::net::IpAddr;

use serde_json::Value;

use super::{Dialect, has_any, text, timestamp};
use crate::read::InputFormat;
use crate::{Author, BodyFormat, Kind, Post};

pub(super) const DIALECT: Dialect = Dialect {
    id: InputFormat {
        name: "recentchange",
        description: "Events of Wikimedia's recentchange stream",
    },
    recognizes: |object| {
        !has_any(object, &["body"])
            && has_any(object, &["wiki"])
            && has_any(object, &["server_name"])
    },
    caveat: |_| {
        Some(
            "recentchange events hold no page text, so only the titles, summaries and users of edits are read",
        )
    },
    posts: |event| match event["type"].as_str() {
        Some("edit" | "new") => Ok(vec![edit(event)]),
        Some(_) => Ok(Vec::new()),
        None => Err("the event has no `type`".to_owned()),
    },
};

fn edit(event: &Value) -> Post {
    let author = match text(&event["user"]) {
        Some(user) if user.parse::<IpAddr>().is_ok() => Author {
            ip: Some(user),
            ..Author::default()
        },
        name => Author {
            name,
            ..Author::default()
        },
    };
    Post {
        id: text(&event["revision"]["new"]),
        site: text(&event["server_name"]),
        kind: Kind::Edit,
        url: text(&event["notify_url"]).or_else(|| text(&event["meta"]["uri"])),
        created_at: timestamp(&event["timestamp"]),
        title: text(&event["title"]),
        format: BodyFormat::Wikitext,
        author,
        ..Post::new(text(&event["comment"]).unwrap_or_default())
    }
}
