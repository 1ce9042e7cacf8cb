//! A few connections that are lent in turn, so that load cannot use up those of a shared server.

use std::time::{Duration, Instant};

use parking_lot::{Condvar, FairMutex, Mutex};

use crate::{Db, Error, Result};

const LONGEST_WAIT: Duration = Duration::from_secs(10);

pub(crate) struct Pool {
    /// `None` stands for one that is not open. The last is lent first, so few ever are.
    free: Mutex<Vec<Option<Db>>>,
    returned: Condvar,
    /// Keeps those who wait in order.
    turn: FairMutex<()>,
}

/// Goes back when it is dropped, even in a panic.
pub(crate) struct Loan<'a> {
    pub(crate) slot: Option<Db>,
    from: &'a Pool,
}

impl Pool {
    pub(crate) fn new(most: usize) -> Self {
        let free = Mutex::new((0..most).map(|_| None).collect());
        Self {
            free,
            returned: Condvar::new(),
            turn: FairMutex::default(),
        }
    }

    pub(crate) fn lend(&self) -> Result<Loan<'_>> {
        let deadline = Instant::now() + LONGEST_WAIT;
        let _turn = self
            .turn
            .try_lock_until(deadline)
            .ok_or(Error::NoConnection)?;
        let mut free = self.free.lock();
        self.returned
            .wait_while_until(&mut free, |free| free.is_empty(), deadline);
        Ok(Loan {
            slot: free.pop().ok_or(Error::NoConnection)?,
            from: self,
        })
    }
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        self.from.free.lock().push(self.slot.take());
        self.from.returned.notify_one();
    }
}
