//! Whole lists.

use std::hash::{DefaultHasher, Hasher};

use axum::http::header::{
    CACHE_CONTROL, CONTENT_TYPE, ETAG, IF_NONE_MATCH, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use smokejumper_moderation::Actor;
use smokejumper_moderation::lists::{Download, Followed, ListInfo, Preview, Replaced};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use crate::routes::Routes;
use crate::{ApiResult, App, Json, ListBody, Path, Query};

pub(super) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(lists))
        .routes(routes!(download, upload, publish, delete))
        .routes(routes!(follow, unfollow))
        .routes(routes!(preview_upload))
        .routes(routes!(preview_source))
        .routes(routes!(set_list_trial))
        .routes(routes!(fetch))
}

pub(in crate::routes) fn public_routes() -> Routes {
    Routes::default().routes(routes!(download_public))
}

#[derive(Serialize, ToSchema)]
struct Lists {
    items: Vec<ListInfo>,
}

/// List the lists
#[utoipa::path(get, path = "/lists", tag = "lists", security(("token" = ["reviewer"])),
    responses((status = OK, body = Lists)))]
async fn lists(app: App, actor: Actor) -> ApiResult<Json<Lists>> {
    app.run(move |service| service.lists.lists(&actor))
        .await
        .map(|items| Json(Lists { items }))
}

/// Download a list in its own format
///
/// Where the format has comments, an entry that was added by hand has its reason and its end date in one.
#[utoipa::path(get, path = "/lists/{name}", tag = "lists", security(("token" = ["reviewer"])),
    params(("name" = String, Path)), responses((status = OK, body = String, content_type = "text/plain"),
        (status = NOT_MODIFIED, description = "It still has the `ETag` in `If-None-Match`")))]
async fn download(
    app: App,
    actor: Actor,
    Path(name): Path<String>,
    headers: HeaderMap,
) -> ApiResult<Response> {
    file(app, Some(actor), name, headers).await
}

/// Download a list that was made public
#[utoipa::path(get, path = "/lists/{name}", tag = "lists", security(()),
    params(("name" = String, Path)), responses((status = OK, body = String, content_type = "text/plain"),
        (status = NOT_MODIFIED, description = "It still has the `ETag` in `If-None-Match`")))]
async fn download_public(
    app: App,
    Path(name): Path<String>,
    headers: HeaderMap,
) -> ApiResult<Response> {
    file(app, None, name, headers).await
}

async fn file(
    app: App,
    actor: Option<Actor>,
    name: String,
    asked: HeaderMap,
) -> ApiResult<Response> {
    let Download { file, version } = app
        .run(move |service| service.lists.download_list(actor.as_ref(), &name))
        .await?;
    // A new end date changes the bytes, but not the version.
    let mut hasher = DefaultHasher::new();
    hasher.write(&file.bytes);
    let tag = format!("\"{version}-{:x}\"", hasher.finish());
    let kind = if str::from_utf8(&file.bytes).is_ok() {
        "text/plain; charset=utf-8"
    } else {
        "text/plain"
    };
    let headers = [
        (CONTENT_TYPE, kind),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (CACHE_CONTROL, "no-cache"),
        (ETAG, &tag),
    ];
    Ok(match asked.get(IF_NONE_MATCH) {
        Some(known) if *known == tag => (StatusCode::NOT_MODIFIED, headers).into_response(),
        _ => (headers, file.bytes).into_response(),
    })
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Upload {
    /// Such as `bad-keywords`, for a new list whose name and content do not tell it.
    format: Option<String>,
    reason: Option<String>,
}

/// Replace a list with a file, or add one
///
/// Every line is kept. Those that cannot be used are named in `warnings`.
#[utoipa::path(put, path = "/lists/{name}", tag = "lists", security(("token" = ["manager"])),
    params(("name" = String, Path), Upload), request_body(content = String, content_type = "text/plain"),
    responses((status = OK, body = Replaced)))]
async fn upload(
    app: App,
    actor: Actor,
    Path(name): Path<String>,
    Query(upload): Query<Upload>,
    ListBody(bytes): ListBody,
) -> ApiResult<Json<Replaced>> {
    let Upload { format, reason } = upload;
    app.run(move |service| {
        service.lists.replace_list(
            &actor,
            &name,
            format.as_deref(),
            bytes.into(),
            reason.as_deref(),
        )
    })
    .await
    .map(Json)
}

/// Show what a file would replace
///
/// Nothing changes.
#[utoipa::path(post, path = "/lists/{name}/preview", tag = "lists", security(("token" = ["manager"])),
    params(("name" = String, Path), Upload), request_body(content = String, content_type = "text/plain"),
    responses((status = OK, body = Preview)))]
