//! The review queue.
//!
//! The reports that want a verdict are listed beside the one that is open, which is the first unless the address
//! names another with `at`. Near-copies share a line, and can be ticked together.

use std::cmp::Reverse;

use maud::{Markup, html};
use serde_json::{Value, json};
use smokejumper_moderation::outline::headline;
use smokejumper_moderation::overview::Waiting;
use smokejumper_moderation::reports::{FeedbackFilter, FeedbackKind, Report, ReportFilter};
use smokejumper_moderation::{Paging, Result, group_copies};

use super::{actions, post, verdicts};
use crate::dashboard::forms::options;
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{Tab, empty, tabs};
use crate::dashboard::text::{ago, count, shown};
use crate::dashboard::visit::{PATIENCE, Visit};

/// So many are grouped and sorted together.
const REPORTS_AT_ONCE: i64 = 200;
const MOST_COPIES_SHOWN: usize = 100;

struct Queue {
    /// The value of `tab` in the address.
    name: &'static str,
    label: &'static str,
    feedback: FeedbackFilter,
    count: fn(Waiting) -> i64,
    when_empty: &'static str,
}

const QUEUES: [Queue; 3] = [
    Queue {
        name: "new",
        label: "New",
        feedback: FeedbackFilter::None,
        count: |waiting| waiting.reports,
        when_empty: "Nothing waits for a verdict. New posts appear here as they are caught.",
    },
    Queue {
        name: "second",
        label: "Second opinion",
        feedback: FeedbackFilter::Wanted,
        count: |_| 0,
        when_empty: "No report is waiting for your verdict.",
    },
    Queue {
        name: "conflicts",
        label: "Conflicts",
        feedback: FeedbackFilter::Conflicted,
        count: |waiting| waiting.conflicts,
        when_empty: "Nobody disagrees. A report that is called both spam and not spam appears here.",
    },
];

const ORDERS: [(&str, &str); 4] = [
    ("", "Newest first"),
    ("heaviest", "Surest first"),
    ("lightest", "Least sure first"),
    ("copies", "Most copies first"),
];

pub(in crate::dashboard) fn queue(visit: &Visit<'_>) -> Result<Page> {
    let service = visit.service;
    let is_chosen = |queue: &&Queue| visit.get("tab") == Some(queue.name);
    let queue = QUEUES.iter().find(is_chosen).unwrap_or(&QUEUES[0]);
    let filter = ReportFilter {
        feedback: Some(queue.feedback),
        site: visit.get("site").map(String::from),
        reason: visit.get("reason").map(String::from),
        ..ReportFilter::default()
    };
    let paging = Paging {
        limit: Some(REPORTS_AT_ONCE),
        ..visit.paging()
    };
    let mut found =
        service
            .reports
            .search_reports_within(visit.actor, &filter, paging, 2 * PATIENCE)?;
    found.items.retain(|report| !report.is_retracted);
    let mut groups = group_copies(found.items, |report| &report.post);
    match visit.get("order") {
        Some("heaviest") => groups.sort_by_key(|group| Reverse(group[0].weight)),
        Some("lightest") => groups.sort_by_key(|group| group[0].weight),
        Some("copies") => groups.sort_by_key(|group| Reverse(group.len())),
        _ => {}
    }
    let named = visit
        .number("at")
        .map(|id| service.reports.report(visit.actor, id));
    let current = named
        .transpose()?
        .or_else(|| Some(groups.first()?[0].clone()));
    let has_current = |group: &[Report]| {
        group
            .iter()
            .any(|it| Some(it.id) == current.as_ref().map(|it| it.id))
    };
    let is_filtered = filter.site.is_some() || filter.reason.is_some();
    let body = html! {
        @if !groups.is_empty() || is_filtered { (filters(visit, queue)?) }
        div.review {
            div #queue data-live {
                ol aria-label="Queue" { @for group in &groups { (line(visit, group, has_current(group))) } }
                @if let Some(next) = found.next {
                    p.more { a.button href=(visit.with("cursor", next)) { "Older" } }
                }
            }
            @match &current {
                Some(report) => {
                    @let group = groups.iter().find(|group| has_current(group));
                    (post::report(visit, report, copies(visit, report, group.map_or(&[], Vec::as_slice)))?)
                },
                None if is_filtered => (empty(html! { "Nothing that waits meets these conditions." })),
                None => (empty(html! { (queue.when_empty) })),
            }
        }
        (verdicts::list_of_keys())
    };
    Ok(Page::new("Review", body).with_tools(tools(visit, queue)?))
}

