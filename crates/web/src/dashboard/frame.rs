//! What every page has around it.
//!
//! A page gives only its title, its tools and its body. The menu beside it is in [`menu`].

use maud::{DOCTYPE, Markup, html};

use super::pages::{actions, flags};
use super::{Visit, assets, menu};

pub(super) struct Page {
    title: String,
    /// Beside the title.
    tools: Markup,
    body: Markup,
}

impl Page {
    pub(super) fn new(title: impl Into<String>, body: Markup) -> Self {
        Self {
            title: title.into(),
            tools: html! {},
            body,
        }
    }

    pub(super) fn with_tools(self, tools: Markup) -> Self {
        Self { tools, ..self }
    }
}

fn document(title: &str, proof: &str, body: Markup) -> Markup {
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta name="csrf-token" content=(proof);
                title { (title) " · Smokejumper" }
                link rel="icon" href=(assets::url("icon.svg"));
                link rel="stylesheet" href=(assets::url("style.css"));
                script type="module" src=(assets::url("script.js")) {}
            }
            body { (body) }
        }
    }
}

fn brand() -> Markup {
    html! {
        a.brand href="/" {
            img src=(assets::url("icon.svg")) alt="" width="22" height="22";
            "Smokejumper"
        }
    }
}

pub(super) fn signed_out(title: &str, body: Markup) -> Markup {
    document(
        title,
        "",
        html! { main.gate { (brand()) div.card { h1 { (title) } (body) } } },
    )
}

pub(super) fn signed_in(
    visit: &Visit<'_>,
    proof: &str,
    Page { title, tools, body }: Page,
) -> Markup {
    let body = html! {
        header.side {
            a.skip href="#main" { "Skip to the content" }
            div.top {
                (brand())
                button.menu type="button" aria-expanded="false" aria-controls="sections" { "Menu" }
            }
            nav #sections aria-label="Sections" {
                div #menu { (menu::menu(visit)) }
                form.who method="post" action="/sign-out" {
                    span { bdi { (visit.actor.name) } small { (visit.actor.role) } }
                    button.quiet { "Sign out" }
                }
            }
        }
        main #main tabindex="-1" {
            @if visit.settings.is_demo {
                p.demo { strong { "Demo. " } "Every post, person and site here is made up." }
            }
            noscript {
                p.notice.bad {
                    "Without JavaScript, the dashboard can show things but not change them."
                }
            }
            (flags::reminder(visit))
            (actions::reminder(visit))
            div.heading { h1 { (title) } div.tools { (tools) a.button.quiet href={ "/help#" (menu::section_of(visit.path).topic) } { "Help" } } }
            (body)
        }
        aside #messages aria-label="Messages" data-user=(visit.actor.key) {
            div #toast role="status" {}
            div #undoable hidden {
                span role="status" {}
                button #undo type="button" { "Undo" }
                button #dismiss type="button" aria-label="Dismiss" { "×" }
            }
        }
    };
    document(&title, proof, body)
}
