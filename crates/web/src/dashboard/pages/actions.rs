//! What was done on the sites: the log, the switch, and a report's own actions.

use maud::{Markup, html};
use serde_json::json;
use smokejumper_moderation::acting::{Action, ActionCause, ActionState};
use smokejumper_moderation::connectors::{ActionKind, Fate};
use smokejumper_moderation::mandate::SiteMode;
use smokejumper_moderation::outline::headline;
use smokejumper_moderation::reports::Report;
use smokejumper_moderation::sites::Site;
use smokejumper_moderation::{Result, Role};

use crate::dashboard::forms::{action, check, confirmed, form, select};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{badge, more, table_or};
use crate::dashboard::text::{ago, count, segment, sentence, shown};
use crate::dashboard::visit::Visit;

fn what(kind: ActionKind) -> &'static str {
    match kind {
        ActionKind::Hold => "Hold for review",
        ActionKind::Remove => "Remove",
        ActionKind::Restore => "Restore",
        ActionKind::Refuse => "Refuse before saving",
        ActionKind::StopAuthor => "Stop the author",
        ActionKind::Readmit => "Let the author back",
        ActionKind::ClearAuthor => "Clear the author's posts",
    }
}

fn why(action: &Action) -> Markup {
    html! {
        @match action.cause {
            ActionCause::Automatic => "automatic",
            ActionCause::Verdict => { "a verdict by " (shown(&action.by)) },
            ActionCause::Person => { "ordered by " (shown(&action.by)) },
            ActionCause::Site => "by the site's own moderators",
        }
        @if action.is_reversed { ", and a mistake" }
    }
}

fn state(action: &Action) -> Markup {
    match action.state {
        ActionState::Waiting => badge("waiting", "warn"),
        ActionState::Done => badge("done", "good"),
        ActionState::Impossible => badge("not possible", "bad"),
        ActionState::Withheld => badge("called off", ""),
    }
}

fn remark(action: &Action) -> Markup {
    let is_untried = action.state == ActionState::Waiting && action.attempts == 0;
    html! {
        @if let Some(remark) = &action.remark { small { (sentence(remark)) } }
        @else if is_untried { small { "The site has not taken it up yet." } }
    }
}

pub(super) fn fate_badge(report: &Report) -> Markup {
    match report.fate {
        Fate::Untouched if report.deleted_at.is_some() => badge("deleted on the site", ""),
        Fate::Untouched => badge("left on the site", ""),
        Fate::Held => badge("held", "warn"),
        Fate::Removed => badge("removed", "bad"),
        Fate::Refused => badge("refused", "bad"),
        Fate::Restored => badge("restored", "good"),
    }
}

pub(in crate::dashboard) fn log(visit: &Visit<'_>) -> Result<Page> {
    let actions = &visit.service.actions;
    let found = actions.action_log(visit.actor, visit.paging())?;
    let row = |action: &Action| {
        let report = visit
            .service
            .reports
            .report(visit.actor, action.report)
            .ok();
        html! {
            td.wide {
                a href={ "/reports/" (action.report) } { (what(action.kind)) }
                @if let Some(report) = report { span.dim { " · " (shown(&headline(&report.post))) } }
                (remark(action))
            }
            td { (state(action)) }
            td { (why(action)) small { (shown(&action.site)) } }
            td.dim { (ago(action.created_at, visit.service.clock.now())) }
        }
    };
    let body = html! {
        (table_or("Actions", &["Action", "Outcome", "Cause", "Ordered"], &found.items, row, html! {
            "Nothing has been held, removed or restored yet. That happens only on a site that is protected."
        }))
        (more(visit, found.next))
    };
    let stop = html! {
        @if !actions.action_switch(visit.actor)?.is_stopped {
            (confirmed("Stop all actions", "Make every action wait until an admin starts them again?", "PUT /actions/switch", json!({"is_stopped": true})))
        }
    };
    Ok(Page::new("What was done", body).with_tools(stop))
}

