//! Blocking without patterns.

use smokejumper_moderation::Actor;
use smokejumper_moderation::lists::{Block, Changed};
use utoipa_axum::routes;

use crate::routes::Routes;
use crate::{ApiResult, App, Json};

pub(super) fn routes() -> Routes {
    Routes::default().routes(routes!(add_block))
}

/// Block a word, a phrase, a domain, a number, an address or a name
///
/// The value is plain text. It becomes an entry on the right list, and is tried, refused, proposed, logged and undone
/// like any other.
#[utoipa::path(post, path = "/blocks", tag = "entries", security(("token" = ["reviewer"])),
    request_body = Block, responses((status = OK, body = Changed)))]
async fn add_block(app: App, actor: Actor, Json(block): Json<Block>) -> ApiResult<Json<Changed>> {
    app.run(move |service| service.lists.block(&actor, &block))
        .await
        .map(Json)
}
