//! Lets writers that wait at the same time share one transaction, and so one wait for the disk.
//!
//! Whoever finds nobody committing becomes the leader, and commits all that has queued up.

use std::sync::mpsc::{SyncSender, sync_channel};

use parking_lot::Mutex;

pub(super) struct Queue<Job, Done>(Mutex<Waiting<Job, Done>>);

struct Waiting<Job, Done> {
    jobs: Vec<(Job, SyncSender<Signal<Done>>)>,
    has_leader: bool,
}

enum Signal<Done> {
    Done(Done),
    Lead,
}

impl<Job, Done> Default for Queue<Job, Done> {
    fn default() -> Self {
        Self(Mutex::new(Waiting {
            jobs: Vec::new(),
            has_leader: false,
        }))
    }
}

impl<Job, Done> Queue<Job, Done> {
    /// Waits until some caller's `commit` has done `job`. `None` if that one panicked.
    pub(super) fn run(&self, job: Job, commit: impl Fn(Vec<Job>) -> Vec<Done>) -> Option<Done> {
        let (sender, receiver) = sync_channel(1);
        let mut waiting = self.0.lock();
        if !std::mem::replace(&mut waiting.has_leader, true) {
            sender.send(Signal::Lead).ok()?;
        }
        waiting.jobs.push((job, sender));
        drop(waiting);
        loop {
            match receiver.recv().ok()? {
                Signal::Done(done) => return Some(done),
                Signal::Lead => {
                    let handover = Handover(self);
                    let (jobs, senders): (Vec<_>, Vec<_>) =
                        std::mem::take(&mut self.0.lock().jobs).into_iter().unzip();
                    let results = commit(jobs);
                    drop(handover);
                    senders
                        .into_iter()
                        .zip(results)
                        .for_each(|(sender, done)| drop(sender.send(Signal::Done(done))));
                }
            }
        }
    }
}

/// Passes the lead on, even in a panic.
struct Handover<'a, Job, Done>(&'a Queue<Job, Done>);

impl<Job, Done> Drop for Handover<'_, Job, Done> {
    fn drop(&mut self) {
        let mut waiting = self.0.0.lock();
        waiting.has_leader = waiting
            .jobs
            .first()
            .is_some_and(|(_, next)| next.send(Signal::Lead).is_ok());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn those_who_wait_share_a_commit_and_each_gets_its_own_result() {
        let queue = Queue::default();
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
                scope.spawn(move || assert_eq!(queue.run(job, commit), Some(job * 10)));
            }
        });
        let groups = groups.into_inner();
        assert!(
            groups.len() <= 2 && groups.iter().sum::<usize>() == 8,
            "{groups:?}"
        );
    }
}
