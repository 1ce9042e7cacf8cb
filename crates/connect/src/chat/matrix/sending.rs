//! Says a message in the room, as plain text that pings only those who asked for it.

use serde_json::{Value, json};
use smokejumper_moderation::chat::{Amendment, Content, Message};

use crate::chat::delivery::{Sent, Unsent};
use crate::chat::wording::{self, Style};
use crate::matrix::{Failure, Homeserver};

const STYLE: Style = Style {
    // For servers that still look for `@room` and for names in the text.
    text: |text| text.replace('@', "@\u{200b}"),
    link: str::to_owned,
    mention: str::to_owned,
};

pub(super) struct Sender<'a> {
    server: &'a Homeserver,
    room: &'a str,
    public_url: &'a str,
    has_entered: bool,
}

impl<'a> Sender<'a> {
    pub(super) fn new(server: &'a Homeserver, room: &'a str, public_url: &'a str) -> Self {
        Self {
            server,
            room,
            public_url,
            has_entered: false,
        }
    }

    pub(super) fn send(&mut self, message: &Message) -> Result<Sent, Unsent> {
        let later = |failure: Failure| Unsent::Later {
            wait: failure.wait().unwrap_or_default(),
            cause: failure.to_string(),
        };
        if !self.has_entered {
            self.server.enter(self.room).map_err(later)?;
        }
        let result = self.deliver(message);
        self.has_entered = !result.as_ref().is_err_and(Failure::is_forbidden);
        let is_amendment = matches!(message.content, Content::Amendment(_));
        match result {
            Ok(remote_id) => Ok(Sent {
                remote_id,
                ..Sent::default()
            }),
            Err(failure) if failure.is_bad_request() || (is_amendment && failure.is_refusal()) => {
                Err(Unsent::Never(failure.to_string()))
            }
            Err(failure) => Err(later(failure)),
        }
    }

    fn deliver(&self, message: &Message) -> Result<Option<String>, Failure> {
        if let Content::Amendment(Amendment {
            remote_id,
            replacement: None,
            ..
        }) = &message.content
        {
            self.server
                .redact(message.id, self.room, remote_id, "Taken back")?;
            return Ok(None);
        }
        let content = content_of(&message.content, self.public_url);
        self.server.send(message.id, self.room, &content).map(Some)
    }
}

fn content_of(content: &Content, public_url: &str) -> Value {
    let body = wording::line(content, public_url, &STYLE);
    // With `m.mentions`, even an empty one, nothing in the text counts as a mention.
    let notice = json!({"msgtype": "m.notice", "body": body, "m.mentions": {}});
    match content {
        // A notice notifies nobody, not even those whom it mentions.
        Content::Report(report) if !report.subscribers.is_empty() => {
            json!({"msgtype": "m.text", "body": body, "m.mentions": {"user_ids": report.subscribers}})
        }
        Content::Amendment(amendment) => json!({
            "msgtype": "m.notice",
            "body": format!("* {body}"),
            "m.mentions": {},
            "m.new_content": notice,
            "m.relates_to": {"rel_type": "m.replace", "event_id": amendment.remote_id},
        }),
        _ => notice,
    }
}

#[cfg(test)]
mod tests {
    use smokejumper_moderation::chat::Announcement;

    use super::*;

    #[test]
    fn a_report_pings_its_subscribers_and_nobody_whom_the_post_names() {
        let report = Announcement {
            title: "@room <b>@bo:b</b>".into(),
            subscribers: vec!["@ann:a".into()],
            ..Announcement::default()
        };
        let content = content_of(&Content::Report(report), "http://here");
        assert_eq!(content["m.mentions"], json!({"user_ids": ["@ann:a"]}));
        assert!(content["formatted_body"].is_null());
        let body = content["body"].as_str().unwrap();
        assert!(
            body.contains("@\u{200b}room <b>@\u{200b}bo:b</b>"),
            "{body}"
        );
    }
}
