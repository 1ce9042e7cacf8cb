//! The work that the service does by the clock.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use smokejumper_moderation::{Error, Lease, Result, Service, chores};

const INSTANT: Duration = Duration::from_millis(10);
const SECOND: Duration = Duration::from_secs(1);
const MINUTE: Duration = Duration::from_secs(60);
const MOMENT: Duration = Duration::from_millis(250);

struct Chore {
    name: &'static str,
    who: Who,
    pause: Duration,
    work: fn(&Service) -> Result<()>,
}

#[derive(PartialEq)]
enum Who {
    EveryProcess,
    /// The one with the lease.
    OneProcess,
}

/// Each has its own thread, so that a slow one never delays the news of a revoked token.
#[rustfmt::skip]
const CHORES: &[Chore] = &[
    Chore { name: "news", who: Who::EveryProcess, pause: INSTANT, work: chores::await_news },
    Chore { name: "events", who: Who::EveryProcess, pause: INSTANT, work: |s| s.ledger.work() },
    Chore { name: "resume", who: Who::EveryProcess, pause: SECOND, work: |s| s.ledger.resume() },
    Chore { name: "leases", who: Who::EveryProcess, pause: MOMENT, work: |s| Ok(s.store.renew_leases()?) },
    Chore { name: "refresh", who: Who::EveryProcess, pause: SECOND, work: chores::refresh },
    Chore { name: "models", who: Who::EveryProcess, pause: SECOND, work: |s| s.models.refresh_models() },
    Chore { name: "merge", who: Who::EveryProcess, pause: SECOND, work: merge_patches },
    Chore { name: "recall", who: Who::EveryProcess, pause: SECOND, work: |s| s.bursts.recall_posts() },
    Chore { name: "work", who: Who::EveryProcess, pause: MINUTE, work: |s| s.records.save_work() },
    Chore { name: "maintain", who: Who::OneProcess, pause: MINUTE, work: chores::maintain },
    Chore { name: "suggest", who: Who::OneProcess, pause: Duration::from_secs(600), work: |s| s.suggestions.refresh_suggestions() },
    Chore { name: "learn", who: Who::OneProcess, pause: MOMENT, work: |s| s.learning.learn_when_rested() },
    Chore { name: "index", who: Who::OneProcess, pause: SECOND, work: |s| s.backtests.index_posts() },
    // The names are those of leases, which a process of an earlier release may hold.
    Chore { name: "waves", who: Who::OneProcess, pause: SECOND, work: |s| s.bursts.announce_burst() },
    Chore { name: "campaigns", who: Who::OneProcess, pause: Duration::from_secs(2), work: |s| s.clusters.find_clusters_when_rested() },
    Chore { name: "follow", who: Who::OneProcess, pause: MINUTE, work: |s| s.lists.fetch_due_lists() },
];

fn merge_patches(service: &Service) -> Result<()> {
    service.shelf.merge_patches();
    Ok(())
}

/// Does the chores for as long as `main` runs, and lets each finish its round.
pub fn during(service: &Service, main: impl FnOnce()) {
    thread::scope(|scope| {
        let _running = Vec::from_iter(CHORES.iter().map(|chore| {
            let (running, stop) = mpsc::channel();
            scope.spawn(move || chore.repeat(service, &stop));
            running
        }));
        main();
    });
}

impl Chore {
    /// Ends when the sender of `stop` is dropped.
    fn repeat(&self, service: &Service, stop: &Receiver<()>) {
        let mut lease = None;
        let mut is_failing = false;
        loop {
            if self.who == Who::OneProcess {
                lease = lease
                    .filter(Lease::is_held)
                    .or_else(|| chores::lease(service, self.name));
            }
            let pause = if self.who == Who::EveryProcess || lease.is_some() {
                is_failing = self.fails(service, is_failing);
                if is_failing {
                    self.pause.max(MOMENT)
                } else {
                    self.pause
                }
            } else {
                SECOND
            };
            if stop.recv_timeout(pause) != Err(RecvTimeoutError::Timeout) {
                return;
            }
        }
    }

    /// Does a round. An outage is logged when it starts and ends, and not each second.
    fn fails(&self, service: &Service, was_failing: bool) -> bool {
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| (self.work)(service)))
            .unwrap_or_else(|_| Err(Error::internal("it panicked")));
        match (&outcome, was_failing) {
            (Err(error), false) => {
                tracing::error!(chore = self.name, cause = ?error.to_string(), "failing")
            }
            (Ok(()), true) => tracing::info!(chore = self.name, "working again"),
            _ => {}
        }
        outcome.is_err()
    }
}
