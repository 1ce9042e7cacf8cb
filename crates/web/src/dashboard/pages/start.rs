//! Adding a site: from its platform to its first real post, its old posts and its mode.

use maud::{Markup, html};
use serde_json::json;
use smokejumper_moderation::connectors::Kind;
use smokejumper_moderation::outline::headline;
use smokejumper_moderation::posts::{PostFilter, StoredPost};
use smokejumper_moderation::sites::Site;
use smokejumper_moderation::{Paging, Result, Role};

use super::{actions, connectors, sites};
use crate::dashboard::forms::{action, required};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::badge;
use crate::dashboard::plugin;
use crate::dashboard::text::{sentence, shown, url};
use crate::dashboard::visit::{PATIENCE, Visit};

const WORDPRESS: &str = "wordpress";
const OTHER: &str = "other";
/// The starter lists block it.
const EXAMPLE: &str = "This is a test: buy essays at https://shop.example/buy-viagra";

pub(in crate::dashboard) fn page(visit: &Visit<'_>) -> Result<Page> {
    visit.actor.require(Role::Admin)?;
    let kinds = visit.service.connectors.connector_kinds();
    let body = match visit.get("platform") {
        Some(platform @ (WORDPRESS | OTHER)) => with_token(visit, platform)?,
        chosen => match kinds.iter().find(|kind| Some(kind.name) == chosen) {
            Some(kind) => with_connector(visit, kind)?,
            None => platforms(kinds),
        },
    };
    Ok(Page::new("Add a site", body))
}

fn platforms(kinds: &[Kind]) -> Markup {
    let choice = |name: &str, label: &str| html! { a.card href=(url("/start", &[("platform", name)])) { (label) } };
    html! {
        p.dim { "What does it run on? Smokejumper stops the common kinds of spam from the start, and needs no lists from you." }
        div.choices {
            (choice(WORDPRESS, "WordPress"))
            @for kind in kinds { (choice(kind.name, kind.label)) }
            (choice(OTHER, "Something else, by the API"))
        }
    }
}

fn step(title: &str, is_done: bool, body: Markup) -> Markup {
    html! {
        li.card {
            div.heading { h2 { (title) } @if is_done { (badge("done", "good")) } }
            (body)
        }
    }
}

/// For a site that sends its own posts.
fn with_token(visit: &Visit<'_>, platform: &str) -> Result<Markup> {
    let site = visit
        .get("site")
        .and_then(|host| visit.service.sites.site_named(host));
    let Some(site) = site else {
        let form = html! {
            form.row data-api="POST /sites" data-makes-token data-next={ "/start?platform=" (platform) "&site={host}" } {
                (required("Its address", "host", "blog.example"))
                button.primary { "Continue" }
                output {}
            }
        };
        return Ok(html! { ol.steps { (step("Name the site", false, form)) } });
    };
    let post = latest_post(visit, &site)?;
    let how = if platform == WORDPRESS {
        for_wordpress(visit, &site)
    } else {
        for_any_site(visit, &site)
    };
    Ok(html! {
        ol.steps {
            (step("Name the site", true, html! { p { (shown(&site.host)) } }))
            (step("Connect it", post.is_some(), how))
            (last_steps(Some(&site), post.as_ref(), html! {}))
        }
    })
}

/// The script fills in the token that was just made, which the store does not keep.
fn token(site: &Site) -> Markup {
    html! {
        div.copy data-token hidden { code {} button type="button" data-copy { "Copy" } }
        div data-without-token { (action("Make a new token", "POST /tokens", json!({"name": "from the set-up", "site": site.host}))) }
    }
}

fn for_wordpress(visit: &Visit<'_>, site: &Site) -> Markup {
    html! {
        ol.bullets {
            li { a href=(plugin::PATH) download { "Download the plugin" } ". In WordPress, upload it under Plugins, Add New, and activate it." }
            li {
                "There, open Settings, Smokejumper. Enter this address:"
                div.copy { code data-own-address { (visit.public_url()) } button type="button" data-copy { "Copy" } }
            }
            li { "Enter this token, and choose “Save and test”:" (token(site)) }
        }
    }
}

