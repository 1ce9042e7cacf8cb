//! Campaigns, found and declared, and the waves that were noticed.

use maud::{Markup, html};
use serde_json::json;
use smokejumper_moderation::bursts::BURST_REASON;
use smokejumper_moderation::bursts::Burst;
use smokejumper_moderation::clusters::{Cluster, ClusterStatus, Tie, TieKind, Timeline};
use smokejumper_moderation::outline::headline;
use smokejumper_moderation::reports::Report;
use smokejumper_moderation::{DAY, Error, Paging, Result, Role};

use super::lists::{ENTRY_HEADINGS, entry_row};
use crate::dashboard::charts::{Chart, REPORTS, Row, SPAM};
use crate::dashboard::forms::{action, field, form, required};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{
    Tab, empty, figures, more, reason_link, table_or, tabs, verdict_badge,
};
use crate::dashboard::text::{ago, code, count, date, duration, shown, url};
use crate::dashboard::visit::Visit;

const TABS: [(&str, &str); 5] = [
    ("/campaigns", "Found"),
    ("/campaigns?status=confirmed", "Confirmed"),
    ("/campaigns?status=rejected", "Turned down"),
    ("/campaigns/declared", "Entries"),
    ("/campaigns/waves", "Noticed waves"),
];

fn on_tab(current: usize, body: Markup) -> Page {
    let all = TABS.into_iter().enumerate().map(|(at, (path, label))| Tab {
        href: path.into(),
        label,
        is_current: at == current,
    });
    Page::new("Campaigns", body).with_tools(tabs(all))
}

fn label(kind: TieKind) -> &'static str {
    match kind {
        TieKind::Number => "number",
        TieKind::Domain => "domain",
        TieKind::Account => "account",
        TieKind::Text => "near-identical text",
        TieKind::Address => "address",
        TieKind::Name => "product name",
    }
}

pub(in crate::dashboard) fn list(visit: &Visit<'_>) -> Result<Page> {
    let status = ClusterStatus::ALL
        .into_iter()
        .find(|it| visit.get("status") == Some(it.name()))
        .unwrap_or_default();
    let found = visit
        .service
        .clusters
        .clusters(visit.actor, status, visit.paging())?;
    let row = |found: &Cluster| {
        let kinds =
            std::collections::BTreeSet::from_iter(found.ties.iter().map(|tie| label(tie.kind)));
        html! {
            td.wide.break {
                a href={ "/campaigns/found/" (found.id) } { (shown(&found.name)) }
                small { (Vec::from_iter(kinds).join(", ")) }
            }
            td.number { (count(found.reports)) }
            td.number { (count(found.tp)) }
            td.dim { (ago(found.last_at, visit.service.clock.now())) }
        }
    };
    let advice = html! {
        "None. Reports that look like one spammer's series appear under Found, for a manager to confirm."
    };
    let table = table_or(
        "Campaigns",
        &["Campaign", "#Reports", "#Spam", "Latest"],
        &found.items,
        row,
        advice,
    );
    Ok(on_tab(
        status as usize,
        html! { (table) (more(visit, found.next)) },
    ))
}

pub(in crate::dashboard) fn found(visit: &Visit<'_>) -> Result<Page> {
    let id = visit.path.rsplit('/').next().and_then(|id| id.parse().ok());
    let id = id.ok_or_else(|| Error::not_found("such campaign"))?;
    let service = visit.service;
    let found = service.clusters.cluster(visit.actor, id)?;
    let reports = service.clusters.reports_of_found(
        visit.actor,
        id,
        Paging {
            limit: Some(25),
            ..visit.paging()
        },
    )?;
    let campaign = found
        .campaign
        .map(|id| service.lists.campaign(visit.actor, id))
        .transpose()?;
    let report = |report: &Report| {
        html! {
            td.wide { a href={ "/reports/" (report.id) } { (shown(&headline(&report.post))) } }
            td { (verdict_badge(report)) }
            td {
                (shown(report.post.author.name.as_deref().unwrap_or_default()))
                small { (shown(report.post.site.as_deref().unwrap_or_default())) }
            }
            td.dim { (ago(report.created_at, service.clock.now())) }
        }
    };
    let body = html! {
        section.card {
            h2.break { (shown(&found.name)) }
            (figures(&[("Reports", count(found.reports)), ("Spam", count(found.tp)), ("First", date(found.first_at)), ("Latest", date(found.last_at))]))
            (decision(visit, &found))
        }
        (timeline(&service.clusters.timeline_of_found(visit.actor, id)?))
        h2 { "What ties them" }
        (table_or("Ties", &["Tie", "#Reports", "Seen in"], &found.ties, tie, html! {
            "The evidence went when an author was erased."
        }))
        @if let Some(campaign) = &campaign {
            h2 { "Its entries" }
            (table_or("Entries", &ENTRY_HEADINGS, &campaign.entries, |entry| entry_row(visit, entry), html! { "None of its entries is live." }))
        }
        h2 { "Its reports" }
        (table_or("Reports", &["Post", "Verdict", "Author", "Reported"], &reports.items, report, html! { "There are no more." }))
        (more(visit, reports.next))
    };
    Ok(Page::new(format!("Found campaign {id}"), body))
}

