//! Entries that were mined from missed spam.

use serde::{Deserialize, Serialize};
use smokejumper_moderation::Actor;
use smokejumper_moderation::lists::Changed;
use smokejumper_moderation::suggestions::{Decision, Suggestion};
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::routes::Routes;
use crate::{ApiResult, App, Json, Path};

pub(super) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(list, mine))
        .routes(routes!(decide))
}

#[derive(Serialize, ToSchema)]
struct Suggestions {
    items: Vec<Suggestion>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewDecision {
    decision: Decision,
}

#[derive(Serialize, ToSchema)]
struct Decided {
    /// Left out after a rejection.
    #[serde(flatten)]
    changed: Option<Changed>,
}

/// List the open suggestions, the best first
#[utoipa::path(get, path = "/suggestions", tag = "entries", security(("token" = ["reviewer"])),
    responses((status = OK, body = Suggestions)))]
async fn list(app: App, actor: Actor) -> ApiResult<Json<Suggestions>> {
    app.run(move |service| service.suggestions.suggestions(&actor))
        .await
        .map(|items| Json(Suggestions { items }))
}

/// Mine now, and list the suggestions
///
/// The service also mines by itself, every ten minutes. Nothing is done unless a verdict or a list has changed.
#[utoipa::path(post, path = "/suggestions", tag = "entries", security(("token" = ["reviewer"])),
    responses((status = OK, body = Suggestions)))]
async fn mine(app: App, actor: Actor) -> ApiResult<Json<Suggestions>> {
    app.run(|service| service.suggestions.refresh_suggestions())
        .await?;
    list(app, actor).await
}

/// Watch a suggestion, blacklist it or, as a manager, reject it
#[utoipa::path(post, path = "/suggestions/{id}", tag = "entries", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), request_body = NewDecision, responses((status = OK, body = Decided)))]
async fn decide(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
    Json(new): Json<NewDecision>,
) -> ApiResult<Json<Decided>> {
    let changed = app
        .run(move |service| {
            service
                .suggestions
                .decide_suggestion(&actor, id, new.decision)
        })
        .await?;
    Ok(Json(Decided { changed }))
}
