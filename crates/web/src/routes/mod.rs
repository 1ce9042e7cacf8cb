//! Every route, a module for each subject.

mod actions;
mod chat;
mod connectors;
mod flagging;
mod invitations;
mod lists;
mod models;
mod operations;
mod posts;
mod rules;
mod session;
mod sites;
mod tokens;
mod users;

use std::sync::Arc;

use axum::{Router, middleware};
use smokejumper_moderation::Service;
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;

use crate::catalog::Catalog;
use crate::{App, Settings, akismet, dashboard, guard, matrix, openapi};

pub(crate) type Routes = OpenApiRouter<App>;

pub(crate) fn router(service: Arc<Service>, settings: Settings) -> Router {
    let subjects = [
        actions::routes(),
        chat::routes(),
        connectors::routes(),
        flagging::routes(),
        invitations::routes(),
        lists::routes(),
        models::routes(),
        posts::routes(),
        rules::routes(),
        session::routes(),
        sites::routes(),
        tokens::routes(),
        users::routes(),
    ];
    let (router, document) = Routes::with_openapi(openapi::Base::openapi())
        .nest(
            "/api/v1",
            subjects.into_iter().fold(Routes::default(), Routes::merge),
        )
        .merge(connectors::public_routes())
        .merge(lists::public_routes())
        .merge(operations::routes())
        .split_for_parts();
    let mut others = akismet::operations();
    others.push(matrix::operation());
    let catalog = Catalog::new(&openapi::complete(&document), others);
    let app = App::new(service, settings, catalog);
    router
        .merge(akismet::router())
        .merge(matrix::router())
        .route_layer(middleware::from_fn_with_state(app.clone(), guard::check))
        .merge(dashboard::router())
        .with_state(app)
}
