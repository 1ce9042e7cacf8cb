//! Proposals, the log and campaigns.

use serde::Deserialize;
use smokejumper_moderation::lists::{
    Campaign, Change, ChangeFilter, NewCampaign, Proposal, ProposalStatus,
};
use smokejumper_moderation::{Actor, Page, Paging};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use crate::routes::Routes;
use crate::{ApiResult, App, Json, OptionalJson, Path, Query};

pub(super) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(proposals))
        .routes(routes!(proposal))
        .routes(routes!(approve))
        .routes(routes!(reject))
        .routes(routes!(changes))
        .routes(routes!(undo))
        .routes(routes!(campaigns, declare))
        .routes(routes!(campaign))
}

#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
struct Grounds {
    reason: Option<String>,
    /// Overrules the refusals that can be.
    force: bool,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct ProposalFilter {
    /// `open` unless told.
    #[param(inline)]
    status: Option<ProposalStatus>,
}

/// List proposals, newest first
#[utoipa::path(get, path = "/proposals", tag = "proposals", security(("token" = ["reviewer"])),
    params(ProposalFilter, Paging), responses((status = OK, body = Page<Proposal>)))]
async fn proposals(
    app: App,
    actor: Actor,
    Query(filter): Query<ProposalFilter>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Page<Proposal>>> {
    app.run(move |service| {
        service
            .lists
            .proposals(&actor, filter.status.unwrap_or_default(), paging)
    })
    .await
    .map(Json)
}

/// Show a proposal
#[utoipa::path(get, path = "/proposals/{id}", tag = "proposals", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), responses((status = OK, body = Proposal)))]
async fn proposal(app: App, actor: Actor, Path(id): Path<i64>) -> ApiResult<Json<Proposal>> {
    app.run(move |service| service.lists.proposal(&actor, id))
        .await
        .map(Json)
}

/// Approve a proposal
///
/// It is checked again, against the posts and lists of today.
#[utoipa::path(post, path = "/proposals/{id}/approve", tag = "proposals", security(("token" = ["manager"])),
    params(("id" = i64, Path)), request_body = Option<Grounds>, responses((status = OK, body = Proposal)))]
async fn approve(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
    OptionalJson(grounds): OptionalJson<Grounds>,
) -> ApiResult<Json<Proposal>> {
    app.run(move |service| {
        service
            .lists
            .approve(&actor, id, grounds.reason.as_deref(), grounds.force)
    })
    .await
    .map(Json)
}

/// Reject a proposal
///
/// A manager must say why. A reviewer can only take back their own.
#[utoipa::path(post, path = "/proposals/{id}/reject", tag = "proposals", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), request_body = Option<Grounds>, responses((status = OK, body = Proposal)))]
async fn reject(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
    OptionalJson(grounds): OptionalJson<Grounds>,
) -> ApiResult<Json<Proposal>> {
    app.run(move |service| service.lists.reject(&actor, id, grounds.reason.as_deref()))
        .await
        .map(Json)
}

/// Read the log of changes to lists, newest first
#[utoipa::path(get, path = "/changes", tag = "log", security(("token" = ["reviewer"])),
    params(ChangeFilter, Paging), responses((status = OK, body = Page<Change>)))]
async fn changes(
    app: App,
    actor: Actor,
    Query(filter): Query<ChangeFilter>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Page<Change>>> {
    app.run(move |service| service.lists.list_changes(&actor, &filter, paging))
        .await
        .map(Json)
}

/// Undo a change
#[utoipa::path(post, path = "/changes/{id}/undo", tag = "log", security(("token" = ["manager"])),
    params(("id" = i64, Path)), request_body = Option<Grounds>, responses((status = OK, body = Change)))]
async fn undo(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
    OptionalJson(grounds): OptionalJson<Grounds>,
) -> ApiResult<Json<Change>> {
    app.run(move |service| {
        service
            .lists
            .undo_change(&actor, id, grounds.reason.as_deref(), grounds.force)
    })
    .await
    .map(Json)
}

/// List campaigns
#[utoipa::path(get, path = "/campaigns", tag = "campaigns", security(("token" = ["reviewer"])),
    params(Paging), responses((status = OK, body = Page<Campaign>)))]
async fn campaigns(
    app: App,
    actor: Actor,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Page<Campaign>>> {
    app.run(move |service| service.lists.campaigns(&actor, paging))
        .await
        .map(Json)
}

/// Declare a campaign
#[utoipa::path(post, path = "/campaigns", tag = "campaigns", security(("token" = ["manager"])),
    request_body = NewCampaign, responses((status = OK, body = Campaign)))]
async fn declare(
    app: App,
    actor: Actor,
    Json(new): Json<NewCampaign>,
) -> ApiResult<Json<Campaign>> {
    app.run(move |service| service.lists.declare_campaign(&actor, &new))
        .await
        .map(Json)
}

/// Show a campaign
#[utoipa::path(get, path = "/campaigns/{id}", tag = "campaigns", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), responses((status = OK, body = Campaign)))]
async fn campaign(app: App, actor: Actor, Path(id): Path<i64>) -> ApiResult<Json<Campaign>> {
    app.run(move |service| service.lists.campaign(&actor, id))
        .await
        .map(Json)
}
