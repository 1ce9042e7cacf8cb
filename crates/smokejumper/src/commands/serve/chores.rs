//! The work that the service does by the clock.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use smokejumper_moderation::{Error, Lease, Result, Service};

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
    Chore { name: "news", who: Who::EveryProcess, pause: Duration::from_millis(10), work: Service::await_news },
    Chore { name: "leases", who: Who::EveryProcess, pause: MOMENT, work: Service::renew_leases },
    Chore { name: "refresh", who: Who::EveryProcess, pause: SECOND, work: Service::refresh },
    Chore { name: "merge", who: Who::EveryProcess, pause: SECOND, work: merge_patches },
    Chore { name: "recall", who: Who::EveryProcess, pause: SECOND, work: Service::recall_posts },
    Chore { name: "work", who: Who::EveryProcess, pause: MINUTE, work: Service::save_work },
    Chore { name: "maintain", who: Who::OneProcess, pause: MINUTE, work: Service::maintain },
    Chore { name: "suggest", who: Who::OneProcess, pause: Duration::from_secs(600), work: Service::refresh_suggestions },
    Chore { name: "index", who: Who::OneProcess, pause: SECOND, work: Service::index_posts },
    Chore { name: "waves", who: Who::OneProcess, pause: SECOND, work: Service::announce_wave },
    Chore { name: "campaigns", who: Who::OneProcess, pause: Duration::from_secs(2), work: Service::find_campaigns_when_rested },
    Chore { name: "follow", who: Who::OneProcess, pause: MINUTE, work: Service::fetch_due_lists },
];

fn merge_patches(service: &Service) -> Result<()> {
    service.merge_patches();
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
                    .or_else(|| service.lease(self.name));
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
