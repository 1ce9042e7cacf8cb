//! Commands for pings, and for muting the reports.

use super::{Call, Command};
use crate::{Result, Role};

const USUAL_BLOCK_SECONDS: i64 = 900;
const LONGEST_BLOCK_SECONDS: i64 = 4 * 3600 - 1;

#[rustfmt::skip]
pub(super) const COMMANDS: &[Command] = &[
    Command { names: &["notify"], role: None, usage: "ROOM SITE", run: notify, help: "pings you in that room on that site's reports" },
    Command { names: &["unnotify"], role: None, usage: "ROOM SITE", run: notify, help: "stops that" },
    Command { names: &["unnotify-all"], role: None, usage: "", run: unnotify_all, help: "stops all your pings" },
    Command { names: &["willbenotified"], role: None, usage: "ROOM SITE", run: notify, help: "says whether you are pinged" },
    Command { names: &["allnotificationsites"], role: None, usage: "ROOM", run: sites, help: "lists the sites that you are pinged for" },
    Command { names: &["block"], role: Some(Role::Reviewer), usage: "[SECONDS [ROOM]]", run: block,
        help: "mutes the reports, everywhere or in one room" },
    Command { names: &["unblock"], role: Some(Role::Reviewer), usage: "[ROOM]", run: block, help: "ends that" },
];

fn notify(call: &Call<'_>) -> Result<String> {
    // SmokeDetector takes a third word, which says whether to ping someone who is away.
    let (service, name, [room, site] | [room, site, _]) =
        (call.service, call.speaker.name, &call.words()[..])
    else {
        return Err(call.misuse());
    };
    let room = service.rooms.room_named(room)?;
    let site = service.sites.site_called(site)?;
    // Anyone can take any name, so a stranger cannot set up pings in another room.
    if call.speaker.room.is_none_or(|here| here.id != room.id) {
        call.actor()?;
    }
    let is_pinged = service.store.write(|db| match call.name {
        "notify" => db.subscribe(room.id, site.id, name).map(|()| true),
        "unnotify" => db
            .unsubscribe(Some(room.id), Some(site.id), name)
            .map(|_| false),
        _ => db.subscriptions(room.id).map(|all| {
            all.iter()
                .any(|it| it.site_id == site.id && it.name == name)
        }),
    })?;
    Ok(format!(
        "You will {}be pinged in {} on reports from {}.",
        if is_pinged { "" } else { "not " },
        room.name,
        site.host
    ))
}

fn unnotify_all(call: &Call<'_>) -> Result<String> {
    let only = call
        .speaker
        .room
        .filter(|_| call.speaker.actor.is_none())
        .map(|room| room.id);
    call.service
        .store
        .write(|db| db.unsubscribe(only, None, call.speaker.name))?;
    Ok("You will not be pinged any more.".into())
}

fn sites(call: &Call<'_>) -> Result<String> {
    let room = call.service.rooms.room_named(call.argument.trim())?;
    let own = call
        .service
        .store
        .read(|db| db.subscriptions(room.id))?
        .into_iter()
        .filter(|it| it.name == call.speaker.name);
    let hosts =
        Vec::from_iter(own.map(|it| call.service.sites.host_of_site(it.site_id))).join(", ");
    Ok(format!(
        "In {} you are pinged for {}.",
        room.name,
        if hosts.is_empty() { "no site" } else { &hosts }
    ))
}

fn block(call: &Call<'_>) -> Result<String> {
    let service = call.service;
    let words = call.words();
    let (seconds, room) = match (call.name, &words[..]) {
        ("unblock", [] | [_]) => (0, words.first()),
        ("block", []) => (USUAL_BLOCK_SECONDS, None),
        ("block", [seconds] | [seconds, _]) => match seconds.parse().map_err(|_| call.misuse())? {
            seconds @ 1..=LONGEST_BLOCK_SECONDS => (seconds, words.get(1)),
            _ => (USUAL_BLOCK_SECONDS, words.get(1)),
        },
        _ => return Err(call.misuse()),
    };
    let rooms = room.map_or_else(
        || Ok(service.rooms.live_rooms().to_vec()),
        |room| service.rooms.room_named(room).map(|room| vec![room]),
    )?;
    service.store.write(|db| {
        rooms
            .iter()
            .try_for_each(|room| db.block_room(room.id, service.clock.now().0 + seconds))
    })?;
    let place = room.map_or("everywhere".into(), |room| format!("in {room}"));
    Ok(if seconds == 0 {
        format!("Reports are unblocked {place}.")
    } else {
        format!("Reports are blocked {place} for {seconds} seconds.")
    })
}
