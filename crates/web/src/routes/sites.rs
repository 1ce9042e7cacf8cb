//! Sites.

use serde::Deserialize;
use smokejumper_moderation::sites::{Site, Verdicts};
use smokejumper_moderation::{Actor, Page, Paging};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::Routes;
use crate::{ApiResult, App, Json, Path, Query};

pub(crate) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(list, add))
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
