//! The campaigns that were found, and the waves that were noticed.

use serde::Deserialize;
use smokejumper_moderation::bursts::Burst;
use smokejumper_moderation::clusters::{Cluster, ClusterStatus, Confirmation, Timeline};
use smokejumper_moderation::reports::Report;
use smokejumper_moderation::{Actor, Page, Paging};
use utoipa::IntoParams;
use utoipa_axum::routes;

use crate::routes::Routes;
use crate::{ApiResult, App, Json, OptionalJson, Path, Query};

pub(super) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(found_campaigns))
        .routes(routes!(found_campaign))
        .routes(routes!(timeline_of_found))
        .routes(routes!(reports_of_found))
        .routes(routes!(confirm_found))
        .routes(routes!(reject_found))
        .routes(routes!(noticed_waves))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct FoundFilter {
    /// `open` unless told.
    #[param(inline)]
    status: Option<ClusterStatus>,
}

/// List found campaigns, newest first
#[utoipa::path(get, path = "/found-campaigns", tag = "campaigns", security(("token" = ["reviewer"])),
    params(FoundFilter, Paging), responses((status = OK, body = Page<Cluster>)))]
async fn found_campaigns(
    app: App,
    actor: Actor,
    Query(filter): Query<FoundFilter>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Page<Cluster>>> {
    app.run(move |service| {
        service
            .clusters
            .clusters(&actor, filter.status.unwrap_or_default(), paging)
    })
    .await
    .map(Json)
}

/// Show a found campaign, with its ties
#[utoipa::path(get, path = "/found-campaigns/{id}", tag = "campaigns", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), responses((status = OK, body = Cluster)))]
async fn found_campaign(app: App, actor: Actor, Path(id): Path<i64>) -> ApiResult<Json<Cluster>> {
    app.run(move |service| service.clusters.cluster(&actor, id))
        .await
        .map(Json)
}

/// Count a found campaign's reports over time
#[utoipa::path(get, path = "/found-campaigns/{id}/timeline", tag = "campaigns", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), responses((status = OK, body = Timeline)))]
async fn timeline_of_found(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
) -> ApiResult<Json<Timeline>> {
    app.run(move |service| service.clusters.timeline_of_found(&actor, id))
        .await
        .map(Json)
}

/// List a found campaign's reports, newest first
#[utoipa::path(get, path = "/found-campaigns/{id}/reports", tag = "campaigns", security(("token" = ["reviewer"])),
    params(("id" = i64, Path), Paging), responses((status = OK, body = Page<Report>)))]
async fn reports_of_found(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Page<Report>>> {
    app.run(move |service| service.clusters.reports_of_found(&actor, id, paging))
        .await
        .map(Json)
}

/// Confirm a found campaign
///
/// It needs a blacklist entry of its own that meets the criteria unaided.
#[utoipa::path(post, path = "/found-campaigns/{id}/confirm", tag = "campaigns", security(("token" = ["manager"])),
    params(("id" = i64, Path)), request_body = Option<Confirmation>, responses((status = OK, body = Cluster)))]
async fn confirm_found(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
    OptionalJson(confirmation): OptionalJson<Confirmation>,
) -> ApiResult<Json<Cluster>> {
    app.run(move |service| service.clusters.confirm_found(&actor, id, confirmation))
        .await
        .map(Json)
}

/// Turn a found campaign down
#[utoipa::path(post, path = "/found-campaigns/{id}/reject", tag = "campaigns", security(("token" = ["manager"])),
    params(("id" = i64, Path)), responses((status = OK, body = Cluster)))]
async fn reject_found(app: App, actor: Actor, Path(id): Path<i64>) -> ApiResult<Json<Cluster>> {
    app.run(move |service| service.clusters.reject_found(&actor, id))
        .await
        .map(Json)
}

/// List the waves that were noticed, newest first
#[utoipa::path(get, path = "/noticed-waves", tag = "campaigns", security(("token" = ["reviewer"])),
    params(Paging), responses((status = OK, body = Page<Burst>)))]
async fn noticed_waves(
    app: App,
    actor: Actor,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Page<Burst>>> {
    app.run(move |service| service.bursts.bursts(&actor, paging))
        .await
        .map(Json)
}
