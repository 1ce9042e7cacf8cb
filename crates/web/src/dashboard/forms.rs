//! Forms that the script sends to the API. `assets/forms.js` says what their attributes mean.

use maud::{Markup, html};
use serde_json::Value;
use smokejumper_moderation::Role;

use super::text::shown;

const PERSONAL_ROLES: [&str; 3] = ["reviewer", "manager", "admin"];

/// `route` is a method and a path under `/api/v1`. `fixed` is sent along with the fields.
pub(super) fn form(route: &str, fixed: Value, class: &str, fields: Markup) -> Markup {
    html! { form class=(class) data-api=(route) data-fixed=(fixed) { (fields) output {} } }
}

/// A form that is one button.
pub(super) fn action(label: &str, route: &str, fixed: Value) -> Markup {
    form(route, fixed, "inline", html! { button { (shown(label)) } })
}

/// The same for what cannot be undone.
pub(super) fn confirmed(label: &str, question: &str, route: &str, fixed: Value) -> Markup {
    form(
        route,
        fixed,
        "inline",
        html! { button.danger data-confirm=(question) { (label) } },
    )
}

pub(super) fn field(label: &str, name: &str, value: &str, hint: &str) -> Markup {
    html! {
        label { (label) input name=(name) value=(value) placeholder=(hint) autocomplete="off"; }
    }
}

pub(super) fn required(label: &str, name: &str, hint: &str) -> Markup {
    html! { label { (label) input name=(name) placeholder=(hint) autocomplete="off" pattern=r".*\S.*" required; } }
}

pub(super) fn typed(label: &str, name: &str, kind: &str, value: &str) -> Markup {
    html! { label { (label) input name=(name) type=(kind) value=(value) autocomplete="off"; } }
}

/// Sent as an array.
pub(super) fn several(label: &str, name: &str, values: &[String], hint: &str) -> Markup {
    html! {
        label {
            (label)
            input name=(name) value=(values.join(", ")) placeholder=(hint) data-as="list";
        }
    }
}

pub(super) fn check(label: &str, name: &str, is_on: bool) -> Markup {
    html! { label.check { input type="checkbox" name=(name) checked[is_on]; (label) } }
}

/// Each option is a value and its label.
pub(super) fn options<'a>(
    options: impl IntoIterator<Item = (&'a str, &'a str)>,
    chosen: Option<&str>,
) -> Markup {
    html! {
        @for (value, label) in options {
            option value=(value) selected[chosen == Some(value)] { (label) }
        }
    }
}

pub(super) fn select<'a>(
    label: &str,
    name: &str,
    choices: impl IntoIterator<Item = (&'a str, &'a str)>,
    chosen: Option<&str>,
) -> Markup {
    html! { label { (label) select name=(name) { (options(choices, chosen)) } } }
}

pub(super) fn roles(most: Role) -> impl Iterator<Item = (&'static str, &'static str)> {
    PERSONAL_ROLES
        .into_iter()
        .take(most as usize)
        .map(|role| (role, role))
}
