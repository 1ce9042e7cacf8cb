//! The connectors, and their webhooks.

use axum::http::{HeaderMap, StatusCode};
use serde::Serialize;
use smokejumper_moderation::connectors::{ConnectorState, Kind, NewConnector};
use smokejumper_moderation::{Actor, Stop};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::Routes;
use crate::{ApiResult, App, Json, Path, SmallBody};

pub(super) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(list))
        .routes(routes!(put, delete))
}

pub(super) fn public_routes() -> Routes {
    Routes::default().routes(routes!(webhook))
}

#[derive(Serialize, ToSchema)]
struct Connectors {
    items: Vec<ConnectorState>,
    #[schema(value_type = Vec<Kind>)]
    kinds: &'static [Kind],
}

/// List the connectors with their state, and the kinds with their settings
#[utoipa::path(get, path = "/connectors", tag = "connectors", security(("token" = ["admin"])),
    responses((status = OK, body = Connectors)))]
async fn list(app: App, actor: Actor) -> ApiResult<Json<Connectors>> {
    app.run(move |service| {
        Ok(Connectors {
            items: service.connectors.connectors(&actor)?,
            kinds: service.connectors.connector_kinds(),
        })
    })
    .await
    .map(Json)
}

/// Add a connector, or change one
#[utoipa::path(put, path = "/connectors/{name}", tag = "connectors", security(("token" = ["admin"])),
    params(("name" = String, Path)), request_body = NewConnector, responses((status = OK, body = ConnectorState)))]
async fn put(
    app: App,
    actor: Actor,
    Path(name): Path<String>,
    Json(new): Json<NewConnector>,
) -> ApiResult<Json<ConnectorState>> {
    app.run(move |service| service.connectors.put_connector(&actor, &name, new))
        .await
        .map(Json)
}

/// Delete a connector
#[utoipa::path(delete, path = "/connectors/{name}", tag = "connectors", security(("token" = ["admin"])),
    params(("name" = String, Path)), responses((status = NO_CONTENT)))]
async fn delete(app: App, actor: Actor, Path(name): Path<String>) -> ApiResult<StatusCode> {
    app.run(move |service| service.connectors.delete_connector(&actor, &name))
        .await
        .map(|()| StatusCode::NO_CONTENT)
}

/// Take a site's webhook
///
/// It needs no token, since the connector checks its signature.
#[utoipa::path(post, path = "/hooks/{name}", tag = "connectors", security(()),
    params(("name" = String, Path)), request_body = Object, responses((status = NO_CONTENT)))]
async fn webhook(
    app: App,
    Path(name): Path<String>,
    headers: HeaderMap,
    SmallBody(body): SmallBody,
) -> ApiResult<StatusCode> {
    let connector = app.service().connectors.connector_named(&name)?;
    let header = move |name: &str| headers.get(name)?.to_str().ok().map(String::from);
    app.take_in(move |service| {
        connector
            .platform()?
            .receive(&service.feed(&connector, &Stop::default()), &header, &body)
    })
    .await?;
    Ok(StatusCode::NO_CONTENT)
}
