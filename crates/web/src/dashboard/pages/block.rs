//! Blocking in plain text, with what it would have hit.

use maud::{Markup, html};
use serde::Deserialize;
use serde_json::json;
use smokejumper_moderation::lists::{Backtest, BlockKind, EntryFilter, ListedEntry};
use smokejumper_moderation::{Paging, Result, Role};

use super::editor;
use crate::dashboard::forms::{action, check, options};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{self, empty, table_or};
use crate::dashboard::text::{count, counted, sentence, shown, url};
use crate::dashboard::visit::Visit;

const KINDS: [(&str, &str); 6] = [
    ("phrase", "A word or a phrase"),
    ("domain", "Links to a domain"),
    ("phone", "A phone number"),
    ("author", "An author's name"),
    ("email-domain", "E-mail addresses at a domain"),
    ("ip", "An IP address or a range"),
];

/// The lists that hold plain text, and what each entry is.
const PLAIN_LISTS: [(BlockKind, &str); 5] = [
    (BlockKind::Domain, "domain"),
    (BlockKind::Word, "word or phrase"),
    (BlockKind::Phone, "phone number"),
    (BlockKind::EmailDomain, "e-mail domain"),
    (BlockKind::Ip, "IP address"),
];
const SHOWN_OF_EACH: i64 = 15;

#[derive(Deserialize)]
struct Typed {
    kind: BlockKind,
    value: String,
}

pub(in crate::dashboard) fn page(visit: &Visit<'_>) -> Result<Page> {
    let value = visit.get("value").unwrap_or_default();
    let kind = visit.get("kind").unwrap_or(editor::kind_of(value).name());
    let body = html! {
        div.editor {
            form #editor .card.stack data-api="POST /blocks" data-next="/block" data-preview="/block/trial" data-previewed="kind value" {
                label { "What to block" select name="kind" { (options(KINDS, Some(kind))) } }
                label {
                    "As it is written"
                    input name="value" value=(value) placeholder="cheap pills" autocomplete="off" autocapitalize="off" spellcheck="false" required autofocus;
                }
                details { summary { "If it is refused" } (check("Block it despite the warnings", "force", false)) }
                p.row {
                    button.primary { @if visit.may(Role::Manager) { "Block" } @else { "Propose the block" } }
                    a.button.quiet href=(url("/editor", &[("text", value)])) { "Advanced: write a pattern" }
                }
                output {}
            }
            div #preview aria-live="polite" { (advice()) }
        }
        h2 { "Blocked lately" }
        (blocked(visit)?)
    };
    Ok(Page::new("Block something", body))
}

fn advice() -> Markup {
    empty(html! { "As you type, this shows which of your stored posts it would have blocked." })
}

pub(in crate::dashboard) fn trial(visit: &Visit<'_>) -> Result<Page> {
    let tried = visit.get("value").map(|_| {
        let typed: Typed = visit.parse()?;
        visit
            .service
            .lists
            .backtest(visit.actor, &typed.kind.trial(&typed.value)?)
    });
    let value = visit.get("value").unwrap_or_default();
    let is_misfiled =
        visit.get("kind") == Some("phrase") && editor::kind_of(value) == BlockKind::Domain;
    let body = match tried {
        Some(Ok(backtest)) if is_misfiled => html! {
            p.notice { "This looks like a link. To stop every link to its site, choose “Links to a domain”." }
            (findings(&backtest))
        },
        None => advice(),
        Some(Ok(backtest)) => findings(&backtest),
        Some(Err(error)) => parts::refusal(error),
    };
    Ok(Page::new(
        "What it would block",
        html! { div #preview { (body) } },
    ))
}

/// Without the criteria and the lints, which are for those who write patterns.
pub(super) fn findings(backtest: &Backtest) -> Markup {
    let evidence = &backtest.evidence;
    html! {
        @for objection in &backtest.objections {
            @if objection.code == "hits-ordinary" {
                p.notice.warn {
                    "It is in " (counted(evidence.ordinary, "post")) " that nobody has called spam. If they are spam, mark one of them, and block it from there."
                }
            } @else {
                p class={ "notice " (if objection.can_be_forced { "warn" } else { "bad" }) } { (sentence(&objection.message)) }
            }
        }
        @if !evidence.complete { p.notice.warn { "There was no time to search every post, so the counts are too low." } }
        (parts::counts(&backtest.summary()))
        (table_or("Samples", &parts::SAMPLE_HEADINGS, &evidence.samples, parts::sample, html! { "It is in none of your stored posts." }))
    }
}

fn blocked(visit: &Visit<'_>) -> Result<Markup> {
    let lists = visit.service.lists.lists(visit.actor)?;
    let mut entries = Vec::new();
    for (kind, what) in PLAIN_LISTS {
        if lists
            .iter()
            .any(|list| list.name == kind.list() && list.following.is_none())
        {
            let filter = EntryFilter {
                list: Some(kind.list().into()),
                text: None,
            };
            let paging = Paging {
                cursor: None,
                limit: Some(SHOWN_OF_EACH),
            };
            let found = visit
                .service
                .lists
                .entries(visit.actor, &filter, paging)?
                .items;
            entries.extend(found.into_iter().map(|entry| (entry, what)));
        }
    }
    entries.sort_by_key(|(entry, _)| std::cmp::Reverse(entry.added_at));
    let row = |(listed, what): &(ListedEntry, &str)| {
        let ListedEntry {
            list,
            entry,
            record,
            ..
        } = listed;
        html! {
            td.wide { a href=(url("/entry", &[("list", list), ("entry", entry)])) { (shown(entry)) } small { (what) } }
            td.number { (count(record.hits)) }
            td.number { (count(record.fp)) }
            td { (action("Unblock", "DELETE /entries", json!({"list": list, "entry": entry, "reason": "unblocked"}))) }
        }
    };
    Ok(html! {
        (table_or("Blocks", &["Blocked", "#Caught", "#Mistakes", "Actions"], &entries, row, html! {
            "You have blocked nothing yet. The starter lists already stop the common kinds of spam."
        }))
        p.dim { a href="/entries" { "Search all entries" } ", blocked names and the starter lists among them." }
    })
}
