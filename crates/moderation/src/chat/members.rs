//! Who may act in a room, and what they are called.
//!
//! In Stack Exchange's chat an account is a number, which nobody knows by heart and which takes a request to tie
//! to a speaker. So what was found out about it is kept.

use std::collections::BTreeMap;

use smokejumper_store::Db;
pub use smokejumper_store::rooms::MemberRow as KnownMember;

use super::{Room, RoomSettings, Rooms};
use crate::{Actor, Result, Role};

/// In characters.
const LONGEST_NAME: usize = 40;

/// By their accounts, for the room's members whose names are known.
pub(crate) fn member_names(
    db: &mut Db,
    settings: &RoomSettings,
) -> Result<BTreeMap<String, String>> {
    let mut known = db.chat_members(&settings.place.directory())?;
    known
        .retain(|member| !member.name.is_empty() && settings.members.contains_key(&member.account));
    Ok(known
        .into_iter()
        .map(|member| (member.account, member.name))
        .collect())
}

/// Whether a name in a log is that of this member of a chat, who may have changed theirs since.
pub(crate) fn is_name_of(actor: &Actor, logged: &str) -> bool {
    let Some(handle) = actor.key.strip_prefix("chat:") else {
        return false;
    };
    let logged = logged.to_lowercase();
    logged == handle || logged.ends_with(&format!(" ({handle})"))
}

impl Rooms {
    /// Whom an account acts as in a room. The chat must have proved the account: a nickname will not do.
    pub fn member_of(&self, room: &Room, account: &str) -> Result<Option<Actor>> {
        let mut members = room.settings.members.iter();
        let member = match members.find(|(member, _)| member.eq_ignore_ascii_case(account)) {
            None => return Ok(None),
            Some((_, Some(user))) => return self.accounts.actor_named(user),
            Some((member, None)) => member,
        };
        let handle = format!("{member}@{}", room.settings.place.network());
        let key = format!("chat:{}", handle.to_lowercase());
        // Anyone can take any name, so the account stays beside it.
        let name = match self
            .store
            .read(|db| member_names(db, &room.settings))?
            .get(member)
        {
            Some(name) => format!("{name} ({handle})"),
            None => handle,
        };
        Ok(Some(Actor {
            key,
            name,
            role: Role::Reviewer,
            site: None,
        }))
    }

    /// All that were ever found in this room's chat, whether or not they are members of this room.
    pub fn known_members(&self, room: &Room) -> Result<Vec<KnownMember>> {
        Ok(self
            .store
            .read(|db| db.chat_members(&room.settings.place.directory()))?)
    }

    pub fn note_member(&self, room: &Room, mut member: KnownMember) -> Result<()> {
        member.name = member
            .name
            .chars()
            .filter(|c| !c.is_control())
            .take(LONGEST_NAME)
            .collect();
        Ok(self
            .store
            .write(|db| db.put_chat_member(&room.settings.place.directory(), &member))?)
    }
}
