//! The pieces that several pages share.
//!
//! A verdict, a table of reports or a backtest's counts should look the same wherever it is shown,
//! so each is written once, here.

use maud::{Markup, html};
use smokejumper_learn::is_models_reason;
use smokejumper_moderation::Found;
use smokejumper_moderation::criteria::{Check, Criteria};
use smokejumper_moderation::evidence::{Class, Sample};
use smokejumper_moderation::lists::Summary;
use smokejumper_moderation::outline::headline;
use smokejumper_moderation::reports::{Report, ReportFilter, ReportedHit};
use smokejumper_moderation::{Error, Result};

use super::Visit;
use super::text::{ago, code, count, marked, sentence, shown, url};
use super::visit::PATIENCE;
use crate::ApiError;

/// A heading that begins with `#` stands over numbers.
pub(super) fn table(name: &str, headings: &[impl AsRef<str>], rows: Markup) -> Markup {
    html! {
        div.table tabindex="0" role="group" aria-label=(name) {
            table {
                thead {
                    tr {
                        @for heading in headings.iter().map(AsRef::as_ref) {
                            th.number[heading.starts_with('#')] scope="col" {
                                (heading.trim_start_matches('#'))
                            }
                        }
                    }
                }
                tbody { (rows) }
            }
        }
    }
}

/// The table, or what to do since it is empty.
pub(super) fn table_or<T>(
    name: &str,
    headings: &[&str],
    items: &[T],
    row: impl Fn(&T) -> Markup,
    advice: Markup,
) -> Markup {
    if items.is_empty() {
        return empty(advice);
    }
    let rows = html! { @for item in items { tr { (row(item)) } } };
    table(name, headings, rows)
}

pub(super) fn empty(advice: Markup) -> Markup {
    html! { p.empty { (advice) } }
}

pub(super) fn more(visit: &Visit<'_>, next: Option<i64>) -> Markup {
    html! {
        @if let Some(next) = next {
            p.more { a.button href=(visit.with("cursor", next)) { "Next page" } }
        }
    }
}

/// The results of a search that may have stopped early. The script then goes on, and adds to them.
pub(super) fn results<T>(
    visit: &Visit<'_>,
    headings: &[&str],
    found: &Found<T>,
    row: impl Fn(&T) -> Markup,
    advice: Markup,
) -> Markup {
    let is_early = (found.items.len() as i64) < visit.paging().limit();
    html! {
        div #results {
            (table("Results", headings, html! { @for item in &found.items { tr { (row(item)) } } }))
            div.after {
                @match found.next {
                    Some(next) => p.more {
                        a.button href=(visit.with("cursor", next)) data-more=(if is_early { "now" } else { "" }) {
                            "Search further back"
                        }
                    },
                    None => div.none { (empty(advice)) },
                }
            }
        }
    }
}

pub(super) struct Tab<'a> {
    pub(super) href: String,
    pub(super) label: &'a str,
    pub(super) is_current: bool,
}

pub(super) fn tabs<'a>(tabs: impl IntoIterator<Item = Tab<'a>>) -> Markup {
    html! {
        nav.tabs aria-label="Views" {
            @for tab in tabs {
                a href=(tab.href) aria-current=[tab.is_current.then_some("page")] { (tab.label) }
            }
        }
    }
}

pub(super) fn figures(figures: &[(&str, String)]) -> Markup {
    html! { dl.figures { @for (name, value) in figures { div { dt { (name) } dd { (value) } } } } }
}

/// In place of a preview that cannot be made.
pub(super) fn refusal(error: Error) -> Markup {
    html! { p.notice.bad { (sentence(&ApiError::from(error).error.message)) } }
}

pub(super) fn badge(label: &str, tone: &str) -> Markup {
    html! { span class={ "badge " (tone) } { (label) } }
}

pub(super) fn verdict_badge(report: &Report) -> Markup {
    if report.is_conflicted {
        badge("conflict", "warn")
    } else if report.is_tp {
        badge("spam", "bad")
    } else if report.is_fp {
        badge("not spam", "good")
    } else if report.is_naa {
        badge("not an answer", "")
    } else if report.is_ignored {
        badge("ignored", "")
    } else {
        badge("unreviewed", "")
    }
}

pub(super) fn reason_link(reason: &str) -> Markup {
    html! { a href=(url("/reason", &[("name", reason)])) { (reason) } }
}

pub(super) fn entry_link(list: &str, entry: &str) -> Markup {
    // A rule has many lines, and its own page shows them.
    let shown = entry.lines().next().unwrap_or_default();
    html! { a.entry href=(url("/entry", &[("list", list), ("entry", entry)])) { (code(shown)) @if shown.len() < entry.len() { " …" } } }
}

