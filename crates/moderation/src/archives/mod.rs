//! Posts in bulk: importing an archive, exporting all, and mending what an older release imported.

mod export;
mod import;
mod mending;

use std::sync::Arc;

pub use import::Imported;

use crate::events::Ledger;
use crate::intake::Intake;
use crate::judging::Judge;
use crate::sites::Sites;
use crate::{Clock, Store};

/// Moves posts in and out, many at a time.
pub struct Archives {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) sites: Arc<Sites>,
    pub(crate) judge: Arc<Judge>,
    pub(crate) intake: Arc<Intake>,
    pub(crate) ledger: Arc<Ledger>,
}