fn decision(visit: &Visit<'_>, found: &Cluster) -> Markup {
    let by = shown(found.settled_by.as_deref().unwrap_or_default());
    let route = format!("POST /found-campaigns/{}", found.id);
    html! {
        p.dim { @match found.status {
            ClusterStatus::Open => "A manager can confirm it once a blacklist entry of its own meets the criteria unaided.",
            ClusterStatus::Confirmed => {
                "Confirmed by " (by)
                ". An entry that catches mostly its reports needs fewer true positives."
            },
            ClusterStatus::Rejected => { "Turned down by " (by) "." },
        } }
        @if visit.may(Role::Manager) && found.status != ClusterStatus::Confirmed {
            (form(&format!("{route}/confirm"), json!({}), "row", html! {
                (field("Name", "name", &found.name, ""))
                button.primary { "Confirm" }
            }))
            @if found.status == ClusterStatus::Open {
                (action("Turn down", &format!("{route}/reject"), json!({})))
            }
        }
    }
}

fn tie(tie: &Tie) -> Markup {
    html! {
        td.wide.break { @match &tie.value {
            Some(value) => { (code(value)) small { (label(tie.kind)) } },
            None => {
                "The same "
                (if tie.kind == TieKind::Text { "text, or nearly" } else { label(tie.kind) })
            },
        } }
        td.number { (count(tie.reports)) }
        td.wide {
            @for (at, id) in tie.examples.iter().enumerate() {
                @if at > 0 { ", " }
                a href={ "/reports/" (id) } { (id) }
            }
        }
    }
}

fn timeline(Timeline { seconds, spans }: &Timeline) -> Markup {
    let rows = spans.iter().map(|span| {
        let hour = if *seconds < DAY {
            format!(" {:02}:00", span.from.0.rem_euclid(DAY) / 3600)
        } else {
            String::new()
        };
        Row {
            label: date(span.from) + &hour,
            values: vec![span.reports as f64, span.tp as f64],
        }
    });
    let title = format!("Timeline, in steps of {}", duration(*seconds));
    Chart {
        title: &title,
        across: "From",
        series: &[REPORTS, SPAM],
        unit: "",
        rows: rows.collect(),
    }
    .columns()
}

pub(in crate::dashboard) fn waves(visit: &Visit<'_>) -> Result<Page> {
    let found = visit.service.bursts.bursts(visit.actor, visit.paging())?;
    let row = |wave: &Burst| {
        html! {
            td.wide.break { @match (&wave.list, &wave.entry) {
                (Some(list), Some(entry)) => {
                    a href=(url("/editor", &[("list", list), ("entry", entry)])) { (code(entry)) }
                    small { (list) }
                },
                _ => span.dim { "none" },
            } }
            td.number { (count(wave.reports)) }
            td.dim { (ago(wave.noticed_at, visit.service.clock.now())) }
        }
    };
    let body = html! {
        p {
            "Bursts of near-identical posts from new accounts are reported as "
            (reason_link(BURST_REASON)) "."
        }
        (table_or("Noticed waves", &["Drafted entry", "#Reports", "Noticed"], &found.items, row, html! { "None has been noticed." }))
        (more(visit, found.next))
    };
    Ok(on_tab(4, body))
}

pub(in crate::dashboard) fn declared(visit: &Visit<'_>) -> Result<Page> {
    let found = visit.service.lists.campaigns(
        visit.actor,
        Paging {
            limit: Some(20),
            ..visit.paging()
        },
    )?;
    let body = html! {
        @for campaign in &found.items {
            section.card {
                h2 { (shown(&campaign.name)) }
                p.meta {
                    span { (shown(&campaign.evidence)) }
                    span { "declared by " (shown(&campaign.declared_by)) }
                    (ago(campaign.declared_at, visit.service.clock.now()))
                }
                (table_or(&campaign.name, &ENTRY_HEADINGS, &campaign.entries, |entry| entry_row(visit, entry), html! { "None of its entries is live." }))
            }
        }
        @if found.items.is_empty() {
            (empty(html! {
                "A campaign is one spammer's series. Once a manager declares it, its entries need only three true positives."
            }))
        }
        (more(visit, found.next))
        @if visit.may(Role::Manager) {
            section.card {
                h2 { "Declare a campaign" }
                (form("POST /campaigns", json!({}), "row", html! {
                    (required("Name", "name", ""))
                    (required("Evidence", "evidence", "What shows one spammer"))
                    (required("Blacklist", "list", "bad_keywords.txt"))
                    (required("An entry that meets the criteria", "entry", ""))
                    button { "Declare" }
                }))
            }
        }
    };
    Ok(on_tab(3, body))
}
