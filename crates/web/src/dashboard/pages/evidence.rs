//! Why the model thinks what it does of a post: its evidence, and the known spam that is nearest.

use maud::{Markup, html};
use smokejumper_learn::{EvidenceKind, Learned};
use smokejumper_moderation::learning::Similar;
use smokejumper_moderation::outline::headline;
use smokejumper_moderation::{Error, Result};

use crate::dashboard::frame::Page;
use crate::dashboard::parts::{badge, table_or};
use crate::dashboard::text::{shown, url};
use crate::dashboard::visit::Visit;

/// A host is never shown so that it could be copied as a link.
pub(super) fn piece(kind: EvidenceKind, text: &str) -> Markup {
    match kind {
        EvidenceKind::Word => html! { q { (shown(text)) } },
        EvidenceKind::Host => html! { "a link to " (shown(&text.replace('.', "[.]"))) },
        EvidenceKind::Trait => html! { (text) },
    }
}

pub(super) fn card(learned: &Learned, report: Option<i64>) -> Markup {
    html! {
        section.card {
            h2 { "What the model saw" }
            p.meta {
                span { "score " strong { (format!("{:.2}", learned.score)) } " of 1" }
                @if let Some(report) = report {
                    a href=(url("/similar", &[("report", &report.to_string())])) { "Confirmed spam that is like it" }
                }
            }
            ul.rows {
                @for evidence in &learned.evidence {
                    li {
                        (badge(&format!("{:+.2}", evidence.weight), if evidence.weight > 0.0 { "bad" } else { "good" }))
                        span.break { (piece(evidence.kind, &evidence.text)) }
                    }
                }
            }
            p.dim { small { "A plus speaks for spam, and a minus against." } }
        }
    }
}

pub(in crate::dashboard) fn similar(visit: &Visit<'_>) -> Result<Page> {
    let id = visit
        .number("report")
        .ok_or_else(|| Error::not_found("such report"))?;
    let report = visit.service.reports.report(visit.actor, id)?;
    let row = |similar: &Similar| {
        html! {
            td.wide { a href={ "/reports/" (similar.report) } { (shown(&similar.headline)) } }
            td.number { (format!("{:.0}%", 100.0 * similar.likeness)) }
        }
    };
    let found = visit.service.learning.similar_spam(visit.actor, id)?;
    let body = html! {
        p { a href={ "/reports/" (id) } { (shown(&headline(&report.post))) } }
        (table_or("Similar spam", &["Confirmed spam", "#Alike"], &found, row, html! {
            "None of the latest confirmed spam has much wording in common with this post."
        }))
    };
    Ok(Page::new(format!("Spam like report {id}"), body))
}
