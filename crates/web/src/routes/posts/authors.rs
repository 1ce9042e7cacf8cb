//! The user blacklist and whitelist, and erasure.

use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use smokejumper_moderation::authors::{AuthorList, AuthorName, ListedAuthor};
use smokejumper_moderation::{Actor, Page, Paging};
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::routes::Routes;
use crate::{ApiResult, App, Json, Query};

pub(super) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(listed_authors, list_author))
        .routes(routes!(erase_author))
}

/// List the authors on the user blacklist and whitelist
#[utoipa::path(get, path = "/authors", tag = "authors", security(("token" = ["reviewer"])),
    params(Paging), responses((status = OK, body = Page<ListedAuthor>)))]
async fn listed_authors(
    app: App,
    actor: Actor,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Page<ListedAuthor>>> {
    app.run(move |service| service.authors.listed_authors(&actor, paging))
        .await
        .map(Json)
}

#[derive(Deserialize, ToSchema)]
struct AuthorListing {
    #[serde(flatten)]
    author: AuthorName,
    /// Null takes the author off both lists.
    list: Option<AuthorList>,
}

/// Put an author on the user blacklist, on the whitelist, or on neither
#[utoipa::path(put, path = "/authors", tag = "authors", security(("token" = ["reviewer"])),
    request_body = AuthorListing, responses((status = NO_CONTENT)))]
async fn list_author(
    app: App,
    actor: Actor,
    Json(listing): Json<AuthorListing>,
) -> ApiResult<StatusCode> {
    app.run(move |service| {
        service
            .authors
            .list_author(&actor, &listing.author, listing.list)
    })
    .await
    .map(|()| StatusCode::NO_CONTENT)
}

#[derive(Serialize, ToSchema)]
struct Erased {
    posts: usize,
}

/// Erase an author
///
/// This takes every post on the site that has the given `id` or `email`, and those that have only the `name`.
/// A `name` by itself takes all posts under it. The id 0 names nobody. Posts without
/// a report are deleted. The others keep their text, and lose all that names the author.
#[utoipa::path(post, path = "/authors/erase", tag = "authors", security(("token" = ["admin"])),
    request_body = AuthorName, responses((status = OK, body = Erased)))]
async fn erase_author(
    app: App,
    actor: Actor,
    Json(author): Json<AuthorName>,
) -> ApiResult<Json<Erased>> {
    app.run(move |service| service.retention.erase_author(&actor, &author))
        .await
        .map(|posts| Json(Erased { posts }))
}
