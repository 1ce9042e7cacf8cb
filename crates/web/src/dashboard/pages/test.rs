//! Trying a text, and giving chat commands.

use maud::{Markup, html};
use smokejumper_authoring::sample;
use smokejumper_moderation::Result;
use smokejumper_moderation::reports::ReportedHit;
use smokejumper_scan::{Field, Verdict};

use super::reading::Reading;
use super::{evidence, rules};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{self, badge, empty, entry_link};
use crate::dashboard::text::{shown, url};
use crate::dashboard::visit::Visit;

pub(in crate::dashboard) fn page(visit: &Visit<'_>) -> Result<Page> {
    let body = html! {
        form.card.stack data-preview="/test" {
            label {
                "A text or a URL"
                textarea name="text" rows="4" autofocus spellcheck="false" {
                    (visit.get("text").unwrap_or_default())
                }
            }
            p { button.primary { "Test" } }
        }
        div #preview aria-live="polite" {
            @match visit.get("text") {
                Some(text) => (outcome(visit, text)?),
                None => (empty(html! {
                    "It is tried as a title, a body and a name. Nothing is stored."
                })),
            }
        }
    };
    Ok(Page::new("Test a text", body))
}

fn outcome(visit: &Visit<'_>, text: &str) -> Result<Markup> {
    let post = sample::post_of(text);
    let judged = visit.service.judge.scan(visit.actor, &post)?;
    let hits = ReportedHit::all(&judged.outcome.hits)?;
    let verdict = judged.outcome.verdict;
    let tone = match verdict {
        Verdict::Clean => "good",
        Verdict::Suspect => "warn",
        Verdict::Spam => "bad",
    };
    Ok(html! {
        div.card {
            p.meta {
                (badge(&verdict.to_string(), tone))
                span { "weight " strong { (judged.weight) } }
                a href=(url("/block", &[("value", text)])) { "Block it" }
            }
            div.post { pre { (Reading { post: &post, hits: &hits, learned: None }.field(Field::Body)) } }
        }
        @for excusal in visit.service.shelf.scanner().excusals(&post) {
            p.notice {
                (shown(&excusal.hit.text)) " is excused by "
                (entry_link(&excusal.by.list, &excusal.by.entry))
            }
        }
        @if !hits.is_empty() { (parts::hits(visit, &hits)) }
        (rules::explanations(&visit.service.rules.explain_scan(visit.actor, &post, &judged)?))
        @if let Some(learned) = &judged.learned { (evidence::card(learned, None)) }
    })
}

pub(in crate::dashboard) fn console(_: &Visit<'_>) -> Result<Page> {
    let body = html! {
        div.card.console {
            div #transcript role="log" aria-label="Commands and answers" tabindex="0" {
                p.dim {
                    "The commands are those of the chat rooms. Try "
                    code { "help" }
                    ", "
                    code { "test cheap pills" }
                    " or "
                    code { "sd why" }
                    "."
                }
            }
            form #console .row {
                input name="text" aria-label="Command" placeholder="!!/help" autocomplete="off" spellcheck="false" required autofocus;
                button.primary { "Send" }
            }
        }
    };
    Ok(Page::new("Console", body))
}
