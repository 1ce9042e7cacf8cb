//! Questions, answers and comments from the Stack Exchange API.

use serde_json::Value;

use super::{Dialect, has_any, integer, text, timestamp, unescaped, with_text};
use crate::read::{InputFormat, value};
use crate::{Author, AuthorRole, BodyFormat, Kind, Post};

/// The most specific first: an answer has its question's id too.
const ID_KEYS: [&str; 4] = ["comment_id", "answer_id", "question_id", "post_id"];

pub(super) const DIALECT: Dialect = Dialect {
    id: InputFormat {
        name: "stackexchange-api",
        description: "Replies of the Stack Exchange API, or their items",
    },
    recognizes: |object| {
        let is_item =
            has_any(object, &ID_KEYS) && has_any(object, &["owner", "creation_date", "link"]);
        is_item && !has_any(object, &["id"]) || has_any(object, &["error_id"])
    },
    caveat: |object| {
        (!has_any(object, &["body", "body_markdown", "error_id"])).then_some(
            "this reply has no bodies, so only titles and names are read; ask the API with filter=withbody",
        )
    },
    posts: |object| {
        if has_any(object, &["error_id"]) {
            let message = unescaped(&object["error_message"]).unwrap_or_default();
            return Err(format!(
                "the API replied with error {}, not with posts: {message:.200}",
                object["error_id"]
            ));
        }
        let mut posts = vec![with_text(post(object, None))?];
        add_replies(
            &mut posts,
            object,
            value::host(object["link"].as_str().unwrap_or_default()).as_deref(),
        );
        Ok(posts)
    },
};

/// A filter can nest answers and comments in their post, with or without their bodies.
fn add_replies(posts: &mut Vec<Post>, item: &Value, site: Option<&str>) {
    for reply in ["comments", "answers"]
        .iter()
        .filter_map(|key| item[key].as_array())
        .flatten()
    {
        posts.extend(with_text(post(reply, site)));
        add_replies(posts, reply, site);
    }
}

fn post(item: &Value, site: Option<&str>) -> Post {
    let kind = match item["post_type"].as_str() {
        _ if has_any(item, &["comment_id"]) => Kind::Comment,
        Some("answer") => Kind::Answer,
        _ if has_any(item, &["answer_id"]) => Kind::Answer,
        _ => Kind::Question,
    };
    let id = ID_KEYS.iter().find_map(|key| text(&item[key]));
    let (body, format) = match (text(&item["body"]), unescaped(&item["body_markdown"])) {
        (None, Some(markdown)) => (markdown, BodyFormat::Markdown),
        (html, _) => (html.unwrap_or_default(), BodyFormat::Html),
    };
    let url = text(&item["link"]);
    let owner = &item["owner"];
    Post {
        id: if kind == Kind::Comment {
            id.map(|id| format!("comment/{id}"))
        } else {
            id
        },
        site: url
            .as_deref()
            .and_then(value::host)
            .or(site.map(str::to_owned)),
        kind,
        url,
        created_at: timestamp(&item["creation_date"]),
        // An answer's title is its question's, which someone else wrote.
        title: unescaped(&item["title"]).filter(|_| kind == Kind::Question),
        format,
        score: integer(&item["score"]),
        author: Author {
            id: text(&owner["user_id"]),
            name: unescaped(&owner["display_name"]),
            reputation: integer(&owner["reputation"]),
            created_at: timestamp(&owner["creation_date"]),
            role: owner["user_type"].as_str().and_then(AuthorRole::named),
            ..Author::default()
        },
        ..Post::new(body)
    }
}
