//! Reports, their feedback, and the weights that come of it.

use serde::{Deserialize, Serialize};
use smokejumper_moderation::Found;
use smokejumper_moderation::evidence::Sample;
use smokejumper_moderation::reports::{FeedbackKind, Report, ReportFilter};
use smokejumper_moderation::tallies::{Group, Grouping};
use smokejumper_moderation::weights::Reason;
use smokejumper_moderation::{Actor, Error, Paging};
use smokejumper_scan::Post;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::bodies::PostId;
use crate::routes::Routes;
use crate::{ApiResult, App, Json, Path, Query};

pub(super) fn routes() -> Routes {
    Routes::default()
        .routes(routes!(search, report_by_hand))
        .routes(routes!(show))
        .routes(routes!(give_feedback, withdraw_feedback))
        .routes(routes!(judge_many))
        .routes(routes!(reasons))
        .routes(routes!(counts))
        .routes(routes!(search_links))
}

/// Search the reports
///
/// Newest first. `feedback=wanted` is the review queue, and `feedback=conflicted` that of conflicts.
#[utoipa::path(get, path = "/reports", tag = "reports", security(("token" = ["reviewer"])),
    params(ReportFilter, Paging), responses((status = OK, body = Found<Report>)))]
async fn search(
    app: App,
    actor: Actor,
    Query(filter): Query<ReportFilter>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Found<Report>>> {
    app.run(move |service| service.reports.search_reports(&actor, &filter, paging))
        .await
        .map(Json)
}

/// Either a whole `post`, or the `site` and `id` of one that is stored.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct ManualReport {
    post: Option<Post>,
    site: Option<String>,
    #[schema(value_type = Option<String>)]
    id: Option<PostId>,
    comment: Option<String>,
    /// For a stored post: if true, the verdict is `tp`, which does not blacklist the author.
    #[serde(default)]
    spares_author: bool,
}

/// Report a post that nothing caught
///
/// This counts as the caller's `tpu`. A post that has a report already keeps it.
#[utoipa::path(post, path = "/reports", tag = "reports", security(("token" = ["site"])),
    request_body = ManualReport, responses((status = OK, body = Report)))]
async fn report_by_hand(
    app: App,
    actor: Actor,
    Json(report): Json<ManualReport>,
) -> ApiResult<Json<Report>> {
    let ManualReport {
        post,
        site,
        id,
        comment,
        spares_author,
    } = report;
    let kind = if spares_author {
        FeedbackKind::Tp
    } else {
        FeedbackKind::Tpu
    };
    let report = app.run(move |service| match (post, id) {
        (Some(post), None) => service
            .reviews
            .report_post(&actor, post, comment.as_deref()),
        (None, Some(PostId(id))) => service.reviews.report_stored_post_as(
            &actor,
            site.as_deref(),
            &id,
            kind,
            comment.as_deref(),
        ),
        _ => Err(Error::invalid(
            "give either `post`, or the `site` and `id` of a stored post",
        )),
    });
    report.await.map(Json)
}

/// Show a report
#[utoipa::path(get, path = "/reports/{id}", tag = "reports", security(("token" = ["reviewer"])),
    params(("id" = i64, Path)), responses((status = OK, body = Report)))]
async fn show(app: App, actor: Actor, Path(id): Path<i64>) -> ApiResult<Json<Report>> {
    app.run(move |service| service.reports.report(&actor, id))
        .await
        .map(Json)
}

#[derive(Deserialize, ToSchema)]
struct NewFeedback {
    kind: FeedbackKind,
    comment: Option<String>,
}

#[derive(Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct VerdictOnMany {
    /// At most 1,000.
    reports: Vec<i64>,
    /// Without one, your verdicts on them are taken back.
    kind: Option<FeedbackKind>,
}

/// Give one verdict on many reports
///
/// It is given on all of them or on none.
#[utoipa::path(post, path = "/feedback", tag = "reports", security(("token" = ["reviewer"])),
    request_body = VerdictOnMany, responses((status = OK, body = VerdictOnMany)))]
async fn judge_many(
    app: App,
    actor: Actor,
    Json(verdict): Json<VerdictOnMany>,
) -> ApiResult<Json<VerdictOnMany>> {
    let judged = app.run(move |service| {
        service
            .reviews
            .judge_all(&actor, &verdict.reports, verdict.kind)
            .map(|()| verdict)
    });
    judged.await.map(Json)
}

/// Give a verdict
///
/// It replaces the caller's earlier one, which stays in the history.
#[utoipa::path(post, path = "/reports/{id}/feedback", tag = "reports", security(("token" = ["site"])),
    params(("id" = i64, Path)), request_body = NewFeedback, responses((status = OK, body = Report)))]
async fn give_feedback(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
    Json(feedback): Json<NewFeedback>,
) -> ApiResult<Json<Report>> {
    app.run(move |service| {
        service
            .reviews
            .give_feedback(&actor, id, feedback.kind, feedback.comment.as_deref())
    })
    .await
    .map(Json)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Withdrawal {
    /// The id of somebody else's verdict, for an admin.
    feedback: Option<i64>,
}

/// Take a verdict back
#[utoipa::path(delete, path = "/reports/{id}/feedback", tag = "reports", security(("token" = ["site"])),
    params(("id" = i64, Path), Withdrawal), responses((status = OK, body = Report)))]
async fn withdraw_feedback(
    app: App,
    actor: Actor,
    Path(id): Path<i64>,
    Query(which): Query<Withdrawal>,
) -> ApiResult<Json<Report>> {
    app.run(move |service| {
        service
            .reviews
            .withdraw_feedback(&actor, id, which.feedback)
    })
    .await
    .map(Json)
}

#[derive(Serialize, ToSchema)]
struct Reasons {
    items: Vec<Reason>,
}

/// List every reason, with its weight
#[utoipa::path(get, path = "/reasons", tag = "reports", security(("token" = ["reviewer"])),
    responses((status = OK, body = Reasons)))]
async fn reasons(app: App, actor: Actor) -> ApiResult<Json<Reasons>> {
    app.run(move |service| service.weights.reasons(&actor))
        .await
        .map(|items| Json(Reasons { items }))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Counting {
    #[param(inline)]
    by: Grouping,
    /// For `day`: 90 unless told.
    days: Option<i64>,
}

#[derive(Serialize, ToSchema)]
struct Groups {
    items: Vec<Group>,
}

/// Count the reports, as the graphs do
#[utoipa::path(get, path = "/counts", tag = "reports", security(("token" = ["reviewer"])),
    params(Counting), responses((status = OK, body = Groups)))]
async fn counts(
    app: App,
    actor: Actor,
    Query(counting): Query<Counting>,
) -> ApiResult<Json<Groups>> {
    app.run(move |service| {
        service
            .tallies
            .groups(&actor, counting.by, counting.days.unwrap_or(90))
    })
    .await
    .map(|items| Json(Groups { items }))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct LinkSearch {
    /// Hosts below it count too.
    domain: String,
}

/// Find every stored post that links to a domain
#[utoipa::path(get, path = "/links", tag = "posts", security(("token" = ["reviewer"])),
    params(LinkSearch, Paging), responses((status = OK, body = Found<Sample>)))]
async fn search_links(
    app: App,
    actor: Actor,
    Query(search): Query<LinkSearch>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Found<Sample>>> {
    app.run(move |service| {
        service
            .backtests
            .posts_linking_to(&actor, &search.domain, paging, None)
    })
    .await
    .map(Json)
}
