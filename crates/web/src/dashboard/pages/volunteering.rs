//! The switch, and lending one's flags.
//!
//! A volunteer's terms must meet the floor on past reports. So while they are typed, the script
//! fetches [`past`], which shows how they would have done.

use maud::{Markup, html};
use serde_json::json;
use smokejumper_moderation::flagging::{Mode, Terms, Volunteer};
use smokejumper_moderation::floor::Past;
use smokejumper_moderation::{Error, Result, Role};

use crate::dashboard::forms::{action, check, confirmed, form, several, typed};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{self, badge, figures, table_or};
use crate::dashboard::text::{ago, count, segment, sentence, shown};
use crate::dashboard::visit::Visit;

/// Where a site's OAuth sends a volunteer back to.
pub(in crate::dashboard) const GRANT_PATH: &str = "/flagging/authorized";

fn redirect_url(visit: &Visit<'_>) -> String {
    format!("{}{GRANT_PATH}", visit.public_url())
}

pub(in crate::dashboard) fn page(visit: &Visit<'_>) -> Result<Page> {
    let body = html! {
        div.pair { (switch(visit)?) (accounts(visit)?) }
        div.editor {
            (terms_form(visit.service.flags.own_terms(visit.actor)?))
            div #preview aria-live="polite" {}
        }
        @if visit.may(Role::Admin) { (volunteers(&visit.service.flags.volunteers(visit.actor)?)) }
    };
    Ok(Page::new("Flagging", body))
}

fn mode_badge(mode: Mode) -> Markup {
    match mode {
        Mode::Off => badge("off", ""),
        Mode::DryRun => badge("dry run", "warn"),
        Mode::On => badge("on", "good"),
    }
}

fn lacking(visit: &Visit<'_>, has_had_dry_run: bool) -> Result<Vec<&'static str>> {
    let service = visit.service;
    let has_site = service
        .connectors
        .live_connectors()
        .iter()
        .any(|it| it.flagging().is_some());
    let volunteers = service.flags.volunteers(visit.actor)?;
    let mut needs = Vec::new();
    if !has_site {
        needs.push("a connector to a site that takes flags, such as Stack Exchange or Discourse");
    }
    if !volunteers.iter().any(|it| it.suspended_because.is_none()) {
        needs.push("a volunteer whose conditions have a good enough record on past reports");
    }
    if !service.flags.is_any_account_lent()? {
        needs.push("an account that a volunteer has lent");
    }
    if !has_had_dry_run {
        needs.push("a dry run");
    }
    Ok(needs)
}

fn switch(visit: &Visit<'_>) -> Result<Markup> {
    let turns = visit.service.flags.flagging_turns(visit.actor)?;
    let mode = turns.first().map_or(Mode::Off, |turn| turn.mode);
    let is_admin = visit.may(Role::Admin);
    let lacking = if is_admin {
        lacking(visit, !turns.is_empty())?
    } else {
        Vec::new()
    };
    Ok(html! {
        section.card {
            div.heading {
                h2 { "The switch " (mode_badge(mode)) }
                div.actions {
                    @if is_admin && mode != Mode::DryRun {
                        (action("Begin a dry run", "PUT /flagging", json!({"mode": "dry-run"})))
                    }
                    @if is_admin && mode != Mode::On && lacking.is_empty() {
                        (confirmed("Turn on", "Cast real flags from now on?", "PUT /flagging", json!({"mode": "on"})))
                    }
                    @if mode != Mode::Off {
                        (action("Stop all flagging", "PUT /flagging", json!({"mode": "off"})))
                    }
                }
            }
            p.dim {
                "Anyone here can stop it, and only an admin can start it. A dry run logs each flag and casts none."
            }
            @if !lacking.is_empty() {
                div.notice.warn {
                    @if mode == Mode::On { "It is on, but casts nothing, since it lacks:" } @else { "Before it can be turned on, it needs:" }
                    ul.bullets { @for need in &lacking { li { (need) } } }
                }
            }
            ul.rows {
                @for turn in turns.iter().take(5) {
                    li {
                        (mode_badge(turn.mode))
                        span {
                            (shown(&turn.by)) " "
                            span.dim { (ago(turn.at, visit.service.clock.now())) }
                            @if let Some(reason) = &turn.reason { small { (sentence(reason)) } }
                        }
                    }
                }
            }
        }
    })
}

fn accounts(visit: &Visit<'_>) -> Result<Markup> {
    let accounts = visit.service.flags.own_accounts(visit.actor)?;
    Ok(html! {
        section.card {
            h2 { "Your accounts" }
            @if accounts.is_empty() {
                p.dim { "No connector can flag yet. An admin sets one up under Connectors." }
            }
            @for account in &accounts {
                @let route = format!("/me/accounts/{}", segment(&account.connector));
                div.heading {
                    span {
                        (shown(&account.connector)) " "
                        (if account.is_lent { badge("lent", "good") } else { badge("not lent", "") })
                    }
                    @if account.is_lent {
                        (action("Take it back", &format!("DELETE {route}"), json!({})))
                    }
                    @else if let Ok(Some(url)) = visit.service.flags.grant_url(visit.actor, &account.connector, &redirect_url(visit)) {
                        a.button href=(url) { "Lend it on the site" }
                    }
                }
                @if !account.is_lent {
                    (form(&format!("PUT {route}"), json!({}), "row", html! {
                        label {
                            (account.credential_label)
                            input name="credential" type="password" autocomplete="off" required;
                        }
                        button { "Lend" }
                    }))
                }
            }
        }
    })
}

fn terms_form(own: Option<Volunteer>) -> Markup {
    let terms = own
        .as_ref()
        .map(|own| own.terms.clone())
        .unwrap_or_default();
    let number = |label, name, value: i64| typed(label, name, "number", &value.to_string());
    html! {
        div.card {
            div.heading {
                h2 { "Your terms" }
                @if own.is_some() { (action("Opt out", "DELETE /me/flagging", json!({}))) }
            }
            @if let Some(cause) = own.as_ref().and_then(|own| own.suspended_because.as_ref()) {
                p.notice.warn { "Suspended. " (sentence(cause)) }
            }
            form #terms .stack data-api="PUT /me/flagging" data-preview="/flagging/past" {
                (check("Flag the reports that meet this condition", "automatic", terms.automatic))
                (number("Weight at least", "min_weight", terms.min_weight))
                (number("Author's reputation at most", "max_reputation", terms.max_reputation))
                (number("Reasons at least", "min_reasons", terms.min_reasons))
                (several("Sites", "sites", &terms.sites, "all"))
                (number("Flags a day on each site", "flags_a_day", terms.flags_a_day))
                (check("Flag in waves, until the post is deleted", "waves", terms.waves))
                p { button.primary { @if own.is_some() { "Save" } @else { "Opt in" } } }
                output {}
            }
        }
    }
}

