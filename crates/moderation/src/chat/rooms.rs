//! Setting rooms up, and finding one by its name.

use std::collections::BTreeMap;
use std::sync::Arc;

use arc_swap::ArcSwap;
use parking_lot::Mutex;
use serde::Serialize;
use smokejumper_store::rooms::RoomRow;
use utoipa::ToSchema;

use super::{Place, RoomSecrets, RoomSettings, members};
use crate::accounts::Accounts;
use crate::json::{from_json, to_json};
use crate::{Actor, Clock, Error, Result, Role, Store, Time, Vault};

const LONGEST_NAME: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Room {
    pub id: i64,
    pub name: String,
    pub settings: RoomSettings,
    /// Empty if they were sealed with another key.
    pub secrets: RoomSecrets,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct RoomState {
    pub id: i64,
    pub name: String,
    pub settings: RoomSettings,
    /// What the chat calls the members, by their accounts, as far as that is known.
    pub member_names: BTreeMap<String, String>,
    /// How many messages are yet to be sent.
    pub waiting: i64,
    pub blocked_until: Option<Time>,
    pub last_sent_at: Option<Time>,
    /// Why the latest attempt failed.
    pub last_error: Option<String>,
}

/// Every room, also in memory, and its members.
pub struct Rooms {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) vault: Vault,
    pub(crate) accounts: Arc<Accounts>,
    pub(crate) live: ArcSwap<Vec<Room>>,
    /// Held through a refresh, so that an older state never replaces a newer one.
    pub(crate) refreshing: Mutex<()>,
}

impl Rooms {
    /// With their secrets, for whatever delivers to them. Does not block.
    pub fn live_rooms(&self) -> Arc<Vec<Room>> {
        self.live.load_full()
    }

    pub fn rooms(&self, actor: &Actor) -> Result<Vec<RoomState>> {
        actor.require(Role::Admin)?;
        self.store.read(|db| {
            let rows = db.rooms()?.into_iter().map(|row| {
                let settings = from_json(&row.settings)?;
                Ok(RoomState {
                    id: row.id,
                    name: row.name,
                    member_names: members::member_names(db, &settings)?,
                    settings,
                    waiting: db.count_waiting_messages(row.id)?,
                    blocked_until: Some(Time(row.blocked_until))
                        .filter(|until| *until > self.clock.now()),
                    last_sent_at: row.last_sent_at.map(Time),
                    last_error: row.last_error,
                })
            });
            rows.collect()
        })
    }

    /// Adds a room, or changes the one of this name.
    pub fn put_room(
        &self,
        actor: &Actor,
        name: &str,
        settings: &RoomSettings,
        new: RoomSecrets,
    ) -> Result<RoomState> {
        actor.require(Role::Admin)?;
        if !(1..=LONGEST_NAME).contains(&name.len())
            || name.contains(|c: char| c.is_whitespace() || c.is_control())
        {
            return Err(Error::invalid(format_args!(
                "a room's name is one word of at most {LONGEST_NAME} bytes, since commands name it"
            )));
        }
        for user in settings.members.values().flatten() {
            self.accounts
                .actor_named(user)?
                .ok_or_else(|| Error::not_found(format_args!("active user `{user}`")))?;
        }
        self.store.write(|db| {
            let rooms = db
                .rooms()?
                .into_iter()
                .map(|row| self.room_of(row))
                .collect::<Result<Vec<_>>>()?;
            if let Some(main) = rooms
                .iter()
                .find(|room| settings.wants.main && room.settings.wants.main && room.name != name)
            {
                return Err(Error::Conflict(format!(
                    "{} is the main room already",
                    main.name
                )));
            }
            // A password is not kept for another server, which would learn it.
            let is_same = |room: &Room| {
                room.name == name && room.settings.place.server() == settings.place.server()
            };
            let old = rooms
                .into_iter()
                .find(is_same)
                .map(|room| room.secrets)
                .unwrap_or_default();
            let secrets = RoomSecrets {
                url: new.url.or(old.url),
                password: new.password.or(old.password),
                channel_key: new
                    .channel_key
                    .or(old.channel_key)
                    .filter(|key| !key.0.is_empty()),
            };
            settings.place.check(&secrets)?;
            let sealed = (secrets != RoomSecrets::default())
                .then(|| self.vault.seal(&secrets))
                .transpose()?;
            Ok(db.put_room(name, &to_json(settings)?, sealed.as_deref())?)
        })?;
        self.refresh_rooms()?;
        self.rooms(actor)?
            .into_iter()
            .find(|room| room.name == name)
            .ok_or_else(|| Error::not_found("such room"))
    }

    /// Its waiting messages go with it.
    pub fn delete_room(&self, actor: &Actor, name: &str) -> Result<()> {
        actor.require(Role::Admin)?;
        let id = self.room_named(name)?.id;
        self.store.write(|db| db.delete_room(id))?;
        self.refresh_rooms()
    }

    /// By its name, or by what its chat calls it.
    pub(crate) fn room_named(&self, name: &str) -> Result<Room> {
        let rooms = self.live_rooms();
        let by_place = |room: &&Room| match &room.settings.place {
            Place::Irc(irc) => irc.channel.eq_ignore_ascii_case(name),
            Place::StackExchange(chat) => chat.room.to_string() == name,
            Place::Matrix(matrix) => matrix.room == name,
            _ => false,
        };
        let room = rooms
            .iter()
            .find(|room| room.name == name)
            .or_else(|| rooms.iter().find(by_place));
        room.cloned()
            .ok_or_else(|| Error::not_found(format_args!("room `{name}`")))
    }

    pub(crate) fn refresh_rooms(&self) -> Result<()> {
        let _refreshing = self.refreshing.lock();
        let rooms = self
            .store
            .read(|db| db.rooms())?
            .into_iter()
            .map(|row| self.room_of(row));
        self.live.store(Arc::new(rooms.collect::<Result<_>>()?));
        Ok(())
    }

    fn room_of(&self, row: RoomRow) -> Result<Room> {
        let secrets = row
            .secrets
            .and_then(|sealed| self.vault.open(&sealed))
            .unwrap_or_default();
        Ok(Room {
            id: row.id,
            name: row.name,
            settings: from_json(&row.settings)?,
            secrets,
        })
    }
}
