//! What people have said of a report, apart from their verdicts.

use maud::{Markup, html};
use smokejumper_moderation::Result;
use smokejumper_moderation::reports::Report;

use crate::dashboard::text::{ago, shown};
use crate::dashboard::visit::Visit;

/// Nothing, for a report without comments.
pub(super) fn of_report(visit: &Visit<'_>, report: &Report) -> Result<Markup> {
    let comments = visit
        .service
        .reports
        .comments_on_report(visit.actor, report.id)?;
    let now = visit.service.clock.now();
    Ok(html! {
        @if !comments.is_empty() {
            section.card {
                h2 { "Comments" }
                ul.rows {
                    @for comment in &comments {
                        li {
                            span {
                                (shown(&comment.by)) " "
                                span.dim { (ago(comment.created_at, now)) }
                                small { (shown(&comment.text)) }
                            }
                        }
                    }
                }
            }
        }
    })
}
