//! Tokens.

use std::sync::Arc;

use axum::Extension;
use axum::http::StatusCode;
use smokejumper_moderation::accounts::{Caller, IssuedToken, NewToken, Token};
use smokejumper_moderation::{Actor, Page, Paging};
use utoipa_axum::routes;

use super::Routes;
use crate::{ApiResult, App, Json, Path, Query};

pub(crate) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(list, add))
        .routes(routes!(revoke))
}

/// List your tokens
///
/// An admin sees everyone's.
#[utoipa::path(get, path = "/tokens", tag = "accounts", security(("token" = ["reviewer"])),
    params(Paging), responses((status = OK, body = Page<Token>)))]
async fn list(
    app: App,
    actor: Actor,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Page<Token>>> {
    app.run(move |service| service.accounts.tokens(&actor, paging))
        .await
        .map(Json)
}

/// Make a token
///
/// Unless the token that asks came from signing in, the new one expires and is revoked with it.
#[utoipa::path(post, path = "/tokens", tag = "accounts", security(("token" = ["reviewer"])),
    request_body = NewToken, responses((status = OK, body = IssuedToken)))]
async fn add(
    app: App,
    Extension(caller): Extension<Arc<Caller>>,
    Json(new): Json<NewToken>,
) -> ApiResult<Json<IssuedToken>> {
    app.run(move |service| {
        service
            .accounts
            .add_token(&caller.actor, caller.token, &new)
    })
    .await
    .map(Json)
}

/// Revoke one of your tokens
///
/// An admin can revoke anyone's. The tokens that it made go with it. No token can revoke a stronger one.
#[utoipa::path(delete, path = "/tokens/{id}", tag = "accounts", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), responses((status = NO_CONTENT)))]
async fn revoke(app: App, actor: Actor, Path(id): Path<i64>) -> ApiResult<StatusCode> {
    app.run(move |service| service.accounts.revoke_token(&actor, id))
        .await
        .map(|()| StatusCode::NO_CONTENT)
}
