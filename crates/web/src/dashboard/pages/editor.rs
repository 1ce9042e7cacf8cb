//! Writing an entry, with what it would have caught.
//!
//! The page can start from text that was selected in a report, which is drafted into an entry:
//! `Cheap pills` becomes `cheap\W*pills`. While the entry is typed, the script fetches [`trial`]
//! and shows its backtest beside the form.

use std::net::IpAddr;

use maud::{Markup, html};
use smokejumper_authoring::lint::Code;
use smokejumper_moderation::lists::{Backtest, BlockKind, Trial, escaped};
use smokejumper_moderation::{Paging, Result, Role};
use smokejumper_post::Address;
use smokejumper_scan::lists::Format;

use super::rules;
use crate::dashboard::forms::{check, field, options, typed};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{self, badge, empty, entry_link, table_or};
use crate::dashboard::text::{count, marked, sentence};
use crate::dashboard::visit::Visit;

/// The entry that a keeper would write for a text, and the list that it belongs on.
#[derive(Debug, PartialEq)]
struct Draft {
    entry: String,
    format: Format,
}

/// As in a local telephone number.
const FEWEST_DIGITS: usize = 7;

fn draft(text: &str) -> Draft {
    let words = Vec::from_iter(text.split_whitespace());
    if let [word] = words[..]
        && word.trim_matches('.').contains('.')
    {
        let address = Address::parse(word);
        let host = address.as_ref().map_or(word, Address::site).to_lowercase();
        return Draft {
            // Not a longer name that ends or begins with it.
            entry: format!(
                r"(?<![\w-]){}(?![\w-])",
                escaped(host.trim_start_matches("www."))
            ),
            format: Format::BlacklistedWebsites,
        };
    }
    let digits = text.chars().filter(char::is_ascii_digit).count();
    if digits >= FEWEST_DIGITS && !text.contains(char::is_alphabetic) {
        return Draft {
            entry: words.join(" "),
            format: Format::BlacklistedNumbers,
        };
    }
    let patterns = words.iter().map(|word| escaped(&word.to_lowercase()));
    Draft {
        entry: Vec::from_iter(patterns).join(r"\W*"),
        format: Format::BadKeywords,
    }
}

/// What a text most likely is.
pub(super) fn kind_of(text: &str) -> BlockKind {
    match draft(text).format {
        _ if text.trim().parse::<IpAddr>().is_ok() => BlockKind::Ip,
        Format::BlacklistedWebsites => BlockKind::Domain,
        Format::BlacklistedNumbers => BlockKind::Phone,
        _ => BlockKind::Phrase,
    }
}

pub(in crate::dashboard) fn page(visit: &Visit<'_>) -> Result<Page> {
    if is_list_of_rules(visit)? {
        return rules::editor(visit);
    }
    let draft = draft(visit.get("text").unwrap_or_default());
    let entry = visit.get("entry").unwrap_or(&draft.entry);
    let chosen = visit.get("list").unwrap_or(draft.format.file_name());
    let own = visit
        .service
        .lists
        .lists(visit.actor)?
        .into_iter()
        .filter(|list| list.following.is_none());
    let standard_files = |format: Format| {
        let names = format.file_names().iter();
        names.map(move |&name| (name.to_owned(), format))
    };
    let mut lists = Vec::from_iter(Format::all().flat_map(standard_files));
    lists.extend(
        own.filter(|list| Format::named(&list.name).is_none())
            .filter_map(|list| Some((list.name, Format::named(list.format?)?))),
    );
    lists.retain(|&(_, format)| format != Format::Rules);
    let campaigns = visit
        .service
        .lists
        .campaigns(visit.actor, Paging::default())?
        .items;
    let campaigns = Vec::from_iter(
        campaigns
            .into_iter()
            .map(|campaign| (campaign.id.to_string(), campaign.name)),
    );
    let is_manager = visit.may(Role::Manager);
    let body = html! {
        div.editor {
            form #editor .card.stack data-api="POST /entries" data-preview="/editor/trial" data-previewed="entry list campaign" {
                label {
                    "Entry"
                    input.mono name="entry" value=(entry) placeholder=r"cheap\W*pills" autocomplete="off" autocapitalize="off" spellcheck="false" required autofocus;
                }
                label { "List" select name="list" {
                    @for (name, format) in &lists {
                        @let verb = if format.is_experimental() { "Watch" } else if *format == Format::SpamWhitelist { "Whitelist" } else { "Blacklist" };
                        option value=(name) selected[name == chosen] data-verb=(verb) data-watchlist=[format.watchlist().map(Format::file_name)] {
                            (name)
                        }
                    }
                } }
                (field("Reason", "reason", "", "Not needed for a watch"))
                details {
                    summary { "End date and campaign" }
                    div.stack {
                        (typed("Ends on", "ends_at", "date", ""))
                        (field("Or, on a link list, why it should outlast a year", "stays_because", "", ""))
                        label {
                            "Campaign"
                            select name="campaign" data-as="number" {
                                (options([("", "None")].into_iter().chain(campaigns.iter().map(|(id, name)| (&**id, &**name))), None))
                            }
                        }
                    }
                }
                (check("Add it despite the warnings", "force", false))
                p.row {
                    button #watch .primary {
                        @if is_manager { "Watch" } @else { "Propose a watch" }
                    }
                    button #add data-proposes[!is_manager] { "Add" }
                }
                output {}
            }
            div #preview aria-live="polite" { (advice()) }
        }
    };
    Ok(Page::new("Write a pattern", body))
}

