//! Signing in and out, and one's own account.

use std::sync::Arc;

use axum::Extension;
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use smokejumper_moderation::accounts::{Caller, IssuedToken, Secret};
use smokejumper_moderation::{Actor, Role, Time};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::Routes;
use crate::extract::{Credentials, parse};
use crate::throttle::Peer;
use crate::{ApiResult, App, Json};

pub(crate) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(sign_in, sign_out))
        .routes(routes!(me))
        .routes(routes!(change_password))
}

#[derive(Deserialize, ToSchema)]
struct SignIn {
    name: String,
    password: Secret,
}

/// Sign in
#[utoipa::path(post, path = "/session", tag = "accounts", security(()),
    request_body = SignIn, responses((status = OK, body = IssuedToken)))]
async fn sign_in(
    app: App,
    Extension(peer): Extension<Peer>,
    body: Credentials,
) -> ApiResult<Json<IssuedToken>> {
    let SignIn { name, password } = parse(&body.0)?;
    app.throttle().sign_in(peer, Some(&name))?;
    app.run(move |service| service.accounts.sign_in(&name, &password))
        .await
        .map(Json)
}

/// Sign out
///
/// Revokes the token of this request.
#[utoipa::path(delete, path = "/session", tag = "accounts", security(("token" = ["reviewer"])),
    responses((status = NO_CONTENT)))]
async fn sign_out(app: App, Extension(caller): Extension<Arc<Caller>>) -> ApiResult<StatusCode> {
    app.run(move |service| service.accounts.sign_out(&caller))
        .await
        .map(|()| StatusCode::NO_CONTENT)
}

#[derive(Serialize, ToSchema)]
struct Me {
    /// The user's name, or the site's host.
    name: String,
    /// What this token may do now.
    role: Role,
    token_id: Option<i64>,
    expires_at: Option<Time>,
}

/// See whose token this is
#[utoipa::path(get, path = "/me", tag = "accounts", security(("token" = ["site"])),
    responses((status = OK, body = Me)))]
async fn me(Extension(caller): Extension<Arc<Caller>>) -> Json<Me> {
    let Caller {
        actor,
        token,
        expires_at,
        ..
    } = Arc::unwrap_or_clone(caller);
    Json(Me {
        name: actor.name,
        role: actor.role,
        token_id: token,
        expires_at,
    })
}

#[derive(Deserialize, ToSchema)]
struct PasswordChange {
    current: Secret,
    new: Secret,
}

/// Change your password
///
/// Ends all your sessions, and starts a new one.
#[utoipa::path(put, path = "/me/password", tag = "accounts", security(("token" = ["reviewer"])),
    request_body = PasswordChange, responses((status = OK, body = IssuedToken)))]
async fn change_password(
    app: App,
    actor: Actor,
    Extension(peer): Extension<Peer>,
    body: Credentials,
) -> ApiResult<Json<IssuedToken>> {
    let PasswordChange { current, new } = parse(&body.0)?;
    app.throttle().sign_in(peer, Some(&actor.name))?;
    app.run(move |service| service.accounts.change_password(&actor, &current, &new))
        .await
        .map(Json)
}
