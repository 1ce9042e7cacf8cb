//! What the bot can see and do in a room.

use smokejumper_moderation::matrix::{Fields, Powers};

use crate::matrix::{Failure, Homeserver, room_path};

pub(super) struct Standing {
    pub(super) powers: Powers,
    is_encrypted: bool,
    is_replaced: bool,
}

impl Standing {
    pub(super) fn read(server: &Homeserver, room: &str) -> Result<Self, Failure> {
        let levels = server.state(room, "m.room.power_levels", "")?;
        // A server too old for this format has no room in which the creator matters.
        let path = room_path(room, &["state", "m.room.create", ""]);
        let creation: Fields = server.get(&path, &[("format", "event")])?;
        let tombstone = server.state(room, "m.room.tombstone", "")?;
        Ok(Self {
            powers: Powers::of(&levels.unwrap_or_default(), &creation),
            is_encrypted: server.state(room, "m.room.encryption", "")?.is_some(),
            is_replaced: tombstone.is_some_and(|it| it.has("replacement_room")),
        })
    }

    /// What the owner should know, in words that follow the room's name.
    pub(super) fn troubles(&self, bot: &str) -> impl Iterator<Item = &'static str> {
        let encrypted = "is encrypted, so the bot reads only the names there";
        let replaced = "was upgraded, so give the connector the id of the new room";
        let troubles = [
            self.is_replaced.then_some(replaced),
            self.is_encrypted.then_some(encrypted),
            (!self.powers.may_redact(bot)).then_some("gives the bot no power to redact"),
            (!self.powers.may_ban(bot)).then_some("gives the bot no power to ban"),
        ];
        troubles.into_iter().flatten()
    }
}
