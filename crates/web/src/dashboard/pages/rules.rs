//! The rules: those that run, the starter rules, and a form that tries one on the past while it is typed.

use maud::{Markup, html};
use serde_json::json;
use smokejumper_moderation::lists::{EntryFilter, ListedEntry};
use smokejumper_moderation::rules::StarterRule;
use smokejumper_moderation::{Result, Role};
use smokejumper_scan::internal::Explanation;
use smokejumper_scan::lists::Format;
use smokejumper_scan::rules::{self, CheckState, Idle};

use crate::dashboard::forms::{action, check, required};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{badge, empty, more, table_or};
use crate::dashboard::text::{code, count, sentence, shown, url};
use crate::dashboard::visit::Visit;

const EXAMPLE: &str = "name: new account with a link\nlinks: \"> 0\"\nauthor:\n  account_age: \"< 1 day\"\naction: filter";

fn editor_url(list: &str, rule: &str, key: &str) -> String {
    url("/rules/editor", &[("list", list), (key, rule)])
}

pub(in crate::dashboard) fn page(visit: &Visit<'_>) -> Result<Page> {
    let service = visit.service;
    let mut lists = service.lists.lists(visit.actor)?;
    lists.retain(|list| list.format == Some(Format::Rules.name()));
    let chosen = visit.get("list").or(lists.first().map(|list| &*list.name));
    let filter = EntryFilter {
        list: chosen.map(String::from),
        ..EntryFilter::default()
    };
    let found = chosen.map(|_| service.lists.entries(visit.actor, &filter, visit.paging()));
    let (rules, next) = found
        .transpose()?
        .map(|it| (it.items, it.next))
        .unwrap_or_default();
    let headings = ["Rule", "State", "#Hits", "#Spam", "#Not spam", "Actions"];
    let body = html! {
        p.dim { "A rule is several conditions that must all hold, such as a new account and a link." }
        @if lists.len() > 1 {
            p.meta { @for list in &lists { a href=(url("/rules", &[("list", &list.name)])) { (shown(&list.name)) } } }
        }
        (table_or("Rules", &headings, &rules, row, html! {
            "There is no rule yet. Turn one on below, " a href="/rules/new" { "make one" } ", or "
            a href="/lists" { "upload" } " an AutoModerator file."
        }))
        (more(visit, next))
        h2 { "Starter rules" }
        p.dim { "These only hold a post for review, and never block one." }
        @for rule in service.rules.starter_rules(visit.actor)? { (starter(visit, &rule)) }
    };
    Ok(Page::new("Rules", body)
        .with_tools(html! { a.button.primary href="/rules/new" { "New rule" } }))
}

fn row(listed: &ListedEntry) -> Markup {
    let reading = rules::read(&listed.entry).rule;
    html! {
        td.wide.break {
            a href=(url("/entry", &[("list", &listed.list), ("entry", &listed.entry)])) {
                @match &reading {
                    Ok(rule) => (shown(rule.reason())),
                    Err(_) => { "The rule on line " (listed.line) },
                }
            }
            small { a href=(editor_url(&listed.list, &listed.entry, "replaces")) { "Change" } }
        }
        td {
            @match &reading {
                Ok(_) => (badge("runs", "good")),
                Err(Idle::Harmless) => { (badge("skipped", "")) small { "It only approves, replies or sets flair." } },
                Err(Idle::Lacking(fault)) => { (badge("never applies", "warn")) small { (sentence(&fault.cause)) } },
                Err(Idle::Mistake(fault)) => { (badge("mistake", "bad")) small { (sentence(&fault.cause)) } },
            }
        }
        @for number in [listed.record.hits, listed.record.tp, listed.record.fp] {
            td.number.dim[number == 0] { (count(number)) }
        }
        td { (action("Turn off", "DELETE /entries", json!({"list": listed.list, "entry": listed.entry, "reason": "turned off"}))) }
    }
}

fn starter(visit: &Visit<'_>, rule: &StarterRule) -> Markup {
    let StarterRule { list, entry, .. } = rule;
    let (turn_on, turn_off) = match visit.may(Role::Manager) {
        true => ("Turn on", "Turn off"),
        false => ("Propose turning on", "Propose turning off"),
    };
    html! {
        section.card {
            div.heading {
                h2 { (rule.name) " " @if rule.is_on { (badge("on", "good")) } }
                div.actions {
                    a.button href=(editor_url(list, entry, "entry")) { "Try it on past posts" }
                    @if rule.is_on {
                        (action(turn_off, "DELETE /entries", json!({"list": list, "entry": entry, "reason": "turned off"})))
                    } @else {
                        // It only holds posts for review, so hitting ordinary ones is no reason to refuse it.
                        (action(turn_on, "POST /entries", json!({"list": list, "entry": entry, "reason": "a starter rule", "force": true})))
                    }
                }
            }
            details { summary { "As YAML" } pre { (entry) } }
        }
    }
}

pub(in crate::dashboard) fn editor(visit: &Visit<'_>) -> Result<Page> {
    let replaces = visit.get("replaces");
    let list = visit.get("list").unwrap_or(Format::Rules.file_name());
    let fields = html! {
        input type="hidden" name="list" value=(list);
        label {
            "Rule"
            textarea.mono name="entry" rows="12" placeholder=(EXAMPLE) autocapitalize="off" spellcheck="false" required autofocus {
                (visit.get("entry").or(replaces).unwrap_or_default())
            }
        }
        (required("Why", "reason", "For the log"))
        (check("Add it even if it hits ordinary posts", "force", false))
        p.row { button.primary { @if visit.may(Role::Manager) { "Save the rule" } @else { "Propose the rule" } } }
        output {}
    };
    let body = html! {
        div.editor {
            form #editor .card.stack data-api="POST /entries" data-fixed=(json!({"replaces": replaces}))
                data-preview="/editor/trial" data-previewed="entry list" { (fields) }
            div #preview aria-live="polite" {
                (empty(html! { "As you type, this shows what the rule would have caught among all stored posts." }))
            }
        }
    };
    Ok(Page::new(
        if replaces.is_some() {
            "Change a rule"
        } else {
            "New rule"
        },
        body,
    ))
}

/// "Held" would be taken for what became of the post.
fn state_of(check: CheckState) -> Markup {
    match check {
        CheckState::Held => badge("true", "warn"),
        CheckState::Unknown => badge("unknown", ""),
        _ => badge("false", ""),
    }
}

/// Those that hold are open, and the others folded.
pub(super) fn explanations(rules: &[Explanation]) -> Markup {
    html! {
        @if !rules.is_empty() {
            section.card {
                h2 { "Rules" }
                @for rule in rules {
                    details open[rule.holds] {
                        summary {
                            (shown(&rule.reason)) " "
                            (if rule.holds { badge("applies", "bad") } else { badge("does not apply", "") })
                        }
                        ul.rows {
                            @for check in &rule.checks {
                                li.nested[check.depth > 0] {
                                    (state_of(check.state))
                                    span.break { (code(&check.check)) @if let Some(seen) = &check.seen { small { (sentence(seen)) } } }
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}
