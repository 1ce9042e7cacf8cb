//! Acting on a site for its owner.

use serde::{Deserialize, Serialize};
use smokejumper_moderation::acting::{Action, ActionSwitch};
use smokejumper_moderation::connectors::{ActionKind, Order, Outcome};
use smokejumper_moderation::gate::Checked;
use smokejumper_moderation::mandate::{Asker, Mandate};
use smokejumper_moderation::reports::FeedbackKind;
use smokejumper_moderation::sites::Site;
use smokejumper_moderation::{Actor, Page, Paging};
use smokejumper_scan::Post;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::Routes;
use crate::extract::PostJson;
use crate::{ApiResult, App, Json, Path, Query};

pub(crate) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(set_site_acting))
        .routes(routes!(check_before_saving))
        .routes(routes!(judge_post))
        .routes(routes!(list_actions))
        .routes(routes!(actions_of_report, order_action))
        .routes(routes!(show_action_switch, turn_action_switch))
        .routes(routes!(fetch_orders))
        .routes(routes!(tell_outcome))
}

/// Set what may be done on a site
///
/// This also ends a fall-back to holding.
#[utoipa::path(put, path = "/sites/{host}/acting", tag = "actions", security(("token" = ["admin"])),
    params(("host" = String, Path)), request_body = Mandate, responses((status = OK, body = Site)))]
async fn set_site_acting(
    app: App,
    actor: Actor,
    Path(host): Path<String>,
    Json(mandate): Json<Mandate>,
) -> ApiResult<Json<Site>> {
    app.run(move |service| service.sites.set_site_mandate(&actor, &host, mandate))
        .await
        .map(Json)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct UnsavedPost {
    post: Post,
    /// What the site can do with it, besides publishing and refusing it.
    #[serde(default)]
    site: Asker,
}

/// Ask before saving a post
///
/// The post is stored and reported as by `POST /posts`. The `answer` follows the site's mode. A site whose owner has
/// chosen none is protected from its first check on.
#[utoipa::path(post, path = "/check", tag = "actions", security(("token" = ["site"])),
    request_body = UnsavedPost, responses((status = OK, body = Checked)))]
async fn check_before_saving(
    app: App,
    actor: Actor,
    PostJson(unsaved): PostJson<UnsavedPost>,
) -> ApiResult<Json<Checked>> {
    app.take_in(move |service| service.gate.check(&actor, unsaved.post, unsaved.site))
        .await
        .map(Json)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct VerdictOnPost {
    /// It is found by its site and its id.
    post: Post,
    kind: FeedbackKind,
}

#[derive(Serialize, ToSchema)]
struct JudgedPost {
    /// Null for a post that is not spam and was never reported.
    report: Option<i64>,
}

/// Give a verdict on a post
///
/// Spam that nothing caught gets a report. A site's own verdict is taken as carried out there, so no action comes back.
#[utoipa::path(post, path = "/verdicts", tag = "actions", security(("token" = ["site"])),
    request_body = VerdictOnPost, responses((status = OK, body = JudgedPost)))]
async fn judge_post(
    app: App,
    actor: Actor,
    PostJson(verdict): PostJson<VerdictOnPost>,
) -> ApiResult<Json<JudgedPost>> {
    let report = app
        .run(move |service| {
            service
                .reviews
                .judge_post(&actor, verdict.post, verdict.kind)
        })
        .await?;
    Ok(Json(JudgedPost {
        report: report.map(|report| report.id),
    }))
}

/// List the actions
///
/// Newest first, each with its cause and its outcome.
#[utoipa::path(get, path = "/actions", tag = "actions", security(("token" = ["reviewer"])),
    params(Paging), responses((status = OK, body = Page<Action>)))]
