//! The review queue.

use maud::html;
use smokejumper_moderation::reports::{FeedbackFilter, ReportFilter};
use smokejumper_moderation::{Error, Paging, Result, Role};

use super::post;
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{empty, tabs};
use crate::dashboard::text::{ago, shown};
use crate::dashboard::visit::{PATIENCE, Visit};

const TABS: [(&str, &str, FeedbackFilter, &str); 3] = [
    (
        "new",
        "New",
        FeedbackFilter::None,
        "Every report has a verdict. New ones appear here as they come.",
    ),
    (
        "second",
        "Second opinion",
        FeedbackFilter::Wanted,
        "No report is waiting for your verdict.",
    ),
    (
        "conflicts",
        "Conflicts",
        FeedbackFilter::Conflicted,
        "Nobody disagrees. A report that is called both spam and not spam appears here.",
    ),
];

pub(in crate::dashboard) fn queue(visit: &Visit<'_>) -> Result<Page> {
    let service = visit.service;
    let actor = visit.actor;
    let (tab, _, feedback, advice) = TABS
        .into_iter()
        .find(|tab| visit.get("tab") == Some(tab.0))
        .unwrap_or(TABS[0]);
    let filter = ReportFilter {
        feedback: Some(feedback),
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
                            span.line { (shown(&report.post.headline())) }
                            small { span.line { (shown(report.post.site.as_deref().unwrap_or_default())) } span { (report.weight) " · " (ago(report.created_at, service.clock.now())) } }
                        } }
                    }
                }
                @if let Some(next) = found.next { p.more { a.button href={ "/?tab=" (tab) "&cursor=" (next) } { "Older" } } }
            }
            @match &current {
                Some(report) => (post::report(visit, report)?),
                None => (empty(html! { (advice) @if visit.may(Role::Admin) { " New here? " a href="/start" { "Get started" } "." } })),
            }
        }
        div.keys {
            button #undo .quiet type="button" aria-keyshortcuts="u" { "Undo the last verdict" kbd aria-hidden="true" { "u" } }
            span { "Move with " kbd { "←" } kbd { "→" } }
            label.check { input #use-keys type="checkbox" checked; "Keyboard shortcuts" }
        }
    };
    Ok(Page::new("Review", body).with_tools(tabs(
        TABS.map(|(name, label, ..)| (format!("/?tab={name}"), label, name == tab)),
    )))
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
