//! Entries that were mined from missed spam.

use maud::{Markup, html};
use serde_json::json;
use smokejumper_moderation::outline::headline;
use smokejumper_moderation::suggestions::{Decision, Suggestion};
use smokejumper_moderation::{Result, Role};

use crate::dashboard::forms::{action, confirmed};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{badge, table_or};
use crate::dashboard::text::{code, count, sentence, shown, url};
use crate::dashboard::visit::Visit;

const EXAMPLES: usize = 2;

pub(in crate::dashboard) fn page(visit: &Visit<'_>) -> Result<Page> {
    let headings = ["Entry", "#Spam", "#Missed", "#Ordinary", "Actions"];
    let advice = html! {
        "There is nothing to suggest. Entries are mined from spam that people have confirmed, and that no list catches."
    };
    let body = table_or(
        "Suggestions",
        &headings,
        &visit.service.suggestions.suggestions(visit.actor)?,
        |found| row(visit, found),
        advice,
    );
    Ok(Page::new("Suggestions", body).with_tools(action(
        "Mine now",
        "POST /suggestions",
        json!({}),
    )))
}

fn row(visit: &Visit<'_>, Suggestion { id, draft, .. }: &Suggestion) -> Markup {
    let route = format!("POST /suggestions/{id}");
    let is_manager = visit.may(Role::Manager);
    let blacklist = if is_manager {
        "Blacklist"
    } else {
        "Propose to blacklist"
    };
    let decision = |decision: Decision| json!({"decision": decision.name()});
    let examples = draft
        .reports
        .iter()
        .take(EXAMPLES)
        .filter_map(|report| visit.service.reports.report(visit.actor, *report).ok());
    html! {
        td.wide.break {
            a.entry href=(url("/editor", &[("list", &draft.list), ("entry", &draft.entry)])) {
                (code(&draft.entry))
            }
            " "
            span.dim { (draft.advised_list()) }
            @if let Some(doubt) = &draft.doubt {
                " " (badge("only for a watchlist", "warn"))
                small { (sentence(doubt)) }
            } @else if draft.backtest.criteria.met {
                " " (badge("meets the criteria", "good"))
            }
            @if !draft.suspects.is_empty() {
                small { "These unreported posts look like missed spam: " (shown(&draft.suspects.join(", "))) }
            }
            @for report in examples {
                small { a href={ "/reports/" (report.id) } { (shown(&headline(&report.post))) } }
            }
        }
        td.number { (count(draft.backtest.tp)) }
        td.number { (count(draft.missed)) }
        td.number { (count(draft.backtest.ordinary)) }
        td { div.actions {
            (action(if is_manager { "Watch" } else { "Propose a watch" }, &route, decision(Decision::Watch)))
            @if draft.doubt.is_some() {
                (confirmed(blacklist, "The evidence only carries a watch. Blacklist it all the same?", &route, decision(Decision::Blacklist)))
            } @else {
                (action(blacklist, &route, decision(Decision::Blacklist)))
            }
            @if is_manager {
                (confirmed("Reject", "Never suggest this entry, or its like, again?", &route, decision(Decision::Reject)))
            }
        } }
    }
}
