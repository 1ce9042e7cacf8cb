//! Facts, and what follows from them.
//!
//! A write stores what happened, such as a post or a verdict, and says so in an [`Event`]. Everything else
//! (counts, weights, user lists, chat messages, flags) is a [`Consequence`], which takes events in batches.
//! So the writer knows none of them, and a batch costs each the same few statements however large it is.
//!
//! To add one, implement the trait and put it in the list in `service.rs`.

mod ledger;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};
use smokejumper_scan::Verdict;
use smokejumper_store::Db;
use smokejumper_store::reports::ReportRow;

pub use ledger::Ledger;

use crate::Result;
use crate::feedback::FeedbackKind;
use crate::hits::{Hits, LazyHits};

/// It may wait in the store as JSON across an upgrade, so add to it and rename nothing.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub(crate) enum Event {
    /// A revision arrived, and not from an archive.
    Posted(Posted),
    Reported(Reported),
    /// A lookout of intake's saw the report's post in a group of posts.
    Grouped {
        report: i64,
        group: i64,
    },
    /// A verdict on the report was given, replaced, withdrawn or overruled.
    Judged(Judged),
    /// The site deleted the report's post, or brought it back.
    DeletionChanged(Change),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Posted {
    pub(crate) post: i64,
    pub(crate) site: i64,
    /// The revision before it.
    pub(crate) earlier: Option<i64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Reported {
    pub(crate) report: ReportRow,
    pub(crate) reasons: Vec<String>,
    /// Those of its reasons that are experimental.
    pub(crate) experimental: Vec<String>,
    pub(crate) is_archive: bool,
    /// Whether the post came from its own site, or an admin.
    pub(crate) is_vouched: bool,
    #[serde(default)]
    pub(crate) verdict: Verdict,
    /// Whether its site asked before saving it.
    #[serde(default)]
    pub(crate) was_asked: bool,
    #[serde(skip)]
    pub(crate) hits: LazyHits,
}

impl Reported {
    pub(crate) fn hits(&self) -> Result<&Hits> {
        self.hits.get_or_parse(&self.report.hits)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Judged {
    pub(crate) change: Change,
    pub(crate) by: String,
    /// The new verdict, unless one only ended.
    #[serde(default)]
    pub(crate) given: Option<FeedbackKind>,
    /// Whether it is that of the site's own moderators.
    #[serde(default)]
    pub(crate) is_sites_own: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Change {
    pub(crate) before: ReportRow,
    pub(crate) after: ReportRow,
    #[serde(skip)]
    hits: LazyHits,
}

impl Change {
    pub(crate) fn new(before: ReportRow, after: ReportRow) -> Self {
        let hits = LazyHits::default();
        Self {
            before,
            after,
            hits,
        }
    }

    /// They are the same before and after.
    pub(crate) fn hits(&self) -> Result<&Hits> {
        self.hits.get_or_parse(&self.after.hits)
    }
}

impl Event {
    pub(crate) fn reported(&self) -> Option<&Reported> {
        if let Self::Reported(reported) = self {
            Some(reported)
        } else {
            None
        }
    }

    pub(crate) fn judged(&self) -> Option<&Change> {
        if let Self::Judged(judged) = self {
            Some(&judged.change)
        } else {
            None
        }
    }
}

/// Something that is derived from facts.
///
/// Each event is applied exactly once, but not always in order: a verdict can be applied while the event
/// of its report still waits. So add changes to counts, and read anything else from the store.
pub(crate) trait Consequence: Send + Sync {
    /// Runs in a write that others wait for. Nothing that grows with the store belongs here.
    fn apply(&self, db: &mut Db, events: &[Event]) -> Result<()>;

    /// Runs once that write is on disk, and before its caller is answered. Slow work and memory belong here.
    fn follow_up(&self, _events: &[Event]) -> Result<()> {
        Ok(())
    }

    /// Does what a crash, or another process, has left for a follow-up. It is called every second or so.
    fn resume(&self) -> Result<()> {
        Ok(())
    }

    /// Nearly every post has no other event, so one that nobody wants is not recorded.
    fn wants(&self, _posted: &Posted) -> bool {
        false
    }
}
