//! Waves.

use maud::{Markup, html};
use serde_json::json;
use smokejumper_moderation::outline::headline;
use smokejumper_moderation::reports::Report;
use smokejumper_moderation::waves::{Wave, WavePreview, WaveTerms};
use smokejumper_moderation::{Result, Role};

use super::volunteering::record;
use crate::dashboard::forms::{action, field, required, several, typed};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{self, badge, empty, table_or, verdict_badge};
use crate::dashboard::text::{code, date, shown};
use crate::dashboard::visit::Visit;

pub(in crate::dashboard) fn page(visit: &Visit<'_>) -> Result<Page> {
    let waves = visit.service.waves.waves(visit.actor)?;
    let now = visit.service.clock.now();
    let is_admin = visit.may(Role::Admin);
    let row = |wave: &Wave| {
        let terms = &wave.terms;
        html! {
            td { (shown(&wave.name)) small { "by " (shown(&wave.declared_by)) } }
            td.wide {
                @for (name, pattern) in [("title", &terms.title), ("body", &terms.body), ("username", &terms.username)] {
                    @if let Some(pattern) = pattern { span.dim { (name) " " } (code(pattern)) " " }
                }
                small {
                    @if let Some(most) = terms.max_reputation { "reputation ≤ " (most) " " }
                    (shown(&terms.sites.join(", ")))
                }
            }
            td.number { (wave.max_flags) }
            td.dim { (date(wave.ends_at)) }
            td {
                @if wave.ends_at <= now { (badge("ended", "")) }
                @else if is_admin {
                    (action("End now", &format!("DELETE /waves/{}", wave.id), json!({})))
                }
                @else { (badge("running", "warn")) }
            }
        }
    };
    let advice = html! {
        "No wave is running. In one, volunteers who agreed to it flag a run of spam until the site deletes it."
    };
    let body = html! {
        (table_or("Waves", &["Wave", "Matches", "#Flags", "Ends", "State"], &waves, row, advice))
        @if is_admin {
            div.editor {
                form.card.stack data-api="POST /waves" data-preview="/waves/preview" data-previewed="terms.title terms.body terms.username terms.max_reputation terms.sites" {
                    h2 { "New wave" }
                    (required("Name", "name", ""))
                    (field("Title matches", "terms.title", "", r"helpline\W*number"))
                    (field("Body matches", "terms.body", "", ""))
                    (field("Username matches", "terms.username", "", ""))
                    (typed("Author's reputation at most", "terms.max_reputation", "number", "1"))
                    (several("Sites", "terms.sites", &[], "all"))
                    (typed("Flags on each post", "max_flags", "number", "4"))
                    (typed("Ends on", "ends_at", "date", &date(now.plus_days(2))))
                    p { button.primary { "Declare the wave" } }
                    output {}
                }
                div #preview aria-live="polite" {
                    (empty(html! {
                        "As you type, this shows the recent reports that the wave would match."
                    }))
                }
            }
        }
    };
    Ok(Page::new("Waves", body))
}

pub(in crate::dashboard) fn preview(visit: &Visit<'_>) -> Result<Page> {
    let pattern = |name| visit.get(name).map(String::from);
    let terms = WaveTerms {
        title: pattern("terms.title"),
        body: pattern("terms.body"),
        username: pattern("terms.username"),
        max_reputation: visit.number("terms.max_reputation"),
        sites: visit.several("terms.sites"),
    };
    let body = visit
        .service
        .waves
        .preview_wave(visit.actor, terms)
        .map_or_else(parts::refusal, findings);
    Ok(Page::new(
        "Preview of a wave",
        html! { div #preview { (body) } },
    ))
}

fn findings(preview: WavePreview) -> Markup {
    let row = |report: &Report| {
        html! {
            td { (verdict_badge(report)) }
            td.wide { a href={ "/reports/" (report.id) } { (shown(&headline(&report.post))) } }
        }
    };
    html! {
        (record(preview.past, preview.objection.as_deref()))
        (table_or("Samples", &parts::SAMPLE_HEADINGS, &preview.samples, row, html! { "It matches no recent report." }))
    }
}
