//! Tells other threads and processes that there is news, so that they need not wait for their next look.
//!
//! A signal carries nothing and may be lost, so nothing depends on it but speed. On SQLite it stays in its process.

use std::thread;
use std::time::Duration;

use parking_lot::{Condvar, Mutex};
use postgres::fallible_iterator::FallibleIterator;

use crate::connection::dial::connect;
use crate::{Db, Location, Result};

/// Wakes the threads of this process that work off job rows.
#[derive(Default)]
pub(crate) struct Bell {
    rings: Mutex<u64>,
    rung: Condvar,
}

impl Bell {
    pub(crate) fn ring(&self) {
        *self.rings.lock() += 1;
        self.rung.notify_all();
    }

    /// Says whether it has rung since `seen` was last updated, and waits a while if not.
    pub(crate) fn wait(&self, seen: &mut u64, patience: Duration) -> bool {
        let mut rings = self.rings.lock();
        self.rung
            .wait_while_for(&mut rings, |rings| rings == seen, patience);
        std::mem::replace(seen, *rings) != *rings
    }
}

impl Db {
    /// It is sent when the transaction commits.
    pub fn signal(&mut self) {
        self.has_news = true;
    }
}

/// Hears the signals of other processes.
#[derive(Default)]
pub(crate) struct Listener(Mutex<Option<postgres::Client>>);

impl Listener {
    /// Says whether a signal has come since the last call, and waits a while if not.
    pub(crate) fn wait(&self, location: &Location, patience: Duration) -> Result<bool> {
        let Location::Postgres(url) = location else {
            thread::sleep(patience);
            return Ok(false);
        };
        let mut listener = self.0.lock();
        let Some(mut client) = listener.take().filter(|client| !client.is_closed()) else {
            let mut client = connect(url)?;
            client.batch_execute("LISTEN smokejumper")?;
            *listener = Some(client);
            // Some may have come while nobody listened.
            return Ok(true);
        };
        let has_come = client
            .notifications()
            .timeout_iter(patience)
            .next()?
            .is_some();
        client.notifications().iter().count()?;
        *listener = Some(client);
        Ok(has_come)
    }
}
