//! What every page has around it.
//!
//! A page gives only its title, its tools and its body. The menu beside it offers just the pages
//! that the visitor's role may use.

use maud::{DOCTYPE, Markup, html};
use smokejumper_moderation::Role;

use super::pages::{actions, flags};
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

struct Section {
    name: &'static str,
    links: &'static [Link],
}

struct Link {
    path: &'static str,
    label: &'static str,
    least_role: Role,
}

const fn link(path: &'static str, label: &'static str, least_role: Role) -> Link {
    Link {
        path,
        label,
        least_role,
    }
}

const SECTIONS: [Section; 5] = [
    Section {
        name: "Moderate",
        links: &[
            link("/", "Review", Role::Reviewer),
            link("/actions", "Actions", Role::Reviewer),
            link("/model", "Model", Role::Reviewer),
            link("/search", "Search", Role::Reviewer),
            link("/test", "Test a text", Role::Reviewer),
            link("/console", "Console", Role::Reviewer),
        ],
    },
    Section {
        name: "Lists",
        links: &[
            link("/editor", "New entry", Role::Reviewer),
            link("/entries", "Entries", Role::Reviewer),
            link("/rules", "Rules", Role::Reviewer),
            link("/lists", "Files", Role::Reviewer),
            link("/suggestions", "Suggestions", Role::Reviewer),
            link("/proposals", "Proposals", Role::Reviewer),
            link("/upkeep", "Upkeep", Role::Reviewer),
            link("/campaigns", "Campaigns", Role::Reviewer),
            link("/log", "Log", Role::Reviewer),
        ],
    },
    Section {
        name: "Flags",
        links: &[
            link("/flagging", "Flagging", Role::Reviewer),
            link("/waves", "Waves", Role::Reviewer),
            link("/flags", "Flag log", Role::Admin),
        ],
    },
    Section {
        name: "Records",
        links: &[
            link("/graphs", "Graphs", Role::Reviewer),
            link("/reasons", "Reasons", Role::Reviewer),
            link("/authors", "Authors", Role::Reviewer),
        ],
    },
    Section {
        name: "Settings",
        links: &[
            link("/start", "Get started", Role::Admin),
            link("/settings", "Tokens", Role::Reviewer),
            link("/settings/users", "Users", Role::Admin),
            link("/settings/sites", "Sites", Role::Admin),
            link("/settings/connectors", "Connectors", Role::Admin),
            link("/settings/rooms", "Rooms", Role::Admin),
        ],
    },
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
        a.skip href="#main" { "Skip to the content" }
        header.side {
            div.top {
                (brand())
                button.menu type="button" aria-expanded="false" aria-controls="sections" { "Menu" }
            }
            nav #sections aria-label="Sections" {
                @for Section { name, links } in SECTIONS {
                    p { (name) }
                    @for Link { path, label, .. } in links.iter().filter(|link| visit.may(link.least_role)) {
                        a href=(path) aria-current=[(*path == visit.path).then_some("page")] {
                            (label)
                        }
                    }
                }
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
            div.heading { h1 { (title) } div.tools { (tools) } }
            (body)
        }
        div #toast role="status" {}
    };
    document(&title, proof, body)
}
