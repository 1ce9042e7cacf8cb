//! Acts on a site for its owner.
//!
//! A report or a verdict only queues what it calls for (`planning`). Whether that may be done is decided when it
//! is due, by the site's mode and the switch as they are then (`dispatch`). A connector takes the orders of its
//! sites, and any other site fetches its own. All that is known of a post's state is read from its actions
//! (`history`), so the log and the queue cannot disagree.

mod dispatch;
mod history;
mod log;
mod planning;
mod switch;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use log::{Action, ActionCause, ActionState};
pub use planning::Reach;
pub use switch::ActionSwitch;

use crate::chat::Outbox;
use crate::connectors::Connectors;
use crate::sites::Sites;
use crate::{Clock, Policy, Store};

pub struct Actions {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) policy: Arc<Policy>,
    pub(crate) sites: Arc<Sites>,
    pub(crate) connectors: Arc<Connectors>,
    pub(crate) outbox: Arc<Outbox>,
}
