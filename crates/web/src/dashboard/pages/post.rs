//! One report in full.
//!
//! It has what a reviewer needs for a verdict: the post with its hits marked, the author's other
//! reports, and what others have said. The queue and a report's own page both show it.

use std::collections::BTreeSet;
use std::ops::Range;

use maud::{Markup, html};
use smokejumper_learn::is_models_reason;
use smokejumper_moderation::authors::AuthorName;
use smokejumper_moderation::outline::{headline, own_url};
use smokejumper_moderation::reports::{Report, ReportFilter, ReportedHit};
use smokejumper_moderation::{Error, Paging, Result, Time};
use smokejumper_scan::{Field, Kind, Post};

use super::{actions, evidence, flags, rules};
use crate::dashboard::parts::{self, badge, verdict_badge};
use crate::dashboard::text::{ago, count, duration, marked, shown, url};
use crate::dashboard::visit::{PATIENCE, Visit};

/// In bytes. More would stall the browser, and the hits are listed below it anyway.
const LONGEST_SHOWN: usize = 60_000;

struct Button {
    /// The kind of feedback, as the API spells it.
    kind: &'static str,
    /// On the keyboard.
    key: &'static str,
    label: &'static str,
    meaning: &'static str,
}

const VERDICTS: [Button; 6] = [
    Button {
        kind: "tpu",
        key: "k",
        label: "Spam",
        meaning: "Spam, and blacklist the author",
    },
    Button {
        kind: "fp",
        key: "f",
        label: "Not spam",
        meaning: "Wrongly caught",
    },
    Button {
        kind: "tp",
        key: "t",
        label: "Spam, keep author",
        meaning: "Spam, but leave the author alone",
    },
    Button {
        kind: "fpu",
        key: "w",
        label: "Name is fine",
        meaning: "Not spam, and whitelist the author's name",
    },
    Button {
        kind: "naa",
        key: "n",
        label: "Not an answer",
        meaning: "Not spam, but not an answer",
    },
    Button {
        kind: "ignore",
        key: "i",
        label: "Ignore",
        meaning: "No verdict, and no more reports of this post",
    },
];

pub(super) fn field(post: &Post, hits: &[ReportedHit], field: Field) -> Markup {
    with_marks(post, field, ranges_of(hits, field))
}

/// The same, and if the model is among the reasons, with all its evidence marked.
fn reported_field(report: &Report, field: Field) -> Markup {
    let is_models = report.reasons.iter().any(|reason| is_models_reason(reason));
    let learned = report.learned.iter().filter(|_| is_models);
    let places = learned
        .flat_map(|learned| &learned.evidence)
        .filter_map(|piece| piece.place);
    let evidence = places
        .filter(|place| place.field == field)
        .map(|place| place.start..place.end);
    with_marks(
        &report.post,
        field,
        ranges_of(&report.hits, field).chain(evidence),
    )
}

fn ranges_of(hits: &[ReportedHit], field: Field) -> impl Iterator<Item = Range<usize>> {
    let own = hits.iter().filter(move |hit| hit.field == field.name());
    own.map(|hit| hit.start..hit.end)
}

fn with_marks(post: &Post, field: Field, ranges: impl Iterator<Item = Range<usize>>) -> Markup {
    let text = post.field(field).unwrap_or_default();
    html! {
        (marked(&text[..text.floor_char_boundary(LONGEST_SHOWN)], ranges))
        @if text.len() > LONGEST_SHOWN {
            span.control { (count(text.len() - LONGEST_SHOWN)) " more bytes" }
        }
    }
}

pub(super) fn report(visit: &Visit<'_>, report: &Report) -> Result<Markup> {
    let post = &report.post;
    let now = visit.service.clock.now();
    let site = visit
        .service
        .sites
        .site_named(post.site.as_deref().unwrap_or_default());
    let own = report
        .feedback
        .iter()
        .find(|feedback| feedback.giver == visit.actor.key)
        .map(|feedback| feedback.kind.name());
    let is_offered = |button: &&Button| button.kind != "naa" || post.kind != Kind::Question;
    let hosts = BTreeSet::from_iter(
        smokejumper_text::links::added_by(post)
            .into_iter()
            .map(|link| link.host),
    );
    Ok(html! {
        article.report data-report=(report.id) data-own=[own] aria-labelledby="title" {
            div.verdicts role="group" aria-label="Verdict" {
                @for Button { kind, key, label, meaning } in VERDICTS.iter().filter(is_offered) {
                    button type="button" data-verdict=(kind) aria-keyshortcuts=(key) title=(meaning) aria-pressed=(own == Some(kind)) {
                        (label)
                        kbd aria-hidden="true" { (key) }
                    }
                }
            }
            div.card {
                p.meta {
                    (verdict_badge(report))
                    (actions::fate_badge(report))
                    a href={ "/reports/" (report.id) } { "Report " (report.id) }
                    span { "weight " strong { (report.weight) } }
                    span { (shown(post.site.as_deref().unwrap_or_default())) }
                    (ago(report.created_at, now))
                    @if let Some(at) = report.deleted_at {
                        span { "deleted after " (duration(at.since(report.created_at).max(0))) }
                    }
                    @if let Some(url) = own_url(post) {
                        a href=(url) rel="noreferrer noopener" target="_blank" data-confirm="Open this post on its own site?" {
                            "On the site"
                        }
                    }
                }
                div.post {
                    h2 #title {
                        @if post.title.as_deref().is_some_and(|title| !title.trim().is_empty()) {
                            (reported_field(report, Field::Title))
                        } @else {
                            "Without a title"
                        }
                    }
                    pre { (reported_field(report, Field::Body)) }
                }
                p.meta {
                    button #from-selection .quiet type="button" aria-keyshortcuts="e" {
                        "New entry from the selected text"
                        kbd aria-hidden="true" { "e" }
                    }
                    @if !hosts.is_empty() { span { "Other posts that link to" } }
                    @for host in hosts.iter().take(12) {
                        a href=(url("/domain", &[("name", host)])) {
                            (shown(&host.replace('.', "[.]")))
                        }
                    }
                }
            }
            (parts::hits(visit, &report.hits))
            (rules::explanations(&visit.service.rules.explain_report(visit.actor, report.id)?))
            @if let Some(learned) = &report.learned { (evidence::card(learned, Some(report.id))) }
            div.pair { (author(visit, report)?) (verdicts(visit, report)) }
            (actions::of_report(visit, report, site.as_ref())?)
            (super::comments::of_report(visit, report)?)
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
            return Ok(html! { section.card { h3 { "Author" } p.dim { "The post names none." } } });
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
            h3 { "Author" }
            p.meta {
                strong.post { (reported_field(report, Field::Author)) }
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
                @if let Some(list) = list { (badge(&format!("{}ed", list.name()), "warn")) }
                a href=(page) { "History" }
            }
            @for detail in details.into_iter().filter(|detail| post.field(*detail).is_some()) {
                p.post.break { small { (reported_field(report, detail)) } }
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

fn verdicts(visit: &Visit<'_>, report: &Report) -> Markup {
    html! {
        section.card {
            h3 { "Verdicts" }
            ul.rows {
                @for feedback in report.feedback.iter().chain(&report.history) {
                    li {
                        (badge(feedback.kind.name(), ""))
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
