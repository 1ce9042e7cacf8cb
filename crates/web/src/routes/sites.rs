//! Sites.

use axum::http::StatusCode;
use serde::Deserialize;
use smokejumper_moderation::setup::{self, OldPosts};
use smokejumper_moderation::sites::{Site, Verdicts};
use smokejumper_moderation::{Actor, Page, Paging};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::Routes;
use crate::{ApiResult, App, Json, ListBody, Path, Query};

pub(crate) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(list, add))
        .routes(routes!(rename_site, remove_site))
        .routes(routes!(take_old_posts))
        .routes(routes!(set_verdicts))
}

/// List the sites
#[utoipa::path(get, path = "/sites", tag = "sites", security(("token" = ["reviewer"])),
    params(Paging), responses((status = OK, body = Page<Site>)))]
async fn list(app: App, actor: Actor, Query(paging): Query<Paging>) -> ApiResult<Json<Page<Site>>> {
    app.run(move |service| service.sites.sites(&actor, paging))
        .await
        .map(Json)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewSite {
    /// Its host or its URL.
    host: String,
}

/// Add a site
///
/// Adding it again changes nothing.
#[utoipa::path(post, path = "/sites", tag = "sites", security(("token" = ["admin"])),
    request_body = NewSite, responses((status = OK, body = Site)))]
async fn add(app: App, actor: Actor, Json(site): Json<NewSite>) -> ApiResult<Json<Site>> {
    app.run(move |service| service.sites.add_site(&actor, &site.host))
        .await
        .map(Json)
}

/// Set how a site turns weights into verdicts
#[utoipa::path(put, path = "/sites/{host}/verdicts", tag = "sites", security(("token" = ["admin"])),
    params(("host" = String, Path)), request_body = Verdicts, responses((status = OK, body = Site)))]
async fn set_verdicts(
    app: App,
    actor: Actor,
    Path(host): Path<String>,
    Json(verdicts): Json<Verdicts>,
) -> ApiResult<Json<Site>> {
    app.run(move |service| service.sites.set_site_verdicts(&actor, &host, verdicts))
        .await
        .map(Json)
}

/// Rename a site
///
/// It keeps its posts, tokens and settings. Rooms and waves that name it are not changed.
#[utoipa::path(patch, path = "/sites/{host}", tag = "sites", security(("token" = ["admin"])),
    params(("host" = String, Path)), request_body = NewSite, responses((status = OK, body = Site)))]
async fn rename_site(
    app: App,
    actor: Actor,
    Path(host): Path<String>,
    Json(new): Json<NewSite>,
) -> ApiResult<Json<Site>> {
    app.run(move |service| setup::rename_site(service, &actor, &host, &new.host))
        .await
        .map(Json)
}

/// Remove a site
///
/// Its tokens stop working. Its reports stay, and adding it again brings it back.
#[utoipa::path(delete, path = "/sites/{host}", tag = "sites", security(("token" = ["admin"])),
    params(("host" = String, Path)), responses((status = NO_CONTENT)))]
async fn remove_site(app: App, actor: Actor, Path(host): Path<String>) -> ApiResult<StatusCode> {
    app.run(move |service| setup::remove_site(service, &actor, &host))
        .await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct FileOfPosts {
    /// The file's name, which helps to tell its format.
    name: String,
}

/// Replay and import a file of a site's old posts
///
/// It takes what `smokejumper import` takes. The latest 3,000 posts are first replayed in a throwaway store with the
/// live lists, to show what would have happened.
#[utoipa::path(post, path = "/sites/{host}/old-posts", tag = "sites", security(("token" = ["admin"])),
    params(("host" = String, Path), FileOfPosts), request_body(content = String, content_type = "text/plain"),
    responses((status = OK, body = OldPosts)))]
async fn take_old_posts(
    app: App,
    actor: Actor,
    Path(host): Path<String>,
    Query(file): Query<FileOfPosts>,
    ListBody(bytes): ListBody,
) -> ApiResult<Json<OldPosts>> {
    app.run(move |service| setup::take_old_posts(service, &actor, &host, &file.name, bytes.into()))
        .await
        .map(Json)
}
