//! Commands that ask about the service.

use super::{Call, Command, commands, find, parse, unknown};
use crate::tallies::Grouping;
use crate::{Actor, Paging, Result, Role};

#[rustfmt::skip]
pub(super) const COMMANDS: &[Command] = &[
    Command { names: &["help", "commands", "info"], role: None, usage: "[COMMAND]", run: help, help: "lists the commands, or explains one" },
    Command { names: &["alive", "status"], role: None, usage: "", run: status, help: "gives a sign of life" },
    Command { names: &["version"], role: None, usage: "", help: "gives the version",
        run: |_| Ok(concat!("Smokejumper ", env!("CARGO_PKG_VERSION")).into()) },
    Command { names: &["stats"], role: Some(Role::Reviewer), usage: "", run: stats, help: "counts today's reports" },
    Command { names: &["amiprivileged", "amicodeprivileged"], role: None, usage: "", run: my_role, help: "says what you may do" },
    Command { names: &["members"], role: Some(Role::Reviewer), usage: "[ROOM]", run: members, help: "names those who may act in a room" },
    Command { names: &["whois"], role: None, usage: "admin | blacklister", run: whois, help: "says who has that role" },
];

fn help(call: &Call<'_>) -> Result<String> {
    let name = parse::spelling(call.argument.trim().trim_start_matches("!!/"));
    if name.is_empty() {
        let names = Vec::from_iter(commands().map(|command| command.names[0])).join(", ");
        return Ok(format!(
            "Answer a report with `#12 k` (spam), `#12 f` (not spam) or `#12 why`, or the latest ones with `sd k f`. \
             Commands begin with !!/, and `!!/help NAME` explains one: {names}."
        ));
    }
    let (command, name) = find(&name).ok_or_else(|| unknown(&name))?;
    let others =
        Vec::from_iter(command.names.iter().copied().filter(|other| *other != name)).join(", ");
    let others = if others.is_empty() {
        others
    } else {
        format!(" See also {others}.")
    };
    Ok(format!(
        "`{}` {}.{others}",
        format!("!!/{name} {}", command.usage).trim_end(),
        command.help
    ))
}

fn status(call: &Call<'_>) -> Result<String> {
    Ok(format!(
        "Running since {}, with {} entries.",
        call.service.started_at,
        call.service.shelf.scanner().entry_count()
    ))
}

fn stats(call: &Call<'_>) -> Result<String> {
    let today = call
        .service
        .tallies
        .groups(call.actor()?, Grouping::Day, 1)?
        .pop()
        .unwrap_or_default();
    Ok(format!(
        "Today (UTC): {} reports, {} tp, {} fp, {} autoflagged.",
        today.reports, today.tp, today.fp, today.autoflagged
    ))
}

fn my_role(call: &Call<'_>) -> Result<String> {
    let Some(Actor { name, role, .. }) = &call.speaker.actor else {
        return Ok("You are not privileged here.".into());
    };
    let changes = if *role >= Role::Manager {
        "are live at once"
    } else {
        "are proposals"
    };
    Ok(format!(
        "You are privileged, as {name} with the role {role}. Your changes to lists {changes}."
    ))
}

fn members(call: &Call<'_>) -> Result<String> {
    let room = match call.argument.trim() {
        "" => call.speaker.room.cloned().ok_or_else(|| call.misuse())?,
        name => call.service.rooms.room_named(name)?,
    };
    let names = call
        .service
        .store
        .read(|db| crate::chat::member_names(db, &room.settings))?;
    let shown = |account: &String| match names.get(account) {
        Some(name) => format!("{name} ({account})"),
        None => account.clone(),
    };
    let members = Vec::from_iter(room.settings.members.keys().map(shown));
    if members.is_empty() {
        return Ok(format!("{} has no members.", room.name));
    }
    Ok(format!(
        "Members of {} ({}): {}.",
        room.name,
        members.len(),
        members.join(", ")
    ))
}

fn whois(call: &Call<'_>) -> Result<String> {
    let role = match call.argument.trim().trim_end_matches('s') {
        "admin" => Role::Admin,
        "blacklister" | "manager" => Role::Manager,
        _ => return Err(call.misuse()),
    };
    let users = call
        .service
        .accounts
        .users(
            &Actor::system(),
            Paging {
                cursor: None,
                limit: Some(i64::MAX),
            },
        )?
        .items;
    let names = Vec::from_iter(
        users
            .into_iter()
            .filter(|user| user.role >= role && !user.disabled)
            .map(|user| user.name),
    );
    Ok(format!(
        "With the role {role} or above: {}.",
        if names.is_empty() {
            "nobody".into()
        } else {
            names.join(", ")
        }
    ))
}
