//! Commands that change lists.

use smokejumper_scan::lists::Format::{self, *};
use smokejumper_scan::lists::Topic;

use super::{Call, Command};
use crate::chat::is_name_of;
use crate::criteria::Criteria;
use crate::lists::{
    Changed, NewEntry, Proposal, ProposalStatus, Removal, Request, Status, Summary, Trial,
};
use crate::{Actor, Error, Paging, Result, Role};

const MOST_PROPOSALS_NAMED: usize = 10;

#[rustfmt::skip]
pub(super) const COMMANDS: &[Command] = &[
    Command { names: &["watch", "watch-keyword", "watch-number"], role: Some(Role::Reviewer), usage: "ENTRY", run: add,
        help: "watches an entry, or proposes that; -force overrules a doubt" },
    Command { names: &["blacklist-keyword", "blacklist-website", "blacklist-username", "blacklist-number", "blacklist-word"],
        role: Some(Role::Reviewer), usage: "ENTRY", run: add, help: "blacklists an entry, or proposes that; -force overrules a doubt" },
    Command { names: &["blacklist-link", "watch-link"], role: Some(Role::Reviewer), usage: "ENTRY [REASON]", run: add,
        help: "adds an entry to that list of links, or proposes that; -force overrules a doubt" },
    Command { names: &["blacklist-domain", "blacklist-email", "blacklist-ip"], role: Some(Role::Reviewer), usage: "ENTRY [REASON]", run: add,
        help: "blocks links to a domain, an e-mail domain or a range of addresses, or proposes that; -force overrules a doubt" },
    Command { names: &["whitelist", "whitelist-link", "whitelist-website"], role: Some(Role::Reviewer), usage: "ENTRY [REASON]", run: add,
        help: "excuses the links that match, or proposes that; -force overrules a doubt" },
    Command { names: &["blacklist"], role: None, usage: "[ENTRY]", help: "names the blacklists", run: |_| {
        Err(Error::invalid("say which: `blacklist-keyword`, `blacklist-website`, `blacklist-username`, `blacklist-number`, `blacklist-link`, \
            `blacklist-word`, `blacklist-domain`, `blacklist-email` or `blacklist-ip`"))
    } },
    Command { names: &["unwatch", "unblacklist", "unwhitelist"], role: Some(Role::Manager), usage: "ENTRY", run: remove,
        help: "removes the entry that is written exactly so" },
    Command { names: &["backtest", "backtest-keyword", "backtest-website", "backtest-username", "backtest-number", "backtest-link",
        "backtest-word", "backtest-domain", "backtest-email", "backtest-ip"],
        role: Some(Role::Reviewer), usage: "ENTRY", run: backtest,
        help: "says what an entry would have caught on that blacklist or, with list=NAME first, on any list" },
    Command { names: &["proposals"], role: Some(Role::Reviewer), usage: "", run: proposals, help: "lists the open proposals" },
    Command { names: &["approve", "accept"], role: Some(Role::Manager), usage: "NUMBER", run: settle,
        help: "approves a proposal; -force overrules a doubt" },
    Command { names: &["reject", "close"], role: Some(Role::Reviewer), usage: "NUMBER [\"REASON\"]", run: settle,
        help: "rejects a proposal, or takes your own back; -force needs no reason" },
];

/// The log has the sender and the backtest beside it.
fn reason(call: &Call<'_>) -> Option<String> {
    let force = if call.is_forced { "-force" } else { "" };
    Some(format!(
        "`!!/{}{force} {}` by {} in {}",
        call.name,
        call.argument,
        call.speaker.name,
        place(call)
    ))
}

fn place<'a>(call: &Call<'a>) -> &'a str {
    call.speaker.room.map_or("the console", |room| &room.name)
}

