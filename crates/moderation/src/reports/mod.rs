//! From a post to a report, from a report to feedback, and from feedback to weights.

mod authors;
mod bursts;
mod comments;
mod deletions;
mod export;
mod feedback;
mod filing;
mod group_commit;
mod hits;
mod identity;
mod import;
mod intake;
mod judging;
mod kind;
mod links;
mod mending;
mod records;
mod retention;
mod search;
mod tallies;
#[cfg(test)]
mod tests;
mod turns;
mod view;
mod weights;

use std::collections::HashMap;
use std::fmt::Debug;

use parking_lot::{Mutex, RwLock};
use smokejumper_scan::dns::{Query, Records};

pub use authors::{AuthorList, AuthorName, ListedAuthor};
pub use bursts::{NoticedWave, WAVE_REASON};
pub use comments::Comment;
pub use hits::ReportedHit;
pub(crate) use identity::post_key;
pub use import::Imported;
pub use judging::Judgement;
pub use kind::FeedbackKind;
pub use links::{AddedLinks, LinkRuling, RefusedLink};
pub use search::{FeedbackFilter, Found, ReportFilter};
pub(crate) use tallies::update_report;
pub use tallies::{Group, Grouping};
pub use view::{Feedback, Report};
pub use weights::Reason;

/// Asks DNS. It blocks, and keeps its own time limit.
pub trait LookUp: Debug + Send + Sync {
    fn look_up(&self, queries: &[Query]) -> Records;
}

#[derive(Default)]
pub(crate) struct State {
    /// What a scan needs of the store, so that it never waits for it.
    standing: RwLock<weights::Standing>,
    bursts: bursts::Memory,
    large_posts: turns::Turns,
    commits: group_commit::Queue<Vec<intake::Scanned>, crate::Result<Vec<Judgement>>>,
    /// The sampled work of entries, by list and text, that is not in the store yet.
    steps: Mutex<HashMap<(String, String), i64>>,
}