async fn list_actions(
    app: App,
    actor: Actor,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Page<Action>>> {
    app.run(move |service| service.actions.action_log(&actor, paging))
        .await
        .map(Json)
}

#[derive(Serialize, ToSchema)]
struct ActionsOfReport {
    /// Oldest first.
    items: Vec<Action>,
}

/// List a report's actions
#[utoipa::path(get, path = "/reports/{id}/actions", tag = "actions", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), responses((status = OK, body = ActionsOfReport)))]
async fn actions_of_report(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
) -> ApiResult<Json<ActionsOfReport>> {
    let items = app
        .run(move |service| service.actions.actions_of_report(&actor, id))
        .await?;
    Ok(Json(ActionsOfReport { items }))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewAction {
    kind: ActionKind,
}

/// Order an action without a verdict
///
/// Nothing is queued if the post or its author is in that state already.
#[utoipa::path(post, path = "/reports/{id}/actions", tag = "actions", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), request_body = NewAction, responses((status = OK, body = ActionsOfReport)))]
async fn order_action(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
    Json(action): Json<NewAction>,
) -> ApiResult<Json<ActionsOfReport>> {
    let items = app
        .run(move |service| service.actions.order_action(&actor, id, action.kind))
        .await?;
    Ok(Json(ActionsOfReport { items }))
}

/// Show whether actions are stopped
#[utoipa::path(get, path = "/actions/switch", tag = "actions", security(("token" = ["reviewer"])),
    responses((status = OK, body = ActionSwitch)))]
async fn show_action_switch(app: App, actor: Actor) -> ApiResult<Json<ActionSwitch>> {
    app.run(move |service| service.actions.action_switch(&actor))
        .await
        .map(Json)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct TurnOfActions {
    is_stopped: bool,
    reason: Option<String>,
}

/// Stop actions, or start them again
///
/// Any reviewer can stop them, and only an admin can start them. They wait meanwhile, and checks are still answered.
#[utoipa::path(put, path = "/actions/switch", tag = "actions", security(("token" = ["reviewer"])),
    request_body = TurnOfActions, responses((status = OK, body = ActionSwitch)))]
async fn turn_action_switch(
    app: App,
    actor: Actor,
    Json(turn): Json<TurnOfActions>,
) -> ApiResult<Json<ActionSwitch>> {
    let turned = app.run(move |service| {
        service
            .actions
            .turn_actions(&actor, turn.is_stopped, turn.reason.as_deref())?;
        service.actions.action_switch(&actor)
    });
    turned.await.map(Json)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct WhichSite {
    /// An admin names it. A site's token needs none.
    site: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct Orders {
    items: Vec<Order>,
}

/// Fetch what a site is to do
///
/// For a site that no connector acts on. Each order comes again, with the same `id`, until its outcome is told.
#[utoipa::path(post, path = "/orders", tag = "actions", security(("token" = ["site"])),
    params(WhichSite), responses((status = OK, body = Orders)))]
async fn fetch_orders(
    app: App,
    actor: Actor,
    Query(which): Query<WhichSite>,
) -> ApiResult<Json<Orders>> {
    let items = app
        .run(move |service| service.actions.fetch_orders(&actor, which.site.as_deref()))
        .await?;
    Ok(Json(Orders { items }))
}

#[derive(Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct OutcomeOfOrder {
    /// Also if the post was in that state already.
    is_done: bool,
    /// Why it cannot be done. It is then not ordered again.
    why_not: Option<String>,
}

/// Tell the outcome of an order
#[utoipa::path(put, path = "/orders/{id}", tag = "actions", security(("token" = ["site"])),
    params(("id" = i64, Path)), request_body = OutcomeOfOrder, responses((status = OK, body = OutcomeOfOrder)))]
async fn tell_outcome(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
    Json(told): Json<OutcomeOfOrder>,
) -> ApiResult<Json<OutcomeOfOrder>> {
    let outcome = match &told.why_not {
        _ if told.is_done => Outcome::Done,
        Some(why) => Outcome::Impossible(why.clone()),
        None => Outcome::Impossible("the site did not say why".into()),
    };
    app.run(move |service| service.actions.tell_outcome(&actor, id, outcome))
        .await?;
    Ok(Json(told))
}
