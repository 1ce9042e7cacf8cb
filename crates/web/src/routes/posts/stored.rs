//! The stored posts, reported or not, and how many there were.

use serde::{Deserialize, Serialize};
use smokejumper_moderation::overview::Day;
use smokejumper_moderation::posts::{Offers, PostFilter, StoredPost};
use smokejumper_moderation::{Actor, Found, Paging};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use crate::routes::Routes;
use crate::{ApiResult, App, Json, Path, Query};

pub(super) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(search_posts))
        .routes(routes!(show_stored_post))
        .routes(routes!(marking_offers))
        .routes(routes!(overview))
}

/// Search the stored posts
///
/// Newest first, whether or not they were reported. Each revision of a post is one item.
#[utoipa::path(get, path = "/posts", tag = "posts", security(("token" = ["reviewer"])),
    params(PostFilter, Paging), responses((status = OK, body = Found<StoredPost>)))]
async fn search_posts(
    app: App,
    actor: Actor,
    Query(filter): Query<PostFilter>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Found<StoredPost>>> {
    app.run(move |service| service.posts.search_posts(&actor, &filter, paging))
        .await
        .map(Json)
}

/// Show a stored post
#[utoipa::path(get, path = "/stored-posts/{number}", tag = "posts", security(("token" = ["reviewer"])),
    params(("number" = i64, Path)), responses((status = OK, body = StoredPost)))]
async fn show_stored_post(
    app: App,
    actor: Actor,
    Path(number): Path<i64>,
) -> ApiResult<Json<StoredPost>> {
    app.run(move |service| service.posts.post(&actor, number))
        .await
        .map(Json)
}

/// Show what else could be done if a post is spam
///
/// Gives its near-copies, and the blocks that would stop the next, each with what it hits. Nothing changes.
#[utoipa::path(get, path = "/stored-posts/{number}/offers", tag = "posts", security(("token" = ["reviewer"])),
    params(("number" = i64, Path)), responses((status = OK, body = Offers)))]
async fn marking_offers(
    app: App,
    actor: Actor,
    Path(number): Path<i64>,
) -> ApiResult<Json<Offers>> {
    app.run(move |service| service.posts.offers(&actor, number))
        .await
        .map(Json)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Span {
    /// 30 unless told, and at most 366.
    days: Option<i64>,
}

#[derive(Serialize, ToSchema)]
struct DaysOfPosts {
    /// Oldest first, and ending with today.
    items: Vec<Day>,
}

/// Count the posts that were checked, blocked, held, missed and wrongly stopped
#[utoipa::path(get, path = "/overview", tag = "posts", security(("token" = ["reviewer"])),
    params(Span), responses((status = OK, body = DaysOfPosts)))]
async fn overview(
    app: App,
    actor: Actor,
    Query(span): Query<Span>,
) -> ApiResult<Json<DaysOfPosts>> {
    let items = app
        .run(move |service| service.overview.days(&actor, span.days.unwrap_or(30)))
        .await?;
    Ok(Json(DaysOfPosts { items }))
}
