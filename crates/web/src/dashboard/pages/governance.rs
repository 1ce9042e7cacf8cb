//! Proposals, upkeep offers and the log.

use std::time::Duration;

use maud::{Markup, html};
use serde_json::json;
use smokejumper_moderation::lists::{
    Advice, Change, ChangeFilter, Offer, Proposal, ProposalStatus, Request,
};
use smokejumper_moderation::{Result, Role};

use crate::dashboard::forms::{action, check, field, form};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{self, Tab, badge, empty, entry_link, more, table_or, tabs};
use crate::dashboard::text::{ago, count, sentence, shown, url};
use crate::dashboard::visit::Visit;

pub(in crate::dashboard) fn proposals(visit: &Visit<'_>) -> Result<Page> {
    let all = [
        (ProposalStatus::Open, "Open"),
        (ProposalStatus::Approved, "Approved"),
        (ProposalStatus::Rejected, "Rejected"),
    ];
    let (status, _) = all
        .into_iter()
        .find(|(status, _)| visit.get("status") == Some(status.name()))
        .unwrap_or(all[0]);
    let found = visit
        .service
        .lists
        .proposals(visit.actor, status, visit.paging())?;
    let body = html! {
        @for item in &found.items { (proposal(visit, item)) }
        @if found.items.is_empty() {
            (empty(html! {
                "None is " (status.name()) ". A reviewer's "
                a href="/editor" { "new entry" }
                " waits here for a manager."
            }))
        }
        (more(visit, found.next))
    };
    let statuses = all.map(|(other, label)| Tab {
        href: format!("/proposals?status={}", other.name()),
        label,
        is_current: other == status,
    });
    Ok(Page::new("Proposals", body).with_tools(tabs(statuses)))
}

fn proposal(visit: &Visit<'_>, proposal: &Proposal) -> Markup {
    let list = proposal.request.list();
    let entry = proposal.request.entry();
    let reason = proposal.request.reason();
    let now = visit.service.clock.now();
    let is_manager = visit.may(Role::Manager);
    html! {
        article.card {
            h2.break { (sentence(&proposal.request.to_string())) }
            p.meta {
                span { "Proposal " (proposal.id) " by " (shown(&proposal.proposed_by)) }
                (ago(proposal.proposed_at, now))
                @if matches!(&proposal.request, Request::Add(new) if new.force) {
                    (badge("forced", "warn"))
                }
                a href=(url("/editor", &[("list", list), ("entry", entry)])) { "Backtest it now" }
            }
            @if let Some(reason) = reason { p.break { (shown(reason)) } }
            @if let Some(backtest) = &proposal.backtest {
                (parts::counts(backtest))
                @if !backtest.criteria.lines.is_empty() {
                    details {
                        summary { "The criteria are " @if !backtest.criteria.met { "not " } "met" }
                        (parts::criteria(&backtest.criteria))
                    }
                }
            }
            @if let Some(by) = &proposal.settled_by {
                p.dim {
                    "Settled by " (shown(by))
                    @if let Some(remark) = &proposal.remark { ": " (shown(remark)) }
                }
            } @else if is_manager || proposal.proposed_by == visit.actor.name {
                (form(&format!("POST /proposals/{}/{{verb}}", proposal.id), json!({}), "row", html! {
                    (field("Remark", "reason", "", "Needed to reject"))
                    @if is_manager {
                        (check("Force", "force", false))
                        button.primary name="verb" value="approve" { "Approve" }
                    }
                    button name="verb" value="reject" { "Reject" }
                }))
            }
        }
    }
}

pub(in crate::dashboard) fn upkeep(visit: &Visit<'_>) -> Result<Page> {
    // The page comes at once with what is known, and its script then asks for the backtests.
    let patience = Duration::from_secs(if visit.get("backtest").is_some() {
        3
    } else {
        0
    });
    let found = visit
        .service
        .lists
        .offers(visit.actor, visit.paging(), Some(patience))?;
    let row = |Offer {
                   advice,
                   why,
                   entry,
                   to,
                   ..
               }: &Offer| {
        let which = json!({"list": entry.list, "entry": entry.entry, "reason": why, "watch": *advice == Advice::Demote && to.is_some()});
        let editor = |list| url("/editor", &[("list", list), ("entry", &entry.entry)]);
        html! {
            td {
                @match advice {
                    Advice::Demote => (badge("demote", "bad")),
                    Advice::Promote => (badge("promote", "good")),
                    Advice::Remove => (badge("idle", ""))
                }
            }
            td.wide.break {
                (entry_link(&entry.list, &entry.entry))
                small { (shown(&entry.list)) ": " (why) }
            }
            td.number { (count(entry.record.tp)) }
            td.number { (count(entry.record.fp)) }
            td { div.actions { @match (advice, to) {
                (Advice::Promote, Some(to)) => a.button href=(editor(to)) { "Blacklist…" },
                (Advice::Demote, Some(_)) => {
                    a.button href=(editor(&entry.list)) { "Narrow…" }
                    (action("Watch instead", "DELETE /entries", which))
                },
                _ => (action("Remove", "DELETE /entries", which)),
            } } }
        }
    };
    let advice = html! {
        "Nothing needs a decision. Watches that have earned a blacklist appear here, as do entries that hit good posts."
    };
    let body = html! {
        @if !found.complete {
            p.notice {
                a href=(visit.with("backtest", 1)) data-swap data-now { "Backtesting the watches…" }
            }
        }
        @if found.complete || !found.items.is_empty() {
            (table_or("Offers", &["Advice", "Entry", "#Spam", "#Not spam", "Actions"], &found.items, row, advice))
        }
        (more(visit, found.next))
    };
    Ok(Page::new("Upkeep", body))
}

pub(super) fn changes(visit: &Visit<'_>, changes: &[Change], advice: Markup) -> Markup {
    let row = |change: &Change| {
        html! {
            td {
                (badge(change.action.name(), ""))
                @if change.forced { " " (badge("forced", "warn")) }
            }
            td.wide.break {
                @if let Some(entry) = &change.entry { (entry_link(&change.list, entry)) " " }
                span.dim[change.entry.is_some()] { (shown(&change.list)) }
                @if let Some(reason) = &change.reason { small { (shown(reason)) } }
                @if let Some(backtest) = &change.backtest { small { "It hit " (backtest.tp) " spam, " (backtest.fp) " not spam and " (backtest.unreviewed + backtest.ordinary) " other posts." } }
            }
            td {
                (shown(&change.by))
                @if let Some(by) = &change.proposed_by { small { "for " (shown(by)) } }
            }
            td.dim { (ago(change.at, visit.service.clock.now())) }
            td { @match (change.undone_by, change.part_of) {
                (Some(_), _) => span.dim { "undone" },
                (None, None) if visit.may(Role::Manager) => (action("Undo", &format!("POST /changes/{}/undo", change.id), json!({}))),
                _ => {},
            } }
        }
    };
    table_or(
        "Changes",
        &["Change", "What and why", "By", "When", "Undo"],
        changes,
        row,
        advice,
    )
}

pub(in crate::dashboard) fn log(visit: &Visit<'_>) -> Result<Page> {
    let found = visit.service.lists.list_changes(
        visit.actor,
        &visit.parse::<ChangeFilter>()?,
        visit.paging(),
    )?;
    Ok(Page::new(
        "Changes",
        html! {
            (changes(visit, &found.items, html! { "Every change to a list is kept here." }))
            (more(visit, found.next))
        },
    ))
}