async fn preview_upload(
    app: App,
    actor: Actor,
    Path(name): Path<String>,
    Query(upload): Query<Upload>,
    ListBody(bytes): ListBody,
) -> ApiResult<Json<Preview>> {
    app.run(move |service| {
        service
            .lists
            .preview_upload(&actor, &name, upload.format.as_deref(), bytes.into())
    })
    .await
    .map(Json)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Publication {
    public: bool,
}

/// Make a list public, for other tools to follow, or private again
#[utoipa::path(patch, path = "/lists/{name}", tag = "lists", security(("token" = ["manager"])),
    params(("name" = String, Path)), request_body = Publication, responses((status = OK, body = ListInfo)))]
async fn publish(
    app: App,
    actor: Actor,
    Path(name): Path<String>,
    Json(body): Json<Publication>,
) -> ApiResult<Json<ListInfo>> {
    app.run(move |service| service.lists.publish_list(&actor, &name, body.public))
        .await
        .map(Json)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct ListTrial {
    on_trial: bool,
}

/// Put a list on trial, or end its trial
///
/// The hits of a list on trial only make a post suspect.
#[utoipa::path(put, path = "/lists/{name}/trial", tag = "lists", security(("token" = ["manager"])),
    params(("name" = String, Path)), request_body = ListTrial, responses((status = OK, body = ListInfo)))]
async fn set_list_trial(
    app: App,
    actor: Actor,
    Path(name): Path<String>,
    Json(body): Json<ListTrial>,
) -> ApiResult<Json<ListInfo>> {
    app.run(move |service| service.lists.set_list_trial(&actor, &name, body.on_trial))
        .await
        .map(Json)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Deletion {
    reason: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct Deleted {
    /// Its id in the log.
    change: Option<i64>,
}

/// Delete a list
#[utoipa::path(delete, path = "/lists/{name}", tag = "lists", security(("token" = ["manager"])),
    params(("name" = String, Path), Deletion), responses((status = OK, body = Deleted)))]
async fn delete(
    app: App,
    actor: Actor,
    Path(name): Path<String>,
    Query(why): Query<Deletion>,
) -> ApiResult<Json<Deleted>> {
    app.run(move |service| {
        service
            .lists
            .delete_list(&actor, &name, why.reason.as_deref())
    })
    .await
    .map(|change| Json(Deleted { change }))
}

/// Make a list follow a URL or a file
///
/// The source is fetched at once and replaces the list. Later, the last good copy stays when a fetch
/// fails, is empty, loses most of its entries, or adds one that matches nearly anything.
#[utoipa::path(put, path = "/lists/{name}/source", tag = "lists", security(("token" = ["admin"])),
    params(("name" = String, Path)), request_body = Followed, responses((status = OK, body = ListInfo)))]
async fn follow(
    app: App,
    actor: Actor,
    Path(name): Path<String>,
    Json(followed): Json<Followed>,
) -> ApiResult<Json<ListInfo>> {
    app.run(move |service| service.lists.follow(&actor, &name, &followed))
        .await
        .map(Json)
}

/// Try a source on the stored posts
///
/// It is fetched, and nothing changes.
#[utoipa::path(post, path = "/lists/{name}/source/preview", tag = "lists", security(("token" = ["admin"])),
    params(("name" = String, Path)), request_body = Followed, responses((status = OK, body = Preview)))]
async fn preview_source(
    app: App,
    actor: Actor,
    Path(name): Path<String>,
    Json(followed): Json<Followed>,
) -> ApiResult<Json<Preview>> {
    app.run(move |service| service.lists.preview_source(&actor, &name, &followed))
        .await
        .map(Json)
}

/// Stop following, and keep the last copy
#[utoipa::path(delete, path = "/lists/{name}/source", tag = "lists", security(("token" = ["admin"])),
    params(("name" = String, Path)), responses((status = OK, body = ListInfo)))]
async fn unfollow(app: App, actor: Actor, Path(name): Path<String>) -> ApiResult<Json<ListInfo>> {
    app.run(move |service| service.lists.unfollow_list(&actor, &name))
        .await
        .map(Json)
}

/// Fetch a followed list now
#[utoipa::path(post, path = "/lists/{name}/fetch", tag = "lists", security(("token" = ["manager"])),
    params(("name" = String, Path)), responses((status = OK, body = ListInfo)))]
async fn fetch(app: App, actor: Actor, Path(name): Path<String>) -> ApiResult<Json<ListInfo>> {
    app.run(move |service| service.lists.fetch_list(&actor, &name))
        .await
        .map(Json)
}
