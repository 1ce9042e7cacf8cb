//! Reads the rooms. One that cannot be read is named in the connector's error, and holds up no other.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use smokejumper_moderation::connectors::Feed;
use smokejumper_moderation::matrix::{Event, EventName, Position};
use smokejumper_moderation::{Error, Result, Time};

use super::Bot;
use super::standing::Standing;
use crate::matrix::Interest;

const KINDS: &[&str] = &[
    "m.room.message",
    "m.sticker",
    "m.room.member",
    "m.room.redaction",
    "m.room.power_levels",
    "m.room.encryption",
    "m.room.tombstone",
];
/// Before a room that kept the bot out is tried again.
const BETWEEN_ENTRIES: Duration = Duration::from_secs(30);

struct GuardedRoom<'a> {
    /// As the admin gave it.
    name: &'a str,
    standing: Standing,
}

struct Watch<'a> {
    bot: &'a Bot,
    feed: &'a Feed<'a>,
    user: &'a str,
    /// By their ids.
    rooms: BTreeMap<String, GuardedRoom<'a>>,
    /// Why each of the others is not read, by its name.
    unread: BTreeMap<&'a str, String>,
    /// Whether the stored position, or the error beside it, is out of date.
    has_news: bool,
}

pub(super) fn follow(bot: &Bot, feed: &Feed<'_>) -> Result<()> {
    let mut since = feed.position::<Position>()?.unwrap_or_default().since;
    let mut watch = Watch {
        bot,
        feed,
        user: &bot.server.own_user()?,
        rooms: BTreeMap::new(),
        unread: BTreeMap::new(),
        has_news: true,
    };
    for name in &bot.rooms {
        watch.enter(name)?;
    }
    let mut entered_at = Instant::now();
    while !feed.stop.is_set() {
        if let Some(since) = &since {
            watch.save(since)?;
        }
        if entered_at.elapsed() > BETWEEN_ENTRIES {
            for name in Vec::from_iter(watch.unread.keys().copied()) {
                watch.enter(name)?;
            }
            entered_at = Instant::now();
        }
        since = Some(watch.sync(since.as_deref())?);
    }
    // A room that is about to be added is then read from now on, and not from the latest news.
    watch.has_news = true;
    since.map_or(Ok(()), |since| watch.save(&since))
}

impl<'a> Watch<'a> {
    /// Fails if the cause may pass. Going on without the room would skip what was said there.
    fn enter(&mut self, name: &'a str) -> Result<()> {
        self.has_news = true;
        let id = match self.bot.server.enter(name) {
            Ok(id) => id,
            Err(failure) if failure.is_refusal() => {
                let why =
                    format!("cannot be joined ({failure}); check its name, and invite the bot");
                self.unread.insert(name, why);
                return Ok(());
            }
            Err(failure) => {
                self.feed.stop.sleep(failure.wait().unwrap_or_default());
                return Err(Error::outside(format_args!(
                    "{name} cannot be joined: {failure}"
                )));
            }
        };
        let standing = Standing::read(&self.bot.server, &id)?;
        self.rooms.insert(id, GuardedRoom { name, standing });
        self.unread.remove(name);
        Ok(())
    }

    /// Gives the token for the next.
    fn sync(&mut self, since: Option<&str>) -> Result<String> {
        let ids = Vec::from_iter(self.rooms.keys().cloned());
        let interest = Interest {
            user: self.user,
            rooms: ids.iter().map(String::as_str).collect(),
            kinds: KINDS,
        };
        let server = &self.bot.server;
        let stop = self.feed.stop;
        let progress = server.sync(&interest, since, stop, |room, events| {
            self.take(room, events)
        })?;
        for room in progress.left.iter().filter_map(|id| self.rooms.remove(id)) {
            self.unread.insert(room.name, "has removed the bot".into());
            self.has_news = true;
        }
        Ok(progress.since)
    }

    fn take(&mut self, id: &str, events: &[Event]) -> Result<()> {
        let Some(room) = self.rooms.get_mut(id).filter(|_| !events.is_empty()) else {
            return Ok(());
        };
        self.has_news = true;
        if self.feed.is_moderators_matrix_room(id)? {
            return Ok(());
        }
        if events.iter().any(changes_standing) {
            room.standing = Standing::read(&self.bot.server, id)?;
        }
        let of_others = Vec::from_iter(events.iter().filter(|event| event.sender != self.user));
        let post_of = |event: &&Event| self.bot.post_of(id, event, &room.standing.powers);
        self.feed
            .submit(of_others.iter().filter_map(post_of).collect())?;
        of_others
            .into_iter()
            .try_for_each(|event| self.note_deletion(id, event))
    }

    fn note_deletion(&self, room: &str, redaction: &Event) -> Result<()> {
        let Some(event) = &redaction.redacts() else {
            return Ok(());
        };
        let at = redaction.sent_at.map(|time| Time(time.as_second()));
        let post = EventName { room, event }.post_id();
        self.feed.deleted(&self.bot.site, &post, at)
    }

    /// A quiet room costs no write: its old token leads to the same events.
    fn save(&mut self, since: &str) -> Result<()> {
        if !std::mem::take(&mut self.has_news) {
            return Ok(());
        }
        let mut position = Position {
            since: Some(since.into()),
            ..Position::default()
        };
        let mut troubles = Vec::from_iter(
            self.unread
                .iter()
                .map(|(name, why)| format!("{name} {why}")),
        );
        for (id, GuardedRoom { name, standing }) in &self.rooms {
            position.powers.insert(id.clone(), standing.powers.clone());
            if self.feed.is_moderators_matrix_room(id)? {
                troubles.push(format!(
                    "{name} is a moderators' room, and so is not judged"
                ));
            }
            troubles.extend(
                standing
                    .troubles(self.user)
                    .map(|what| format!("{name} {what}")),
            );
        }
        self.feed.save_position(&position)?;
        if troubles.is_empty() {
            return Ok(());
        }
        self.feed.note_error(&Error::outside(troubles.join("; ")))
    }
}

fn changes_standing(event: &Event) -> bool {
    let kinds = [
        "m.room.power_levels",
        "m.room.encryption",
        "m.room.tombstone",
    ];
    event.state_key.is_some() && kinds.contains(&&*event.kind)
}
