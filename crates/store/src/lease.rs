//! Leases give a job to one process at a time. They are locks that end with their holder, so they
//! need no table and no agreement about the time: a locked file beside SQLite, an advisory lock in PostgreSQL.
//!
//! A holder that is cut off learns so a little late. So a lease saves work, and is never what keeps a
//! report or a flag from being doubled: transactions do that.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use postgres::Client;

use crate::connection::dial::connect;
use crate::{Error, Location, Result};

/// A holder that has not heard from the server for so long gives up.
const TRUSTED_FOR: Duration = Duration::from_secs(5);
/// The server gives up on a silent holder later than that. Before PostgreSQL 14 it waits for TCP to.
const END_WHEN_SILENT: &str =
    "SELECT set_config(name, '10s', false) FROM pg_settings WHERE name = 'idle_session_timeout'";
const BETWEEN_REQUESTS: Duration = Duration::from_millis(500);

/// Dropping it gives it back.
pub struct Lease(Lock);

enum Lock {
    File { _locked: File },
    Advisory { session: Arc<Session>, name: String },
}

#[derive(Default)]
pub(crate) struct Leases {
    session: Mutex<Option<Arc<Session>>>,
    refused_at: Mutex<HashMap<String, Instant>>,
}

/// The one connection that has all of a process's advisory locks. Once it has failed it stays silent, so the
/// server ends it even if a lease is not dropped.
struct Session {
    client: Mutex<Client>,
    /// `None` once it has failed.
    confirmed_at: Mutex<Option<Instant>>,
}

impl Leases {
    pub(crate) fn take(&self, location: &Location, name: &str) -> Result<Option<Lease>> {
        let mut refused_at = self.refused_at.lock();
        refused_at.retain(|_, at| at.elapsed() < BETWEEN_REQUESTS);
        if refused_at.contains_key(name) {
            return Ok(None);
        }
        let lock = match location {
            Location::Sqlite(store) => lock_file(&store.with_extension("leases"), name),
            Location::Postgres(url) => self.session(url).and_then(|session| session.lock(name)),
        };
        if !matches!(lock, Ok(Some(_))) {
            refused_at.insert(name.into(), Instant::now());
        }
        Ok(lock?.map(Lease))
    }

    pub(crate) fn renew(&self) -> Result<()> {
        let session = self
            .session
            .lock()
            .clone()
            .filter(|session| session.is_alive());
        session.map_or(Ok(()), |session| {
            session.ask(|client| client.is_valid(TRUSTED_FOR))
        })
    }

    fn session(&self, url: &str) -> Result<Arc<Session>> {
        let mut current = self.session.lock();
        if let Some(session) = current.as_ref().filter(|session| session.is_alive()) {
            return Ok(Arc::clone(session));
        }
        let mut client = connect(url)?;
        client.batch_execute(END_WHEN_SILENT)?;
        let session = Session {
            client: Mutex::new(client),
            confirmed_at: Mutex::new(Some(Instant::now())),
        };
        Ok(Arc::clone(current.insert(Arc::new(session))))
    }
}

impl Lease {
    /// Does not block. Once it is not, it never is again.
    pub fn is_held(&self) -> bool {
        match &self.0 {
            Lock::File { .. } => true,
            Lock::Advisory { session, .. } => session.is_alive(),
        }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        if let Lock::Advisory { session, name } = &self.0
            && session.is_alive()
        {
            // If this fails, the session ends, and the lock with it.
            let _ = session.call("pg_advisory_unlock", name);
        }
    }
}

fn lock_file(folder: &Path, name: &str) -> Result<Option<Lock>> {
    let path = folder.join(name);
    let failed = |error| Error::File(path.clone(), error);
    let file = fs::create_dir_all(folder)
        .and_then(|()| File::create(&path))
        .map_err(failed)?;
    match file.try_lock() {
        Ok(()) => Ok(Some(Lock::File { _locked: file })),
        Err(TryLockError::WouldBlock) => Ok(None),
        Err(TryLockError::Error(error)) => Err(failed(error)),
    }
}

impl Session {
    fn is_alive(&self) -> bool {
        let mut confirmed_at = self.confirmed_at.lock();
        confirmed_at.take_if(|at| at.elapsed() > TRUSTED_FOR);
        confirmed_at.is_some()
    }

    fn lock(self: Arc<Self>, name: &str) -> Result<Option<Lock>> {
        let is_ours = self.call("pg_try_advisory_lock", name)?;
        Ok(is_ours.then(|| Lock::Advisory {
            session: self,
            name: name.into(),
        }))
    }

    fn call(&self, function: &str, name: &str) -> Result<bool> {
        let sql = format!("SELECT {function}(hashtext(current_schema()), hashtext($1))");
        self.ask(|client| client.query_one(&sql, &[&name])?.try_get(0))
    }

    fn ask<T>(
        &self,
        question: impl FnOnce(&mut Client) -> Result<T, postgres::Error>,
    ) -> Result<T> {
        let mut client = self.client.lock();
        let asked_at = Instant::now();
        let answer = question(&mut client);
        let mut confirmed_at = self.confirmed_at.lock();
        *confirmed_at = confirmed_at.and(answer.is_ok().then_some(asked_at));
        Ok(answer?)
    }
}

#[cfg(test)]
mod tests {
    use super::BETWEEN_REQUESTS;
    use crate::testing::TestDatabase;

    #[test]
    fn a_lease_has_one_holder_until_it_is_given_back() {
        let database = TestDatabase::new();
        let ours = database.open();
        let theirs = database.open();
        let lease = ours.lease("feed").unwrap().unwrap();
        assert!(theirs.lease("feed").unwrap().is_none());
        assert!(theirs.lease("room").unwrap().is_some());
        ours.renew_leases().unwrap();
        assert!(lease.is_held());
        drop(lease);
        std::thread::sleep(BETWEEN_REQUESTS);
        assert!(theirs.lease("feed").unwrap().is_some());
    }
}
