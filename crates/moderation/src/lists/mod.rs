//! The lists in the store, and how they change.
//!
//! A list is kept as the bytes of its file, so what is exported cannot differ from what was imported.
//! Every change goes through a [`draft::Draft`], which edits those bytes, logs the change with its way
//! back, and patches the scanner, all or nothing.

mod campaigns;
mod catching_up;
mod changes;
mod draft;
mod entries;
mod export;
mod files;
mod following;
mod grounds;
mod live;
mod log;
mod objections;
mod offers;
mod proposals;
#[cfg(test)]
mod tests;
mod trial;

use serde::Deserialize;

pub use campaigns::{Campaign, NewCampaign};
pub use changes::{Changed, EndDate, NewEntry, Removal, Request, Status};
pub use entries::{EntryFilter, ListedEntry};
pub use export::Download;
pub use files::{ListInfo, Replaced};
pub use following::{Fetch, Following};
pub(crate) use live::State;
pub use log::{Action, Change, ChangeFilter};
pub use objections::Objection;
pub use offers::{Advice, Offer};
pub use proposals::{Proposal, ProposalStatus};
pub use trial::{Backtest, Summary, Trial};

use crate::criteria::Thresholds;
use crate::json::{from_json, to_json};
use crate::{Error, Result};

/// In bytes. There is room for a chat command that quotes the longest entry.
const LONGEST_REASON: usize = 20 << 10;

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
