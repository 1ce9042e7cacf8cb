//! The rooms.

use maud::{Markup, html};
use serde_json::json;
use smokejumper_moderation::Result;
use smokejumper_moderation::chat::{Place, RoomState, Wants};

use crate::dashboard::forms::{action, check, confirmed, field, form, required, several, typed};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{Tab, badge, table_or, tabs};
use crate::dashboard::text::{ago, count, segment, sentence, shown, url};
use crate::dashboard::visit::Visit;

#[derive(Clone, Copy)]
struct Kind {
    /// As the API spells it.
    name: &'static str,
    label: &'static str,
}

const KINDS: [Kind; 6] = [
    Kind {
        name: "irc",
        label: "IRC",
    },
    Kind {
        name: "matrix",
        label: "Matrix",
    },
    Kind {
        name: "slack",
        label: "Slack",
    },
    Kind {
        name: "discord",
        label: "Discord",
    },
    Kind {
        name: "webhook",
        label: "Webhook",
    },
    Kind {
        name: "stack-exchange",
        label: "Stack Exchange",
    },
];

fn kind_named(name: Option<&str>) -> Kind {
    let found = KINDS.into_iter().find(|kind| name == Some(kind.name));
    found.unwrap_or(KINDS[0])
}

fn kind_of(place: &Place) -> Kind {
    kind_named(json!(place)["kind"].as_str())
}

pub(in crate::dashboard) fn page(visit: &Visit<'_>) -> Result<Page> {
    let rooms = visit.service.rooms.rooms(visit.actor)?;
    let edited = rooms
        .iter()
        .find(|room| visit.get("edit") == Some(&room.name));
    let kind = match edited {
        Some(room) => kind_of(&room.settings.place),
        None => kind_named(visit.get("kind")),
    };
    let kind_tabs = KINDS.map(|other| Tab {
        href: url(visit.path, &[("kind", other.name)]),
        label: other.label,
        is_current: other.name == kind.name && edited.is_none(),
    });
    let row = |room: &RoomState| {
        html! {
            td.wide {
                (shown(&room.name))
                @if room.settings.wants.main { " " (badge("main", "good")) }
                @if room.blocked_until.is_some() { " " (badge("blocked", "warn")) }
                @if let Some(error) = &room.last_error { small.bad { (sentence(error)) } }
            }
            td { (kind_of(&room.settings.place).label) }
            td.number { (count(room.waiting)) }
            td.dim {
                @if let Some(at) = room.last_sent_at {
                    (ago(at, visit.service.clock.now()))
                } @else {
                    "never"
                }
            }
            td { div.actions {
                (action("Send a test", &format!("POST /rooms/{}/test", segment(&room.name)), json!({})))
                a.button href=(url(visit.path, &[("edit", &room.name)])) { "Edit" }
                (confirmed("Delete", "Delete this room and its waiting messages?", &format!("DELETE /rooms/{}", segment(&room.name)), json!({})))
            } }
        }
    };
    let body = html! {
        div #rooms data-live {
            (table_or("Rooms", &["Room", "Kind", "#Waiting", "Last sent", "Actions"], &rooms, row, html! {
                "Reports go to no chat yet. Add a room below."
            }))
        }
        section.card {
            div.heading {
                h2 {
                    @if let Some(room) = edited { "Edit " (shown(&room.name)) } @else { "New room" }
                }
                (tabs(kind_tabs))
            }
            (room_form(kind.name, edited))
        }
        section.card {
            h2 { "Import SmokeDetector's rooms.yml" }
            (form("POST /rooms", json!({}), "row", html! {
                label { "File" input type="file" required; }
                button { "Import" }
            }))
        }
    };
    Ok(Page::new("Chat rooms", body))
}

