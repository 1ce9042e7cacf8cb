//! Slack, Discord, and JSON that is signed as Standard Webhooks has it.
//!
//! Each is one POST for a message, and hears nothing back from the room. They differ in the JSON
//! that they take, in what must be escaped, and in how fast they may be sent to.

use std::time::Duration;

use serde_json::{Value, json};
use smokejumper_moderation::chat::{Message, Place, Room};

use super::delivery::{Sent, Unsent};
use super::wording::{self, Style};
use crate::http::{self, Client};
use crate::standard_webhooks;

/// Slack takes a message a second, and Discord five in two seconds.
const SLACK_PAUSE: Duration = Duration::from_secs(1);
const DISCORD_PAUSE: Duration = Duration::from_millis(400);
/// In characters.
const LONGEST_FOR_DISCORD: usize = 2000;
const LONGEST_ANSWER: u64 = 64 << 10;
const LONGEST_WAIT_SECONDS: f64 = 3600.0;

const SLACK: Style = Style {
    text: for_slack,
    link: for_slack,
    mention: for_slack,
};
const DISCORD: Style = Style {
    text: for_discord,
    link: |url| format!("<{url}>"),
    mention: for_discord,
};
const PLAIN: Style = Style {
    text: str::to_owned,
    link: str::to_owned,
    mention: str::to_owned,
};

fn without_mentions(text: &str) -> String {
    text.replace('@', "@\u{200b}")
}

fn for_slack(text: &str) -> String {
    without_mentions(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

fn for_discord(text: &str) -> String {
    let escape = |c: char| {
        r"\*_~`|[]<>#"
            .contains(c)
            .then_some('\\')
            .into_iter()
            .chain([c])
    };
    without_mentions(text).chars().flat_map(escape).collect()
}

fn body_of(place: &Place, message: &Message, public_url: &str) -> Value {
    let line = |style| wording::line(&message.content, public_url, style);
    match place {
        Place::Slack => {
            json!({"text": line(&SLACK), "mrkdwn": false, "unfurl_links": false, "unfurl_media": false})
        }
        Place::Discord => {
            const SUPPRESS_EMBEDS: u32 = 4;
            let content = String::from_iter(line(&DISCORD).chars().take(LONGEST_FOR_DISCORD));
            json!({"content": content, "allowed_mentions": {"parse": []}, "flags": SUPPRESS_EMBEDS})
        }
        _ => json!({"id": message.id, "line": line(&PLAIN), "data": message.content}),
    }
}

fn pause_of(place: &Place) -> Duration {
    match place {
        Place::Slack => SLACK_PAUSE,
        Place::Discord => DISCORD_PAUSE,
        _ => Duration::ZERO,
    }
}

pub(super) fn send(
    client: &Client,
    room: &Room,
    message: &Message,
    public_url: &str,
) -> Result<Sent, Unsent> {
    let url = room
        .secrets
        .url
        .as_ref()
        .ok_or_else(|| "its URL was sealed with another key; enter it again".to_owned())?;
    let body = body_of(&room.settings.place, message, public_url).to_string();
    let pause = pause_of(&room.settings.place);
    let mut request = client.0.post(&url.0).content_type("application/json");
    if let (Place::Webhook, Some(password)) = (&room.settings.place, &room.secrets.password) {
        request = standard_webhooks::sign(request, &password.0, &message.id.to_string(), &body);
    }

    let mut response = request.send(body).map_err(http::cause)?;
    // Only an answer that was read to its end leaves its connection open for the next message.
    let _ = response
        .body_mut()
        .with_config()
        .limit(LONGEST_ANSWER)
        .read_to_vec();
    let number = |name| {
        let text = response.headers().get(name)?.to_str().ok()?;
        text.parse::<f64>().ok()
    };
    let seconds = |name| {
        number(name)
            .and_then(|seconds| Duration::try_from_secs_f64(seconds.min(LONGEST_WAIT_SECONDS)).ok())
            .unwrap_or_default()
    };
    let cause = format!("it answered {}", response.status());
    match response.status().as_u16() {
        200..300 if number("x-ratelimit-remaining") == Some(0.0) => Ok(Sent {
            remote_id: None,
            pause: pause.max(seconds("x-ratelimit-reset-after")),
        }),
        200..300 => Ok(Sent {
            remote_id: None,
            pause,
        }),
        400 | 413 | 422 => Err(Unsent::Never(cause)),
        _ => Err(Unsent::Later {
            cause,
            wait: seconds("retry-after"),
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_and_mentions_are_disarmed() {
        assert_eq!(
            for_slack("<!channel> @here &"),
            "&lt;!channel&gt; @\u{200b}here &amp;"
        );
        assert_eq!(
            for_discord("[a](b) <@1> **"),
            "\\[a\\](b) \\<@\u{200b}1\\> \\*\\*"
        );
    }
}
