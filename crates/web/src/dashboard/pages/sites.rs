//! The sites: whether each is connected, and all that an owner sets for one.

use maud::{Markup, html};
use serde_json::json;
use smokejumper_moderation::mandate::SiteMode;
use smokejumper_moderation::sites::Site;
use smokejumper_moderation::{DAY, Error, Result, Role};

use super::actions;
use crate::dashboard::forms::{action, check, confirmed, form};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{badge, more, table_or};
use crate::dashboard::text::{ago, segment, sentence, shown, url};
use crate::dashboard::visit::Visit;

const QUIET_AFTER: i64 = 7 * DAY;
/// A blog fetches its orders each minute, but only if somebody visits it.
const STUCK_AFTER: i64 = 3600;

/// How a site's connection is doing.
pub(super) struct Link {
    label: &'static str,
    tone: &'static str,
    pub(super) details: Markup,
}

impl Link {
    pub(super) fn badge(&self) -> Markup {
        badge(self.label, self.tone)
    }
}

pub(super) fn link_of(visit: &Visit<'_>, site: &Site) -> Result<Link> {
    let service = visit.service;
    let now = service.clock.now();
    let pulse = service.overview.pulse(visit.actor, site.id)?;
    let error = service.connectors.error_on_site(&site.host)?;
    let stuck = pulse
        .oldest_waiting_action
        .filter(|since| now.since(*since) > STUCK_AFTER);
    let link = |label, tone, details| Link {
        label,
        tone,
        details,
    };
    Ok(match (error, stuck, pulse.latest_post) {
        (Some(error), ..) => link("failing", "bad", sentence(&error)),
        (_, Some(since), _) => link(
            "behind",
            "warn",
            html! { "an action that was ordered " (ago(since, now)) " still waits" },
        ),
        (.., None) => link("waiting", "", html! { "no post has come yet" }),
        (.., Some(at)) if now.since(at) > QUIET_AFTER => {
            link("quiet", "warn", html! { "last post " (ago(at, now)) })
        }
        (.., Some(at)) => link("connected", "good", html! { "last post " (ago(at, now)) }),
    })
}

pub(super) fn mode_name(site: &Site) -> &'static str {
    match site.acting.mode {
        SiteMode::Protect if site.holds_only_because.is_some() => "Only holding, after mistakes",
        SiteMode::Protect => "Protected",
        SiteMode::Watch | SiteMode::Unchosen => "Watched",
        SiteMode::Legacy => "No mode chosen",
    }
}

pub(in crate::dashboard) fn all(visit: &Visit<'_>) -> Result<Page> {
    visit.actor.require(Role::Admin)?;
    let found = visit.service.sites.sites(visit.actor, visit.paging())?;
    let linked = found
        .items
        .iter()
        .map(|site| Ok((site, link_of(visit, site)?)));
    let linked = linked.collect::<Result<Vec<_>>>()?;
    let row = |(site, link): &(&Site, Link)| {
        let page = url("/settings/site", &[("host", &site.host)]);
        html! {
            td.wide { a href=(page) { (shown(&site.host)) } small { (link.details) } }
            td { (link.badge()) }
            td { (mode_name(site)) }
            td { a.button href=(page) { "Settings" } }
        }
    };
    let body = html! {
        (table_or("Sites", &["Site", "Connection", "Mode", "Actions"], &linked, row, html! { "No site is connected yet." }))
        (more(visit, found.next))
    };
    Ok(Page::new("Your sites", body)
        .with_tools(html! { a.button.primary href="/start" { "Add a site" } }))
}

pub(in crate::dashboard) fn one(visit: &Visit<'_>) -> Result<Page> {
    visit.actor.require(Role::Admin)?;
    let site = visit.service.sites.site_named(visit.need("host")?);
    let site = site
        .filter(|site| !site.is_removed)
        .ok_or_else(|| Error::not_found("such site"))?;
    let route = |method: &str, rest: &str| format!("{method} /sites/{}{rest}", segment(&site.host));
    let link = link_of(visit, &site)?;
    let token = json!({"name": "from the dashboard", "site": site.host});
    let key = json!({"name": "from the dashboard", "site": site.host, "akismet": true});
    let body = html! {
        p.meta { strong.subject { (shown(&site.host)) } (link.badge()) span { (link.details) } }
        section.card.narrow { h2 { "What is done about spam" } (actions::mandate_form(&site)) }
        section.card.narrow { h2 { "Old posts" } (old_posts(&site)) }
        section.card.narrow {
            h2 { "Tokens" }
            p.dim { "The site sends its posts with one. Those that exist are under " a href="/settings" { "Your account" } "." }
            div.actions { (action("Make a token", "POST /tokens", token)) (action("Make an Akismet key", "POST /tokens", key)) }
        }
        section.card.narrow {
            h2 { "Name" }
            form.row data-api=(route("PATCH", "")) data-next="/settings/site?host={host}" {
                label { "Its address" input name="host" value=(site.host) autocomplete="off" pattern=r".*\S.*" required; }
                button { "Rename" } output {}
            }
            div data-next="/settings/sites" {
                (confirmed("Remove this site", "Its tokens stop working, and its reports stay. Remove it?", &route("DELETE", ""), json!({})))
            }
        }
        details.narrow {
            summary { "Advanced" }
            (form(&route("PUT", "/verdicts"), json!({}), "card stack", html! {
                label {
                    "The weight that makes a post spam"
                    input type="number" name="threshold" min="1" value=[site.verdicts.threshold] placeholder=(visit.service.weights.threshold());
                }
                (check("Only weight makes a post spam, and a list's hit alone only holds it", "by_weight_alone", site.verdicts.by_weight_alone))
                label {
                    "Hold no post of an author who has so many good posts"
                    input type="number" name="spare_after" min="1" value=[site.verdicts.spare_after] placeholder="Spare nobody";
                }
                div { button { "Save" } }
            }))
        }
    };
    Ok(Page::new("Site", body))
}

pub(super) fn old_posts(site: &Site) -> Markup {
    html! {
        p.dim {
            "Upload an export of the site, such as WordPress's under Tools, or a table with the columns body and label (spam or ham). You see what would have been blocked, \
             and the site's model learns from it. WordPress's export leaves spam out, so it shows only whether good comments would have passed."
        }
        form.row data-api={ "POST /sites/" (segment(&site.host)) "/old-posts" } data-names-file {
            label { "File" input type="file" required; }
            button { "Replay and import" }
            output {}
        }
    }
}
