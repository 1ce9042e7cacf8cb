//! The dashboard: pages that are rendered here, and that change things only through the API.
//!
//! A page is a function from a [`Visit`] to a [`frame::Page`], and a line in [`PAGES`]. Whatever someone
//! else wrote goes through [`text`], and is never markup or a link.

mod assets;
mod charts;
mod forms;
mod frame;
mod menu;
mod pages;
mod parts;
mod plugin;
mod sign_in;
mod text;
mod visit;

use axum::Router;
use axum::extract::Request;
use axum::http::HeaderValue;
use axum::http::header::{
    CACHE_CONTROL, CONTENT_SECURITY_POLICY, REFERRER_POLICY, X_CONTENT_TYPE_OPTIONS,
};
use axum::middleware::map_response;
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;
use pages::*;
pub use sign_in::{join_link, sign_in_link};
use smokejumper_moderation::Error;
use visit::{Render, Visit};

use crate::{ApiError, App, cookie};

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    form-action 'self'; frame-ancestors 'none'; base-uri 'none'";

const PAGES: &[(&str, Render)] = &[
    ("/home/models", home::models),
    ("/help", help::page),
    ("/review", review::queue),
    ("/posts", posts::search),
    ("/posts/{number}", posts::one),
    ("/posts/{number}/marking", marking::form),
    ("/block", block::page),
    ("/block/trial", block::trial),
    ("/rules/new", rule_form::page),
    ("/rules/new/trial", rule_form::trial),
    ("/reports/{id}", review::report),
    ("/actions", actions::log),
    ("/similar", evidence::similar),
    ("/model", model::page),
    ("/start", start::page),
    ("/search", search::page),
    ("/test", test::page),
    ("/console", test::console),
    ("/editor", editor::page),
    ("/editor/trial", editor::trial),
    ("/rules", rules::page),
    ("/rules/editor", rules::editor),
    ("/lists", lists::files),
    ("/entries", lists::entries),
    ("/entry", lists::entry),
    ("/suggestions", suggestions::page),
    ("/proposals", governance::proposals),
    ("/upkeep", governance::upkeep),
    ("/log", governance::log),
    ("/campaigns", campaigns::list),
    ("/campaigns/declared", campaigns::declared),
    ("/campaigns/waves", campaigns::waves),
    ("/campaigns/found/{id}", campaigns::found),
    ("/flagging", volunteering::page),
    ("/flagging/past", volunteering::past),
    (volunteering::GRANT_PATH, volunteering::granted),
    ("/flags", flags::log),
    ("/waves", waves::page),
    ("/waves/preview", waves::preview),
    ("/graphs", graphs::page),
    ("/reasons", subjects::reasons),
    ("/reason", subjects::reason),
    ("/domain", subjects::domain),
    ("/author", subjects::author),
    ("/authors", subjects::authors),
    ("/settings", settings::tokens),
    ("/settings/users", settings::users),
    ("/settings/sites", sites::all),
    ("/settings/site", sites::one),
    ("/settings/connectors", connectors::page),
    ("/settings/rooms", rooms::page),
];

pub(crate) fn router() -> Router<App> {
    let page = |render| {
        get(move |app: App, request: Request| visit::answer(app, request.into_parts().0, render))
    };
    let mut router = sign_in::router();
    for &(path, render) in PAGES {
        router = router.route(path, page(render));
    }
    router
        .route("/", get(first_page))
        .route("/assets/{name}", get(assets::serve))
        .route(plugin::PATH, get(plugin::serve))
        .fallback(missing)
        .layer(map_response(harden))
}

/// The queue was once here, and its addresses still lead to it.
async fn first_page(app: App, request: Request) -> Response {
    match request.uri().query().filter(|query| !query.is_empty()) {
        Some(query) => Redirect::to(&format!("/review?{query}")).into_response(),
        None => visit::answer(app, request.into_parts().0, home::page).await,
    }
}

/// A page for a person, and the API's error for a program.
async fn missing(app: App, request: Request) -> Response {
    if cookie::token(request.headers()).is_some() {
        return visit::answer(app, request.into_parts().0, |_| {
            Err(Error::not_found("such page"))
        })
        .await;
    }
    ApiError::from(Error::not_found(
        "such route; /api/v1/openapi.json lists them",
    ))
    .into_response()
}

async fn harden(mut response: Response) -> Response {
    let headers = [
        (CONTENT_SECURITY_POLICY, POLICY),
        (CACHE_CONTROL, "no-store"),
        (REFERRER_POLICY, "same-origin"),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    for (name, value) in headers {
        response
            .headers_mut()
            .entry(name)
            .or_insert(HeaderValue::from_static(value));
    }
    response
}