/// The list that a command's name speaks of.
fn format_of(command: &str) -> Format {
    match command.split_once('-').unwrap_or((command, "")) {
        ("whitelist", _) => SpamWhitelist,
        ("watch", "number") => WatchedNumbers,
        ("watch", "link") => SpamWatchlist,
        ("watch", _) => WatchedKeywords,
        (_, "website") => BlacklistedWebsites,
        (_, "username") => BlacklistedUsernames,
        (_, "number") => BlacklistedNumbers,
        (_, "link") => SpamBlacklist,
        (_, "word") => BlockedWords,
        (_, "domain") => BlockedDomains,
        (_, "email") => BlockedEmailDomains,
        (_, "ip") => BlockedIps,
        _ => BadKeywords,
    }
}

/// Of the two files for blocked domains, the last is plain text, and the first may be a wiki's.
fn list_of(format: Format) -> &'static str {
    let last = format.file_names().last().copied();
    last.unwrap_or(format.file_name())
}

/// What follows a command that adds an entry.
struct Addition<'a> {
    entry: &'a str,
    why: Option<&'a str>,
}

impl<'a> Addition<'a> {
    /// A link has no spaces, so the entry ends at the first that is not escaped or in brackets.
    fn of_link(argument: &'a str) -> Self {
        let argument = argument.trim_start();
        let mut depth = 0;
        let mut is_escaped = false;
        for (at, c) in argument.char_indices() {
            match c {
                _ if std::mem::take(&mut is_escaped) => {}
                '\\' => is_escaped = true,
                '(' | '[' => depth += 1,
                ')' | ']' => depth -= 1,
                ' ' if depth <= 0 => {
                    let why = argument[at..]
                        .trim_start_matches([' ', '#'])
                        .trim_matches([' ', '"', '“', '”']);
                    return Self {
                        entry: &argument[..at],
                        why: Some(why).filter(|why| !why.is_empty()),
                    };
                }
                _ => {}
            }
        }
        Self {
            entry: argument,
            why: None,
        }
    }
}

fn add(call: &Call<'_>) -> Result<String> {
    let format = format_of(call.name);
    let Addition { entry, why } = match format.topic() {
        Topic::Links | Topic::Senders => Addition::of_link(call.argument),
        _ => Addition {
            entry: call.argument,
            why: None,
        },
    };
    let reason = match why {
        Some(why) => Some(format!(
            "{why} (by {} in {})",
            call.speaker.name,
            place(call)
        )),
        None => reason(call),
    };
    let list = list_of(format).into();
    let new = NewEntry {
        list,
        entry: entry.into(),
        reason,
        force: call.is_forced,
        ..NewEntry::default()
    };
    call.service
        .lists
        .change_list(call.actor()?, Request::Add(new))
        .map(addition)
}

/// A sentence after a space, or nothing if the criteria are met.
fn shortfall(criteria: &Criteria) -> String {
    if criteria.met {
        return String::new();
    }
    let unmet = criteria
        .lines
        .iter()
        .filter(|line| !line.met)
        .map(|line| line.name.as_str());
    format!(
        " The criteria are not met: {}.",
        Vec::from_iter(unmet).join("; ")
    )
}

fn past(backtest: &Summary) -> String {
    format!(
        " It would have caught {backtest}.{}",
        shortfall(&backtest.criteria)
    )
}

pub(super) fn addition(
    Changed {
        list,
        entry,
        line,
        change,
        proposal,
        backtest,
        warnings,
        ..
    }: Changed,
) -> String {
    let mut past = backtest.as_ref().map(past).unwrap_or_default();
    past.extend(
        warnings
            .iter()
            .map(|warning| format!(" Note that {warning}.")),
    );
    match (proposal, change) {
        (Some(id), _) => format!("Proposed `{entry}` for {list}, as proposal {id}.{past}"),
        (None, Some(_)) => format!("Added `{entry}` to {list}.{past}"),
        (None, None) => format!(
            "`{entry}` is already in {list}, on line {}.",
            line.unwrap_or_default()
        ),
    }
}

