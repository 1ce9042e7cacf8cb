//! Messages of Stack Exchange's `155-questions-active` websocket feed.

use serde_json::Value;

use super::{Dialect, has_any, text, timestamp, unescaped, with_text};
use crate::read::InputFormat;
use crate::{Author, BodyFormat, Kind, Post};

const ACTION: &str = "155-questions-active";
const HEARTBEAT: &str = "hb";

pub(super) const DIALECT: Dialect = Dialect {
    id: InputFormat {
        name: "stackexchange-realtime",
        description: "Messages of Stack Exchange's websocket feed",
    },
    recognizes: |object| {
        has_any(object, &["data"]) && matches!(object["action"].as_str(), Some(ACTION | HEARTBEAT))
    },
    caveat: |_| Some("the realtime feed has only the first lines of each question"),
    posts,
};

fn posts(message: &Value) -> Result<Vec<Post>, String> {
    if message["action"] == HEARTBEAT {
        return Ok(Vec::new());
    }
    let data: Value = serde_json::from_str(message["data"].as_str().unwrap_or_default())
        .map_err(|_| "the message's `data` is not a string of JSON")?;
    let post = Post {
        id: text(&data["id"]),
        site: text(&data["siteBaseHostAddress"]),
        kind: Kind::Question,
        url: text(&data["url"]),
        created_at: timestamp(&data["lastActivityDate"]),
        title: unescaped(&data["titleEncodedFancy"]),
        format: BodyFormat::Text,
        author: Author {
            name: unescaped(&data["ownerDisplayName"]),
            ..Author::default()
        },
        ..Post::new(text(&data["bodySummary"]).unwrap_or_default())
    };
    Ok(vec![with_text(post)?])
}
