//! Reads SmokeDetector's `rooms.yml`.

use smokejumper_scan::yaml::{self, Node};

use super::{Place, RoomSecrets, RoomSettings, Rooms, StackExchange, Wants};
use crate::{Actor, Error, Result, Role};

/// SmokeDetector's main room is fixed in its code, and not marked in the file.
const MAIN_ROOM: (&str, u64) = ("stackexchange.com", 11540);
const KEYS: [&str; 4] = ["commands", "watcher", "msg_types", "privileges"];
const LARGEST_FILE: usize = 1 << 20;

fn text_of(value: &Node) -> Option<String> {
    let text = value.scalar().filter(|_| !value.is_null());
    text.map(String::from)
}

/// A value alone counts as a list of one.
fn texts_of(list: Option<&Node>) -> impl Iterator<Item = String> {
    list.into_iter().flat_map(Node::items).filter_map(text_of)
}

fn switch(name: &str, room: &Node, key: &str) -> Result<bool> {
    let Some(value) = room.get(key).filter(|value| !value.is_null()) else {
        return Ok(false);
    };
    let truth = match value.scalar() {
        Some("y" | "Y" | "1") => Some(true),
        Some("n" | "N" | "0") => Some(false),
        _ => value.truth(),
    };
    truth.ok_or_else(|| Error::invalid(format_args!("rooms.yml: `{key}` of {name} is yes or no")))
}

fn pairs_of(map: &Node) -> impl Iterator<Item = (String, &Node)> {
    let pairs = map.pairs().iter();
    pairs.filter_map(|[key, value]| Some((text_of(key)?, value)))
}

/// Follows `inherit` a few steps, so that a circle ends.
fn privileged(file: &Node, room: &Node, steps: u8) -> Vec<String> {
    let Some(own) = room.get("privileges") else {
        return Vec::new();
    };
    let parent = own.get("inherit").filter(|_| steps > 0).and_then(|from| {
        let site = file.get(from.get("site")?.scalar()?)?;
        site.get(from.get("room")?.scalar()?)
    });
    let inherited = parent.map(|parent| privileged(file, parent, steps - 1));
    texts_of(Some(own))
        .chain(texts_of(own.get("additional")))
        .chain(inherited.unwrap_or_default())
        .collect()
}

/// Says whether the role means anything here.
fn apply(role: &str, settings: &mut RoomSettings) -> bool {
    let wants = &mut settings.wants;
    match role {
        "all-sites" => wants.sites.push("*".into()),
        "experimental-all-sites" => wants.experimental_sites.push("*".into()),
        "delay" => wants.delayed = true,
        "debug" | "metasmoke" | "metatavern" => wants.notices = true,
        "offensive-mask" => wants.mask_offensive = true,
        "no-offensive-mask" => {}
        _ if let Some(site) = role.strip_prefix("site-no-") => wants.except_sites.push(site.into()),
        _ if let Some(site) = role.strip_prefix("site-") => wants.sites.push(site.into()),
        _ if let Some(site) = role.strip_prefix("experimental-site-") => {
            wants.experimental_sites.push(site.into())
        }
        // Every reason has a space, and no command has.
        _ if let Some(reason) = role.strip_prefix("no-").filter(|rest| rest.contains(' ')) => {
            wants.except_reasons.push(reason.into())
        }
        _ if let Some(command) = role.strip_prefix("no-") => {
            settings.disabled_commands.push(command.into())
        }
        _ => return false,
    }
    true
}

pub struct ImportedRooms<R = String> {
    /// Their names, once they are stored.
    pub rooms: Vec<R>,
    pub warnings: Vec<String>,
}

struct NamedRoom {
    name: String,
    settings: RoomSettings,
}

