//! Wakes the threads that work off job rows.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use parking_lot::{Condvar, Mutex};
use smokejumper_store::Db;

use crate::{Result, Service};

#[derive(Default)]
pub(crate) struct Bell {
    /// Counts job rows as they are written, which is before they can be read.
    written: AtomicU64,
    rings: Mutex<u64>,
    rung: Condvar,
}

impl Bell {
    pub(crate) fn note_job(&self) {
        self.written.fetch_add(1, Ordering::Relaxed);
    }

    pub(crate) fn ring(&self) {
        *self.rings.lock() += 1;
        self.rung.notify_all();
    }
}

impl Service {
    /// A write that may add job rows.
    pub(crate) fn write_jobs<T>(&self, work: impl FnOnce(&mut Db) -> Result<T>) -> Result<T> {
        let written = || self.bell.written.load(Ordering::Relaxed);
        let before = written();
        let result = self.store.write(|db| {
            let result = work(db)?;
            if written() != before {
                db.signal()?;
            }
            Ok(result)
        });
        if written() != before {
            self.bell.ring();
        }
        result
    }

    /// Says whether jobs were added since `seen` was last updated, and waits a while if not. Those that fall
    /// due, and those whose signal was lost, are found only by asking.
    pub fn wait_for_jobs(&self, seen: &mut u64, patience: Duration) -> bool {
        let mut rings = self.bell.rings.lock();
        self.bell
            .rung
            .wait_while_for(&mut rings, |rings| rings == seen, patience);
        std::mem::replace(seen, *rings) != *rings
    }
}
