//! A bot in Matrix rooms, on any homeserver. Its rooms together are one site.

mod acting;
mod bans;
mod feed;
mod links;
mod redaction;
mod standing;

use smokejumper_moderation::connectors::{Acting, Feed, Kind, Options, Platform, Setting};
use smokejumper_moderation::matrix::{CONNECTOR_KIND, Event, Powers};
use smokejumper_moderation::sites::host_of;
use smokejumper_moderation::{Error, Result};
use smokejumper_scan::Post;

use super::address::Address;
use crate::http::Client;
use crate::matrix::{Failure, Homeserver};

pub(super) const KIND: Kind = Kind {
    name: CONNECTOR_KIND,
    label: "Matrix",
    settings: &[
        Setting::plain("url", "URL of the bot's homeserver", ""),
        Setting::secret("token", "The bot's access token"),
        Setting::plain("rooms", "Ids or aliases of the rooms, with commas", ""),
        Setting::plain("site", "Name of the site, if not the URL's host", ""),
    ],
    steps: &[
        "Register an account for the bot on a homeserver, and copy its access token.",
        "In each room, make the bot a moderator. Invite it if the room is not public.",
    ],
    open,
};

struct Bot {
    server: Homeserver,
    site: String,
    /// Ids and aliases, as the admin gave them.
    rooms: Vec<String>,
}

fn open(options: &Options) -> Result<Box<dyn Platform>> {
    let address = Address::of(options, "url")?;
    let token = options.need("token")?;
    if !token.chars().all(|c| c.is_ascii_graphic()) {
        return Err(Error::invalid("`token` is one word of ASCII"));
    }
    let names = options.need("rooms")?.split([',', ' ', '\n']);
    let rooms = Vec::from_iter(names.filter(|name| !name.is_empty()).map(String::from));
    let is_room =
        |name: &String| name.starts_with('!') || (name.starts_with('#') && name.contains(':'));
    if rooms.is_empty() || !rooms.iter().all(is_room) {
        return Err(Error::invalid(
            "`rooms` is ids such as !abc, or aliases such as #help:example.org, with commas between them",
        ));
    }
    Ok(Box::new(Bot {
        server: Homeserver::new(Client::default(), &address.url, token),
        site: options.get("site").map_or(address.host, host_of),
        rooms,
    }))
}

impl Bot {
    fn post_of(&self, room: &str, event: &Event, powers: &Powers) -> Option<Post> {
        let mut post = event.post(room)?;
        post.site = Some(self.site.clone());
        post.author.role = Some(powers.role_of(&event.sender));
        Some(post)
    }

    /// The ids of its rooms. An alias that leads nowhere is left out here, and the feed tells of it.
    fn room_ids(&self) -> Result<Vec<String>, Failure> {
        let ids = self.rooms.iter().map(|name| self.server.room_id(name));
        ids.filter(|id| !id.as_ref().is_err_and(Failure::is_not_found))
            .collect()
    }
}

impl Platform for Bot {
    fn serves(&self, host: &str) -> bool {
        host == self.site || host == links::HOST
    }

    fn follow(&self, feed: &Feed<'_>) -> Result<()> {
        feed::follow(self, feed)
    }

    fn fetch(&self, url: &str) -> Result<Post> {
        self.post_at(url)
    }

    fn acting(&self) -> Option<&dyn Acting> {
        Some(self)
    }
}
