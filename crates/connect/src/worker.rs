//! Threads that keep at one job each, for as long as the job is wanted.
//!
//! Rooms and connectors are added, changed and removed while the service runs, and several replicas
//! may want the same one. So nothing starts a thread directly: [`supervise`] keeps comparing the
//! jobs that are wanted with the threads that it has, and a lease decides which replica gets each.

use std::thread;
use std::time::{Duration, Instant};

use smokejumper_moderation::{Lease, Stop};

/// A connection that lasted this long was a good one.
const STEADY: Duration = Duration::from_secs(60);
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// Pauses that double while something keeps failing.
#[derive(Default)]
pub(crate) struct BackOff(Duration);

impl BackOff {
    pub(crate) fn next(&mut self) -> Duration {
        self.0 = (self.0 * 2).clamp(FIRST_PAUSE, LONGEST_PAUSE);
        self.0
    }

    pub(crate) fn reset(&mut self) {
        self.0 = Duration::ZERO;
    }
}

/// Until `stop`, with a pause after each attempt that grows while they keep ending soon.
pub(crate) fn keep_trying(stop: &Stop, mut attempt: impl FnMut()) {
    let mut back_off = BackOff::default();
    while !stop.is_set() {
        let started = Instant::now();
        attempt();
        if started.elapsed() > STEADY {
            back_off.reset();
        }
        stop.sleep(back_off.next());
    }
}

struct Worker<'scope, J> {
    job: J,
    lease: Lease,
    stop: Stop,
    thread: thread::ScopedJoinHandle<'scope, ()>,
}

/// Keeps a thread for each of `jobs` whose `lease` this process gets, until `stop`. A job that `overlaps` one
/// that is still ending waits for it, so that nothing is done twice. A worker that returns or panics is
/// started again.
pub(crate) fn supervise<J: Clone + PartialEq + Send>(
    stop: &Stop,
    jobs: impl Fn() -> Vec<J>,
    overlaps: impl Fn(&J, &J) -> bool,
    lease: impl Fn(&J) -> Option<Lease>,
    work: impl Fn(&J, &Stop) + Sync,
) {
    thread::scope(|scope| {
        let mut workers: Vec<Worker<'_, J>> = Vec::new();
        while !(stop.is_set() && workers.is_empty()) {
            let wanted = if stop.is_set() { Vec::new() } else { jobs() };
            for worker in &workers {
                if !wanted.contains(&worker.job) || !worker.lease.is_held() {
                    worker.stop.set();
                }
            }
            for worker in workers.extract_if(.., |worker| worker.thread.is_finished()) {
                if worker.thread.join().is_err() {
                    tracing::error!("a worker panicked");
                    stop.sleep(FIRST_PAUSE);
                }
            }
            for job in wanted {
                if !workers.iter().any(|worker| overlaps(&worker.job, &job))
                    && let Some(lease) = lease(&job)
                {
                    let own_job = job.clone();
                    let own_stop = Stop::default();
                    let work = &work;
                    let stop = own_stop.clone();
                    workers.push(Worker {
                        job,
                        lease,
                        stop,
                        thread: scope.spawn(move || work(&own_job, &own_stop)),
                    });
                }
            }
            thread::sleep(Stop::TICK);
        }
    });
}