pub(super) fn reports(visit: &Visit<'_>, filter: &ReportFilter, advice: Markup) -> Result<Markup> {
    let found = visit.service.reports.search_reports_within(
        visit.actor,
        filter,
        visit.paging(),
        PATIENCE,
    )?;
    let row = |report: &Report| {
        html! {
            td.wide {
                a href={ "/reports/" (report.id) } { (shown(&headline(&report.post))) }
                small { (report.reasons.join(", ")) }
            }
            td { (verdict_badge(report)) }
            td.number { (report.weight) }
            td {
                (shown(report.post.author.name.as_deref().unwrap_or_default()))
                small { (shown(report.post.site.as_deref().unwrap_or_default())) }
            }
            td.dim { (ago(report.created_at, visit.service.clock.now())) }
        }
    };
    Ok(results(
        visit,
        &["Post", "Verdict", "#Weight", "Author", "Reported"],
        &found,
        row,
        advice,
    ))
}

pub(super) fn hits(visit: &Visit<'_>, hits: &[ReportedHit]) -> Markup {
    let row = |hit: &ReportedHit| {
        html! {
            td {
                (reason_link(&hit.reason))
                @if hit.disguised {
                    small { "disguised by " (hit.disguises.join(", ").replace(['_', '-'], " ")) }
                }
            }
            td.number { (visit.service.weights.weigh([&hit.reason])) }
            td.break {
                (shown(&String::from_iter(hit.text.as_deref().unwrap_or_default().chars().take(200))))
            }
            td.break {
                @if let (Some(list), Some(entry)) = (&hit.list, &hit.entry) {
                    (entry_link(list, entry))
                    small { (shown(list)) }
                }
                @else if is_models_reason(&hit.reason) { span.dim { "learned" } }
                @else { span.dim { "built in" } }
            }
        }
    };
    table(
        "Hits",
        &["Reason", "#Weight", "Matched", "Entry"],
        html! { @for hit in hits.iter().take(100) { tr { (row(hit)) } } },
    )
}

pub(super) const SAMPLE_HEADINGS: [&str; 2] = ["Verdict", "Post"];

pub(super) fn sample(sample: &Sample) -> Markup {
    let class = match sample.class {
        Class::Tp => badge("spam", "bad"),
        Class::Fp => badge("not spam", "good"),
        Class::Unreviewed => badge("unreviewed", ""),
        Class::Ordinary => badge("let through", ""),
    };
    let hit = sample
        .context
        .find(&sample.text)
        .map(|start| start..start + sample.text.len());
    html! {
        td { (class) }
        td.wide.break {
            (marked(&sample.context, hit.into_iter()))
            small {
                @if let Some(report) = sample.report {
                    a href={ "/reports/" (report) } { "Report " (report) }
                } @else {
                    a href={ "/posts/" (sample.number) "#marking" } { "Mark as spam…" }
                }
                " on " (shown(&sample.site))
            }
            @if let Some(defused) = &sample.defused {
                details { summary { "The text with its links defused" } pre { (shown(defused)) } }
            }
        }
    }
}

pub(super) fn counts(summary: &Summary) -> Markup {
    let Summary {
        tp,
        fp,
        unreviewed,
        ordinary,
        ..
    } = *summary;
    figures(&[
        ("Spam", count(tp)),
        ("Not spam", count(fp)),
        ("Awaiting review", count(unreviewed)),
        ("Let through", count(ordinary)),
    ])
}

pub(super) fn criteria(criteria: &Criteria) -> Markup {
    html! {
        ul.criteria {
            @for line in &criteria.lines {
                li {
                    (if line.met { badge("met", "good") } else { badge("not met", "warn") })
                    div {
                        strong { (line.name) }
                        @for (at, way) in line.ways.iter().enumerate() {
                            small {
                                @if at > 0 { "Or it" } @else { "It" }
                                (Vec::from_iter(way.iter().map(criterion)).join(", and it")) "."
                            }
                        }
                    }
                }
            }
        }
    }
}

/// The rest of a sentence that begins with "It".
fn criterion(check: &Check) -> String {
    let mut what = check.what.replace(
        "fresh true positives",
        "recent spam posts that were not sure without it",
    );
    what = what
        .replace("true positives", "spam posts")
        .replace("false positives", "posts that were called not spam");
    let has = count(check.has);
    match (check.at_most, check.at_least.unwrap_or(0)) {
        (Some(0), _) => format!(" may have no {what}, and has {has}"),
        (Some(most), _) => format!(" may have at most {} {what}, and has {has}", count(most)),
        (None, least) => format!(" needs {} or more {what}, and has {has}", count(least)),
    }
}
