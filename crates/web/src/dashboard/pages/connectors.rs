//! The connectors.

use maud::{Markup, html};
use serde_json::json;
use smokejumper_moderation::Result;
use smokejumper_moderation::connectors::{ConnectorState, Kind, Setting};

use crate::dashboard::forms::{confirmed, field, form, typed};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{Tab, table_or, tabs};
use crate::dashboard::text::{ago, count, duration, segment, sentence, shown, url};
use crate::dashboard::visit::Visit;

pub(in crate::dashboard) fn page(visit: &Visit<'_>) -> Result<Page> {
    let connectors = visit.service.connectors.connectors(visit.actor)?;
    let kinds = visit.service.connectors.connector_kinds();
    let edited = connectors
        .iter()
        .find(|connector| visit.get("edit") == Some(&connector.name));
    let kind_named = |name: &str| kinds.iter().find(|kind| kind.name == name);
    let kind = edited
        .map(|connector| &*connector.kind)
        .or(visit.get("kind"))
        .and_then(kind_named)
        .or(kinds.first());
    let row = |connector: &ConnectorState| {
        html! {
            td.wide {
                (shown(&connector.name))
                @if kind_named(&connector.kind).is_some_and(Kind::takes_webhooks) {
                    small { "Its webhooks come to " code { (visit.public_url()) "/hooks/" (segment(&connector.name)) } }
                }
                @if let Some(error) = &connector.last_error { small.bad { (sentence(error)) } }
            }
            td { (kind_named(&connector.kind).map_or("", |kind| kind.label)) }
            td.dim {
                @if let Some(at) = connector.last_post_at {
                    (ago(at, visit.service.clock.now()))
                } @else {
                    "none yet"
                }
            }
            td.number { (connector.lag_seconds.map_or("–".into(), duration)) }
            td.number { (connector.quota.map_or("–".into(), count)) }
            td { div.actions {
                a.button href=(url(visit.path, &[("edit", &connector.name)])) { "Edit" }
                (confirmed("Delete", "Delete this connector, and the accounts that were lent for it?", &format!("DELETE /connectors/{}", segment(&connector.name)), json!({})))
            } }
        }
    };
    let headings = [
        "Connector",
        "Kind",
        "Last post",
        "#Lag",
        "#Quota",
        "Actions",
    ];
    let advice = html! {
        "There is no connector. A blog needs none, and " a href="/start" { "Add a site" } " has the steps for each platform."
    };
    let kind_tabs = kinds.iter().map(|other| Tab {
        href: url(visit.path, &[("kind", other.name)]),
        label: other.label,
        is_current: edited.is_none() && kind.is_some_and(|kind| kind.name == other.name),
    });
    let body = html! {
        div #connectors data-live { (table_or("Connectors", &headings, &connectors, row, advice)) }
        @if let Some(kind) = kind {
            section.card {
                div.heading {
                    h2 {
                        @if let Some(connector) = edited {
                            "Edit " (shown(&connector.name))
                        } @else {
                            "New connector"
                        }
                    }
                    (tabs(kind_tabs))
                }
                (connector_form(kind, edited))
            }
        }
    };
    Ok(Page::new("Connectors", body))
}

pub(super) fn connector_form(kind: &Kind, edited: Option<&ConnectorState>) -> Markup {
    let given = |key: &str| {
        edited
            .and_then(|connector| connector.settings.get(key))
            .map_or("", |value| value)
    };
    let input = |setting: &Setting| {
        let name = format!("settings.{}", setting.key);
        match (setting.is_secret, edited) {
            (true, Some(_)) => typed(
                &format!("{}, if it changes", setting.label),
                &name,
                "password",
                "",
            ),
            (true, None) => typed(setting.label, &name, "password", ""),
            (false, _) => field(setting.label, &name, given(setting.key), setting.default),
        }
    };
    let (needed, with_default): (Vec<_>, Vec<_>) =
        kind.settings.iter().partition(|it| it.default.is_empty());
    let fields = html! {
        div.grid {
            @if let Some(connector) = edited {
                input type="hidden" name="name" value=(connector.name);
            } @else {
                label { "Name" input name="name" value=(kind.name) autocomplete="off" required; }
            }
            @for setting in needed { (input(setting)) }
        }
        @if !with_default.is_empty() {
            details { summary { "More settings" } div.grid { @for setting in with_default { (input(setting)) } } }
        }
        p { button.primary { "Save the connector" } }
    };
    form(
        "PUT /connectors/{name}",
        json!({"kind": kind.name}),
        "stack",
        fields,
    )
}