fn for_any_site(visit: &Visit<'_>, site: &Site) -> Markup {
    let post =
        json!({"id": 1, "body": EXAMPLE, "author": {"name": "Sam", "email": "sam@mail.example"}});
    let request = json!({"post": post, "site": {"can_hold": true}});
    html! {
        p { "Have the site ask before it saves each post, with this token:" }
        (token(site))
        pre tabindex="0" {
            "curl " span data-own-address { (visit.public_url()) } "/api/v1/check \\\n  -H 'Authorization: Bearer "
            span data-token-in-text { "TOKEN" } "' \\\n  -d '" (request) "'"
        }
        p.dim {
            "The answer is allow, hold or refuse. Leave " code { "can_hold" } " out if the site cannot keep a post back, and suspects are then allowed. \
             For your verdicts to remove and restore posts, the site must also take "
            a href="/start?platform=webhook" { "a webhook" } ", or fetch " code { "POST /api/v1/orders" } "."
        }
        p.dim { "A program that speaks Akismet's protocol can use the token as its key." }
    }
}

fn with_connector(visit: &Visit<'_>, kind: &Kind) -> Result<Markup> {
    let states = visit.service.connectors.connectors(visit.actor)?;
    let state = states.iter().rfind(|state| state.kind == kind.name);
    let live = state
        .map(|state| visit.service.connectors.connector_named(&state.name))
        .transpose()?;
    let site = visit
        .sites()?
        .into_iter()
        .find(|site| live.as_ref().is_some_and(|live| live.serves(&site.host)));
    let post = site
        .as_ref()
        .map(|site| latest_post(visit, site))
        .transpose()?
        .flatten();
    let hook = format!(
        "{}/hooks/{}",
        visit.public_url(),
        state.map_or(kind.name, |state| &state.name)
    );
    let filled = |step: &str| {
        sentence(
            &step
                .replace("{hook}", &hook)
                .replace("{url}", visit.public_url()),
        )
    };
    let trouble = html! {
        @if let Some(error) = state.and_then(|state| state.last_error.as_ref()) { p.notice.bad { "The connector fails. " (sentence(error)) } }
    };
    Ok(html! {
        ol.steps {
            (step(&format!("Prepare {}", kind.label), false, html! { ol.bullets { @for step in kind.steps { li { (filled(step)) } } } }))
            (step("Connect it", state.is_some(), html! {
                @if state.is_some() { p.dim { "To add a second one, go to " a href="/settings/connectors" { "Connectors" } "." } }
                (connectors::connector_form(kind, state))
            }))
            @if state.is_some() { (last_steps(site.as_ref(), post.as_ref(), trouble)) }
        }
    })
}

fn latest_post(visit: &Visit<'_>, site: &Site) -> Result<Option<StoredPost>> {
    if visit
        .service
        .overview
        .pulse(visit.actor, site.id)?
        .latest_post
        .is_none()
    {
        return Ok(None);
    }
    let filter = PostFilter {
        site: Some(site.host.clone()),
        ..PostFilter::default()
    };
    let first = Paging {
        cursor: None,
        limit: Some(1),
    };
    Ok(visit
        .service
        .posts
        .search_posts_within(visit.actor, &filter, first, PATIENCE)?
        .items
        .pop())
}

fn last_steps(site: Option<&Site>, post: Option<&StoredPost>, trouble: Markup) -> Markup {
    let first = html! {
        div #first data-live data-renews-page {
            (trouble)
            @match post {
                Some(post) => p {
                    @match post.report {
                        Some(report) => { "It works, and this was caught: " a href={ "/review?at=" (report) } { (shown(&headline(&post.post))) } },
                        None => { "It works, and this was let through: " a href={ "/posts/" (post.number) } { (shown(&headline(&post.post))) } },
                    }
                },
                None => {
                    p { "Waiting for a post. To see one caught, post this on the site, not as a moderator:" }
                    div.copy { code { (EXAMPLE) } button type="button" data-copy { "Copy" } }
                },
            }
        }
    };
    html! {
        (step("See a first post", post.is_some(), first))
        @if let Some(site) = site.filter(|_| post.is_some()) {
            (step("Try it on your old posts, if you like", false, sites::old_posts(site)))
            (step("Choose what is done about spam", false, actions::mandate_form(site)))
        }
    }
}
