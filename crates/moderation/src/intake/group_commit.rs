//! Lets writers that wait at the same time share one transaction, and so one wait for the disk.
//!
//! Whoever finds a lane free becomes a leader, and commits what has queued up. Nobody waits for others to
//! come, so a lone post is not delayed, and batches grow by themselves when the store is slow or far.

use std::collections::VecDeque;
use std::sync::mpsc::{SyncSender, sync_channel};

use parking_lot::Mutex;

/// A commit takes no further job once its jobs' sizes add up to this. It bounds how long others wait,
/// and PostgreSQL's locks.
const FULL_SIZE: usize = 256;

pub(crate) struct Queue<Job, Done>(Mutex<Waiting<Job, Done>>);

struct Waiting<Job, Done> {
    /// Empty while a lane is free.
    jobs: VecDeque<Waiter<Job, Done>>,
    free_lanes: usize,
}

struct Waiter<Job, Done> {
    job: Job,
    size: usize,
    wake: SyncSender<Signal<Job, Done>>,
}

enum Signal<Job, Done> {
    Done(Done),
    /// The batch, whose first job is the leader's own.
    Lead(Vec<Waiter<Job, Done>>),
}

impl<Job, Done> Queue<Job, Done> {
    /// So many commits may run at once.
    pub(crate) fn new(lanes: usize) -> Self {
        Self(Mutex::new(Waiting {
            jobs: VecDeque::new(),
            free_lanes: lanes,
        }))
    }

    /// Waits until some caller's `commit` has done `job`. `None` if that one panicked.
    pub(super) fn run(
        &self,
        job: Job,
        size: usize,
        commit: impl Fn(Vec<Job>) -> Vec<Done>,
    ) -> Option<Done> {
        let (wake, signals) = sync_channel(1);
        let mut waiting = self.0.lock();
        waiting.jobs.push_back(Waiter { job, size, wake });
        if waiting.free_lanes > 0 {
            waiting.free_lanes -= 1;
            waiting.pass_lane_on();
        }
        drop(waiting);
        loop {
            match signals.recv().ok()? {
                Signal::Done(done) => return Some(done),
                Signal::Lead(batch) => self.lead(batch, &commit),
            }
        }
    }

    fn lead(&self, batch: Vec<Waiter<Job, Done>>, commit: impl Fn(Vec<Job>) -> Vec<Done>) {
        let lane = Lane(self);
        let (jobs, wakes): (Vec<_>, Vec<_>) = batch
            .into_iter()
            .map(|waiter| (waiter.job, waiter.wake))
            .unzip();
        let results = commit(jobs);
        drop(lane);
        for (wake, done) in wakes.into_iter().zip(results) {
            // Each waits until it is told, so there is somebody to receive it.
            let _ = wake.send(Signal::Done(done));
        }
    }
}

impl<Job, Done> Waiting<Job, Done> {
    /// Gives a lane to the first who waits, with a batch, or frees it.
    fn pass_lane_on(&mut self) {
        let mut batch = Vec::new();
        let mut size = 0;
        while size < FULL_SIZE
            && let Some(waiter) = self.jobs.pop_front()
        {
            size += waiter.size;
            batch.push(waiter);
        }
        match batch.first().map(|leader| leader.wake.clone()) {
            Some(wake) => drop(wake.send(Signal::Lead(batch))),
            None => self.free_lanes += 1,
        }
    }
}

/// Is passed on when it is dropped, even in a panic.
struct Lane<'a, Job, Done>(&'a Queue<Job, Done>);

impl<Job, Done> Drop for Lane<'_, Job, Done> {
    fn drop(&mut self) {
        self.0.0.lock().pass_lane_on();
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
            while groups.lock().is_empty() && jobs.len() + queue.0.lock().jobs.len() < 8 {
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
