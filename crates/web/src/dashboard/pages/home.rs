//! The first page: is it helping, what waits for me, and is every site still connected?

use maud::{Markup, html};
use smokejumper_moderation::mandate::SiteMode;
use smokejumper_moderation::overview::Day;
use smokejumper_moderation::sites::Site;
use smokejumper_moderation::{Result, Role};

use super::{model, sites};
use crate::dashboard::charts::{Chart, Row, Series};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::figures;
use crate::dashboard::text::{count, date, shown, url};
use crate::dashboard::visit::Visit;

const DAYS: i64 = 30;
const MOST_SITES: usize = 8;

const FATES: [Series; 3] = [
    Series {
        name: "Blocked",
        class: "flagged",
    },
    Series {
        name: "Held",
        class: "held",
    },
    Series {
        name: "Let through",
        class: "all",
    },
];
const MISTAKES: [Series; 2] = [
    Series {
        name: "Wrongly stopped",
        class: "flagged",
    },
    Series {
        name: "Missed",
        class: "tp",
    },
];

pub(in crate::dashboard) fn page(visit: &Visit<'_>) -> Result<Page> {
    let sites = visit.sites()?;
    if sites.is_empty() {
        return Ok(Page::new("Home", welcome(visit)));
    }
    let days = visit.service.overview.days(visit.actor, DAYS)?;
    let sum = |part: fn(&Day) -> i64| count(days.iter().map(part).sum::<i64>());
    let is_watched =
        |site: &&Site| matches!(site.acting.mode, SiteMode::Watch | SiteMode::Unchosen);
    let watched = sites.iter().filter(is_watched).count();
    let body = html! {
        h2.dim { "The last " (DAYS) " days" }
        (figures(&[
            ("Checked", sum(|day| day.checked)),
            ("Blocked", sum(|day| day.blocked)),
            ("Held", sum(|day| day.held)),
            ("Missed", sum(|day| day.missed)),
            ("Wrongly stopped", sum(|day| day.wrongly_stopped)),
        ]))
        @if watched == sites.len() {
            p.notice { "No site is protected yet. These are the posts that would have been blocked or held, and they were only reported." }
        } @else if watched > 0 {
            p.dim { "On a site that is only watched, or that cannot hold a post, these were reported and left alone." }
        }
        div.pair { (waiting(visit)?) (connections(visit, &sites)?) }
        div.pair {
            (by_day("Posts", &FATES, &days, |day| vec![day.blocked, day.held, day.checked - day.blocked - day.held]))
            (by_day("Mistakes that people corrected", &MISTAKES, &days, |day| vec![day.wrongly_stopped, day.missed]))
        }
        section.card {
            div.heading { h2 { "Learning" } a href="/model" { "Details" } }
            div #models .stack data-fill="/home/models" { p.dim { "Asking the models…" } }
        }
    };
    Ok(Page::new("Home", body))
}

fn welcome(visit: &Visit<'_>) -> Markup {
    html! {
        section.card.welcome {
            h2 { "No site is connected yet" }
            p.dim { "Once one is, this page shows how much spam is stopped, and what waits for you." }
            @if visit.may(Role::Admin) { p { a.button.primary href="/start" { "Add your site" } } }
        }
    }
}

fn by_day(title: &str, series: &[Series], days: &[Day], counts: fn(&Day) -> Vec<i64>) -> Markup {
    let row = |day: &Day| Row {
        label: date(day.start),
        values: counts(day).into_iter().map(|count| count as f64).collect(),
    };
    Chart {
        title,
        across: "Day",
        series,
        unit: "",
        rows: days.iter().map(row).collect(),
    }
    .stacks()
}

struct Task {
    count: i64,
    one: &'static str,
    many: &'static str,
    href: &'static str,
}

fn waiting(visit: &Visit<'_>) -> Result<Markup> {
    let waiting = visit.service.overview.waiting(visit.actor)?;
    let suggestions = visit.service.suggestions.suggestions(visit.actor)?.len() as i64;
    let proposals = if visit.may(Role::Manager) {
        waiting.proposals
    } else {
        0
    };
    let mut tasks = vec![
        Task {
            count: waiting.reports,
            one: "post to review",
            many: "posts to review",
            href: "/review",
        },
        Task {
            count: waiting.conflicts,
            one: "post that people disagree on",
            many: "posts that people disagree on",
            href: "/review?tab=conflicts",
        },
        Task {
            count: proposals,
            one: "proposed block",
            many: "proposed blocks",
            href: "/proposals",
        },
        Task {
            count: suggestions,
            one: "suggested block",
            many: "suggested blocks",
            href: "/suggestions",
        },
    ];
    tasks.retain(|task| task.count > 0);
    Ok(html! {
        section.card {
            h2 { "Waiting for you" }
            ul.rows {
                @for task in &tasks {
                    li { a href=(task.href) { strong { (count(task.count)) } " " (if task.count == 1 { task.one } else { task.many }) } }
                }
            }
            @if tasks.is_empty() { p.dim { "Nothing." } }
            p.dim { "Did spam get through? " a href="/posts?reported=false" { "Find it and mark it" } "." }
        }
    })
}

fn connections(visit: &Visit<'_>, all: &[Site]) -> Result<Markup> {
    let is_admin = visit.may(Role::Admin);
    Ok(html! {
        section.card {
            h2 { "Sites" }
            ul.rows {
                @for site in all.iter().take(MOST_SITES) {
                    @let link = sites::link_of(visit, site)?;
                    li {
                        (link.badge())
                        span {
                            @if is_admin { a href=(url("/settings/site", &[("host", &site.host)])) { (shown(&site.host)) } } @else { (shown(&site.host)) }
                            small { (sites::mode_name(site)) " · " (link.details) }
                        }
                    }
                }
            }
            @if all.len() > MOST_SITES && is_admin { p { a href="/settings/sites" { "All " (count(all.len())) " sites" } } }
        }
    })
}

/// The script fetches this, since each model's record takes a moment.
pub(in crate::dashboard) fn models(visit: &Visit<'_>) -> Result<Page> {
    let body = html! {
        div #models .stack {
            @for site in visit.sites()?.iter().take(MOST_SITES) {
                p { (model::status(visit, &visit.service.learning.report_card(visit.actor, &site.host)?)) }
            }
        }
    };
    Ok(Page::new("Learning", body))
}
