//! What the model has learned, and what a site lets it do.

use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use smokejumper_moderation::Actor;
use smokejumper_moderation::learning::{ReportCard, Similar};
use smokejumper_moderation::sites::{ModelSettings, Site};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::Routes;
use super::posts::PostId;
use crate::{ApiResult, App, Json, Path, Query};

pub(crate) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(show_model, set_model))
        .routes(routes!(relearn))
        .routes(routes!(similar_spam))
        .routes(routes!(clear_post, unclear_post))
}

/// Show what a site's model has learned, and how well it does
#[utoipa::path(get, path = "/sites/{host}/model", tag = "sites", security(("token" = ["reviewer"])),
    params(("host" = String, Path)), responses((status = OK, body = ReportCard)))]
async fn show_model(
    app: App,
    actor: Actor,
    Path(host): Path<String>,
) -> ApiResult<Json<ReportCard>> {
    app.run(move |service| service.learning.report_card(&actor, &host))
        .await
        .map(Json)
}

/// Set what a site lets its model do
#[utoipa::path(put, path = "/sites/{host}/model", tag = "sites", security(("token" = ["admin"])),
    params(("host" = String, Path)), request_body = ModelSettings, responses((status = OK, body = Site)))]
async fn set_model(
    app: App,
    actor: Actor,
    Path(host): Path<String>,
    Json(settings): Json<ModelSettings>,
) -> ApiResult<Json<Site>> {
    app.run(move |service| service.sites.set_site_model(&actor, &host, settings))
        .await
        .map(Json)
}

/// Learn a site's model again
///
/// It happens in the background, as it does after every verdict.
#[utoipa::path(post, path = "/sites/{host}/model/lessons", tag = "sites", security(("token" = ["manager"])),
    params(("host" = String, Path)), responses((status = NO_CONTENT)))]
async fn relearn(app: App, actor: Actor, Path(host): Path<String>) -> ApiResult<StatusCode> {
    app.run(move |service| service.learning.relearn(&actor, &host))
        .await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Serialize, ToSchema)]
struct SimilarReports {
    items: Vec<Similar>,
}

/// Find the confirmed spam that is most like a report's post
#[utoipa::path(get, path = "/reports/{id}/similar", tag = "reports", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), responses((status = OK, body = SimilarReports)))]
async fn similar_spam(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
) -> ApiResult<Json<SimilarReports>> {
    let items = app
        .run(move |service| service.learning.similar_spam(&actor, id))
        .await?;
    Ok(Json(SimilarReports { items }))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct StoredPost {
    /// A site's own token need not name it.
    site: Option<String>,
    /// The site's id of the post.
    #[schema(value_type = String)]
    id: PostId,
}

/// Call a post that nothing reported not spam
///
/// The model then learns it with full weight, and never takes it for missed spam.
#[utoipa::path(post, path = "/not-spam", tag = "posts", security(("token" = ["site"])),
    request_body = StoredPost, responses((status = NO_CONTENT)))]
async fn clear_post(app: App, actor: Actor, Json(post): Json<StoredPost>) -> ApiResult<StatusCode> {
    app.run(move |service| {
        service
            .learning
            .clear_post(&actor, post.site.as_deref(), &post.id.0, true)
    })
    .await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct ClearedPost {
    /// A site's own token need not name it.
    site: Option<String>,
    /// The site's id of the post.
    id: String,
}

/// Take back “not spam” from a post that nothing reported
#[utoipa::path(delete, path = "/not-spam", tag = "posts", security(("token" = ["site"])),
    params(ClearedPost), responses((status = NO_CONTENT)))]
async fn unclear_post(
    app: App,
    actor: Actor,
    Query(post): Query<ClearedPost>,
) -> ApiResult<StatusCode> {
    app.run(move |service| {
        service
            .learning
            .clear_post(&actor, post.site.as_deref(), &post.id, false)
    })
    .await?;
    Ok(StatusCode::NO_CONTENT)
}