pub(super) fn record(past: Past, objection: Option<&str>) -> Markup {
    // Rounded down, so that nothing under the floor looks as if it met it.
    let accuracy = (past.tp * 10_000)
        .checked_div(past.reports)
        .map_or("–".into(), |share| format!("{}%", share as f64 / 100.0));
    html! {
        (figures(&[("Reports", count(past.reports)), ("Spam", accuracy), ("Not spam", count(past.wrong)), ("Unreviewed", count(past.reports - past.tp - past.wrong))]))
        @match objection {
            Some(objection) => p.notice.warn { "This record is under the floor, which is the least that automatic flags need. " (sentence(objection)) },
            None => p.notice { "This record meets the floor, which is the least that automatic flags need." },
        }
    }
}

pub(in crate::dashboard) fn past(visit: &Visit<'_>) -> Result<Page> {
    let usual = Terms::default();
    let terms = Terms {
        min_weight: visit.number("min_weight").unwrap_or(usual.min_weight),
        max_reputation: visit
            .number("max_reputation")
            .unwrap_or(usual.max_reputation),
        min_reasons: visit.number("min_reasons").unwrap_or(usual.min_reasons),
        sites: visit.several("sites"),
        ..usual
    };
    let shown = |past| {
        record(
            past,
            visit
                .service
                .flags
                .flagging_limits()
                .objection_to_terms(past)
                .as_deref(),
        )
    };
    let body = visit
        .service
        .flags
        .past_of_terms(visit.actor, terms)
        .map_or_else(parts::refusal, shown);
    Ok(Page::new(
        "On the past",
        html! { div #preview { h2 { "How this condition would have done" } (body) } },
    ))
}

pub(in crate::dashboard) fn granted(visit: &Visit<'_>) -> Result<Page> {
    let code = visit
        .get("code")
        .ok_or_else(|| Error::invalid("the site did not grant your account"))?;
    visit.service.flags.redeem_grant(
        visit.actor,
        visit.need("state")?,
        code,
        &redirect_url(visit),
    )?;
    Ok(Page::new(
        "Your account is lent",
        html! { p { a href="/flagging" { "Set the terms on which it flags" } } },
    ))
}

fn volunteers(volunteers: &[Volunteer]) -> Markup {
    let row = |volunteer: &Volunteer| {
        let terms = &volunteer.terms;
        html! {
            td {
                (shown(&volunteer.name))
                @if volunteer.suspended_because.is_some() { " " (badge("suspended", "warn")) }
                @if terms.waves { " " (badge("waves", "")) }
            }
            td.wide {
                @if terms.automatic {
                    "weight ≥ " (terms.min_weight) ", reputation ≤ " (terms.max_reputation)
                    ", reasons ≥ " (terms.min_reasons)
                } @else {
                    "none"
                }
                small { (shown(&terms.sites.join(", "))) }
            }
            td.number { (terms.flags_a_day) }
        }
    };
    table_or(
        "Volunteers",
        &["Volunteer", "Condition", "#Flags a day"],
        volunteers,
        row,
        html! { "Nobody has opted in yet." },
    )
}
