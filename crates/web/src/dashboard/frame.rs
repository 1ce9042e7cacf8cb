//! What every page has around it.

use maud::{DOCTYPE, Markup, html};
use smokejumper_moderation::Role;

use super::pages::flags;
use super::{Visit, assets};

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

type Link = (&'static str, &'static str, Role);

const SECTIONS: [(&str, &[Link]); 5] = [
    (
        "Moderate",
        &[
            ("/", "Review", Role::Reviewer),
            ("/search", "Search", Role::Reviewer),
            ("/test", "Test a text", Role::Reviewer),
            ("/console", "Console", Role::Reviewer),
        ],
    ),
    (
        "Lists",
        &[
            ("/editor", "New entry", Role::Reviewer),
            ("/entries", "Entries", Role::Reviewer),
            ("/lists", "Files", Role::Reviewer),
            ("/suggestions", "Suggestions", Role::Reviewer),
            ("/proposals", "Proposals", Role::Reviewer),
            ("/upkeep", "Upkeep", Role::Reviewer),
            ("/campaigns", "Campaigns", Role::Reviewer),
            ("/log", "Log", Role::Reviewer),
        ],
    ),
    (
        "Flags",
        &[
            ("/flagging", "Flagging", Role::Reviewer),
            ("/waves", "Waves", Role::Reviewer),
            ("/flags", "Flag log", Role::Admin),
        ],
    ),
    (
        "Records",
        &[
            ("/graphs", "Graphs", Role::Reviewer),
            ("/reasons", "Reasons", Role::Reviewer),
            ("/authors", "Authors", Role::Reviewer),
        ],
    ),
    (
        "Settings",
        &[
            ("/start", "Get started", Role::Admin),
            ("/settings", "Tokens", Role::Reviewer),
            ("/settings/users", "Users", Role::Admin),
            ("/settings/sites", "Sites", Role::Admin),
            ("/settings/connectors", "Connectors", Role::Admin),
            ("/settings/rooms", "Rooms", Role::Admin),
        ],
    ),
];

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
    html! { a.brand href="/" { img src=(assets::url("icon.svg")) alt="" width="22" height="22"; "Smokejumper" } }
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
        a.skip href="#main" { "Skip to the content" }
        header.side {
            div.top { (brand()) button.menu type="button" aria-expanded="false" aria-controls="sections" { "Menu" } }
            nav #sections aria-label="Sections" {
                @for (name, links) in SECTIONS {
                    p { (name) }
                    @for (path, label, _) in links.iter().filter(|(.., role)| visit.may(*role)) {
                        a href=(path) aria-current=[(*path == visit.path).then_some("page")] { (label) }
                    }
                }
                form.who method="post" action="/sign-out" {
                    span { bdi { (visit.actor.name) } small { (visit.actor.role) } }
                    button.quiet { "Sign out" }
                }
            }
        }
        main #main tabindex="-1" {
            @if visit.settings.is_demo { p.demo { strong { "Demo. " } "Every post, person and site here is made up." } }
            noscript { p.notice.bad { "Without JavaScript, the dashboard can show things but not change them." } }
            (flags::reminder(visit))
            div.heading { h1 { (title) } div.tools { (tools) } }
            (body)
        }
        div #toast role="status" {}
    };
    document(&title, proof, body)
}
