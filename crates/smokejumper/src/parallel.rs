//! Runs a stream of jobs on several threads, and hands on the results in order.
//!
//! All threads are alike: each takes a job, does it, and delivers whichever results are due. With
//! no thread set aside for reading or writing, N threads use N cores, and a job's data is still in
//! the cache of the core that read it. Taking and delivering have a lock each, so results go out
//! while another thread waits for input.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

/// How far the threads may run ahead of a slow job. It bounds the results that wait in memory.
const JOBS_AHEAD_PER_THREAD: usize = 16;

/// Calls `work` on every job, and `deliver` on each result in the order of the jobs, until it fails.
///
/// The calling thread is one of the `threads`.
pub fn map_in_order<J, R: Send, E: Send>(
    threads: usize,
    jobs: impl Iterator<Item = J> + Send,
    work: impl Fn(J) -> R + Sync,
    deliver: impl FnMut(R) -> Result<(), E> + Send,
) -> Result<(), E> {
    let jobs = Mutex::new(jobs.fuse().enumerate());
    let outbox = Outbox {
        queue: Mutex::new(Queue {
            deliver,
            waiting: BTreeMap::new(),
            due: 0,
            stopped: false,
            error: None,
        }),
        moved: Condvar::new(),
        capacity: threads * JOBS_AHEAD_PER_THREAD,
    };
    let run = || {
        let _guard = StopOnPanic(&outbox);
        while let Some((index, job)) = jobs.lock().ok().and_then(|mut jobs| jobs.next()) {
            if !outbox.put(index, work(job)) {
                break;
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system has no more threads to give, those that did start do all the work.
            if thread::Builder::new().spawn_scoped(scope, run).is_err() {
                break;
            }
        }
        run();
    });
    let queue = outbox.queue.into_inner();
    let queue = queue.unwrap_or_else(PoisonError::into_inner);
    queue.error.map_or(Ok(()), Err)
}

struct Outbox<R, D, E> {
    queue: Mutex<Queue<R, D, E>>,
    moved: Condvar,
    capacity: usize,
}

struct Queue<R, D, E> {
    deliver: D,
    /// Results that came before their turn, by the index of their job.
    waiting: BTreeMap<usize, R>,
    /// The index of the job whose result is delivered next.
    due: usize,
    stopped: bool,
    error: Option<E>,
}

impl<R, D: FnMut(R) -> Result<(), E>, E> Outbox<R, D, E> {
    /// Takes a result, waits until there is room for another, and says whether to go on.
    fn put(&self, index: usize, result: R) -> bool {
        let Ok(mut guard) = self.queue.lock() else {
            return false;
        };
        let queue = &mut *guard;
        queue.waiting.insert(index, result);
        while !queue.stopped
            && let Some(result) = queue.waiting.remove(&queue.due)
        {
            queue.error = (queue.deliver)(result).err();
            queue.stopped = queue.error.is_some();
            queue.due += 1;
        }
        self.moved.notify_all();
        self.moved
            .wait_while(guard, |queue| {
                !queue.stopped && queue.waiting.len() >= self.capacity
            })
            .is_ok_and(|queue| !queue.stopped)
    }
}

/// Releases the threads that would wait forever for the result of one that panicked.
struct StopOnPanic<'a, R, D, E>(&'a Outbox<R, D, E>);

impl<R, D, E> Drop for StopOnPanic<'_, R, D, E> {
    fn drop(&mut self) {
        if thread::panicking() {
            let queue = self.0.queue.lock();
            queue.unwrap_or_else(PoisonError::into_inner).stopped = true;
            self.0.moved.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn results_keep_their_order_when_jobs_finish_out_of_it() {
        // Job 0 cannot finish until the other thread has finished job 1 and begun job 2.
        let overtaken = Barrier::new(2);
        let work = |job| {
            if job == 0 || job == 2 {
                overtaken.wait();
            }
            job
        };
        let mut results = Vec::new();
        let done = map_in_order(2, 0..1000, work, |result| {
            results.push(result);
            Ok::<_, ()>(())
        });
        assert_eq!((done, results), (Ok(()), (0..1000).collect()));
    }

    #[test]
    fn one_thread_means_the_calling_thread() {
        let caller = thread::current().id();
        let deliver = |worker| {
            if worker == caller {
                Ok(())
            } else {
                Err(worker)
            }
        };
        assert_eq!(
            map_in_order(1, 0..100, |_| thread::current().id(), deliver),
            Ok(())
        );
    }

    #[test]
    fn a_failed_delivery_ends_an_endless_stream() {
        assert_eq!(
            map_in_order(
                4,
                0..,
                |job| job,
                |job| if job < 50 { Ok(()) } else { Err(job) }
            ),
            Err(50)
        );
    }

    #[test]
    #[should_panic(expected = "panicked")]
    fn a_panic_does_not_leave_the_other_threads_waiting() {
        let _ = map_in_order(
            4,
            0..,
            |job| assert_ne!(job, 5, "the job panicked"),
            Ok::<(), ()>,
        );
    }
}
