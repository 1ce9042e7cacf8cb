//! metasmoke's reports, from its API or its search, with their feedback as the label.

use serde_json::Value;

use super::{Dialect, has_any, integer, text, timestamp, with_text};
use crate::read::{InputFormat, value};
use crate::{Address, Author, BodyFormat, Kind, Label, Post};

pub(super) const DIALECT: Dialect = Dialect {
    id: InputFormat {
        name: "metasmoke",
        description: "metasmoke's reports as JSON, labelled by their feedback",
    },
    recognizes: |object| {
        has_any(
            object,
            &[
                "is_tp",
                "count_tp",
                "feedbacks",
                "user_reputation",
                "user_link",
            ],
        )
    },
    caveat: |object| {
        (!has_any(object, &["body", "markdown"]))
            .then_some("these reports have no bodies, so only titles and names are read; ask with a filter that has `body`")
    },
    posts: |report| Ok(vec![with_text(post(report))?]),
};

fn post(report: &Value) -> Post {
    let url = text(&report["link"]).map(|link| {
        if link.starts_with("//") {
            format!("https:{link}")
        } else {
            link
        }
    });
    let address = url.as_deref().and_then(Address::parse);
    let kind = match address.as_ref().map(Address::steps).as_deref() {
        Some(["a", ..]) => Kind::Answer,
        Some(["q" | "questions", ..]) => Kind::Question,
        _ => Kind::Post,
    };
    let (body, format) = match (text(&report["body"]), text(&report["markdown"])) {
        (None, Some(markdown)) => (markdown, BodyFormat::Markdown),
        (html, _) => (html.unwrap_or_default(), BodyFormat::Html),
    };
    let linked_user = || {
        let profile = Address::parse(report["user_link"].as_str()?)?;
        value::filled(profile.steps().get(1)?)
    };
    Post {
        // metasmoke's own number is some other post's id on the site.
        id: url
            .as_deref()
            .and_then(id_in_link)
            .or_else(|| Some(format!("metasmoke/{}", text(&report["id"])?))),
        site: url.as_deref().and_then(value::host),
        kind,
        url,
        created_at: timestamp(&report["post_creation_date"])
            .or_else(|| timestamp(&report["created_at"])),
        // An answer's title is its question's, which someone else wrote.
        title: text(&report["title"]).filter(|_| kind != Kind::Answer || body.is_empty()),
        format,
        score: integer(&report["score"]),
        label: label(report),
        author: Author {
            id: linked_user(),
            name: text(&report["username"]),
            reputation: integer(&report["user_reputation"]),
            ..Author::default()
        },
        ..Post::new(body)
    }
}

/// The site's id of the post that a link such as `https://HOST/a/17` or `…/questions/12/title/17#17` leads to.
pub fn id_in_link(url: &str) -> Option<String> {
    let address = Address::parse(url)?;
    let fragment = address.url().fragment().unwrap_or_default();
    let number = |text: &str| text.parse::<u64>().ok();
    let id = match address.steps()[..] {
        ["questions", question, _title, answer, ..] => number(answer).or_else(|| number(question)),
        ["questions", question, ..] => number(fragment).or_else(|| number(question)),
        ["a" | "q" | "staging-ground", id, ..] => number(id),
        _ => None,
    };
    id.map(|id| id.to_string())
}

/// Conflicting feedback gives no label. "Not an answer" says that the post is not spam.
fn label(report: &Value) -> Option<Label> {
    let is_set = |value: &Value| *value == true || integer(value).is_some_and(|count| count > 0);
    // The marks can be stale, so the feedback itself comes first.
    let has = |kind: &str| match report["feedbacks"].as_array().filter(|all| !all.is_empty()) {
        Some(feedbacks) => feedbacks.iter().any(|feedback| {
            !is_set(&feedback["is_invalidated"])
                && feedback["feedback_type"]
                    .as_str()
                    .is_some_and(|given| given.starts_with(kind))
        }),
        None => is_set(&report[format!("is_{kind}")]) || is_set(&report[format!("count_{kind}")]),
    };
    match (has("tp"), has("fp") || has("naa")) {
        (true, false) => Some(Label::Spam),
        (false, true) => Some(Label::Ham),
        _ => None,
    }
}
