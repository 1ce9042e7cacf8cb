//! Makes a post of a text that someone wants to try the lists on.

use smokejumper_scan::{BodyFormat, Post};

/// A post that has `text` in every field that it could be meant for, to see what catches it.
pub fn post_of(text: &str) -> Post {
    let is_address =
        !text.contains(char::is_whitespace) && (text.contains('.') || text.contains("//"));
    let is_line = !text.contains(['\n', '<']) && !text.contains("//");
    let mut post = Post::new(text);
    post.format = if text.contains(['<', '&']) && !is_address {
        BodyFormat::Html
    } else {
        BodyFormat::Text
    };
    post.title = is_line.then(|| text.into());
    post.author.name = is_line.then(|| text.into());
    post.author.url = is_address.then(|| text.into());
    post
}
