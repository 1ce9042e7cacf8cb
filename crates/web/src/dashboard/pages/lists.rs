//! The lists as files, and their entries.

use maud::{Markup, html};
use serde_json::json;
use smokejumper_moderation::lists::{ChangeFilter, ListInfo, ListedEntry};
use smokejumper_moderation::{Result, Role};
use smokejumper_scan::lists::Format;

use super::{governance, public_lists};
use crate::dashboard::forms::{action, check, field, form, options, required, select, typed};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{badge, entry_link, figures, more, table_or};
use crate::dashboard::text::{ago, code, count, date, segment, sentence, shown, url};
use crate::dashboard::visit::Visit;

fn format_choice() -> Markup {
    select(
        "Format",
        "format",
        [("", "Told by name or content")]
            .into_iter()
            .chain(Format::all().map(|format| (format.name(), format.name()))),
        None,
    )
}

fn upload_form() -> Markup {
    let fields = html! {
        label { "Files" input type="file" multiple required; }
        (format_choice())
        button { "Upload" }
    };
    html! { form.row data-api="PUT /lists/{file}" data-ask-first="POST /lists/{file}/preview" { (fields) output {} } }
}

pub(in crate::dashboard) fn files(visit: &Visit<'_>) -> Result<Page> {
    let lists = visit.service.lists.lists(visit.actor)?;
    let now = visit.service.clock.now();
    let is_manager = visit.may(Role::Manager);
    let row = |list: &ListInfo| {
        let route =
            |method: &str, rest: &str| format!("{method} /lists/{}{rest}", segment(&list.name));
        html! {
            td.wide {
                a href=(url("/entries", &[("list", &list.name)])) { (shown(&list.name)) } " "
                @if list.on_trial { (badge("on trial", "warn")) " " } @else if list.experimental { (badge("only holds", "")) " " }
                @if list.format.and_then(Format::named).is_some_and(Format::is_dns) && !visit.service.judge.has_resolver() {
                    small.bad { "It is not used, since the service has no DNS resolver. Start it with " (code("--resolver")) "." }
                }
                @if list.public {
                    (badge("public", "warn"))
                    small { "at " (code(&format!("/lists/{}", list.name))) }
                }
                @if let Some(following) = &list.following {
                    small {
                        "Follows a source, every " (following.every_minutes)
                        " min. Last good copy: "
                        @if let Some(at) = following.fetched_at { (ago(at, now)) }
                    }
                    @if let Some(error) = &following.error { small.bad { (sentence(error)) } }
                }
            }
            td.number { (count(list.entries)) }
            td.dim { (ago(list.replaced_at, now)) }
            td { div.actions {
                button type="button" data-download={ "/lists/" (segment(&list.name)) } data-name=(list.name) {
                    "Download"
                }
                @if is_manager && list.on_trial { (action("Trust it", &route("PUT", "/trial"), json!({"on_trial": false}))) }
                @if is_manager {
                    (action(if list.public { "Unpublish" } else { "Publish" }, &route("PATCH", ""), json!({"public": !list.public})))
                }
                @if is_manager && list.following.is_some() {
                    (action("Fetch now", &route("POST", "/fetch"), json!({})))
                }
                @if visit.may(Role::Admin) && list.following.is_some() {
                    (action("Stop following", &route("DELETE", "/source"), json!({})))
                }
                @if is_manager {
                    (form(&route("DELETE", ""), json!({}), "inline", html! {
                        button.danger data-ask="Why should this list go? The log can undo it." {
                            "Delete"
                        }
                    }))
                }
            } }
        }
    };
    let body = html! {
        @if visit.may(Role::Admin) { (public_lists::offers(&lists)) }
        h2 { "Your lists" }
        (table_or("Lists", &["List", "#Entries", "Imported", "Actions"], &lists, row, html! {
            "There is no list. Upload one, or " a href="/block" { "block something" } "."
        }))
        @if is_manager {
            section.card {
                h2 { "Upload" }
                p.dim {
                    "A file takes the place of the list that has its name. If entries would be lost, you are asked first."
                }
                (upload_form())
            }
        }
        @if visit.may(Role::Admin) {
            section.card {
                h2 { "Follow another list" }
                form.row data-api="PUT /lists/{name}/source" data-ask-first="POST /lists/{name}/source/preview" {
                    (required("Name", "name", "spam-blacklist.txt"))
                    (required("URL or file", "source", "https://…")) (format_choice())
                    (check("On trial: only hold posts", "on_trial", true))
                    button { "Try it" }
                    output {}
                }
            }
        }
    };
    Ok(Page::new("Shared lists and files", body))
}

