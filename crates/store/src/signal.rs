//! Tells the other processes that there is news, so that they need not wait for their next look.
//!
//! A signal carries nothing and may be lost, so nothing depends on it but speed. SQLite has none.

use std::thread;
use std::time::Duration;

use postgres::fallible_iterator::FallibleIterator;

use crate::connection::dial::connect;
use crate::{Db, Location, Result, Store};

impl Db {
    /// It is sent when the transaction commits.
    pub fn signal(&mut self) -> Result<()> {
        self.0
            .dialect()
            .notify
            .map_or(Ok(()), |notify| self.0.batch(notify))
    }
}

impl Store {
    /// Says whether a signal has come since the last call, and waits a while if not.
    pub fn wait_for_signal(&self, patience: Duration) -> Result<bool> {
        let Location::Postgres(url) = &self.location else {
            thread::sleep(patience);
            return Ok(false);
        };
        let mut listener = self.listener.lock();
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