fn is_list_of_rules(visit: &Visit<'_>) -> Result<bool> {
    let lists = visit.service.lists.lists(visit.actor)?;
    let mut chosen = lists
        .iter()
        .filter(|list| Some(&*list.name) == visit.get("list"));
    Ok(chosen.any(|list| list.format == Some(Format::Rules.name())))
}

fn advice() -> Markup {
    empty(html! {
        "As you type, this shows what the entry would have caught among all stored posts. To start from a report, select some of its text."
    })
}

pub(in crate::dashboard) fn trial(visit: &Visit<'_>) -> Result<Page> {
    let tried = visit.get("entry").map(|_| {
        visit
            .parse()
            .and_then(|trial: Trial| visit.service.lists.backtest(visit.actor, &trial))
    });
    let body = match tried {
        None => advice(),
        Some(Ok(backtest)) => findings(&backtest),
        Some(Err(error)) => parts::refusal(error),
    };
    Ok(Page::new("Backtest", html! { div #preview { (body) } }))
}

fn findings(backtest: &Backtest) -> Markup {
    let evidence = &backtest.evidence;
    let criteria = backtest.promotion.as_ref().unwrap_or(&backtest.criteria);
    let is_said = |code: &str| {
        backtest
            .objections
            .iter()
            .any(|objection| objection.code == code)
    };
    html! {
        @for objection in &backtest.objections {
            p class={ "notice " (if objection.can_be_forced { "warn" } else { "bad" }) } {
                (sentence(&objection.message))
            }
        }
        @for diagnostic in backtest.diagnostics.iter().filter(|it| it.code != Code::Runs && !is_said(it.code.name())) {
            p.notice.warn {
                code { (marked(&diagnostic.entry, [diagnostic.span.clone()].into_iter())) }
                " " (sentence(&format!("{}; {}", diagnostic.message, diagnostic.advice)))
            }
        }
        @if !backtest.covered_by.is_empty() && !is_said("covered") {
            p.notice {
                "Watched already, as "
                @for other in backtest.covered_by.iter().take(3) {
                    (entry_link(&other.list, &other.entry)) " "
                }
            }
        }
        @if !evidence.complete {
            p.notice.warn {
                "Not every post was searched in the time limit of " (count(evidence.time_limit_ms))
                " ms, so the counts are too low."
            }
        }
        (parts::counts(&backtest.summary()))
        @if !criteria.lines.is_empty() {
            section.card {
                div.heading {
                    h2 { "Criteria for a blacklist" }
                    (if criteria.met { badge("all met", "good") } else { badge("watch it first", "warn") })
                }
                (parts::criteria(criteria))
            }
        }
        (table_or("Samples", &parts::SAMPLE_HEADINGS, &evidence.samples, parts::sample, html! { "It hits no stored post." }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_selection_becomes_the_entry_that_a_keeper_would_write() {
        let cases = [
            (
                " Cheap  (pills) ",
                r"cheap\W*\(pills\)",
                Format::BadKeywords,
            ),
            (
                "https://www.Pills.example/x",
                r"(?<![\w-])pills\.example(?![\w-])",
                Format::BlacklistedWebsites,
            ),
            (
                "https://good.example@WWW.pills.example?from=a",
                r"(?<![\w-])pills\.example(?![\w-])",
                Format::BlacklistedWebsites,
            ),
            (
                "+1 202 555 0143",
                "+1 202 555 0143",
                Format::BlacklistedNumbers,
            ),
        ];
        for (text, entry, format) in cases {
            let entry = entry.into();
            assert_eq!(draft(text), Draft { entry, format });
        }
    }
}