pub(super) const ENTRY_HEADINGS: [&str; 7] = [
    "Entry",
    "Added",
    "Ends",
    "#Hits",
    "#Spam",
    "#Not spam",
    "Last hit",
];

pub(super) fn entry_row(visit: &Visit<'_>, entry: &ListedEntry) -> Markup {
    let now = visit.service.clock.now();
    html! {
        td.wide.break {
            (entry_link(&entry.list, &entry.entry))
            small {
                (shown(&entry.list)) ":" (entry.line)
                @if let Some(reason) = &entry.reason { " · " (shown(reason)) }
            }
        }
        td {
            (shown(entry.added_by.as_deref().unwrap_or("imported")))
            @if let Some(at) = entry.added_at { small { (ago(at, now)) } }
        }
        td.dim { (entry.ends_at.map_or("never".into(), date)) }
        @for number in [entry.record.hits, entry.record.tp, entry.record.fp] {
            td.number.dim[number == 0] { (count(number)) }
        }
        td.dim { @if let Some(at) = entry.record.last_hit_at { (ago(at, now)) } @else { "never" } }
    }
}

pub(in crate::dashboard) fn entries(visit: &Visit<'_>) -> Result<Page> {
    let found = visit
        .service
        .lists
        .entries(visit.actor, &visit.parse()?, visit.paging())?;
    let lists = visit.service.lists.lists(visit.actor)?;
    let advice = html! {
        "No entry has that text. "
        a href=(url("/editor", &[("text", visit.get("text").unwrap_or_default())])) { "Write one" }
        "."
    };
    let body = html! {
        form.row role="search" data-preview="/entries" {
            input type="search" name="text" value=[visit.get("text")] aria-label="Text in an entry" placeholder={ "Search " (count(visit.service.shelf.scanner().entry_count())) " entries" } autofocus;
            select name="list" aria-label="List" {
                (options([("", "All lists")].into_iter().chain(lists.iter().map(|list| (&*list.name, &*list.name))), visit.get("list")))
            }
        }
        div #preview {
            (table_or("Entries", &ENTRY_HEADINGS, &found.items, |entry| entry_row(visit, entry), advice))
            (more(visit, found.next))
        }
    };
    Ok(Page::new("Entries", body)
        .with_tools(html! { a.button.primary href="/editor" { "New entry" } }))
}

pub(in crate::dashboard) fn entry(visit: &Visit<'_>) -> Result<Page> {
    let list = visit.need("list")?;
    let text = visit.need("entry")?;
    let entry = visit.service.lists.entry(visit.actor, list, text)?;
    let filter = ChangeFilter {
        list: None,
        entry: Some(text.into()),
    };
    let changes = visit
        .service
        .lists
        .list_changes(visit.actor, &filter, visit.paging())?;
    let which = json!({"list": list, "entry": text});
    let (remove, save) = if visit.may(Role::Manager) {
        ("Remove", "Save")
    } else {
        ("Propose removing", "Propose")
    };
    let body = html! {
        div.card {
            pre.break { (code(text)) }
            p.meta {
                span { (shown(list)) @if let Some(entry) = &entry { ", line " (entry.line) } }
                @if entry.is_none() { (badge("not on the list now", "warn")) }
            }
        }
        @if let Some(ListedEntry { record, ends_at, .. }) = &entry {
            (figures(&[("Hits", count(record.hits)), ("Spam", count(record.tp)), ("Not spam", count(record.fp)), ("Steps of work", count(record.steps))]))
            div.pair {
                (form("DELETE /entries", which.clone(), "card row", html! {
                    (field("Why it should go", "reason", "", ""))
                    button.danger { (remove) }
                }))
                (form("PATCH /entries", which, "card row", html! {
                    (typed("Ends on", "ends_at", "date", &ends_at.map(date).unwrap_or_default()))
                    (field("Why", "reason", "", ""))
                    button { (save) }
                }))
            }
        }
        h2 { "History" }
        (governance::changes(visit, &changes.items, html! {
            "It came with its file, and has not been changed since."
        }))
    };
    Ok(Page::new("Entry", body).with_tools(
        html! { a.button href=(url("/editor", &[("list", list), ("entry", text)])) { "Backtest" } },
    ))
}
