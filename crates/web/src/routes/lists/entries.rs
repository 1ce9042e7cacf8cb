//! Single entries.

use smokejumper_moderation::Found;
use smokejumper_moderation::lists::{
    Backtest, Changed, EndDate, EntryFilter, ListedEntry, NewEntry, Offer, Removal, Request, Trial,
};
use smokejumper_moderation::{Actor, Page, Paging};
use utoipa_axum::routes;

use crate::routes::Routes;
use crate::{ApiResult, App, Json, Query};

pub(super) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(search, add, set_end, remove))
        .routes(routes!(backtest))
        .routes(routes!(offers))
}

/// Search the entries
#[utoipa::path(get, path = "/entries", tag = "entries", security(("token" = ["reviewer"])),
    params(EntryFilter, Paging), responses((status = OK, body = Page<ListedEntry>)))]
async fn search(
    app: App,
    actor: Actor,
    Query(filter): Query<EntryFilter>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Page<ListedEntry>>> {
    app.run(move |service| service.lists.entries(&actor, &filter, paging))
        .await
        .map(Json)
}

/// Add an entry
///
/// A manager's is live at once, and anyone else's is proposed. A refusal is a 422 with its cause. Adding
/// an entry again changes nothing.
#[utoipa::path(post, path = "/entries", tag = "entries", security(("token" = ["reviewer"])),
    request_body = NewEntry, responses((status = OK, body = Changed)))]
async fn add(app: App, actor: Actor, Json(new): Json<NewEntry>) -> ApiResult<Json<Changed>> {
    app.run(move |service| service.lists.change_list(&actor, Request::Add(new)))
        .await
        .map(Json)
}

/// Set or clear an entry's end date
#[utoipa::path(patch, path = "/entries", tag = "entries", security(("token" = ["reviewer"])),
    request_body = EndDate, responses((status = OK, body = Changed)))]
async fn set_end(app: App, actor: Actor, Json(end): Json<EndDate>) -> ApiResult<Json<Changed>> {
    app.run(move |service| service.lists.change_list(&actor, Request::SetEnd(end)))
        .await
        .map(Json)
}

/// Remove an entry, or demote it to a watchlist
#[utoipa::path(delete, path = "/entries", tag = "entries", security(("token" = ["reviewer"])),
    params(Removal), responses((status = OK, body = Changed)))]
async fn remove(
    app: App,
    actor: Actor,
    Query(removal): Query<Removal>,
) -> ApiResult<Json<Changed>> {
    app.run(move |service| service.lists.change_list(&actor, Request::Remove(removal)))
        .await
        .map(Json)
}

/// Try an entry on every stored post
///
/// Nothing is changed.
#[utoipa::path(post, path = "/backtest", tag = "entries", security(("token" = ["reviewer"])),
    request_body = Trial, responses((status = OK, body = Backtest)))]
async fn backtest(app: App, actor: Actor, Json(trial): Json<Trial>) -> ApiResult<Json<Backtest>> {
    app.run(move |service| service.lists.backtest(&actor, &trial))
        .await
        .map(Json)
}

/// List the entries that are offered for promotion, demotion or removal
#[utoipa::path(get, path = "/offers", tag = "entries", security(("token" = ["reviewer"])),
    params(Paging), responses((status = OK, body = Found<Offer>)))]
async fn offers(
    app: App,
    actor: Actor,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Found<Offer>>> {
    app.run(move |service| service.lists.offers(&actor, paging, None))
        .await
        .map(Json)
}
