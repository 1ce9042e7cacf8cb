//! An open store: one connection that writes, and a few that read.

use std::fmt;
use std::path::{Path, PathBuf};

use parking_lot::{FairMutex, Mutex};

use crate::connection::conninfo::Conninfo;
use crate::connection::{self, Dialect};
use crate::lease::Leases;
use crate::readers::Readers;
use crate::{Db, Error, Result, file, migrate};

pub(crate) const FILE_NAME: &str = "smokejumper.sqlite";

#[derive(Clone, PartialEq, Eq)]
pub enum Location {
    Sqlite(PathBuf),
    /// A URL, which may hold a password.
    Postgres(String),
}

impl Location {
    pub fn in_folder(folder: &Path) -> Self {
        Self::Sqlite(folder.join(FILE_NAME))
    }
}

/// Leaves out what may be secret.
impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sqlite(file) => file.display().fmt(f),
            Self::Postgres(url) => {
                let info = Conninfo::gather(url).unwrap_or_default();
                write!(
                    f,
                    "PostgreSQL database {}",
                    info.get("dbname").unwrap_or("(default)")
                )
            }
        }
    }
}

/// Its methods block, and it must not be used or dropped on a thread that runs async tasks.
pub struct Store {
    pub(crate) location: Location,
    /// Fair, so that a long job that writes in batches lets others in between them.
    writer: FairMutex<Option<Db>>,
    readers: Readers,
    pub(crate) leases: Leases,
    pub(crate) listener: Mutex<Option<postgres::Client>>,
    /// What whoever opened it should be told of the database.
    pub warning: Option<String>,
}

impl Store {
    /// Makes the database if need be, and brings it up to this release's format.
    pub fn open(location: Location) -> Result<Self> {
        if let Location::Sqlite(file) = &location {
            file::prepare(file)?;
        }
        let warning = match &location {
            Location::Sqlite(_) => None,
            Location::Postgres(url) => connection::fitness::check(url)?,
        };
        let mut db = Db(connection::open(&location)?);
        migrate::run(&mut db)?;
        if let Location::Sqlite(_) = location {
            file::mark_as_store(&mut db)?;
        }
        Ok(Self {
            readers: Readers::new(&location),
            location,
            warning,
            writer: FairMutex::new(Some(db)),
            leases: Leases::default(),
            listener: Mutex::default(),
        })
    }

    /// Runs `work` on one consistent state of the store. It holds up no writer.
    pub fn read<T, E: From<Error>>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T, E>,
    ) -> Result<T, E> {
        self.transact(
            &mut self.readers.lend()?.slot,
            |dialect| dialect.begin_read,
            work,
        )
    }

    /// Runs `work` alone, and keeps all of it or none. `Ok` means that it is on disk.
    pub fn write<T, E: From<Error>>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T, E>,
    ) -> Result<T, E> {
        self.transact(&mut self.writer.lock(), |dialect| dialect.begin_write, work)
    }

    /// Leaves a connection in `slot` only if it is sound, so that one that broke is replaced.
    fn transact<T, E: From<Error>>(
        &self,
        slot: &mut Option<Db>,
        begin: fn(&Dialect) -> &'static str,
        work: impl FnOnce(&mut Db) -> Result<T, E>,
    ) -> Result<T, E> {
        let begun = |mut db: Db| db.0.batch(begin(db.0.dialect())).map(|()| db);
        let mut db = match slot.take().map(begun) {
            Some(Ok(db)) => db,
            _ => begun(Db(connection::open(&self.location)?))?,
        };
        let result = work(&mut db);
        match db
            .0
            .batch(if result.is_ok() { "COMMIT" } else { "ROLLBACK" })
        {
            Ok(()) => *slot = Some(db),
            Err(error) if result.is_ok() => return Err(error.into()),
            Err(_) => {}
        }
        result
    }
}