fn tools(visit: &Visit<'_>, current: &Queue) -> Result<Markup> {
    let waiting = visit.service.overview.waiting(visit.actor)?;
    let labels = QUEUES.each_ref().map(|queue| match (queue.count)(waiting) {
        0 => queue.label.to_owned(),
        waiting => format!("{} {}", queue.label, count(waiting)),
    });
    let all = QUEUES.iter().zip(&labels).map(|(queue, label)| Tab {
        href: format!("/review?tab={}", queue.name),
        label,
        is_current: queue.name == current.name,
    });
    Ok(
        html! { (tabs(all)) button #show-keys .quiet type="button" { "Keys" kbd aria-hidden="true" { "?" } } },
    )
}

fn filters(visit: &Visit<'_>, queue: &Queue) -> Result<Markup> {
    let sites = visit.sites()?;
    let hosts = sites.iter().map(|site| (&*site.host, &*site.host));
    let reasons = visit.service.weights.reasons(visit.actor)?;
    let reasons = reasons.iter().map(|reason| (&*reason.name, &*reason.name));
    Ok(html! {
        form.filters data-auto aria-label="Filters" {
            label.check { input #tick-all type="checkbox"; span #ticked aria-live="polite" { "Tick all" } }
            input type="hidden" name="tab" value=(queue.name);
            @if sites.len() > 1 {
                select name="site" aria-label="Site" { (options([("", "All sites")].into_iter().chain(hosts), visit.get("site"))) }
            }
            select name="reason" aria-label="Reason" { (options([("", "Any reason")].into_iter().chain(reasons), visit.get("reason"))) }
            select name="order" aria-label="Order" { (options(ORDERS, visit.get("order"))) }
        }
    })
}

/// Each report has the verdict that the visitor has given it, for undoing another.
fn line(visit: &Visit<'_>, group: &[Report], is_current: bool) -> Markup {
    let first = &group[0];
    let member = |report: &Report| json!({"id": report.id, "own": post::own_verdict(visit, report).map(FeedbackKind::name)});
    let title = headline(&first.post);
    html! {
        li data-id=(first.id) data-members=(Value::from_iter(group.iter().map(member))) aria-current=[is_current.then_some("true")] {
            label.tick { input type="checkbox" aria-label={ "Tick report " (first.id) }; }
            a href=(visit.with("at", first.id)) data-swap {
                span.line { (shown(&title)) }
                small {
                    span.line { (shown(first.post.author.name.as_deref().or(first.post.site.as_deref()).unwrap_or_default())) }
                    span {
                        @if group.len() > 1 { span.counter { "×" (group.len()) } " " }
                        (ago(first.created_at, visit.service.clock.now()))
                    }
                }
            }
        }
    }
}

fn copies(visit: &Visit<'_>, current: &Report, group: &[Report]) -> Markup {
    let others = Vec::from_iter(group.iter().filter(|report| report.id != current.id));
    html! {
        @if !others.is_empty() {
            section.card {
                div.heading {
                    h2 { (count(others.len())) @if others.len() == 1 { " near-copy waits too" } @else { " near-copies wait too" } }
                    button #tick-group type="button" { "Tick all " (count(group.len())) kbd aria-hidden="true" { "x" } }
                }
                details {
                    summary { "Show them" }
                    ul.rows {
                        @for other in others.iter().take(MOST_COPIES_SHOWN) {
                            li { (actions::fate_badge(other)) a href=(visit.with("at", other.id)) data-swap { (shown(&headline(&other.post))) } }
                        }
                    }
                }
            }
        }
    }
}

pub(in crate::dashboard) fn report(visit: &Visit<'_>) -> Result<Page> {
    let report = visit.service.reports.report(visit.actor, visit.id()?)?;
    let body = html! { (post::report(visit, &report, html! {})?) (verdicts::list_of_keys()) };
    Ok(Page::new(format!("Report {}", report.id), body))
}
