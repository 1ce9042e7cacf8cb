//! The review queue.
//!
//! The reports that want a verdict are listed beside the one that is open, which is the first
//! unless the address names another with `at`.

use maud::html;
use smokejumper_moderation::outline::headline;
use smokejumper_moderation::reports::{FeedbackFilter, ReportFilter};
use smokejumper_moderation::{Error, Paging, Result, Role};

use super::post;
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{Tab, empty, tabs};
use crate::dashboard::text::{ago, shown};
use crate::dashboard::visit::{PATIENCE, Visit};

struct Queue {
    /// The value of `tab` in the address.
    name: &'static str,
    label: &'static str,
    feedback: FeedbackFilter,
    when_empty: &'static str,
}

const QUEUES: [Queue; 3] = [
    Queue {
        name: "new",
        label: "New",
        feedback: FeedbackFilter::None,
        when_empty: "Every report has a verdict. New ones appear here as they come.",
    },
    Queue {
        name: "second",
        label: "Second opinion",
        feedback: FeedbackFilter::Wanted,
        when_empty: "No report is waiting for your verdict.",
    },
    Queue {
        name: "conflicts",
        label: "Conflicts",
        feedback: FeedbackFilter::Conflicted,
        when_empty: "Nobody disagrees. A report that is called both spam and not spam appears here.",
    },
];

pub(in crate::dashboard) fn queue(visit: &Visit<'_>) -> Result<Page> {
    let service = visit.service;
    let actor = visit.actor;
    let is_chosen = |queue: &&Queue| visit.get("tab") == Some(queue.name);
    let queue = QUEUES.iter().find(is_chosen).unwrap_or(&QUEUES[0]);
    let filter = ReportFilter {
        feedback: Some(queue.feedback),
        ..ReportFilter::default()
    };
    let found = service.reports.search_reports_within(
        actor,
        &filter,
        Paging {
            limit: Some(30),
            ..visit.paging()
        },
        3 * PATIENCE,
    )?;
    let current = visit
        .number("at")
        .map(|id| service.reports.report(actor, id))
        .transpose()?
        .or_else(|| found.items.first().cloned());
    let body = html! {
        div.review {
            div #queue data-live {
                ol aria-label="Queue" {
                    @for report in &found.items {
                        li { a href=(visit.with("at", report.id)) data-swap data-id=(report.id) aria-current=[current.as_ref().filter(|current| current.id == report.id).map(|_| "true")] {
                            span.line { (shown(&headline(&report.post))) }
                            small {
                                span.line {
                                    (shown(report.post.site.as_deref().unwrap_or_default()))
                                }
                                span {
                                    (report.weight) " · "
                                    (ago(report.created_at, service.clock.now()))
                                }
                            }
                        } }
                    }
                }
                @if let Some(next) = found.next {
                    p.more { a.button href={ "/?tab=" (queue.name) "&cursor=" (next) } { "Older" } }
                }
            }
            @match &current {
                Some(report) => (post::report(visit, report)?),
                None => (empty(html! {
                    (queue.when_empty)
                    @if visit.may(Role::Admin) {
                        " New here? "
                        a href="/start" { "Get started" }
                        "."
                    }
                })),
            }
        }
        div.keys {
            button #undo .quiet type="button" aria-keyshortcuts="u" {
                "Undo the last verdict"
                kbd aria-hidden="true" { "u" }
            }
            span { "Move with " kbd { "←" } kbd { "→" } }
            label.check { input #use-keys type="checkbox" checked; "Keyboard shortcuts" }
        }
    };
    let queues = QUEUES.map(|other| Tab {
        href: format!("/?tab={}", other.name),
        label: other.label,
        is_current: other.name == queue.name,
    });
    Ok(Page::new("Review", body).with_tools(tabs(queues)))
}

pub(in crate::dashboard) fn report(visit: &Visit<'_>) -> Result<Page> {
    let id = visit
        .path
        .rsplit('/')
        .next()
        .and_then(|id| id.parse().ok())
        .ok_or_else(|| Error::not_found("such report"))?;
    Ok(Page::new(
        format!("Report {id}"),
        post::report(visit, &visit.service.reports.report(visit.actor, id)?)?,
    ))
}