/// On every page, while actions are stopped.
pub(in crate::dashboard) fn reminder(visit: &Visit<'_>) -> Markup {
    let switch = visit.service.actions.action_switch(visit.actor).ok();
    let stopped =
        switch.filter(|switch| switch.is_stopped && visit.service.sites.is_any_protected());
    html! {
        @if let Some(switch) = stopped {
            div.notice.warn.heading {
                p {
                    (shown(switch.by.as_deref().unwrap_or_default()))
                    " has stopped all actions on your sites. Waiting: " (count(switch.waiting)) "."
                }
                @if visit.may(Role::Admin) { (action("Start them again", "PUT /actions/switch", json!({"is_stopped": false}))) }
            }
        }
    }
}

/// Nothing, for a report on a site that is left alone.
pub(super) fn of_report(visit: &Visit<'_>, report: &Report, site: Option<&Site>) -> Result<Markup> {
    let actions = visit
        .service
        .actions
        .actions_of_report(visit.actor, report.id)?;
    let is_protected = site.is_some_and(|site| site.acting.mode == SiteMode::Protect);
    let has_account = report.post.author.id.is_some();
    let route = format!("POST /reports/{}/actions", report.id);
    let latest_on_author = actions
        .iter()
        .rfind(|it| matches!(it.kind, ActionKind::StopAuthor | ActionKind::Readmit));
    let is_stopped = latest_on_author
        .is_some_and(|it| it.kind == ActionKind::StopAuthor && it.state == ActionState::Done);
    Ok(html! {
        @if !actions.is_empty() || (is_protected && has_account) {
            section.card {
                h2 { "On the site" }
                ul.rows {
                    @for action in actions.iter().rev().take(20) {
                        li {
                            (state(action))
                            span {
                                (what(action.kind)) " "
                                span.dim { (why(action)) ", " (ago(action.created_at, visit.service.clock.now())) }
                                (remark(action))
                            }
                        }
                    }
                }
                @if is_protected && has_account {
                    div.actions {
                        @if is_stopped { (action(what(ActionKind::Readmit), &route, json!({"kind": "readmit"}))) }
                        @else { (action(what(ActionKind::StopAuthor), &route, json!({"kind": "stop-author"}))) }
                        (confirmed(what(ActionKind::ClearAuthor), "Remove all other posts of this author from the site?", &route, json!({"kind": "clear-author"})))
                    }
                }
            }
        }
    })
}

fn mode_in_words(site: &Site) -> &'static str {
    match site.acting.mode {
        SiteMode::Unchosen => {
            "No mode is chosen. It is only watched, unless it asks before it saves a post."
        }
        SiteMode::Legacy => {
            "No mode is chosen. Spam is refused if the site asks, and nothing else is done."
        }
        SiteMode::Watch => "It is watched: posts are reported, and left alone.",
        SiteMode::Protect => {
            "It is protected: spam is removed, suspects are held, and verdicts are carried out."
        }
    }
}

pub(super) fn mandate_form(site: &Site) -> Markup {
    let mandate = site.acting;
    let modes = [
        ("protect", "Protect: remove spam, hold suspects"),
        ("watch", "Watch: only report"),
    ];
    html! {
        p.dim { (mode_in_words(site)) }
        @if let Some(because) = &site.holds_only_because {
            p.notice.warn { "It now only holds what it would remove, since " (because) ". Save its mode to end that." }
        }
        (form(&format!("PUT /sites/{}/acting", segment(&site.host)), json!({}), "stack", html! {
            div.row { (select("Mode", "mode", modes, Some(mandate.mode.name()))) }
            div {
                (check("Remove spam without asking even where the site cannot bring it back", "allows_final_removal", mandate.allows_final_removal))
                (check("When I block an author, also stop them on the site", "stops_authors", mandate.stops_authors))
                (check("When I block an author, also remove their other posts", "clears_authors", mandate.clears_authors))
            }
            div { button { "Save the mode" } }
        }))
    }
}