fn remove(call: &Call<'_>) -> Result<String> {
    let is_meant = |format: Format| match call.name {
        "unwhitelist" => format == SpamWhitelist,
        "unwatch" => format.is_experimental(),
        _ => format != SpamWhitelist && !format.is_experimental(),
    };
    let entry = call.argument;
    let mut removed = Vec::new();
    for list in call.service.lists.lists_with_entry(entry, is_meant) {
        let removal = Removal {
            list,
            entry: entry.into(),
            reason: reason(call),
            watch: false,
        };
        let changed = call
            .service
            .lists
            .change_list(call.actor()?, Request::Remove(removal))?;
        removed.extend((changed.status == Status::Removed).then_some(changed.list));
    }
    if removed.is_empty() {
        return Err(Error::not_found(format_args!(
            "such entry as `{entry}`; `bisect` finds how one is written"
        )));
    }
    Ok(format!("Removed `{entry}` from {}.", removed.join(" and ")))
}

fn backtest(call: &Call<'_>) -> Result<String> {
    let (list, entry) = match call.argument.strip_prefix("list=") {
        Some(rest) => rest.split_once(' ').ok_or_else(|| call.misuse())?,
        None => (list_of(format_of(call.name)), call.argument),
    };
    let trial = Trial {
        list: list.into(),
        entry: entry.into(),
        campaign: None,
    };
    let backtest = call.service.lists.backtest(call.actor()?, &trial)?;
    let met = if backtest.criteria.met {
        " The criteria are met."
    } else {
        ""
    };
    Ok(format!("{}{met}", past(&backtest.summary()).trim_start()))
}

/// Newest first.
fn open_proposals(call: &Call<'_>) -> Result<Vec<Proposal>> {
    let mut open = Vec::new();
    let mut cursor = None;
    loop {
        let page = call.service.lists.proposals(
            call.actor()?,
            ProposalStatus::Open,
            Paging {
                cursor,
                limit: Some(i64::MAX),
            },
        )?;
        open.extend(page.items);
        cursor = page.next;
        if cursor.is_none() {
            return Ok(open);
        }
    }
}

fn proposals(call: &Call<'_>) -> Result<String> {
    let open = open_proposals(call)?;
    if open.is_empty() {
        return Ok("No proposal is open.".into());
    }
    let oldest = open.iter().rev().take(MOST_PROPOSALS_NAMED);
    let mut named = Vec::from_iter(
        oldest.map(|one| format!("{}, to {}, by {}", one.id, one.request, one.proposed_by)),
    );
    if open.len() > named.len() {
        named.push(format!("and {} more", open.len() - named.len()));
    }
    Ok(format!("Open proposals: {}.", named.join("; ")))
}

/// A proposer is known by name, and a member of a chat can change theirs.
fn as_proposer(call: &Call<'_>, proposal: i64) -> Result<Actor> {
    let mut actor = call.actor()?.clone();
    let open = open_proposals(call)?;
    if let Some(own) = open
        .into_iter()
        .find(|one| one.id == proposal && is_name_of(&actor, &one.proposed_by))
    {
        actor.name = own.proposed_by;
    }
    Ok(actor)
}

fn settle(call: &Call<'_>) -> Result<String> {
    let (number, remark) = call
        .argument
        .trim()
        .split_once(' ')
        .unwrap_or((call.argument.trim(), ""));
    let id = number
        .trim_start_matches('#')
        .parse()
        .map_err(|_| call.misuse())?;
    let remark =
        Some(remark.trim().trim_matches('"').to_owned()).filter(|remark| !remark.is_empty());
    let proposal = match call.name {
        "approve" | "accept" => {
            call.service
                .lists
                .approve(call.actor()?, id, remark.as_deref(), call.is_forced)?
        }
        _ => call.service.lists.reject(
            &as_proposer(call, id)?,
            id,
            remark
                .or_else(|| reason(call).filter(|_| call.is_forced))
                .as_deref(),
        )?,
    };
    let done = if proposal.status == ProposalStatus::Approved {
        "Approved"
    } else {
        "Rejected"
    };
    let added = proposal
        .backtest
        .filter(|_| proposal.status == ProposalStatus::Approved);
    let warning = added
        .map(|backtest| shortfall(&backtest.criteria))
        .unwrap_or_default();
    Ok(format!(
        "{done} proposal {id}, to {}.{warning}",
        proposal.request
    ))
}
