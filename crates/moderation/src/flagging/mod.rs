//! Flags that are cast with volunteers' accounts, where the record has earned it.
//!
//! A flag is a row, queued as a consequence of its report ([`plan`]). A connector's thread takes it up, and
//! everything is judged once more straight before it is sent ([`casting`]). A verdict against a report holds
//! the volunteers' terms to the floor again ([`mistakes`]).

mod casting;
mod credentials;
mod log;
mod mistakes;
mod plan;
mod rules;
#[cfg(test)]
mod simulation;
mod switch;
mod target;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod volunteers;

pub use credentials::Account;
pub use log::{Flag, FlagCause, FlagState, ReportFlags};
pub use rules::Terms;
pub use switch::{Mode, Turn};
pub use volunteers::Volunteer;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use smokejumper_store::Db;

use crate::acting::Actions;
use crate::chat::Outbox;
use crate::connectors::Connectors;
use crate::events::{Consequence, Event};
use crate::sites::Sites;
use crate::waves::Waves;
use crate::{Clock, Policy, Result, Store, Vault};

/// The switch, the volunteers and their flags.
pub struct Flags {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) policy: Arc<Policy>,
    pub(crate) vault: Vault,
    pub(crate) sites: Arc<Sites>,
    pub(crate) connectors: Arc<Connectors>,
    pub(crate) waves: Arc<Waves>,
    pub(crate) actions: Arc<Actions>,
    pub(crate) outbox: Arc<Outbox>,
    /// Whether reports were left without a plan by the latest write that made some.
    pub(crate) has_backlog: AtomicBool,
}

impl Consequence for Flags {
    fn apply(&self, db: &mut Db, events: &[Event]) -> Result<()> {
        self.plan_flags(db, events)?;
        self.note_mistakes(db, events)?;
        for event in events {
            if let Event::DeletionChanged(change) = event
                && change.after.deleted_at.is_none()
            {
                self.withhold_flags_of_report(
                    db,
                    change.after.id,
                    "the post was deleted, and someone brought it back",
                )?;
            }
        }
        Ok(())
    }

    fn follow_up(&self, events: &[Event]) -> Result<()> {
        if mistakes::among(events).next().is_some() {
            self.recheck_doubted_terms()?;
        }
        self.plan_backlog()
    }

    fn resume(&self) -> Result<()> {
        self.recheck_doubted_terms()?;
        self.resume_planning()
    }
}
