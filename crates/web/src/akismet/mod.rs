//! Akismet's protocol, so that its clients can use this service. It is no part of the OpenAPI document.

mod call;
mod comment;
mod form;
mod guid;
mod refusal;

use axum::http::Method;
use axum::routing::{MethodRouter, get, post};
use axum::{Router, middleware};
use serde_json::{Value, json};
use smokejumper_scan::Label;

use crate::catalog::Operation;
use crate::{App, Json};
use call::Call;
use refusal::Refusal;

/// Clients compare it letter for letter.
const THANKS: &str = "Thanks for making the web a better place.";

struct Route {
    path: &'static str,
    methods: &'static [Method],
    handler: MethodRouter<App>,
}

fn routes() -> Vec<Route> {
    let posted = |path, handler| Route {
        path,
        methods: &[Method::POST],
        handler,
    };
    let fetched = |path, handler| Route {
        path,
        methods: &[Method::GET],
        handler,
    };
    vec![
        posted("/1.1/verify-key", post(async |_: Call| "valid")),
        posted(
            "/1.1/comment-check",
            post(check).layer(middleware::map_response(guid::add)),
        ),
        posted(
            "/1.1/submit-spam",
            post(|app, call| submit(app, call, Label::Spam)),
        ),
        posted(
            "/1.1/submit-ham",
            post(|app, call| submit(app, call, Label::Ham)),
        ),
        Route {
            path: "/1.2/usage-limit",
            methods: &[Method::GET, Method::POST],
            handler: get(usage).post(usage),
        },
        // The rest are for the settings page of WordPress's plugin.
        fetched("/1.1/test", get("connected")),
        fetched("/1.2/compatible-plugins", get(async || Json(json!([])))),
        posted("/1.1/get-subscription", post(subscription)),
        // Any figure here would overwrite the count that the blog keeps itself.
        posted("/1.1/get-stats", post(async |_: Call| Json(Value::Null))),
        // The plugin puts this into a URL of Akismet's, so it must open nothing.
        posted("/1.1/token", post(async |_: Call| "none")),
        // The blog only forgets its key. Revoking it is for an admin.
        posted("/1.1/deactivate", post(async |_: Call| "deactivated")),
    ]
}

pub(crate) fn router() -> Router<App> {
    routes().into_iter().fold(Router::new(), |router, route| {
        router.route(route.path, route.handler)
    })
}

/// The guard counts these, and asks for no token: each handler checks the key in its form.
pub(crate) fn operations() -> Vec<Operation> {
    let of_route = |Route { path, methods, .. }| {
        methods
            .iter()
            .map(move |method| Operation::public(method, path))
    };
    routes().into_iter().flat_map(of_route).collect()
}

async fn check(app: App, Call { actor, form }: Call) -> Result<&'static str, Refusal> {
    let comment = comment::of(&form)?;
    let is_test = comment::is_test(&form);
    let is_spam = match comment::fixed_answer(&form) {
        Some(is_spam) => is_spam,
        None => {
            app.take_in(move |service| {
                service
                    .blog_comments
                    .check_comment(&actor, comment, is_test)
            })
            .await?
        }
    };
    Ok(if is_spam { "true" } else { "false" })
}

async fn submit(
    app: App,
    Call { actor, form }: Call,
    label: Label,
) -> Result<&'static str, Refusal> {
    let comment = comment::of(&form)?;
    if !comment::is_test(&form) {
        app.run(move |service| service.blog_comments.label_comment(&actor, comment, label))
            .await?;
    }
    Ok(THANKS)
}

async fn usage(app: App, Call { actor, .. }: Call) -> Result<Json<Value>, Refusal> {
    let usage = app
        .run(move |service| service.blog_comments.posts_this_month(&actor))
        .await?;
    Ok(Json(
        json!({"limit": "none", "usage": usage, "percentage": "0", "throttled": false}),
    ))
}

async fn subscription(_: Call) -> Json<Value> {
    Json(json!({
        "status": "active",
        "account_type": "smokejumper",
        "account_name": "Smokejumper",
        "next_billing_date": false,
        "limit_reached": false,
    }))
}
