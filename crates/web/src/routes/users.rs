//! Users.

use serde::Deserialize;
use smokejumper_moderation::accounts::{Secret, User, UserChange};
use smokejumper_moderation::{Actor, Page, Paging, Role};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::Routes;
use crate::{ApiResult, App, Json, Path, Query};

pub(crate) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(list, add))
        .routes(routes!(change))
}

/// List the users
#[utoipa::path(get, path = "/users", tag = "accounts", security(("token" = ["admin"])),
    params(Paging), responses((status = OK, body = Page<User>)))]
async fn list(app: App, actor: Actor, Query(paging): Query<Paging>) -> ApiResult<Json<Page<User>>> {
    app.run(move |service| service.accounts.users(&actor, paging))
        .await
        .map(Json)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewUser {
    name: String,
    role: Role,
    /// A user without one can have tokens, but cannot sign in.
    password: Option<Secret>,
}

/// Add a user
#[utoipa::path(post, path = "/users", tag = "accounts", security(("token" = ["admin"])),
    request_body = NewUser, responses((status = OK, body = User)))]
async fn add(app: App, actor: Actor, Json(new): Json<NewUser>) -> ApiResult<Json<User>> {
    app.run(move |service| {
        service
            .accounts
            .add_user(&actor, &new.name, new.role, new.password.as_ref())
    })
    .await
    .map(Json)
}

/// Change a user's role, or disable or enable them
///
/// The last admin stays one.
#[utoipa::path(patch, path = "/users/{name}", tag = "accounts", security(("token" = ["admin"])),
    params(("name" = String, Path)), request_body = UserChange, responses((status = OK, body = User)))]
async fn change(
    app: App,
    actor: Actor,
    Path(name): Path<String>,
    Json(change): Json<UserChange>,
) -> ApiResult<Json<User>> {
    app.run(move |service| service.accounts.change_user(&actor, &name, change))
        .await
        .map(Json)
}
