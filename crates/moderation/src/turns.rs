//! Lets a few threads work at a time, in the order in which they came.

use std::num::NonZeroUsize;

use parking_lot::{Condvar, Mutex};

pub(crate) struct Turns {
    width: u64,
    tickets: Mutex<Tickets>,
    moved: Condvar,
}

#[derive(Default)]
struct Tickets {
    given: u64,
    ended: u64,
}

/// One turn for each core.
impl Default for Turns {
    fn default() -> Self {
        Self::new(std::thread::available_parallelism().map_or(1, NonZeroUsize::get) as u64)
    }
}

impl Turns {
    pub(crate) fn new(width: u64) -> Self {
        Self {
            width,
            tickets: Mutex::default(),
            moved: Condvar::new(),
        }
    }

    /// `work` must not take another turn.
    pub(crate) fn take<T>(&self, work: impl FnOnce() -> T) -> T {
        let mut tickets = self.tickets.lock();
        let own = tickets.given;
        tickets.given += 1;
        self.moved
            .wait_while(&mut tickets, |tickets| own >= tickets.ended + self.width);
        drop(tickets);
        let _turn = Turn(self);
        work()
    }
}

/// Ends a turn, even in a panic.
struct Turn<'a>(&'a Turns);

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.0.tickets.lock().ended += 1;
        self.0.moved.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind};
    use std::sync::atomic::AtomicU64;
    use std::sync::atomic::Ordering::SeqCst;

    use super::*;

    #[test]
    fn no_more_work_at_once_than_there_are_turns() {
        let turns = Turns::new(2);
        let working = AtomicU64::new(0);
        let most = AtomicU64::new(0);
        let work = || {
            most.fetch_max(working.fetch_add(1, SeqCst) + 1, SeqCst);
            while turns.tickets.lock().given < 8 || most.load(SeqCst) < 2 {
                std::thread::yield_now();
            }
            working.fetch_sub(1, SeqCst);
        };
        std::thread::scope(|scope| (0..8).for_each(|_| drop(scope.spawn(|| turns.take(work)))));
        assert_eq!((most.into_inner(), turns.tickets.lock().ended), (2, 8));
    }

    #[test]
    fn a_panic_gives_its_turn_back() {
        let turns = Turns::new(1);
        assert!(
            catch_unwind(AssertUnwindSafe(|| turns.take(|| panic!("the work failed")))).is_err()
        );
        assert_eq!(turns.take(|| 7), 7);
    }
}
