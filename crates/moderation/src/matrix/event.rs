//! An event of a room, and the post that it is.

use jiff::Timestamp;
use serde::Deserialize;
use smokejumper_scan::{BodyFormat, Kind, Post};

use super::fields::Fields;
use super::text::{self, Texts};

#[derive(Clone, Debug, Deserialize)]
#[serde(from = "Fields")]
pub struct Event {
    pub id: String,
    /// Its `type`.
    pub kind: String,
    pub sender: String,
    /// A sync leaves it out.
    pub room: Option<String>,
    pub sent_at: Option<Timestamp>,
    pub state_key: Option<String>,
    pub content: Fields,
    /// What the reader's own server adds.
    pub unsigned: Fields,
    redacts: Option<String>,
}

/// What an event says of another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Relation {
    Edit { of: String },
    Reaction { to: String, key: String },
    Reply { to: String },
}

/// Where an event is, which is also the id of its post.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EventName<'a> {
    pub room: &'a str,
    pub event: &'a str,
}

impl<'a> EventName<'a> {
    pub fn of_post(post: &'a Post) -> Option<Self> {
        let id = post.id.as_deref()?;
        // An event's id may hold slashes too.
        let slash = id.find("/$")?;
        Some(Self {
            room: &id[..slash],
            event: &id[slash + 1..],
        })
    }

    pub fn post_id(self) -> String {
        format!("{}/{}", self.room, self.event)
    }
}

impl From<Fields> for Event {
    fn from(fields: Fields) -> Self {
        let milliseconds = fields.get("origin_server_ts");
        Self {
            id: fields.text("event_id").unwrap_or_default(),
            kind: fields.text("type").unwrap_or_default(),
            sender: fields.text("sender").unwrap_or_default(),
            room: fields.text("room_id"),
            sent_at: milliseconds.and_then(|time| Timestamp::from_millisecond(time).ok()),
            state_key: fields.text("state_key"),
            content: fields.object("content"),
            unsigned: fields.object("unsigned"),
            redacts: fields.text("redacts"),
        }
    }
}

impl Event {
    pub fn is_message(&self) -> bool {
        matches!(&*self.kind, "m.room.message" | "m.sticker")
    }

    pub fn is_redacted(&self) -> bool {
        self.unsigned.has("redacted_because")
    }

    /// The event that it redacts. Room version 11 moved that into the content.
    pub fn redacts(&self) -> Option<String> {
        let target = self.redacts.clone();
        let target = target.or_else(|| self.content.text("redacts"));
        target.filter(|_| self.kind == "m.room.redaction")
    }

    /// Whether its sender enters the room by it.
    pub fn is_entry(&self) -> bool {
        self.is_own_membership() && !is_joined(&self.unsigned.object("prev_content"))
    }

    pub fn relation(&self) -> Option<Relation> {
        let relation = self.content.object("m.relates_to");
        let target = relation.text("event_id");
        let answered = relation.object("m.in_reply_to").text("event_id");
        // In a thread, a message that answers nothing names the latest one for the sake of old clients.
        let is_falling_back = relation.get("is_falling_back") == Some(true);
        Some(match relation.text("rel_type").as_deref() {
            Some("m.replace") => Relation::Edit { of: target? },
            Some("m.annotation") => Relation::Reaction {
                to: target?,
                key: relation.text("key")?,
            },
            Some("m.thread") if is_falling_back || answered.is_none() => {
                Relation::Reply { to: target? }
            }
            _ => Relation::Reply { to: answered? },
        })
    }

    /// Its plain text, without what it quotes as a reply.
    pub fn own_words(&self) -> Option<String> {
        text::plain(&self.content)
    }

    /// A message, an edit or a new display name, with neither a site nor a role.
    ///
    /// An edit is a post of its own. As a revision it would share the fate of its message, although it can be
    /// refused while that stays, and anybody can send one that claims to replace another's message.
    pub fn post(&self, room: &str) -> Option<Post> {
        let mut post = Post::default();
        if self.is_message() {
            let body = Texts::of(&self.content).into_body()?;
            post.body = body.text;
            post.format = body.format;
            // Not the display name, which a homeserver's check does not have.
            post.author.name = Some(local_part(&self.sender).into());
        } else {
            post.author.name = Some(self.new_display_name()?);
            post.kind = Kind::Profile;
            post.format = BodyFormat::Text;
        }
        let event = &self.id;
        post.id = Some(EventName { room, event }.post_id());
        post.url = Some(format!("https://matrix.to/#/{room}/{event}"));
        post.created_at = self.sent_at;
        post.author.id = Some(self.sender.clone());
        Some(post)
    }

    /// In an invitation or a ban, the name is not the sender's.
    fn is_own_membership(&self) -> bool {
        self.kind == "m.room.member"
            && self.state_key.as_ref() == Some(&self.sender)
            && is_joined(&self.content)
    }

    fn new_display_name(&self) -> Option<String> {
        let name = self.content.text("displayname")?;
        let before = self.unsigned.object("prev_content").text("displayname");
        let is_new = self.is_entry() || before.as_ref() != Some(&name);
        (self.is_own_membership() && is_new).then_some(name)
    }
}

fn is_joined(membership: &Fields) -> bool {
    membership.text("membership").as_deref() == Some("join")
}

fn local_part(user: &str) -> &str {
    let name = user.split_once(':').map_or(user, |(name, _)| name);
    name.trim_start_matches('@')
}
