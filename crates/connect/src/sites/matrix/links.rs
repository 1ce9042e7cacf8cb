//! The links that clients make to a message. They are only read, and never called.

use percent_encoding::percent_decode_str;
use smokejumper_moderation::{Error, Result};
use smokejumper_scan::Post;

use super::Bot;
use super::standing::Standing;

pub(super) const HOST: &str = "matrix.to";

#[derive(Debug, PartialEq, Eq)]
struct Link {
    /// An id or an alias.
    room: String,
    event: String,
}

impl Link {
    fn parse(url: &str) -> Option<Self> {
        let (_, fragment) = url.split_once("#/")?;
        let path = fragment.split('?').next()?;
        let (room, event) = path.split_once('/')?;
        let [room, event] =
            [room, event].map(|it| percent_decode_str(it).decode_utf8_lossy().into_owned());
        event.starts_with('$').then_some(Self { room, event })
    }
}

impl Bot {
    pub(super) fn post_at(&self, url: &str) -> Result<Post> {
        let link = Link::parse(url).ok_or_else(|| {
            Error::invalid("give the link that a Matrix client shares for a message")
        })?;
        // Looking up any other alias would have the homeserver call a host that the link chose.
        let room = match self.rooms.contains(&link.room) {
            true => self.server.room_id(&link.room)?,
            false => link.room,
        };
        if !self.room_ids()?.contains(&room) {
            return Err(Error::refused(
                "unknown_site",
                "that room is not among the connector's",
            ));
        }
        let powers = Standing::read(&self.server, &room)?.powers;
        let event = self.server.event(&room, &link.event)?;
        let post = event.and_then(|event| self.post_of(&room, &event, &powers));
        post.ok_or_else(|| Error::not_found("such message that the bot can read"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_names_a_room_and_an_event() {
        for url in [
            "https://matrix.to/#/!r:a.example/$a/b?via=a.example",
            "https://matrix.to/#/%21r%3Aa.example/%24a%2Fb",
        ] {
            let link = Link::parse(url).unwrap();
            assert_eq!([link.room, link.event], ["!r:a.example", "$a/b"]);
        }
        assert_eq!(Link::parse("https://matrix.to/#/@ann:a.example"), None);
    }
}
