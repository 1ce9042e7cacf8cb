//! An open store, and its three kinds of transaction.
//!
//! A read sees one state and holds up nobody. A write runs alone, which keeps the rules simple for the rare
//! things that people do. Posts are the one frequent thing, so on PostgreSQL they are stored beside all
//! other writes, and wait only for a write of the same post.

use std::path::Path;
use std::time::Duration;

use parking_lot::FairMutex;

use crate::connection;
use crate::connection::postgres::BEGIN_SHARED_WRITE;
use crate::lease::{Lease, Leases};
use crate::limits::{POST_WRITERS_ON_POSTGRES, READERS_ON_POSTGRES, READERS_ON_SQLITE};
use crate::pool::Pool;
use crate::signal::{Bell, Listener};
use crate::{Db, Error, Hash, Location, Result, file, migrate, post_locks};

/// Its methods block, and it must not be used or dropped on a thread that runs async tasks.
pub struct Store {
    pub(crate) location: Location,
    /// Fair, so that a long job that writes in batches lets others in between them.
    writer: FairMutex<Option<Db>>,
    readers: Pool,
    post_writers: Pool,
    bell: Bell,
    leases: Leases,
    listener: Listener,
    /// What whoever opened it should be told of the database.
    pub warning: Option<String>,
}

impl Store {
    /// An SQLite store in `folder` that never waits for the disk, and so may not survive a crash.
    pub fn open_throwaway(folder: &Path) -> Result<Self> {
        let store = Self::open(Location::in_folder(folder))?;
        if let Some(db) = &mut *store.writer.lock() {
            db.script("PRAGMA synchronous = OFF")?;
        }
        Ok(store)
    }

    /// Makes the database if need be, and brings it up to this release's format.
    pub fn open(location: Location) -> Result<Self> {
        if let Location::Sqlite(file) = &location {
            file::prepare(file)?;
        }
        let warning = match &location {
            Location::Sqlite(_) => None,
            Location::Postgres(url) => connection::fitness::check(url)?,
        };
        let mut db = Db::new(connection::open(&location)?);
        migrate::run(&mut db)?;
        if let Location::Sqlite(_) = location {
            file::mark_as_store(&mut db)?;
        }
        let readers = match location {
            Location::Sqlite(_) => READERS_ON_SQLITE,
            Location::Postgres(_) => READERS_ON_POSTGRES,
        };
        Ok(Self {
            readers: Pool::new(readers),
            post_writers: Pool::new(POST_WRITERS_ON_POSTGRES),
            bell: Bell::default(),
            location,
            warning,
            writer: FairMutex::new(Some(db)),
            leases: Leases::default(),
            listener: Listener::default(),
        })
    }

    /// Runs `work` on one consistent state of the store. It holds up no writer.
    pub fn read<T, E: From<Error>>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T, E>,
    ) -> Result<T, E> {
        self.transact(
            &mut self.readers.lend()?.slot,
            |db| db.script(db.dialect().begin_read),
            work,
        )
    }

    /// Runs `work` while no other such write runs, and keeps all of it or none. `Ok` means that it is on disk.
    pub fn write<T, E: From<Error>>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T, E>,
    ) -> Result<T, E> {
        self.transact(
            &mut self.writer.lock(),
            |db| db.script(db.dialect().begin_write),
            work,
        )
    }

    /// A write that adds to the posts with these keys, and changes no row that another post's write could.
    pub fn write_posts<T, E: From<Error>>(
        &self,
        keys: &[Hash],
        work: impl FnOnce(&mut Db) -> Result<T, E>,
    ) -> Result<T, E> {
        if let Location::Sqlite(_) = self.location {
            return self.write(work);
        }
        let script = format!("{BEGIN_SHARED_WRITE} {}", post_locks::statement(keys));
        let begin = |db: &mut Db| {
            db.is_shared = true;
            db.script(&script)
        };
        self.transact(&mut self.post_writers.lend()?.slot, begin, work)
    }

    /// How many of [`write_posts`](Self::write_posts) can run at once.
    pub fn post_writers(&self) -> usize {
        match self.location {
            Location::Sqlite(_) => 1,
            Location::Postgres(_) => POST_WRITERS_ON_POSTGRES,
        }
    }

    /// `None` if another process has it, or had it a moment ago. `name` must do as a file's.
    pub fn lease(&self, name: &str) -> Result<Option<Lease>> {
        self.leases.take(&self.location, name)
    }

    /// Leases last only while this is called every second or so.
    pub fn renew_leases(&self) -> Result<()> {
        self.leases.renew()
    }

    /// Says whether there was a signal since `seen` was last updated, and waits a while if not. Jobs that fall
    /// due, and those whose signal was lost, are found only by asking.
    pub fn wait_for_jobs(&self, seen: &mut u64, patience: Duration) -> bool {
        self.bell.wait(seen, patience)
    }

    /// Waits a while for another process's signal, and passes it on to those who wait for jobs.
    pub fn relay_signal(&self, patience: Duration) -> Result<()> {
        if self.listener.wait(&self.location, patience)? {
            self.bell.ring();
        }
        Ok(())
    }

    /// Leaves a connection in `slot` only if it is sound, so that one that broke is replaced.
    fn transact<T, E: From<Error>>(
        &self,
        slot: &mut Option<Db>,
        begin: impl Fn(&mut Db) -> Result<()>,
        work: impl FnOnce(&mut Db) -> Result<T, E>,
    ) -> Result<T, E> {
        let begun = |mut db: Db| begin(&mut db).map(|()| db);
        let mut db = match slot.take().map(begun) {
            Some(Ok(db)) => db,
            _ => begun(Db::new(connection::open(&self.location)?))?,
        };
        let result = work(&mut db);
        let has_news = std::mem::take(&mut db.has_news) && result.is_ok();
        let ended = match db.dialect().notify {
            _ if result.is_err() => db.script("ROLLBACK"),
            Some(notify) if has_news => db.script(&format!("{notify}; COMMIT")),
            _ => db.script("COMMIT"),
        };
        match ended {
            Ok(()) => *slot = Some(db),
            Err(error) if result.is_ok() => return Err(error.into()),
            Err(_) => {}
        }
        if has_news {
            self.bell.ring();
        }
        result
    }
}