fn room_form(kind: &str, room: Option<&RoomState>) -> Markup {
    let settings = room.map(|room| &room.settings);
    let place = settings.map_or(json!({}), |settings| json!(settings.place));
    let given = |key: &str| {
        place[key].as_str().map_or_else(
            || {
                place[key]
                    .as_u64()
                    .map(|id| id.to_string())
                    .unwrap_or_default()
            },
            String::from,
        )
    };
    let text =
        |label, key: &str, hint| field(label, &format!("settings.place.{key}"), &given(key), hint);
    let secret = |label: &str, key: &str| {
        typed(
            &format!(
                "{label}{}",
                if room.is_some() {
                    ", if it changes"
                } else {
                    ""
                }
            ),
            &format!("secrets.{key}"),
            "password",
            "",
        )
    };
    let usual = Wants {
        sites: vec!["*".into()],
        ..Wants::default()
    };
    let wants = settings.map_or(&usual, |settings| &settings.wants);
    let members = settings.into_iter().flat_map(|settings| &settings.members);
    let members = members.map(|(account, user)| {
        user.as_ref()
            .map_or_else(|| account.clone(), |user| format!("{account}={user}"))
    });
    let fields = html! {
        fieldset.grid {
            legend { "Where" }
            @if let Some(room) = room {
                input type="hidden" name="name" value=(room.name);
            } @else {
                (required("Name", "name", "spam-team"))
            }
            @match kind {
                "irc" => {
                    (text("Server", "server", "irc.example:6697"))
                    (text("Channel", "channel", "#spam")) (text("Nick", "nick", "smokejumper"))
                    (text("Account, for SASL", "account", "")) (secret("Password", "password"))
                    (secret("Channel's key", "channel_key"))
                    (check("Without TLS", "settings.place.plaintext", place["plaintext"] == true))
                },
                "matrix" => {
                    (text("URL of the bot's homeserver", "url", "https://matrix.example.org"))
                    (text("Id of the room", "room", "!abc:example.org"))
                    (secret("The bot's access token", "password"))
                },
                "stack-exchange" => {
                    (text("Chat host", "host", "stackexchange.com"))
                    (typed("Room", "settings.place.room", "number", &given("room")))
                    (text("E-mail address of the bot", "email", ""))
                    (secret("Password", "password"))
                },
                _ => {
                    (secret("URL", "url"))
                    @if kind == "webhook" { (secret("Signing key", "password")) }
                },
            }
        }
        fieldset.grid {
            legend { "What it gets" }
            (several("Sites", "settings.wants.sites", &wants.sites, "* for all"))
            (several("Experimental reports from", "settings.wants.experimental_sites", &wants.experimental_sites, "* for all"))
            (several("Except sites", "settings.wants.except_sites", &wants.except_sites, ""))
            (several("Only reasons", "settings.wants.reasons", &wants.reasons, ""))
            (several("Except reasons", "settings.wants.except_reasons", &wants.except_reasons, ""))
            (several("Every new link on", "settings.wants.links", &wants.links, "* for all"))
            div.checks {
                (check("Main room, which gets everything", "settings.wants.main", wants.main))
                (check("Delayed five minutes", "settings.wants.delayed", wants.delayed))
                (check("Notices", "settings.wants.notices", wants.notices))
                (check("Mask offensive titles", "settings.wants.mask_offensive", wants.mask_offensive))
            }
        }
        @if matches!(kind, "irc" | "matrix" | "stack-exchange") {
            fieldset.grid {
                legend { "Commands" }
                label {
                    "Privileged accounts"
                    input name="settings.members" value=(Vec::from_iter(members).join(", ")) placeholder="account, account=user" data-as="map";
                }
                @if let Some(room) = room.filter(|room| !room.member_names.is_empty()) {
                    p.dim {
                        @for (account, name) in &room.member_names {
                            (shown(&format!("{account} is {name}. ")))
                        }
                    }
                }
                (several("Turned off", "settings.disabled_commands", settings.map_or(&[], |settings| &settings.disabled_commands), ""))
                (check("Listen for commands", "settings.commands", settings.is_none_or(|settings| settings.commands)))
            }
        }
        p { button.primary { "Save the room" } }
    };
    form(
        "PUT /rooms/{name}",
        json!({"settings": {"place": {"kind": kind, "certificate": place["certificate"], "base_url": place["base_url"]}}}),
        "stack",
        fields,
    )
}
