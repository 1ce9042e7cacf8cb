//! One report in full.
//!
//! It has what a reviewer needs for a verdict: the post with its hits marked, the author's other
//! reports, and what others have said. The queue and a report's own page both show it.

use maud::{Markup, html};
use smokejumper_moderation::authors::{AuthorList, AuthorName};
use smokejumper_moderation::outline::{headline, own_url};
use smokejumper_moderation::reports::{FeedbackKind, Report, ReportFilter};
use smokejumper_moderation::{Error, Paging, Result, Time};
use smokejumper_scan::Field;

use super::reading::{Reading, source_button};
use super::{actions, comments, evidence, flags, rules, verdicts};
use crate::dashboard::parts::{self, badge, verdict_badge};
use crate::dashboard::text::{ago, count, duration, shown, url};
use crate::dashboard::visit::{PATIENCE, Visit};

fn reading(report: &Report) -> Reading<'_> {
    Reading {
        post: &report.post,
        hits: &report.hits,
        learned: report.learned.as_ref(),
    }
}

pub(super) fn own_verdict(visit: &Visit<'_>, report: &Report) -> Option<FeedbackKind> {
    let own = report
        .feedback
        .iter()
        .find(|feedback| feedback.giver == visit.actor.key);
    own.map(|feedback| feedback.kind)
}

/// `copies` comes under the post.
pub(super) fn report(visit: &Visit<'_>, report: &Report, copies: Markup) -> Result<Markup> {
    let post = &report.post;
    let site = visit
        .service
        .sites
        .site_named(post.site.as_deref().unwrap_or_default());
    let reach = visit.service.actions.reach(report)?;
    let own = own_verdict(visit, report);
    Ok(html! {
        article.report data-report=(report.id) data-own=[own.map(FeedbackKind::name)] aria-label={ "Report " (report.id) } {
            (verdicts::buttons(report, own, reach))
            div.card {
                p.meta {
                    (verdict_badge(report))
                    (actions::fate_badge(report))
                    @if let Some(name) = &post.author.name { strong.line { (shown(name)) } }
                    span { (shown(post.site.as_deref().unwrap_or_default())) }
                    a href={ "/reports/" (report.id) } { (ago(report.created_at, visit.service.clock.now())) }
                    @if let Some(at) = report.deleted_at {
                        span { "deleted after " (duration(at.since(report.created_at).max(0))) }
                    }
                    @if let Some(url) = own_url(post) {
                        a href=(url) rel="noreferrer noopener" target="_blank" data-confirm="Open this post on its own site?" {
                            "On the site"
                        }
                    }
                }
                (reading(report).whole())
                p.meta.quiet-row {
                    (source_button())
                    button #from-selection .quiet type="button" data-key="e" { "Block the selected text" kbd aria-hidden="true" {} }
                    a.button.quiet href={ "/posts/" (report.post_number) } { "Block its links and copies…" }
                }
            }
            (copies)
            div.heading { h2 { "Why it was reported" } span.dim { "Weight " (report.weight) } }
            (parts::hits(visit, &report.hits))
            (rules::explanations(&visit.service.rules.explain_report(visit.actor, report.id)?))
            @if let Some(learned) = &report.learned { (evidence::card(learned, Some(report.id))) }
            div.pair { (author(visit, report)?) (given_verdicts(visit, report)) }
            (actions::of_report(visit, report, site.as_ref())?)
            (comments::of_report(visit, report)?)
            (flags::of_report(visit, report)?)
        }
    })
}

fn author(visit: &Visit<'_>, report: &Report) -> Result<Markup> {
    let post = &report.post;
    // By the report, since only an admin sees the e-mail address that the author may be known by.
    let account = AuthorName {
        report: Some(report.id),
        ..AuthorName::default()
    };
    let list = match visit.service.authors.list_of_author(visit.actor, &account) {
        Err(Error::NotFound(_)) => {
            return Ok(html! { section.card { h2 { "Author" } p.dim { "The post names none." } } });
        }
        list => list?,
    };
    let page = url("/author", &[("report", &report.id.to_string())]);
    let filter = ReportFilter {
        account: Some(account),
        ..ReportFilter::default()
    };
    let mut others = visit
        .service
        .reports
        .search_reports_within(
            visit.actor,
            &filter,
            Paging {
                cursor: None,
                limit: Some(6),
            },
            PATIENCE,
        )?
        .items;
    others.retain(|other| other.id != report.id);
    let details = [
        Field::AuthorUrl,
        Field::AuthorEmail,
        Field::AuthorIp,
        Field::UserAgent,
    ];
    Ok(html! {
        section.card {
            h2 { "Author" }
            p.meta {
                strong.post { (reading(report).field(Field::Author)) }
                @if let Some(reputation) = post.author.reputation {
                    span { "reputation " (count(reputation)) }
                }
                @if let Some(role) = post.author.role { span { (role.name()) } }
                @if let Some(joined) = post.author.created_at {
                    span { "joined " (ago(Time(joined.as_second()), visit.service.clock.now())) }
                }
                @if let Some(record) = post.author.record {
                    span { "good posts before this: " (count(record.good_posts)) }
                }
                @match list {
                    Some(AuthorList::Blacklist) => (badge("blocked", "bad")),
                    Some(AuthorList::Whitelist) => (badge("name is trusted", "good")),
                    None => {},
                }
                a href=(page) { "History" }
            }
            @for detail in details.into_iter().filter(|detail| post.field(*detail).is_some()) {
                p.post.break { small { (reading(report).field(detail)) } }
            }
            ul.rows {
                @for other in &others {
                    li {
                        (verdict_badge(other))
                        a href={ "/reports/" (other.id) } { (shown(&headline(&other.post))) }
                    }
                }
            }
            @if others.is_empty() { p.dim { "No other reports." } }
        }
    })
}

fn given_verdicts(visit: &Visit<'_>, report: &Report) -> Markup {
    html! {
        section.card {
            h2 { "Verdicts" }
            ul.rows {
                @for feedback in report.feedback.iter().chain(&report.history) {
                    li {
                        (badge(verdicts::label(feedback.kind), ""))
                        span {
                            (shown(&feedback.by)) " "
                            span.dim { (ago(feedback.created_at, visit.service.clock.now())) }
                            @if let Some(why) = &feedback.ended_because { small { (shown(why)) } }
                            @if let Some(comment) = &feedback.comment { small { (shown(comment)) } }
                        }
                    }
                }
            }
            @if report.feedback.is_empty() { p.dim { "None yet." } }
        }
    }
}
