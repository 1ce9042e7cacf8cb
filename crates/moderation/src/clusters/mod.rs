//! Finds clusters: reports that look like one spammer's series. The API and the pages call them found campaigns.
//! One that a manager confirms becomes a campaign.
//!
//! A round of the `search` reads the `clues` of the latest reports, drops those that good posts have too,
//! and puts the reports into groups (`grouping`). `saving` matches those to what was found before.

mod addresses;
mod clues;
mod grouping;
mod saving;
mod search;
mod settling;
#[cfg(test)]
mod tests;
mod view;

pub use clues::TieKind;
pub use settling::Confirmation;
pub use view::{Cluster, ClusterStatus, Span, Tie, Timeline};

use std::sync::Arc;

use crate::judging::LookUp;
use crate::lists::Lists;
use crate::reports::Reports;
use crate::shelf::LiveLists;
use crate::sites::Sites;
use crate::{Clock, Store};

/// Searches for clusters, and takes managers' word on them.
pub struct Clusters {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) look_up: Option<Arc<dyn LookUp>>,
    pub(crate) sites: Arc<Sites>,
    pub(crate) shelf: Arc<LiveLists>,
    pub(crate) reports: Arc<Reports>,
    pub(crate) lists: Arc<Lists>,
    pub(crate) state: search::State,
}