fn parse(bytes: &[u8]) -> Result<ImportedRooms<NamedRoom>> {
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    if text.len() > LARGEST_FILE {
        return Err(Error::invalid("rooms.yml can have 1 MiB"));
    }
    let documents = yaml::documents(&text).map_err(|fault| {
        Error::invalid(format_args!("rooms.yml:{}: {}", fault.line, fault.cause))
    })?;
    let no_room = || {
        Error::invalid("rooms.yml has no room: it maps each chat host to the numbers of its rooms")
    };
    let file = documents.first().ok_or_else(no_room)?;
    let mut rooms = Vec::new();
    let mut warnings = Vec::new();
    for (host, of_host) in pairs_of(file) {
        for (id, room) in pairs_of(of_host) {
            let id = id.parse().map_err(|_| {
                Error::invalid(format_args!(
                    "rooms.yml: `{id}` under {host} is not the number of a room"
                ))
            })?;
            let name = format!("{host}-{id}");
            let mut settings = RoomSettings {
                place: Place::StackExchange(StackExchange {
                    host: host.clone(),
                    room: id,
                    ..StackExchange::default()
                }),
                wants: Wants {
                    main: (&*host, id) == MAIN_ROOM,
                    ..Wants::default()
                },
                commands: switch(&name, room, "commands")?,
                disabled_commands: Vec::new(),
                members: privileged(file, room, 4)
                    .into_iter()
                    .map(|account| (account, None))
                    .collect(),
            };
            for (key, _) in pairs_of(room).filter(|(key, _)| !KEYS.contains(&key.as_str())) {
                warnings.push(format!(
                    "{name}: the key `{key}` is unknown, and was left out"
                ));
            }
            let unknown =
                texts_of(room.get("msg_types")).filter(|role| !apply(role, &mut settings));
            warnings.extend(
                unknown
                    .map(|role| format!("{name}: the role `{role}` is unknown, and was left out")),
            );
            if switch(&name, room, "watcher")? {
                warnings.push(format!(
                    "{name}: `watcher` was left out, since messages are never deleted"
                ));
            }
            rooms.push(NamedRoom { name, settings });
        }
    }
    if rooms.is_empty() {
        return Err(no_room());
    }
    Ok(ImportedRooms { rooms, warnings })
}

impl Rooms {
    /// A room of the same name is replaced.
    pub fn import_rooms(&self, actor: &Actor, rooms_yml: &[u8]) -> Result<ImportedRooms> {
        actor.require(Role::Admin)?;
        let ImportedRooms {
            mut rooms,
            mut warnings,
        } = parse(rooms_yml)?;
        let main = self
            .live_rooms()
            .iter()
            .find(|room| room.settings.wants.main)
            .map(|room| room.name.clone());
        for NamedRoom { name, settings } in &mut rooms {
            if settings.wants.main
                && let Some(main) = main.as_ref().filter(|main| *main != name)
            {
                warnings.push(format!("{name}: {main} stays the main room"));
                settings.wants.main = false;
            }
            self.put_room(actor, name, settings, RoomSecrets::default())?;
        }
        let rooms = rooms.into_iter().map(|room| room.name).collect();
        Ok(ImportedRooms { rooms, warnings })
    }
}

#[cfg(test)]
mod tests {
    use super::{ImportedRooms, parse};

    fn takes_commands(room: &str) -> Result<bool, String> {
        let ImportedRooms { rooms, warnings } =
            parse(format!("chat.example:\n  1:\n    {room}").as_bytes())
                .map_err(|it| it.to_string())?;
        warnings
            .into_iter()
            .next()
            .map_or(Ok(rooms[0].settings.commands), Err)
    }

    #[test]
    fn a_switch_is_read_as_smokedetector_reads_it_or_is_named() {
        for word in ["true", "True", "yes", "Yes", "ON", "1"] {
            assert_eq!(
                takes_commands(&format!("commands: {word}")),
                Ok(true),
                "{word}"
            );
        }
        for word in ["false", "no", "Off", ""] {
            assert_eq!(
                takes_commands(&format!("commands: {word}")),
                Ok(false),
                "{word}"
            );
        }
        assert!(
            takes_commands("commands: maybe")
                .unwrap_err()
                .contains("`commands` of chat.example-1")
        );
        assert!(
            takes_commands("Commands: yes")
                .unwrap_err()
                .contains("the key `Commands` is unknown")
        );
    }
}
