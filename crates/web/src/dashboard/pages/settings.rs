//! Tokens and users.

use maud::html;
use serde_json::json;
use smokejumper_moderation::accounts::{Invitation, Token, User};
use smokejumper_moderation::{Paging, Result, Role};

use crate::dashboard::forms::{action, confirmed, form, options, required, roles, select, typed};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{badge, more, table_or};
use crate::dashboard::text::{ago, date, segment, shown};
use crate::dashboard::visit::Visit;

pub(in crate::dashboard) fn tokens(visit: &Visit<'_>) -> Result<Page> {
    let found = visit.service.accounts.tokens(visit.actor, visit.paging())?;
    let row = |token: &Token| {
        html! {
            td.wide {
                (shown(&token.name))
                small {
                    (shown(token.user.as_ref().or(token.site.as_ref()).map_or("", |owner| owner)))
                }
            }
            td { (badge(token.scope(), "")) }
            td.dim { (ago(token.created_at, visit.service.clock.now())) }
            td.dim { (token.expires_at.map_or("never".into(), date)) }
            td {
                (confirmed("Revoke", "Revoke this token? Whatever uses it stops working.", &format!("DELETE /tokens/{}", token.id), json!({})))
            }
        }
    };
    let body = html! {
        (table_or("Tokens", &["Token", "Role", "Made", "Expires", "Actions"], &found.items, row, html! {
            "You have no token. A script needs one to call the API."
        }))
        (more(visit, found.next))
        section.card {
            h2 { "New token" }
            (form("POST /tokens", json!({}), "row", html! {
                (required("What it is for", "name", ""))
                (select("Role", "role", roles(visit.actor.role), None))
                (typed("Expires", "expires_at", "date", ""))
                button { "Make a token" }
            }))
        }
        section.card {
            h2 { "Your password" }
            p.dim { "Changing it signs you out everywhere." }
            (form("PUT /me/password", json!({}), "row", html! {
                label {
                    "Current"
                    input type="password" name="current" autocomplete="current-password" required;
                }
                label {
                    "New"
                    input type="password" name="new" autocomplete="new-password" minlength="10" required;
                }
                button { "Change" }
            }))
        }
    };
    Ok(Page::new("Your account", body))
}

pub(in crate::dashboard) fn users(visit: &Visit<'_>) -> Result<Page> {
    let users = visit.service.accounts.users(visit.actor, visit.paging())?;
    let invitations = visit
        .service
        .accounts
        .invitations(visit.actor, Paging::default())?;
    let row = |user: &User| {
        let route = format!("PATCH /users/{}", segment(&user.name));
        html! {
            td.wide { (shown(&user.name)) @if user.disabled { " " (badge("disabled", "warn")) } }
            td { (form(&route, json!({}), "inline", html! {
                select name="role" aria-label={ "Role of " (user.name) } {
                    (options(roles(Role::Admin), Some(user.role.name())))
                }
                button { "Save" }
            })) }
            td.dim { (ago(user.created_at, visit.service.clock.now())) }
            td { div.actions {
                (action("Password link", "POST /invitations", json!({"user": user.name})))
                (action(if user.disabled { "Enable" } else { "Disable" }, &route, json!({"disabled": !user.disabled})))
            } }
        }
    };
    let open = |invitation: &Invitation| {
        html! {
            li {
                span {
                    "For " (shown(invitation.user.as_deref().unwrap_or("someone new"))) " as "
                    (invitation.role) ", until " (date(invitation.expires_at))
                }
                (action("Withdraw", &format!("DELETE /invitations/{}", invitation.id), json!({})))
            }
        }
    };
    let body = html! {
        (table_or("Users", &["User", "Role", "Joined", "Actions"], &users.items, row, html! { "Invite someone." }))
        (more(visit, users.next))
        section.card {
            h2 { "Invite" }
            p.dim {
                "A reviewer gives verdicts and proposes entries. A manager also changes lists. An admin also manages these settings."
            }
            (form("POST /invitations", json!({}), "row", html! {
                (select("Role", "role", roles(Role::Admin), None))
                button { "Make a link" }
            }))
            ul.rows { @for invitation in &invitations.items { (open(invitation)) } }
        }
    };
    Ok(Page::new("People", body))
}
