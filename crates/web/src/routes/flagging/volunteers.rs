//! Lending one's flags.

use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use smokejumper_moderation::Actor;
use smokejumper_moderation::accounts::Secret;
use smokejumper_moderation::flagging::{Account, Flag, Terms, Volunteer};
use smokejumper_moderation::floor::Past;
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::routes::Routes;
use crate::{ApiResult, App, Json, Path};

pub(super) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(own, opt_in, opt_out))
        .routes(routes!(lend, take_back))
        .routes(routes!(past))
        .routes(routes!(list))
}

#[derive(Serialize, ToSchema)]
struct OwnFlagging {
    /// Null unless you have opted in.
    volunteer: Option<Volunteer>,
    accounts: Vec<Account>,
    /// Your recent flags on posts that have since been called not spam.
    to_retract: Vec<Flag>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Credential {
    credential: Secret,
}

#[derive(Serialize, ToSchema)]
struct PastOfTerms {
    #[serde(flatten)]
    past: Past,
    /// Why they would be refused.
    objection: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct Volunteers {
    items: Vec<Volunteer>,
}

/// Show your terms, and the accounts that you have lent
#[utoipa::path(get, path = "/me/flagging", tag = "flagging", security(("token" = ["reviewer"])),
    responses((status = OK, body = OwnFlagging)))]
async fn own(app: App, actor: Actor) -> ApiResult<Json<OwnFlagging>> {
    app.run(move |service| {
        let volunteer = service.flags.own_terms(&actor)?;
        let accounts = service.flags.own_accounts(&actor)?;
        Ok(Json(OwnFlagging {
            volunteer,
            accounts,
            to_retract: service.flags.flags_to_retract(&actor)?,
        }))
    })
    .await
}

/// Opt in to flagging, or change your terms
#[utoipa::path(put, path = "/me/flagging", tag = "flagging", security(("token" = ["reviewer"])),
    request_body = Terms, responses((status = OK, body = Volunteer)))]
async fn opt_in(app: App, actor: Actor, Json(terms): Json<Terms>) -> ApiResult<Json<Volunteer>> {
    app.run(move |service| service.flags.volunteer(&actor, terms))
        .await
        .map(Json)
}

/// Opt out of flagging
#[utoipa::path(delete, path = "/me/flagging", tag = "flagging", security(("token" = ["reviewer"])),
    responses((status = NO_CONTENT)))]
async fn opt_out(app: App, actor: Actor) -> ApiResult<StatusCode> {
    app.run(move |service| service.flags.stop_volunteering(&actor))
        .await
        .map(|()| StatusCode::NO_CONTENT)
}

/// Lend your account on a connector's sites
#[utoipa::path(put, path = "/me/accounts/{connector}", tag = "flagging", security(("token" = ["reviewer"])),
    params(("connector" = String, Path)), request_body = Credential, responses((status = NO_CONTENT)))]
async fn lend(
    app: App,
    actor: Actor,
    Path(connector): Path<String>,
    Json(given): Json<Credential>,
) -> ApiResult<StatusCode> {
    app.run(move |service| {
        service
            .flags
            .lend_account(&actor, &connector, &given.credential)
    })
    .await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Take your account back
#[utoipa::path(delete, path = "/me/accounts/{connector}", tag = "flagging", security(("token" = ["reviewer"])),
    params(("connector" = String, Path)), responses((status = NO_CONTENT)))]
async fn take_back(app: App, actor: Actor, Path(connector): Path<String>) -> ApiResult<StatusCode> {
    app.run(move |service| service.flags.take_account_back(&actor, &connector))
        .await
        .map(|()| StatusCode::NO_CONTENT)
}

/// Try terms on the past reports
#[utoipa::path(post, path = "/flagging/backtest", tag = "flagging", security(("token" = ["reviewer"])),
    request_body = Terms, responses((status = OK, body = PastOfTerms)))]
async fn past(app: App, actor: Actor, Json(terms): Json<Terms>) -> ApiResult<Json<PastOfTerms>> {
    let past = app
        .run(move |service| service.flags.past_of_terms(&actor, terms))
        .await?;
    Ok(Json(PastOfTerms {
        past,
        objection: app
            .service()
            .flags
            .flagging_limits()
            .objection_to_terms(past),
    }))
}

/// List the volunteers with their terms
#[utoipa::path(get, path = "/volunteers", tag = "flagging", security(("token" = ["admin"])),
    responses((status = OK, body = Volunteers)))]
async fn list(app: App, actor: Actor) -> ApiResult<Json<Volunteers>> {
    app.run(move |service| service.flags.volunteers(&actor))
        .await
        .map(|items| Json(Volunteers { items }))
}
