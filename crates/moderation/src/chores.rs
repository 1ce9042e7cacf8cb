//! The work that is done by the clock, and what keeps a process in step with the others on its store.

use std::time::Duration;

use crate::{Lease, Result, Service};

/// The longest that a list change waits if its signal is lost, or the database has none.
const BETWEEN_LOOKS: Duration = Duration::from_millis(250);

/// Waits a moment for a signal, wakes the workers if one comes, and takes up changes to the lists.
/// Call it again at once.
pub fn await_news(service: &Service) -> Result<()> {
    let signal = service.store.relay_signal(BETWEEN_LOOKS);
    service.shelf.refresh_lists()?;
    Ok(signal?)
}

/// Takes up what other processes have changed in the set-up. Call it every second or so.
pub fn refresh(service: &Service) -> Result<()> {
    service.sites.refresh_sites()?;
    service.accounts.refresh_accounts()?;
    service.rooms.refresh_rooms()?;
    service.connectors.refresh_connectors()?;
    service.shelf.refresh_lists()
}

/// Does what is due by the clock. Call it every minute or so.
pub fn maintain(service: &Service) -> Result<()> {
    // One that fails must not keep the others from being done.
    let results = [
        service.accounts.maintain_accounts(),
        service.reviews.settle_conflicts(),
        service.retention.forget_old_posts(),
        service.outbox.forget_sent_messages(),
        service.lists.lapse_entries(),
        service.rates.drop_old_marks(),
        service.actions.give_up_old_actions(),
        service.flags.close_stale_flags(),
    ];
    results.into_iter().collect()
}

/// The sole right to a job, if nobody has it and the store can be reached.
pub fn lease(service: &Service, job: &str) -> Option<Lease> {
    let lease = service.store.lease(job).unwrap_or_else(|error| {
        // Other chores tell of an outage, once.
        tracing::debug!(job, cause = ?error.to_string(), "cannot ask for a lease");
        None
    });
    lease.inspect(|_| tracing::debug!(job, "took a lease"))
}
