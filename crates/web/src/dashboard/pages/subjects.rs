//! What is known of a reason, a domain or an author.

use std::cmp::Reverse;

use maud::html;
use serde_json::json;
use smokejumper_authoring::sample;
use smokejumper_moderation::authors::{AuthorList, AuthorName, ListedAuthor};
use smokejumper_moderation::reports::ReportFilter;
use smokejumper_moderation::weights::Reason;
use smokejumper_moderation::{Result, Role};

use super::graphs;
use crate::dashboard::forms::{action, confirmed};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{self, badge, figures, more, reason_link, table_or};
use crate::dashboard::text::{ago, count, percent, shown, url};
use crate::dashboard::visit::{PATIENCE, Visit};

const DAYS: i64 = 90;
const NAMELESS: &str = "known by an e-mail address";

pub(in crate::dashboard) fn reasons(visit: &Visit<'_>) -> Result<Page> {
    let mut reasons = visit.service.weights.reasons(visit.actor)?;
    reasons.sort_by_key(|reason| Reverse(reason.reports));
    let row = |reason: &Reason| {
        html! {
            td.wide {
                (reason_link(&reason.name))
                @if reason.experimental { " " (badge("experimental", "")) }
            }
            @for number in [reason.weight, reason.reports, reason.tp, reason.fp] {
                td.number { (count(number)) }
            }
            td.number { (percent(reason.tp, reason.reviewed)) }
        }
    };
    let advice = html! {
        "A reason appears with its first report, and gains weight as its reports get verdicts."
    };
    let headings = [
        "Reason",
        "#Weight",
        "#Reports",
        "#Spam",
        "#Not spam",
        "#Accuracy",
    ];
    let table = table_or("Reasons", &headings, &reasons, row, advice);
    Ok(Page::new("Reasons", table))
}

pub(in crate::dashboard) fn reason(visit: &Visit<'_>) -> Result<Page> {
    let service = visit.service;
    let name = visit.need("name")?;
    let reason = service
        .weights
        .reasons(visit.actor)?
        .into_iter()
        .find(|reason| reason.name.eq_ignore_ascii_case(name));
    let filter = ReportFilter {
        reason: Some(name.into()),
        ..ReportFilter::default()
    };
    let body = html! {
        p.subject { (shown(name)) }
        @if let Some(Reason { weight, reports, tp, fp, reviewed, .. }) = reason {
            (figures(&[("Weight", count(weight)), ("Reports", count(reports)), ("Not spam", count(fp)), ("Accuracy", percent(tp, reviewed))]))
            (graphs::by_day(&service.tallies.days_of_reason(visit.actor, name, DAYS)?, DAYS, service.clock.now()))
        }
        (parts::reports(visit, &filter, html! { "No report has this reason yet." })?)
    };
    Ok(Page::new("Reason", body))
}

pub(in crate::dashboard) fn domain(visit: &Visit<'_>) -> Result<Page> {
    let name = visit.need("name")?.trim();
    let found = visit.service.backtests.posts_linking_to(
        visit.actor,
        name,
        visit.paging(),
        Some(PATIENCE),
    )?;
    let link = sample::post_of(&format!("https://{name}/"));
    let hits = visit.service.shelf.scanner().scan(&link).hits;
    let mut entries = Vec::from_iter(hits.into_iter().filter_map(|hit| hit.origin));
    entries.dedup();
    let body = html! {
        p.subject { (shown(&name.replace('.', "[.]"))) }
        p.meta {
            @if entries.is_empty() {
                "No entry catches it."
            } @else {
                span { "Caught by" }
                @for origin in &entries { (parts::entry_link(&origin.list, &origin.entry)) }
            }
        }
        (parts::results(visit, &parts::SAMPLE_HEADINGS, &found, parts::sample, html! { "No stored post links to it." }))
    };
    Ok(Page::new("Domain", body).with_tools(
        html! { a.button href=(url("/editor", &[("text", name)])) { "Make an entry of it" } },
    ))
}

pub(in crate::dashboard) fn author(visit: &Visit<'_>) -> Result<Page> {
    let mut account: AuthorName = visit.parse()?;
    let list = visit
        .service
        .authors
        .list_of_author(visit.actor, &account)?;
    let who = json!({
        "site": account.site, "id": account.id, "email": account.email, "name": account.name, "report": account.report,
    });
    if let Some(report) = account.report {
        let post = visit.service.reports.report(visit.actor, report)?.post;
        account.site = post.site.unwrap_or_default();
        account.name = post.author.name.or(post.author.id);
    }
    let called = [&account.name, &account.id, &account.email]
        .into_iter()
        .find_map(Option::as_deref);
    let put = |label, list: Option<AuthorList>| {
        let mut who = who.clone();
        who["list"] = json!(list);
        action(label, "PUT /authors", who)
    };
    let tools = html! {
        @if list.is_some() {
            (put("Take off the list", None))
        } @else {
            (put("Blacklist", Some(AuthorList::Blacklist)))
            (put("Whitelist", Some(AuthorList::Whitelist)))
        }
        @if visit.may(Role::Admin) {
            (confirmed("Erase", "Erase this author and their unreported posts, for good?", "POST /authors/erase", who.clone()))
        }
    };
    let body = html! {
        p.subject { (shown(called.unwrap_or(NAMELESS))) }
        p.meta {
            span { "on " (shown(&account.site)) }
            @if let Some(list) = list { (badge(&format!("{}ed", list.name()), "warn")) }
        }
        (parts::reports(visit, &ReportFilter { account: Some(account.clone()), ..ReportFilter::default() }, html! { "None of their posts was reported." })?)
    };
    Ok(Page::new("Author", body).with_tools(tools))
}

pub(in crate::dashboard) fn authors(visit: &Visit<'_>) -> Result<Page> {
    let found = visit
        .service
        .authors
        .listed_authors(visit.actor, visit.paging())?;
    let row = |author: &ListedAuthor| {
        html! {
            td.wide.break { @match (author.report, &author.author) {
                (Some(report), name) => a href=(url("/author", &[("report", &report.to_string())])) {
                    (shown(name.as_deref().unwrap_or(NAMELESS)))
                },
                (None, Some(name)) => a href=(url("/search", &[("site", &author.site), ("author", name)])) {
                    (shown(name))
                },
                (None, None) => span.dim { (NAMELESS) },
            } }
            td { (shown(&author.site)) }
            td {
                @if let Some(list) = author.list {
                    (badge(list.name(), if list == AuthorList::Blacklist { "bad" } else { "good" }))
                }
            }
            td { (shown(&author.changed_by)) }
            td.dim { (ago(author.changed_at, visit.service.clock.now())) }
        }
    };
    let advice = html! {
        "No author is listed. The verdict “Spam, block author” puts one here, and all their later posts are then held or reported."
    };
    Ok(Page::new(
        "Authors",
        html! {
            (table_or("Authors", &["Author", "Site", "List", "By", "When"], &found.items, row, advice))
            (more(visit, found.next))
        },
    ))
}
