//! Answers a homeserver that asks before it sends an event.

use smokejumper_post::AuthorRole;

use super::CONNECTOR_KIND;
use super::event::Event;
use super::position::Position;
use crate::chat::{Place, RoomSettings};
use crate::connectors::Feed;
use crate::json::from_json;
use crate::mandate::{Answer, Asker};
use crate::{Actor, Error, Result, Service};

/// Only messages and their edits are judged. Refusing a change of a room's state could split the room.
pub fn screen(service: &Service, actor: &Actor, event: &Event) -> Result<Answer> {
    let site = actor.site.ok_or_else(|| {
        Error::Forbidden("this needs a site's token, which says whose messages they are".into())
    })?;
    let has_names = event.id.starts_with('$') && !event.sender.is_empty();
    let room = event.room.as_deref().filter(|_| has_names);
    let room = room
        .ok_or_else(|| Error::invalid("an event has an `event_id`, a `room_id` and a `sender`"))?;
    let rooms = service.rooms.live_rooms();
    let is_for_moderators = rooms.iter().any(|it| is_in(&it.settings, room));
    let is_judged = event.is_message() && !is_for_moderators;
    let Some(mut post) = event.post(room).filter(|_| is_judged) else {
        return Ok(Answer::Allow);
    };
    let host = service.sites.host_of_site(site);
    post.author.role = role_known_to_a_bot(service, &host, room, &event.sender)?;
    Ok(service.gate.check(actor, post, Asker::default())?.answer)
}

fn is_in(settings: &RoomSettings, room: &str) -> bool {
    matches!(&settings.place, Place::Matrix(matrix) if matrix.room == room)
}

/// `None` in a room that no bot guards. Anybody can make such a room, and be its admin.
fn role_known_to_a_bot(
    service: &Service,
    host: &str,
    room: &str,
    user: &str,
) -> Result<Option<AuthorRole>> {
    let connectors = service.connectors.live_connectors();
    let bots = connectors
        .iter()
        .filter(|connector| connector.kind == CONNECTOR_KIND && connector.serves(host));
    for bot in bots {
        let stored = service.store.read(|db| db.feed_position(bot.id))?;
        let position: Option<Position> = stored.as_deref().map(from_json).transpose()?;
        if let Some(powers) = position.unwrap_or_default().powers.get(room) {
            return Ok(Some(powers.role_of(user)));
        }
    }
    Ok(None)
}

impl Feed<'_> {
    /// Whether reports go to this Matrix room. Those quote spam, so it is never judged.
    pub fn is_moderators_matrix_room(&self, room: &str) -> Result<bool> {
        for row in self.store.read(|db| db.rooms())? {
            if is_in(&from_json(&row.settings)?, room) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
