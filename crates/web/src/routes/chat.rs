//! Commands, comments on reports, and the rooms.

use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use smokejumper_moderation::Actor;
use smokejumper_moderation::chat::{RoomSecrets, RoomSettings, RoomState};
use smokejumper_moderation::commands;
use smokejumper_moderation::reports::Comment;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::Routes;
use crate::{ApiResult, App, Json, Path, SmallBody};

pub(super) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(command))
        .routes(routes!(rooms, import))
        .routes(routes!(put, delete))
        .routes(routes!(test_room))
        .routes(routes!(report_comments, comment_on_report))
}

#[derive(Deserialize, ToSchema)]
struct Command {
    /// As in chat, such as `!!/bisect cheap pills`.
    text: String,
    /// The report that this is a reply to.
    report: Option<i64>,
}

#[derive(Serialize, ToSchema)]
struct Reply {
    /// What was done, or why not. Empty if the command was a silent one, and worked.
    reply: String,
}

/// Give a chat command
#[utoipa::path(post, path = "/commands", tag = "chat", security(("token" = ["reviewer"])),
    request_body = Command, responses((status = OK, body = Reply)))]
async fn command(app: App, actor: Actor, Json(command): Json<Command>) -> ApiResult<Json<Reply>> {
    app.run(move |service| commands::command(service, &actor, &command.text, command.report))
        .await
        .map(|reply| Json(Reply { reply }))
}

#[derive(Serialize, ToSchema)]
struct ReportComments {
    /// Oldest first.
    items: Vec<Comment>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewReportComment {
    /// From 1 to 4,096 bytes.
    text: String,
}

/// List what people have said of a report, apart from their verdicts
#[utoipa::path(get, path = "/reports/{id}/comments", tag = "chat", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), responses((status = OK, body = ReportComments, description = "The report's comments")))]
async fn report_comments(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
) -> ApiResult<Json<ReportComments>> {
    let items = app
        .run(move |service| service.reports.comments_on_report(&actor, id))
        .await?;
    Ok(Json(ReportComments { items }))
}

/// Comment on a report
#[utoipa::path(post, path = "/reports/{id}/comments", tag = "chat", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), request_body = NewReportComment,
    responses((status = OK, body = ReportComments, description = "The report's comments, with the new one last")))]
async fn comment_on_report(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
    Json(new): Json<NewReportComment>,
) -> ApiResult<Json<ReportComments>> {
    let items = app
        .run(move |service| {
            service
                .reports
                .comment_on_report(&actor, id, &new.text, None)?;
            service.reports.comments_on_report(&actor, id)
        })
        .await?;
    Ok(Json(ReportComments { items }))
}

#[derive(Serialize, ToSchema)]
struct Rooms {
    items: Vec<RoomState>,
}

/// List the rooms, with their state
#[utoipa::path(get, path = "/rooms", tag = "chat", security(("token" = ["admin"])),
    responses((status = OK, body = Rooms)))]
async fn rooms(app: App, actor: Actor) -> ApiResult<Json<Rooms>> {
    app.run(move |service| service.rooms.rooms(&actor))
        .await
        .map(|items| Json(Rooms { items }))
}

#[derive(Serialize, ToSchema)]
struct ImportedRooms {
    rooms: Vec<String>,
    warnings: Vec<String>,
}

/// Import SmokeDetector's `rooms.yml`
#[utoipa::path(post, path = "/rooms", tag = "chat", security(("token" = ["admin"])),
    request_body(content = String, content_type = "application/yaml"), responses((status = OK, body = ImportedRooms)))]
async fn import(
    app: App,
    actor: Actor,
    SmallBody(file): SmallBody,
) -> ApiResult<Json<ImportedRooms>> {
    app.run(move |service| service.rooms.import_rooms(&actor, &file))
        .await
        .map(|imported| {
            Json(ImportedRooms {
                rooms: imported.rooms,
                warnings: imported.warnings,
            })
        })
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewRoom {
    settings: RoomSettings,
    #[serde(default)]
    secrets: RoomSecrets,
}

/// Add a room, or change one
#[utoipa::path(put, path = "/rooms/{name}", tag = "chat", security(("token" = ["admin"])),
    params(("name" = String, Path)), request_body = NewRoom, responses((status = OK, body = RoomState)))]
async fn put(
    app: App,
    actor: Actor,
    Path(name): Path<String>,
    Json(room): Json<NewRoom>,
) -> ApiResult<Json<RoomState>> {
    app.run(move |service| {
        service
            .rooms
            .put_room(&actor, &name, &room.settings, room.secrets)
    })
    .await
    .map(Json)
}

/// Delete a room, and its waiting messages
#[utoipa::path(delete, path = "/rooms/{name}", tag = "chat", security(("token" = ["admin"])),
    params(("name" = String, Path)), responses((status = NO_CONTENT)))]
async fn delete(app: App, actor: Actor, Path(name): Path<String>) -> ApiResult<StatusCode> {
    app.run(move |service| service.rooms.delete_room(&actor, &name))
        .await
        .map(|()| StatusCode::NO_CONTENT)
}

/// Send a test message to a room
///
/// It is queued like any other. If it cannot be sent, the room's `last_error` says why.
#[utoipa::path(post, path = "/rooms/{name}/test", tag = "chat", security(("token" = ["admin"])),
    params(("name" = String, Path)), responses((status = NO_CONTENT)))]
async fn test_room(app: App, actor: Actor, Path(name): Path<String>) -> ApiResult<StatusCode> {
    app.run(move |service| service.outbox.say_hello(&actor, &name))
        .await?;
    Ok(StatusCode::NO_CONTENT)
}
