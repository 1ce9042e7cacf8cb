//! The sections of the dashboard, and which of their pages a visitor is offered.

use maud::{Markup, html};
use smokejumper_moderation::Role;
use smokejumper_moderation::overview::{MOST_COUNTED, Waiting};

use super::Visit;

pub(super) struct Section {
    name: &'static str,
    /// Its part of the help page.
    pub(super) topic: &'static str,
    /// The first is where its name leads.
    links: &'static [Link],
    /// How the addresses of its other pages begin.
    others: &'static [&'static str],
}

struct Link {
    path: &'static str,
    label: &'static str,
    shown: Shown,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shown {
    Always,
    ToAdmins,
    /// Folded away.
    Advanced,
    IfProtecting,
    IfProposed,
    IfFlagging,
}

const fn link(path: &'static str, label: &'static str, shown: Shown) -> Link {
    Link { path, label, shown }
}

use Shown::{Advanced, Always, IfFlagging, IfProposed, IfProtecting, ToAdmins};

#[rustfmt::skip]
const SECTIONS: [Section; 8] = [
    Section { name: "Home", topic: "home", others: &["/home", "/help"], links: &[link("/", "Home", Always)] },
    Section { name: "Review", topic: "review", others: &["/reports", "/similar"], links: &[
        link("/review", "Queue", Always),
        link("/actions", "What was done", IfProtecting),
    ] },
    Section { name: "Posts", topic: "posts", others: &["/posts/", "/domain", "/author"], links: &[
        link("/posts", "All posts", Always),
        link("/search", "Reports", Always),
        link("/authors", "Authors", Always),
        link("/test", "Test a text", Always),
    ] },
    Section { name: "Blocking", topic: "blocking", others: &["/block/", "/rules/", "/editor/", "/entry", "/campaigns/"], links: &[
        link("/block", "Block something", Always),
        link("/rules", "Rules", Always),
        link("/suggestions", "Suggestions", Always),
        link("/proposals", "Proposals", IfProposed),
        link("/lists", "Shared lists and files", Always),
        link("/log", "Changes", Always),
        link("/editor", "Write a pattern", Advanced),
        link("/entries", "All entries", Advanced),
        link("/upkeep", "Upkeep", Advanced),
        link("/campaigns", "Campaigns", Advanced),
    ] },
    Section { name: "Insights", topic: "insights", others: &["/reason"], links: &[
        link("/model", "What it has learned", Always),
        link("/graphs", "Graphs", Always),
        link("/reasons", "Reasons", Always),
    ] },
    Section { name: "Flagging", topic: "flagging", others: &["/flagging/", "/waves/"], links: &[
        link("/flagging", "Volunteers", IfFlagging),
        link("/waves", "Waves", Always),
        link("/flags", "Flags cast", ToAdmins),
    ] },
    Section { name: "Sites", topic: "sites", others: &["/settings/site"], links: &[
        link("/settings/sites", "Your sites", ToAdmins),
        link("/start", "Add a site", ToAdmins),
        link("/settings/connectors", "Connectors", ToAdmins),
    ] },
    Section { name: "Settings", topic: "settings", others: &[], links: &[
        link("/settings", "Your account", Always),
        link("/settings/users", "People", ToAdmins),
        link("/settings/rooms", "Chat rooms", ToAdmins),
        link("/console", "Console", Advanced),
    ] },
];

/// The section that a page is in.
pub(super) fn section_of(path: &str) -> &'static Section {
    let lists_it = |section: &&Section| section.links.iter().any(|link| link.path == path);
    let covers_it = |section: &&Section| section.others.iter().any(|start| path.starts_with(start));
    let found = SECTIONS.iter().find(lists_it);
    found
        .or_else(|| SECTIONS.iter().find(covers_it))
        .unwrap_or(&SECTIONS[0])
}

struct Menu<'a> {
    visit: &'a Visit<'a>,
    waiting: Waiting,
}

pub(super) fn menu(visit: &Visit<'_>) -> Markup {
    // A page that tells of an outage has a menu too.
    let waiting = visit
        .service
        .overview
        .waiting(visit.actor)
        .unwrap_or_default();
    let menu = Menu { visit, waiting };
    let current = section_of(visit.path);
    html! {
        @for section in &SECTIONS {
            @let is_current = section.topic == current.topic;
            @if menu.offers(&section.links[0]) || (is_current && section.links[0].shown != ToAdmins) {
                a.section href=(section.links[0].path) aria-current=[is_current.then_some("true")] {
                    (section.name)
                    (counter(section.links.iter().map(|link| menu.count_at(link)).sum()))
                }
                @if is_current { (menu.pages_of(section)) }
            }
        }
    }
}

impl Menu<'_> {
    fn offers(&self, link: &Link) -> bool {
        let service = self.visit.service;
        match link.shown {
            ToAdmins => self.visit.may(Role::Admin),
            _ if link.path == self.visit.path => true,
            Always | Advanced => true,
            IfProtecting => service.sites.is_any_protected(),
            IfProposed => self.waiting.proposals > 0 || !self.visit.may(Role::Manager),
            IfFlagging => service
                .connectors
                .live_connectors()
                .iter()
                .any(|it| it.flagging().is_some()),
        }
    }

    fn count_at(&self, link: &Link) -> i64 {
        match link.path {
            "/review" => self.waiting.reports + self.waiting.conflicts,
            "/proposals" if self.visit.may(Role::Manager) => self.waiting.proposals,
            _ => 0,
        }
    }

    fn pages_of(&self, section: &Section) -> Markup {
        let offered = section.links.iter().filter(|link| self.offers(link));
        let (advanced, usual): (Vec<_>, Vec<_>) = offered.partition(|link| link.shown == Advanced);
        let is_here = |link: &&Link| link.path == self.visit.path;
        let anchor = |link: &&Link| html! { a href=(link.path) aria-current=[is_here(link).then_some("page")] { (link.label) } };
        html! {
            @if usual.len() + advanced.len() > 1 {
                div.pages {
                    @for link in &usual { (anchor(link)) }
                    @if !advanced.is_empty() {
                        details open[advanced.iter().any(is_here)] {
                            summary { "Advanced" }
                            @for link in &advanced { (anchor(link)) }
                        }
                    }
                }
            }
        }
    }
}

fn counter(waiting: i64) -> Markup {
    html! {
        @if waiting > 0 {
            span.counter {
                @if waiting >= MOST_COUNTED { (MOST_COUNTED - 1) "+" } @else { (waiting) }
                span.unseen { " waiting" }
            }
        }
    }
}
