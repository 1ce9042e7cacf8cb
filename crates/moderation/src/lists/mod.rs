//! The lists in the store, and how they change.
//!
//! A list is kept as the bytes of its file, so what is exported cannot differ from what was imported.
//! Every change goes through a [`draft::Draft`], which edits those bytes, logs the change with its way
//! back, and patches the scanner, all or nothing.

mod blocks;
mod campaigns;
mod changes;
mod draft;
mod entries;
mod export;
mod files;
mod following;
mod grounds;
mod log;
mod mending;
mod naming;
mod objections;
mod offers;
mod preview;
mod proposals;
#[cfg(test)]
mod tests;
mod trial;

use std::sync::Arc;

use serde::Deserialize;

pub use blocks::{Block, BlockKind, escaped};
pub use campaigns::{Campaign, NewCampaign};
pub use changes::{Changed, EndDate, NewEntry, Removal, Request, Status};
pub use entries::{EntryFilter, ListedEntry};
pub use export::Download;
pub use files::{ListInfo, Replaced};
pub use following::{Fetch, Followed, Following};
pub use log::{Action, Change, ChangeFilter};
pub use objections::Objection;
pub use offers::{Advice, Offer};
pub use preview::Preview;
pub use proposals::{Proposal, ProposalStatus};
pub use trial::{Backtest, Summary, Trial};

use crate::backtest::Backtests;
use crate::chat::Outbox;
use crate::criteria::Thresholds;
use crate::json::{from_json, to_json};
use crate::records::Records;
use crate::shelf::LiveLists;
use crate::waves::Waves;
use crate::weights::Weights;
use crate::{Clock, Error, Policy, Result, Store};

/// In bytes. There is room for a chat command that quotes the longest entry.
const LONGEST_REASON: usize = 20 << 10;

/// Governs the lists: what may be added, by whom, and on what evidence.
pub struct Lists {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) policy: Arc<Policy>,
    pub(crate) scan: Arc<smokejumper_scan::Settings>,
    pub(crate) settings: Settings,
    pub(crate) fetch: Option<Arc<dyn Fetch>>,
    pub(crate) shelf: Arc<LiveLists>,
    pub(crate) backtests: Arc<Backtests>,
    pub(crate) weights: Arc<Weights>,
    pub(crate) records: Arc<Records>,
    pub(crate) waves: Arc<Waves>,
    pub(crate) outbox: Arc<Outbox>,
    pub(crate) promotions: offers::Promotions,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    /// Whether an entry that misses the criteria is refused.
    pub binding_criteria: bool,
    /// The share of ordinary posts above which an entry must be forced.
    pub most_ordinary: f64,
    /// When an entry added to MediaWiki's blacklist or watchlist ends, unless its author says why it should stay.
    pub link_entry_days: i64,
    /// A fetched list is not taken if it keeps a smaller share of the entries than this.
    pub least_kept: f64,
    pub criteria: Thresholds,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            binding_criteria: false,
            most_ordinary: 0.001,
            link_entry_days: 365,
            least_kept: 0.5,
            criteria: Thresholds::default(),
        }
    }
}

/// What someone wrote, unless it is blank.
fn said(text: Option<&str>) -> Option<String> {
    text.map(str::trim)
        .filter(|text| !text.is_empty())
        .map(String::from)
}

/// [`said`], for what is logged for good.
fn checked_reason(text: Option<&str>) -> Result<Option<String>> {
    match said(text) {
        Some(reason) if reason.len() > LONGEST_REASON => Err(Error::invalid(format_args!(
            "a reason has at most {LONGEST_REASON} bytes, and this one has {}",
            reason.len()
        ))),
        reason => Ok(reason),
    }
}
