//! Invitations.

use axum::Extension;
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use smokejumper_moderation::accounts::{
    Invitation, Invitee, IssuedInvitation, IssuedToken, Secret,
};
use smokejumper_moderation::{Actor, Page, Paging};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::Routes;
use crate::extract::{Credentials, parse};
use crate::throttle::Peer;
use crate::{ApiResult, App, Json, Path, Query, join_link};

pub(crate) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(list, add))
        .routes(routes!(withdraw))
        .routes(routes!(accept))
}

/// List the open invitations
#[utoipa::path(get, path = "/invitations", tag = "accounts", security(("token" = ["admin"])),
    params(Paging), responses((status = OK, body = Page<Invitation>)))]
async fn list(
    app: App,
    actor: Actor,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Page<Invitation>>> {
    app.run(move |service| service.accounts.invitations(&actor, paging))
        .await
        .map(Json)
}

#[derive(Serialize, ToSchema)]
struct InvitationLink {
    link: String,
    #[serde(flatten)]
    invitation: IssuedInvitation,
}

/// Make a one-time link, for someone new or for a forgotten password
#[utoipa::path(post, path = "/invitations", tag = "accounts", security(("token" = ["admin"])),
    request_body = Invitee, responses((status = OK, body = InvitationLink)))]
async fn add(
    app: App,
    actor: Actor,
    Json(invitee): Json<Invitee>,
) -> ApiResult<Json<InvitationLink>> {
    let invitation = app
        .run(move |service| service.accounts.invite(&actor, &invitee))
        .await?;
    let link = join_link(
        app.settings().public_url.as_deref().unwrap_or_default(),
        &invitation.code,
    );
    Ok(Json(InvitationLink { link, invitation }))
}

/// Withdraw an invitation
#[utoipa::path(delete, path = "/invitations/{id}", tag = "accounts", security(("token" = ["admin"])),
    params(("id" = i64, Path)), responses((status = NO_CONTENT)))]
async fn withdraw(app: App, actor: Actor, Path(id): Path<i64>) -> ApiResult<StatusCode> {
    app.run(move |service| service.accounts.withdraw_invitation(&actor, id))
        .await
        .map(|()| StatusCode::NO_CONTENT)
}

#[derive(Deserialize, ToSchema)]
struct Acceptance {
    code: Secret,
    /// Not needed if the invitation is for an existing user.
    #[serde(default)]
    name: String,
    password: Secret,
}

/// Accept an invitation, and sign in
#[utoipa::path(post, path = "/invitations/accept", tag = "accounts", security(()),
    request_body = Acceptance, responses((status = OK, body = IssuedToken)))]
async fn accept(
    app: App,
    Extension(peer): Extension<Peer>,
    body: Credentials,
) -> ApiResult<Json<IssuedToken>> {
    let Acceptance {
        code,
        name,
        password,
    } = parse(&body.0)?;
    app.throttle().sign_in(peer, None)?;
    app.run(move |service| service.accounts.accept_invitation(&code, &name, &password))
        .await
        .map(Json)
}
