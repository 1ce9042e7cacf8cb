//! A site's model: how well it does, what it has learned, and the posts that it would learn most from.

use maud::{Markup, html};
use serde_json::json;
use smokejumper_learn::{FEWEST_ORDINARY, FEWEST_SPAM, Summary};
use smokejumper_moderation::learning::{Doubt, ModelState, ReportCard, Sign};
use smokejumper_moderation::sites::ModelMode;
use smokejumper_moderation::{Result, Role};

use super::evidence;
use crate::dashboard::forms::{action, form, options, select};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{empty, figures, table, table_or};
use crate::dashboard::text::{ago, count, segment, shown};
use crate::dashboard::visit::Visit;

/// In bytes.
const LONGEST_SHOWN: usize = 2_000;

pub(in crate::dashboard) fn page(visit: &Visit<'_>) -> Result<Page> {
    let sites = visit.sites()?;
    let Some(host) = visit.get("site").or(sites.first().map(|site| &*site.host)) else {
        let advice = html! { "No site sends posts yet. Each gets a model of its own, which learns from your verdicts." };
        return Ok(Page::new("What it has learned", empty(advice)));
    };
    let card = visit.service.learning.report_card(visit.actor, host)?;
    let body = html! {
        p.notice { (status(visit, &card)) }
        @if let Some(summary) = &card.summary {
            (record(&card, summary))
            h2 { "Least sure" }
            p.dim { "A verdict on one of these teaches it most." }
            (table_or("Least sure", &["Post", "#Score", "Verdict"], &card.doubts, |it| doubt(&card.site, it), html! {
                "No post is waiting for a verdict."
            }))
            h2 { "What it has learned" }
            p.dim { "These weigh most in the site's latest spam." }
            (table_or("Signs of spam", &["Sign", "#Posts", "#Weight"], &card.signs, sign, html! {
                "Nobody has called a post of this site spam yet."
            }))
        }
        @if visit.may(Role::Admin) { (settings(&card)) }
    };
    let hosts = sites.iter().map(|site| (&*site.host, &*site.host));
    let tools = html! {
        @if sites.len() > 1 {
            form.inline action="/model" {
                select name="site" aria-label="Site" { (options(hosts, Some(&card.site))) }
                button { "Show" }
            }
        }
    };
    Ok(Page::new("What it has learned", body).with_tools(tools))
}

pub(super) fn status(visit: &Visit<'_>, card: &ReportCard) -> Markup {
    let lacking = match FEWEST_SPAM as i64 - card.own_spam {
        spam @ 1.. => format!(
            "Call {spam} more of its posts spam, and once it also has {FEWEST_ORDINARY} ordinary ones it gets a model of its own."
        ),
        _ => format!(
            "It gets a model of its own at {FEWEST_ORDINARY} ordinary posts, and has {}.",
            card.own_ordinary
        ),
    };
    html! {
        span {
            (shown(&card.site))
            @match card.state {
                ModelState::Off => " has its model turned off.",
                ModelState::Waiting => { " has too little to learn from. " (lacking) },
                ModelState::Borrowed => { " borrows what other sites have taught, which only ever holds a post. " (lacking) },
                ModelState::Own => {
                    " has learned from " (count(card.own_spam)) " spam and " (count(card.own_ordinary)) " other posts"
                    @if let Some(at) = card.learned_at { ", " (ago(at, visit.service.clock.now())) }
                    "."
                    @if card.settings.mode == ModelMode::Suspect { " It may hold posts, but not block them." }
                },
            }
            @if card.is_behind { " It is learning the latest verdicts now." }
        }
    }
}

fn record(card: &ReportCard, summary: &Summary) -> Markup {
    let percent = |share: f32| format!("{:.1}%", 100.0 * share);
    let lines = [
        ("Resembles known spam, or more", summary.resembling),
        ("Closely resembles it", summary.closely_resembling),
    ];
    let recent = card.recent;
    html! {
        h2 { "How well it does" }
        p.dim { "Of the latest reports that people have judged:" }
        (figures(&[
            ("Spam that it caught", format!("{} of {}", count(recent.caught), count(recent.spam))),
            ("False alarms", count(recent.false_alarms)),
            ("Of those, close", count(recent.close_false_alarms)),
            ("Awaiting a verdict", count(recent.unjudged)),
        ]))
        @if card.state == ModelState::Own {
            p.dim { "Of the posts that it learned from, each scored by a model that had not seen it:" }
            (table("Held-out posts", &["Reason", "#Of spam", "#Of ordinary posts"], html! {
                @for (name, rates) in lines {
                    tr { td { (name) } td.number { (percent(rates.spam)) } td.number { (percent(rates.ordinary)) } }
                }
            }))
            @if summary.missed_spam > 0 {
                p.dim { "It took " (count(summary.missed_spam)) " of the other posts for spam that nobody had marked, and left them out." }
            }
        }
    }
}

fn doubt(site: &str, doubt: &Doubt) -> Markup {
    let post = json!({"site": site, "id": doubt.id});
    let body = &doubt.body[..doubt.body.floor_char_boundary(LONGEST_SHOWN)];
    html! {
        td.wide.break {
            @if let Some(report) = doubt.report {
                a href={ "/reports/" (report) } { (shown(&doubt.headline)) }
            } @else if doubt.body.trim() == doubt.headline {
                (shown(&doubt.headline))
            } @else {
                details { summary { (shown(&doubt.headline)) } pre { (shown(body)) } }
            }
            small { @if doubt.report.is_some() { "Reported" } @else { "Let through" } }
        }
        td.number { (format!("{:.2}", doubt.score)) }
        td { div.actions {
            @if let Some(report) = doubt.report {
                @let route = format!("POST /reports/{report}/feedback");
                (action("Spam", &route, json!({"kind": "tpu"})))
                (action("Not spam", &route, json!({"kind": "fp"})))
            } @else {
                (action("Spam", "POST /reports", post.clone()))
                (action("Not spam", "POST /not-spam", post))
            }
        } }
    }
}

fn sign(sign: &Sign) -> Markup {
    html! {
        td.wide.break { (evidence::piece(sign.kind, &sign.text)) }
        td.number { (count(sign.posts)) }
        td.number { (format!("{:.2}", sign.weight)) }
    }
}

fn settings(card: &ReportCard) -> Markup {
    let modes = [
        ("spam", "Hold and block posts"),
        ("suspect", "Only hold posts"),
        ("off", "Do nothing"),
    ];
    let route = format!("PUT /sites/{}/model", segment(&card.site));
    html! {
        section.card {
            h2 { "Settings" }
            (form(&route, json!({}), "row", html! {
                (select("The model may", "mode", modes, Some(card.settings.mode.name())))
                label {
                    "Ordinary posts that it may hold, in percent"
                    input type="number" name="aim_percent" min="0.01" max="20" step="any" value=[card.settings.aim_percent] placeholder="1";
                }
                button { "Save" }
            }))
        }
    }
}
