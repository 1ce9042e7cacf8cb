//! Posts on their way in.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use smokejumper_moderation::judging::Judgement;
use smokejumper_moderation::link_checks::{AddedLinks, LinkRuling};
use smokejumper_moderation::{Actor, Error, Time};
use smokejumper_post::from_json_bytes;
use smokejumper_scan::Post;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::bodies::{Batch, PostId};
use crate::extract::{LargeBody, PostJson, parse_posts};
use crate::routes::Routes;
use crate::{ApiResult, App, Json};

pub(super) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(scan))
        .routes(routes!(submit))
        .routes(routes!(submit_batch))
        .routes(routes!(check_links))
        .routes(routes!(note_deletion))
}

/// Scan a post
///
/// Nothing is stored.
#[utoipa::path(post, path = "/scan", tag = "posts", security(("token" = ["site"])),
    request_body = Post, responses((status = OK, body = Judgement)))]
async fn scan(
    app: App,
    actor: Actor,
    PostJson(post): PostJson<Post>,
) -> ApiResult<Json<Judgement>> {
    // Handing an ordinary post to another thread would take as long as scanning it.
    if app.service().judge.scan_may_block(&post) {
        app.take_in(move |service| service.judge.scan(&actor, &post))
            .await
            .map(Json)
    } else {
        Ok(Json(app.service().judge.scan(&actor, &post)?))
    }
}

/// Submit a post
///
/// It is scanned and stored, and reported if anything hits. The answer comes once it is on disk. The
/// same site, id and content again gives the same `report`. With an admin's token, a post from an
/// unknown site creates that site.
#[utoipa::path(post, path = "/posts", tag = "posts", security(("token" = ["site"])),
    request_body = Post, responses((status = OK, body = Judgement)))]
async fn submit(
    app: App,
    actor: Actor,
    PostJson(post): PostJson<Post>,
) -> ApiResult<Json<Judgement>> {
    app.take_in(move |service| service.intake.submit(&actor, post))
        .await
        .map(Json)
}

/// Ask whether an edit may add some links
///
/// Names the entry that refuses a link, and why it was listed. An edit with a listed link is stored and reported,
/// and any other is not. Whether it is refused follows the site's mode, as with `POST /check`.
#[utoipa::path(post, path = "/links/check", tag = "posts", security(("token" = ["site"])),
    request_body = AddedLinks, responses((status = OK, body = LinkRuling)))]
async fn check_links(
    app: App,
    actor: Actor,
    PostJson(edit): PostJson<AddedLinks>,
) -> ApiResult<Json<LinkRuling>> {
    app.take_in(move |service| service.link_checks.check_links(&actor, edit))
        .await
        .map(Json)
}

#[derive(Deserialize, ToSchema)]
struct Deletion {
    site: Option<String>,
    #[schema(value_type = String)]
    id: PostId,
    /// Now, unless told.
    deleted_at: Option<Time>,
}

#[derive(Serialize, ToSchema)]
struct DeletedReports {
    reports: Vec<i64>,
}

/// Say that a site has deleted a post
#[utoipa::path(post, path = "/posts/deletions", tag = "posts", security(("token" = ["site"])),
    request_body = Deletion, responses((status = OK, body = DeletedReports)))]
async fn note_deletion(
    app: App,
    actor: Actor,
    Json(deletion): Json<Deletion>,
) -> ApiResult<Json<DeletedReports>> {
    let Deletion {
        site,
        id: PostId(id),
        deleted_at,
    } = deletion;
    app.take_in(move |service| {
        service
            .reviews
            .note_deletion(&actor, site.as_deref(), &id, deleted_at)
    })
    .await
    .map(|reports| Json(DeletedReports { reports }))
}

#[derive(Serialize, ToSchema)]
struct BatchResults {
    /// One for each post, in order.
    items: Vec<BatchResult>,
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum BatchResult {
    Stored(Judgement),
    Refused { error: Refusal },
}

#[derive(Serialize, ToSchema)]
struct Refusal {
    code: &'static str,
    message: String,
}

/// Submit up to 10,000 posts
///
/// A post that is refused gets an `error` in place of its result, and spoils no other. If the store
/// fails, the whole request does, and can be sent again.
#[utoipa::path(post, path = "/posts/batch", tag = "posts", security(("token" = ["site"])),
    request_body = Vec<Post>, responses((status = OK, body = BatchResults)))]
async fn submit_batch(
    app: App,
    actor: Actor,
    LargeBody(bytes): LargeBody,
) -> ApiResult<Json<BatchResults>> {
    let Batch(batch) = app.take_in(move |_| Ok(parse_posts(&bytes))).await??;
    let items = app.take_in(move |service| {
        let mut posts = Vec::new();
        let parse = |raw: Box<RawValue>| {
            from_json_bytes(raw.get().as_bytes())
                .map(|post| posts.push(post))
                .map_err(Error::invalid)
        };
        let parsed: Vec<_> = batch.into_iter().map(parse).collect();
        // Only the posts that parsed are submitted. Their results are then put back among the errors.
        let mut results = service.intake.submit_all(&actor, posts).into_iter();
        let results = parsed
            .into_iter()
            .filter_map(|parsed| parsed.map_or_else(|error| Some(Err(error)), |()| results.next()));
        results.map(batch_result).collect()
    });
    let items = items.await?;
    Ok(Json(BatchResults { items }))
}

fn batch_result(result: Result<Judgement, Error>) -> Result<BatchResult, Error> {
    let (code, message) = match result {
        Ok(judgement) => return Ok(BatchResult::Stored(judgement)),
        Err(Error::Invalid(message)) => ("invalid", message),
        Err(Error::Forbidden(message)) => ("forbidden", message),
        Err(Error::Refused { code, message }) => (code, message),
        Err(error) => return Err(error),
    };
    Ok(BatchResult::Refused {
        error: Refusal { code, message },
    })
}
