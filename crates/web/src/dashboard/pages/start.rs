//! The first three steps.

use maud::{Markup, html};
use serde_json::json;
use smokejumper_moderation::outline::headline;
use smokejumper_moderation::reports::ReportFilter;
use smokejumper_moderation::{Paging, Result, Role};

use super::{lists, settings};
use crate::dashboard::forms::action;
use crate::dashboard::frame::Page;
use crate::dashboard::parts::badge;
use crate::dashboard::text::{count, shown};
use crate::dashboard::visit::Visit;

const EXAMPLE: &str = "A made-up example: buy essays at https://shop.example/buy-viagra";

pub(in crate::dashboard) fn page(visit: &Visit<'_>) -> Result<Page> {
    let service = visit.service;
    let actor = visit.actor;
    let first = Paging {
        cursor: None,
        limit: Some(1),
    };
    actor.require(Role::Admin)?;
    let site = service
        .sites
        .sites(actor, first)?
        .items
        .pop()
        .map(|site| site.host);
    let report = service
        .reports
        .search_reports(actor, &ReportFilter::default(), first)?
        .items
        .pop();
    let entries = service.shelf.scanner().entry_count();
    let url = visit.public_url();
    let step = |title: &str, is_done: bool, body: Markup| {
        html! {
            li.card {
                div.heading { h2 { (title) } @if is_done { (badge("done", "good")) } }
                (body)
            }
        }
    };
    let body = html! {
        ol.steps {
            (step("Add lists", entries > 0, html! {
                p.dim {
                    (count(entries))
                    " entries are live. A new store has starter rules for the common kinds of spam. Lists from SmokeDetector, MediaWiki or WordPress load as they are."
                }
                (lists::upload_form())
            }))
            (step("Connect a site", site.is_some(), html! {
                p.dim {
                    "Stack Exchange, a wiki or a forum has a "
                    a href="/settings/connectors" { "connector" }
                    ". A blog takes an Akismet key. Any other site sends its posts with a token of its own."
                }
                (settings::site_form())
                @if let Some(host) = &site {
                    div.actions {
                        (action(&format!("Make a token for {host}"), "POST /tokens", json!({"name": "first token", "site": host})))
                        (action(&format!("Make an Akismet key for {host}"), "POST /tokens", json!({"name": "first key", "site": host, "akismet": true})))
                    }
                    pre tabindex="0" {
                        "curl " (url)
                        "/api/v1/posts \\\n  -H 'Authorization: Bearer TOKEN' \\\n  -d '"
                        (json!({"id": 1, "body": EXAMPLE})) "'"
                    }
                }
            }))
            (step("See a first report", report.is_some(), html! {
                div #first data-live {
                    @match (&report, &site) {
                        (Some(report), _) => p {
                            a href={ "/?at=" (report.id) } {
                                "Review “" (shown(&headline(&report.post))) "”"
                            }
                        },
                        (None, Some(host)) => {
                            p.dim { "Waiting for a post that something hits." }
                            (action("Send a made-up one", "POST /posts", json!({"site": host, "title": "An example of spam", "body": EXAMPLE})))
                        },
                        (None, None) => p.dim {
                            "Once a site is connected, its reports appear here."
                        },
                    }
                }
            }))
        }
    };
    Ok(Page::new("Get started", body))
}
