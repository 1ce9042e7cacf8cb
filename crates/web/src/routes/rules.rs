//! How rules fare on a post, and the starter rules. A rule is added and removed as an entry is.

use serde::Serialize;
use smokejumper_moderation::Actor;
use smokejumper_moderation::rules::StarterRule;
use smokejumper_scan::internal::Explanation;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::Routes;
use crate::{ApiResult, App, Json, Path};

pub(crate) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(starter_rules))
        .routes(routes!(explain_rules))
}

#[derive(Serialize, ToSchema)]
struct StarterRules {
    items: Vec<StarterRule>,
}

/// List the starter rules
///
/// To turn one on, add its `entry` to its `list`.
#[utoipa::path(get, path = "/starter-rules", tag = "entries", security(("token" = ["reviewer"])),
    responses((status = OK, body = StarterRules)))]
async fn starter_rules(app: App, actor: Actor) -> ApiResult<Json<StarterRules>> {
    let items = app
        .run(move |service| service.rules.starter_rules(&actor))
        .await?;
    Ok(Json(StarterRules { items }))
}

#[derive(Serialize, ToSchema)]
struct RuleExplanations {
    items: Vec<Explanation>,
}

/// Say which checks of each rule held for a report's post
///
/// First come the rules that hit it, as they read then. Up to ten of today's follow, the nearest to holding first.
#[utoipa::path(get, path = "/reports/{id}/rules", tag = "reports", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), responses((status = OK, body = RuleExplanations)))]
async fn explain_rules(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
) -> ApiResult<Json<RuleExplanations>> {
    let items = app
        .run(move |service| service.rules.explain_report(&actor, id))
        .await?;
    Ok(Json(RuleExplanations { items }))
}
