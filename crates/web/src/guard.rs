//! Stands before every route: turns away whoever lacks its role before the body is read, and counts
//! the answers.

use std::sync::Arc;
use std::time::Instant;

use axum::extract::{FromRequestParts, MatchedPath, Request, State};
use axum::http::header::AUTHORIZATION;
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use smokejumper_moderation::accounts::Caller;
use smokejumper_moderation::{Actor, Error, Role};

use crate::{ApiError, ApiResult, App, cookie};

pub(crate) async fn check(State(app): State<App>, mut request: Request, next: Next) -> Response {
    let start = Instant::now();
    let path = request.extensions().get::<MatchedPath>();
    // So a handler that the document leaves out cannot be reached.
    let Some(operation) =
        path.and_then(|path| app.catalog().operation(path.as_str(), request.method()))
    else {
        let message = "this route does not take that method";
        return ApiError::new(
            StatusCode::METHOD_NOT_ALLOWED,
            "method_not_allowed",
            message,
        )
        .into_response();
    };
    let admitted = match operation.role {
        Some(role) => admit(&app, role, &mut request, start).await.map(drop),
        None => Ok(()),
    };
    let response = match admitted {
        Ok(()) => next.run(request).await,
        Err(error) => error.into_response(),
    };
    let status = response.status();
    let took = start.elapsed();
    operation.meter.record(status, took);
    // The route and not the URL, which may hold the code of an invitation.
    tracing::debug!(method = %operation.method, route = operation.path, status = status.as_u16(), ?took, "answered");
    response
}

pub(crate) async fn admit(
    app: &App,
    role: Role,
    request: &mut Request,
    now: Instant,
) -> ApiResult<Arc<Caller>> {
    let missing =
        || Error::Unauthorized("this needs the header `Authorization: Bearer TOKEN`".into());
    let token = bearer(request.headers())
        .map(String::from)
        .or_else(|| cookie::proven_token(request.headers()));
    let token = token.ok_or_else(missing)?;
    app.look_up_token(&token).await?;
    let caller = app.service().accounts.authenticate(&token)?;
    app.throttle().request(&caller, now)?;
    caller.actor.require(role)?;
    request.extensions_mut().insert(Arc::clone(&caller));
    Ok(caller)
}

pub(crate) fn bearer(headers: &HeaderMap) -> Option<&str> {
    let header = headers.get(AUTHORIZATION)?;
    let header = str::from_utf8(header.as_bytes()).ok()?;
    let (scheme, token) = header.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

/// A handler takes whoever is asking as `actor: Actor`.
impl FromRequestParts<App> for Actor {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> ApiResult<Self> {
        let caller = parts.extensions.get::<Arc<Caller>>();
        let caller = caller.ok_or_else(|| Error::internal("a public route asked for an actor"))?;
        Ok(caller.actor.clone())
    }
}
