//! All that a message says, as one body.
//!
//! A message has a plain text and perhaps one in HTML, and an edit has both twice. Clients differ in which they
//! show, so each is judged. But they nearly always agree, and a link must not count twice.

use smokejumper_scan::BodyFormat;

use super::fields::Fields;

/// How clients mention a user, which is no link to anywhere.
const MENTION: &str = "<a href=\"https://matrix.to/#/@";
const UNLINKED_MENTION: &str = "<a title=\"@";
/// Before the copy of an edit that is for old clients.
const EDIT_MARK: &str = "* ";

pub(super) struct Body {
    pub(super) text: String,
    pub(super) format: BodyFormat,
}

#[derive(Default)]
pub(super) struct Texts {
    plain: Vec<String>,
    html: Vec<String>,
}

impl Texts {
    pub(super) fn of(content: &Fields) -> Self {
        let mut texts = Self::default();
        for content in [&content.object("m.new_content"), content] {
            add(&mut texts.plain, plain(content));
            add(&mut texts.plain, content.text("filename"));
            add(&mut texts.html, html(content));
        }
        texts
    }

    /// `None` if it has no text, as after a redaction.
    pub(super) fn into_body(self) -> Option<Body> {
        if self.html.is_empty() {
            return (!self.plain.is_empty()).then(|| Body {
                text: self.plain.join("\n"),
                format: BodyFormat::Text,
            });
        }
        let shown = Vec::from_iter(self.html.iter().map(|html| gist(&without_tags(html))));
        let differing = self.plain.iter().filter(|it| !shown.contains(&gist(it)));
        // These go first, where no tag that is left open can hide them.
        let mut parts = Vec::from_iter(differing.map(|text| paragraph(text)));
        parts.extend(self.html);
        Some(Body {
            text: parts.join("\n"),
            format: BodyFormat::Html,
        })
    }
}

fn add(texts: &mut Vec<String>, new: Option<String>) {
    let is_known = |new: &String| {
        let unmarked = new.trim_start().strip_prefix(EDIT_MARK).unwrap_or(new);
        texts.iter().any(|known| known == unmarked)
    };
    let new = new.filter(|new| !new.trim().is_empty() && !is_known(new));
    texts.extend(new);
}

/// Older clients begin a reply with a copy of what it answers, which readers' clients leave out. Whoever
/// answers spam has not written it.
fn is_reply(content: &Fields) -> bool {
    let answered = content.object("m.relates_to").object("m.in_reply_to");
    answered.text("event_id").is_some()
}

pub(super) fn plain(content: &Fields) -> Option<String> {
    let body = content.text("body")?;
    let has_quote = body.starts_with("> <@") || body.starts_with("> * <@");
    if !has_quote || !is_reply(content) {
        return Some(body);
    }
    let own = body.lines().skip_while(|line| line.starts_with("> "));
    Some(Vec::from_iter(own).join("\n").trim_start().into())
}

fn html(content: &Fields) -> Option<String> {
    let html = content.text("formatted_body")?;
    let own = match html.split_once("</mx-reply>") {
        Some((_, own)) if html.starts_with("<mx-reply>") && is_reply(content) => own,
        _ => &html,
    };
    Some(own.replace(MENTION, UNLINKED_MENTION))
}

fn without_tags(html: &str) -> String {
    let mut pieces = html.split('<');
    let first = pieces.next().unwrap_or_default();
    let rest = pieces.filter_map(|piece| Some(piece.split_once('>')?.1));
    String::from_iter([first].into_iter().chain(rest))
}

/// What words and links are made of, without spacing and Markdown's marks.
fn gist(text: &str) -> String {
    text.replace(|c: char| c.is_whitespace() || "*_`~#>".contains(c), "")
}

fn paragraph(text: &str) -> String {
    let escaped = text.replace('&', "&amp;").replace('<', "&lt;");
    format!("<p>{}</p>", escaped.replace('>', "&gt;"))
}
