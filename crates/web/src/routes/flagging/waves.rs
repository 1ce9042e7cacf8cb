//! Waves.

use axum::http::StatusCode;
use serde::Serialize;
use smokejumper_moderation::Actor;
use smokejumper_moderation::waves::{NewWave, Wave, WavePreview, WaveTerms};
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::routes::Routes;
use crate::{ApiResult, App, Json, Path};

pub(super) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(list, declare))
        .routes(routes!(preview))
        .routes(routes!(end))
}

#[derive(Serialize, ToSchema)]
struct Waves {
    items: Vec<Wave>,
}

/// List the waves that run, or ended lately
#[utoipa::path(get, path = "/waves", tag = "flagging", security(("token" = ["reviewer"])),
    responses((status = OK, body = Waves)))]
async fn list(app: App, actor: Actor) -> ApiResult<Json<Waves>> {
    app.run(move |service| service.waves.waves(&actor))
        .await
        .map(|items| Json(Waves { items }))
}

/// Declare a wave
#[utoipa::path(post, path = "/waves", tag = "flagging", security(("token" = ["admin"])),
    request_body = NewWave, responses((status = OK, body = Wave)))]
async fn declare(app: App, actor: Actor, Json(new): Json<NewWave>) -> ApiResult<Json<Wave>> {
    app.run(move |service| service.waves.declare_wave(&actor, new))
        .await
        .map(Json)
}

/// Try a wave's terms on the recent reports
#[utoipa::path(post, path = "/waves/preview", tag = "flagging", security(("token" = ["admin"])),
    request_body = WaveTerms, responses((status = OK, body = WavePreview)))]
async fn preview(
    app: App,
    actor: Actor,
    Json(terms): Json<WaveTerms>,
) -> ApiResult<Json<WavePreview>> {
    app.run(move |service| service.waves.preview_wave(&actor, terms))
        .await
        .map(Json)
}

/// End a wave now
#[utoipa::path(delete, path = "/waves/{id}", tag = "flagging", security(("token" = ["admin"])),
    params(("id" = i64, Path)), responses((status = NO_CONTENT)))]
async fn end(app: App, actor: Actor, Path(id): Path<i64>) -> ApiResult<StatusCode> {
    app.run(move |service| service.waves.end_wave(&actor, id))
        .await
        .map(|()| StatusCode::NO_CONTENT)
}
