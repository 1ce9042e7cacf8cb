//! Reports as people read them: one by one, or by a search.
//!
//! `intake` makes reports and `reviews` changes them. Here a report is put together from its row, its post
//! and its feedback, and is given the weight that its reasons have now.

mod comments;
pub(crate) mod learned;
mod search;
#[cfg(test)]
mod tests;
mod view;

use std::sync::Arc;

use smokejumper_store::Db;
use smokejumper_store::reports::ReasonOfReport;

pub use crate::feedback::FeedbackKind;
pub use crate::hits::ReportedHit;
pub use comments::Comment;
pub use search::{FeedbackFilter, ReportFilter};
pub(crate) use view::{Case, is_retracted};
pub use view::{Feedback, Report};

use crate::authors::Authors;
use crate::events::{Consequence, Event};
use crate::sites::Sites;
use crate::weights::Weights;
use crate::{Clock, Policy, Result, Store};

/// All reports, and the comments on them.
pub struct Reports {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) policy: Arc<Policy>,
    pub(crate) sites: Arc<Sites>,
    pub(crate) weights: Arc<Weights>,
    pub(crate) authors: Arc<Authors>,
}

/// Keeps the index by which a search finds the reports of a reason.
impl Consequence for Reports {
    fn apply(&self, db: &mut Db, events: &[Event]) -> Result<()> {
        let mut lines = Vec::new();
        for reported in events.iter().filter_map(Event::reported) {
            let line = |reason: &String| ReasonOfReport {
                reason: reason.to_lowercase(),
                report: reported.report.id,
            };
            lines.extend(reported.reasons.iter().map(line));
        }
        Ok(db.add_reasons_of_reports(&lines)?)
    }
}

/// Who gives the verdicts that the labels of an archive become.
pub(crate) const ARCHIVE_GIVER: &str = "archive";
