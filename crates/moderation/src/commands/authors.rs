//! Commands for the user blacklist and whitelist.

use super::{Call, Command};
use crate::authors::{AuthorList, AuthorName};
use crate::{Actor, Result, Role};

const USER: &str = "PROFILE-URL | ID SITE";

#[rustfmt::skip]
pub(super) const COMMANDS: &[Command] = &[
    Command { names: &["addblu", "adblu"], role: Some(Role::Reviewer), usage: USER, run: add, help: "blacklists a user" },
    Command { names: &["addwlu"], role: Some(Role::Reviewer), usage: USER, run: add, help: "whitelists a user's name" },
    Command { names: &["rmblu", "rmwlu"], role: Some(Role::Reviewer), usage: USER, run: remove, help: "takes a user off that list" },
    Command { names: &["isblu", "iswlu"], role: None, usage: USER, run: ask, help: "says whether a user is on that list" },
];

/// The list that the command is about, the user, and how to call them.
fn subject(call: &Call<'_>) -> Result<(AuthorList, AuthorName, String)> {
    let (id, site) = match call.words()[..] {
        [id, site] => (id, site),
        [url] => {
            let mut parts = url
                .split_once("//")
                .map_or(url, |(_, rest)| rest)
                .split(['/', '?', '#']);
            let site = parts.next().unwrap_or_default();
            (
                parts
                    .skip_while(|part| !["users", "u"].contains(part))
                    .nth(1)
                    .ok_or_else(|| call.misuse())?,
                site,
            )
        }
        _ => return Err(call.misuse()),
    };
    let site = call.service.sites.site_called(site)?.host;
    let list = if call.name.ends_with("wlu") {
        AuthorList::Whitelist
    } else {
        AuthorList::Blacklist
    };
    Ok((
        list,
        AuthorName {
            site: site.clone(),
            id: Some(id.into()),
            ..AuthorName::default()
        },
        format!("User {id} on {site}"),
    ))
}

fn add(call: &Call<'_>) -> Result<String> {
    let (list, author, who) = subject(call)?;
    call.service
        .authors
        .list_author(call.actor()?, &author, Some(list))?;
    Ok(format!("{who} is {}ed.", list.name()))
}

fn remove(call: &Call<'_>) -> Result<String> {
    let (list, author, who) = subject(call)?;
    if call
        .service
        .authors
        .list_of_author(call.actor()?, &author)?
        != Some(list)
    {
        return Ok(format!("{who} was not {}ed.", list.name()));
    }
    call.service
        .authors
        .list_author(call.actor()?, &author, None)?;
    Ok(format!("{who} is no longer {}ed.", list.name()))
}

fn ask(call: &Call<'_>) -> Result<String> {
    let (list, author, who) = subject(call)?;
    let not = if call
        .service
        .authors
        .list_of_author(&Actor::reader(), &author)?
        == Some(list)
    {
        ""
    } else {
        "not "
    };
    Ok(format!("{who} is {not}{}ed.", list.name()))
}
