//! What operators and their tools ask of the service itself.

use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use utoipa_axum::routes;

use super::Routes;
use crate::App;

pub(crate) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(health))
        .routes(routes!(metrics))
        .routes(routes!(document))
}

/// See that the service is ready
#[utoipa::path(get, path = "/healthz", tag = "operations", security(()), responses((status = OK, body = String)))]
async fn health() -> &'static str {
    "ok\n"
}

/// Get the metrics, for Prometheus
#[utoipa::path(get, path = "/metrics", tag = "operations", security(("token" = ["reviewer"])),
    responses((status = OK, body = String)))]
async fn metrics(app: App) -> impl IntoResponse {
    (
        [(CONTENT_TYPE, "text/plain; version=0.0.4")],
        app.catalog().metrics().to_string(),
    )
}

/// Get this document
#[utoipa::path(get, path = "/api/v1/openapi.json", tag = "operations", security(()),
    responses((status = OK, body = Object)))]
async fn document(app: App) -> impl IntoResponse {
    (
        [(CONTENT_TYPE, "application/json")],
        app.catalog().document.clone(),
    )
}
