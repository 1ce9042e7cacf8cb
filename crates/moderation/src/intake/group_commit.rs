//! Lets writers that wait at the same time share one transaction, and so one wait for the disk.
//!
//! Whoever finds a lane free becomes a leader, and commits what has queued up. So batches grow by themselves
//! when the store is slow or far.
//!
//! Those who were answered together tend to come back together. If the first of them left alone, the others
//! would wait a whole commit for the lane. So a leader lingers for as many more as the last batch had, but only
//! for a small part of the time that it took. A post that follows a lone one is never delayed.

use std::collections::VecDeque;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};

/// A commit takes no job that would bring its jobs' sizes over this, unless it is the first. It bounds how long
/// others wait, and PostgreSQL's locks.
pub(super) const FULL_SIZE: usize = 256;
/// A leader lingers for this part of the last commit's time.
const LINGER_PART: u32 = 4;
/// The last commit may have been held up for seconds.
const LONGEST_LINGER: Duration = Duration::from_millis(10);

pub(crate) struct Queue<Job, Done> {
    waiting: Mutex<Waiting<Job, Done>>,
    has_filled: Condvar,
}

struct Waiting<Job, Done> {
    jobs: VecDeque<Waiter<Job, Done>>,
    free_lanes: usize,
    /// Whether the first job's sender has been given a lane, and is yet to take its batch.
    has_leader: bool,
    /// How many jobs a leader lingers for.
    expected: usize,
    /// Of the commit that ended last.
    last_time: Duration,
}

struct Waiter<Job, Done> {
    job: Job,
    size: usize,
    wake: SyncSender<Signal<Done>>,
}

enum Signal<Done> {
    Done(Done),
    Lead,
}

impl<Job, Done> Queue<Job, Done> {
    /// So many commits may run at once.
    pub(crate) fn new(lanes: usize) -> Self {
        let waiting = Waiting {
            jobs: VecDeque::new(),
            free_lanes: lanes,
            has_leader: false,
            expected: 0,
            last_time: Duration::ZERO,
        };
        Self {
            waiting: Mutex::new(waiting),
            has_filled: Condvar::new(),
        }
    }

    /// Waits until some caller's `commit` has done `job`. `None` if that one panicked.
    pub(super) fn run(
        &self,
        job: Job,
        size: usize,
        commit: impl Fn(Vec<Job>) -> Vec<Done>,
    ) -> Option<Done> {
        let (wake, signals) = sync_channel(1);
        let mut waiting = self.waiting.lock();
        waiting.jobs.push_back(Waiter { job, size, wake });
        waiting.offer_lane();
        if waiting.has_enough() {
            self.has_filled.notify_one();
        }
        drop(waiting);
        loop {
            match signals.recv().ok()? {
                Signal::Done(done) => return Some(done),
                Signal::Lead => self.lead(&commit),
            }
        }
    }

    fn lead(&self, commit: impl Fn(Vec<Job>) -> Vec<Done>) {
        let mut jobs = Vec::new();
        let mut wakes = Vec::new();
        for waiter in self.gather() {
            jobs.push(waiter.job);
            wakes.push(waiter.wake);
        }
        let lane = Lane {
            queue: self,
            jobs: jobs.len(),
            since: Instant::now(),
        };
        let results = commit(jobs);
        drop(lane);
        for (wake, done) in wakes.into_iter().zip(results) {
            // Each waits until it is told, so there is somebody to receive it.
            let _ = wake.send(Signal::Done(done));
        }
    }

    /// The next batch, whose first job is the leader's own.
    fn gather(&self) -> Vec<Waiter<Job, Done>> {
        let mut waiting = self.waiting.lock();
        let linger = LONGEST_LINGER.min(waiting.last_time / LINGER_PART);
        self.has_filled
            .wait_while_for(&mut waiting, |waiting| !waiting.has_enough(), linger);

        let mut batch = Vec::new();
        let mut size = 0;
        while let Some(next) = waiting.jobs.front()
            && (batch.is_empty() || size + next.size <= FULL_SIZE)
            && let Some(waiter) = waiting.jobs.pop_front()
        {
            size += waiter.size;
            batch.push(waiter);
        }
        waiting.has_leader = false;
        waiting.offer_lane();
        batch
    }
}

impl<Job, Done> Waiting<Job, Done> {
    fn has_enough(&self) -> bool {
        self.jobs.len() >= self.expected
    }

    /// Gives a free lane to the first who waits, unless that one has a lane already.
    fn offer_lane(&mut self) {
        if let Some(first) = self.jobs.front()
            && self.free_lanes > 0
            && !self.has_leader
        {
            self.free_lanes -= 1;
            self.has_leader = true;
            let _ = first.wake.send(Signal::Lead);
        }
    }
}

/// Is passed on when it is dropped, even in a panic.
struct Lane<'a, Job, Done> {
    queue: &'a Queue<Job, Done>,
    jobs: usize,
    since: Instant,
}

impl<Job, Done> Drop for Lane<'_, Job, Done> {
    fn drop(&mut self) {
        let mut waiting = self.queue.waiting.lock();
        waiting.expected = waiting.jobs.len() + self.jobs;
        waiting.last_time = self.since.elapsed();
        waiting.free_lanes += 1;
        waiting.offer_lane();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn those_who_wait_share_a_commit_and_each_gets_its_own_result() {
        let queue = Queue::new(1);
        let groups = Mutex::new(Vec::new());
        let commit = |jobs: Vec<usize>| {
            // The first commit lasts until all the others are waiting.
            while groups.lock().is_empty() && jobs.len() + queue.waiting.lock().jobs.len() < 8 {
                std::thread::yield_now();
            }
            groups.lock().push(jobs.len());
            jobs.into_iter().map(|job| job * 10).collect()
        };
        std::thread::scope(|scope| {
            for job in 0..8 {
                let queue = &queue;
                let commit = &commit;
                scope.spawn(move || assert_eq!(queue.run(job, 1, commit), Some(job * 10)));
            }
        });
        let groups = groups.into_inner();
        assert!(
            groups.len() <= 2 && groups.iter().sum::<usize>() == 8,
            "{groups:?}"
        );
    }
}
