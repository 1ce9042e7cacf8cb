//! The callbacks of synapse-http-antispam, by which a Synapse asks before it sends. They are no part of the
//! OpenAPI document.
//!
//! That module takes any error in JSON for a refusal, whatever its `fail_open` says. So only a refusal is in
//! JSON here. Otherwise an overload or a revoked token would silence a whole homeserver.

use std::time::Instant;

use axum::Router;
use axum::extract::Request;
use axum::http::{Method, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::post;
use serde::Deserialize;
use serde_json::json;
use smokejumper_moderation::mandate::Answer;
use smokejumper_moderation::matrix::{self, Event};
use smokejumper_moderation::{Error, Role};

use crate::catalog::Operation;
use crate::{ApiResult, App, Json, Path, extract, guard};

const PATH: &str = "/matrix/{callback}";
/// The sender sees it, and learns nothing of what caught them.
const REFUSAL: &str = "This message looks like spam, and was not sent.";

#[derive(Deserialize)]
struct Ping {
    id: String,
}

#[derive(Deserialize)]
struct Unsent {
    event: Event,
}

pub(crate) fn router() -> Router<App> {
    Router::new().route(PATH, post(call))
}

/// Public to the guard, whose errors are in JSON. [`answer`] checks the token.
pub(crate) fn operation() -> Operation {
    Operation::public(&Method::POST, PATH)
}

async fn call(app: App, Path(callback): Path<String>, request: Request) -> Response {
    match answer(&app, &callback, request).await {
        Ok(response) => response,
        Err(failure) => (failure.status, failure.error.message).into_response(),
    }
}

async fn answer(app: &App, callback: &str, mut request: Request) -> ApiResult<Response> {
    let caller = guard::admit(app, Role::Site, &mut request, Instant::now()).await?;
    let body = extract::read(request.into_body(), app.settings().body_limit, app).await?;
    let answer = match callback {
        "ping" => {
            let Ping { id } = extract::parse(&body)?;
            return Ok(Json(json!({"id": id, "status": "ok"})).into_response());
        }
        "check_event_for_spam" => {
            let Unsent { event } = extract::parse(&body)?;
            app.take_in(move |service| matrix::screen(service, &caller.actor, &event))
                .await?
        }
        // The module calls all of these unless it is told not to, and they hold no text to judge.
        "accept_make_join"
        | "check_login_for_spam"
        | "check_username_for_spam"
        | "federated_user_may_invite"
        | "user_may_create_room"
        | "user_may_create_room_alias"
        | "user_may_invite"
        | "user_may_join_room"
        | "user_may_publish_room"
        | "user_may_send_3pid_invite" => Answer::Allow,
        _ => return Err(Error::not_found("such callback").into()),
    };
    Ok(match answer {
        Answer::Refuse => {
            let refusal = json!({"errcode": "M_FORBIDDEN", "error": REFUSAL});
            (StatusCode::FORBIDDEN, Json(refusal)).into_response()
        }
        Answer::Allow | Answer::Hold => Json(json!({})).into_response(),
    })
}
