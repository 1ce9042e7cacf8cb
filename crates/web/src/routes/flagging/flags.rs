//! The switch, and the flags that it covers.

use serde::{Deserialize, Serialize};
use smokejumper_moderation::connectors::FlagKind;
use smokejumper_moderation::flagging::{Flag, Mode, ReportFlags, Turn};
use smokejumper_moderation::{Actor, Page, Paging, Result, Service};
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::routes::Routes;
use crate::{ApiResult, App, Json, OptionalJson, Path, Query};

pub(super) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(switch, turn))
        .routes(routes!(log))
        .routes(routes!(of_report, flag))
}

#[derive(Serialize, ToSchema)]
struct Switch {
    mode: Mode,
    /// The latest 50, newest first.
    turns: Vec<Turn>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewTurn {
    mode: Mode,
    reason: Option<String>,
}

fn read_switch(service: &Service, actor: &Actor) -> Result<Json<Switch>> {
    let turns = service.flags.flagging_turns(actor)?;
    Ok(Json(Switch {
        mode: turns.first().map_or(Mode::Off, |turn| turn.mode),
        turns,
    }))
}

/// Say whether flagging is on, and who turned it
#[utoipa::path(get, path = "/flagging", tag = "flagging", security(("token" = ["reviewer"])),
    responses((status = OK, body = Switch)))]
async fn switch(app: App, actor: Actor) -> ApiResult<Json<Switch>> {
    app.run(move |service| read_switch(service, &actor)).await
}

/// Stop flagging or, as an admin, start it
#[utoipa::path(put, path = "/flagging", tag = "flagging", security(("token" = ["reviewer"])),
    request_body = NewTurn, responses((status = OK, body = Switch)))]
async fn turn(app: App, actor: Actor, Json(new): Json<NewTurn>) -> ApiResult<Json<Switch>> {
    app.run(move |service| {
        service
            .flags
            .turn_flagging(&actor, new.mode, new.reason.as_deref())?;
        read_switch(service, &actor)
    })
    .await
}

/// List all flags, newest first
#[utoipa::path(get, path = "/flags", tag = "flagging", security(("token" = ["admin"])),
    params(Paging), responses((status = OK, body = Page<Flag>)))]
async fn log(app: App, actor: Actor, Query(paging): Query<Paging>) -> ApiResult<Json<Page<Flag>>> {
    app.run(move |service| service.flags.flag_log(&actor, paging))
        .await
        .map(Json)
}

/// Say why a report was or was not flagged, and by whom
#[utoipa::path(get, path = "/reports/{id}/flags", tag = "flagging", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), responses((status = OK, body = ReportFlags)))]
async fn of_report(app: App, actor: Actor, Path(id): Path<i64>) -> ApiResult<Json<ReportFlags>> {
    app.run(move |service| service.flags.flags_of_report(&actor, id))
        .await
        .map(Json)
}

#[derive(Default, Deserialize, ToSchema)]
struct NewFlag {
    #[serde(default)]
    kind: FlagKind,
}

/// Cast your own flag on a report's post
#[utoipa::path(post, path = "/reports/{id}/flags", tag = "flagging", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), request_body = Option<NewFlag>, responses((status = OK, body = ReportFlags)))]
async fn flag(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
    OptionalJson(new): OptionalJson<NewFlag>,
) -> ApiResult<Json<ReportFlags>> {
    app.run(move |service| service.flags.flag_by_hand(&actor, id, new.kind))
        .await
        .map(Json)
}
