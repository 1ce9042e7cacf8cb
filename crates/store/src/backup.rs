//! Backups: a whole store of either kind, as one SQLite file.
//!
//! A backup replaces nothing but another backup, and one that is damaged restores nothing.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use rusqlite::{Connection, OpenFlags};
use tempfile::TempDir;

use crate::connection::location::FILE_NAME;
use crate::file::{self, Mark};
use crate::migrate::FORMAT_TABLE;
use crate::{Error, Location, Result, Store};

const MAGIC: &[u8] = b"SQLite format 3\0";
const HEADER_LENGTH: u64 = 100;

/// A backup that was found sound, and is ready to be restored.
pub struct Backup {
    /// A copy, since opening it may migrate it. It is closed before its folder goes.
    copy: Store,
    _folder: TempDir,
}

impl Backup {
    pub fn open(file: &Path) -> Result<Self> {
        let failed = |error| Error::File(file.into(), error);
        if file::has_log(file) {
            return Err(Error::Refused(
                "it is a store in use, and a part of it is in another file; make a backup of it",
            ));
        }
        let header = Header::read(file).map_err(failed)?;
        let length = fs::metadata(file).map_err(failed)?.len();
        match header.length() {
            Some(whole) if whole <= length => {}
            Some(whole) => {
                return Err(Error::Damaged(format!(
                    "it has been cut short, to {length} of {whole} bytes"
                )));
            }
            None => {
                return Err(Error::Damaged(format!(
                    "its {length} bytes do not begin as a backup does"
                )));
            }
        }
        let folder = tempfile::tempdir().map_err(failed)?;
        let copy = folder.path().join("backup");
        io::copy(
            &mut File::open(file).map_err(failed)?,
            &mut File::create(&copy).map_err(failed)?,
        )
        .map_err(failed)?;
        check_soundness(&Connection::open(&copy)?)?;
        Ok(Self {
            copy: Store::open(Location::Sqlite(copy))?,
            _folder: folder,
        })
    }

    /// Gives the number of rows. `target` must be new, and gets all or nothing.
    pub fn restore_into(&self, target: &Store) -> Result<u64> {
        self.copy.copy_to(target)
    }
}

impl Store {
    /// Gives the number of rows. The file appears whole or not at all.
    pub fn back_up(&self, file: &Path) -> Result<u64> {
        let failed = |error| Error::File(file.into(), error);
        if file.exists() {
            self.check_replaceable(file)?;
        }
        let scratch = tempfile::tempdir_in(file::folder_of(file)).map_err(failed)?;
        let draft = scratch.path().join("backup");
        let rows = self.copy_to(&Self::open(Location::Sqlite(draft.clone()))?)?;
        // Leaving the log mode moves the log into the file, and unlike closing it says when the disk is full.
        let finish = format!(
            "PRAGMA journal_mode = DELETE; PRAGMA application_id = {}",
            Mark::Backup as i32
        );
        Connection::open(&draft)?.execute_batch(&finish)?;
        fs::rename(draft, file).map_err(failed)?;
        #[cfg(unix)]
        File::open(file::folder_of(file))
            .and_then(|folder| folder.sync_all())
            .map_err(failed)?;
        Ok(rows)
    }

    fn check_replaceable(&self, file: &Path) -> Result<()> {
        let failed = |error| Error::File(file.into(), error);
        let real = fs::canonicalize(file).map_err(failed)?;
        // Before it is read: closing a file drops every lock that this process holds on it, SQLite's too.
        if matches!(&self.location, Location::Sqlite(live) if fs::canonicalize(live).is_ok_and(|live| live == real))
        {
            return Err(Error::Refused("it is the store itself"));
        }
        let not_a_backup = Error::Refused("it exists and is not a backup, so it is left as it is");
        if !is_sqlite(file) {
            return Err(not_a_backup);
        }
        let is_a_store = Error::Refused(
            "it is, or may be, another store; if it is an old backup, delete it first",
        );
        match Header::read(file).map_err(failed)?.mark() {
            _ if file::has_log(file) => Err(is_a_store),
            mark if mark == Mark::Backup as u32 => Ok(()),
            mark if mark == Mark::Store as u32 => Err(is_a_store),
            // Format 1 marked nothing, and only the name tells its stores from its backups.
            0 if real.ends_with(FILE_NAME) || file.ends_with(FILE_NAME) => Err(is_a_store),
            0 if Connection::open_with_flags(file, OpenFlags::SQLITE_OPEN_READ_WRITE)
                .is_ok_and(|it| is_ours(&it)) =>
            {
                Ok(())
            }
            _ => Err(not_a_backup),
        }
    }
}

/// Whether the file begins as an SQLite file does, as far as it goes.
pub fn is_sqlite(file: &Path) -> bool {
    file.is_file()
        && Header::read(file).is_ok_and(|Header(start)| {
            !start.is_empty() && start.iter().zip(MAGIC).all(|(a, b)| a == b)
        })
}

fn is_ours(database: &Connection) -> bool {
    database
        .prepare(&format!("SELECT version FROM {FORMAT_TABLE}"))
        .is_ok()
}

fn check_soundness(database: &Connection) -> Result<()> {
    let finding =
        database.pragma_query_value(None, "integrity_check", |row| row.get::<_, String>(0));
    match finding.unwrap_or_else(|error| error.to_string()) {
        finding if finding != "ok" => Err(Error::Damaged(finding.replace('\n', "; "))),
        _ if !is_ours(database) => Err(Error::Refused(
            "it is an SQLite file, but not Smokejumper's",
        )),
        _ => Ok(()),
    }
}

/// The start of a file, which <https://sqlite.org/fileformat.html> lays out.
struct Header(Vec<u8>);

impl Header {
    fn read(file: &Path) -> io::Result<Self> {
        let mut start = Vec::new();
        File::open(file)?
            .take(HEADER_LENGTH)
            .read_to_end(&mut start)?;
        Ok(Self(start))
    }

    /// How long the whole file should be.
    fn length(&self) -> Option<u64> {
        if !self.0.starts_with(MAGIC) {
            return None;
        }
        let page_size = match self.number_at(16)? >> 16 {
            1 => 65536,
            size => u64::from(size),
        };
        Some(page_size * u64::from(self.number_at(28)?))
    }

    fn mark(&self) -> u32 {
        self.number_at(68).unwrap_or(u32::MAX)
    }

    fn number_at(&self, at: usize) -> Option<u32> {
        Some(u32::from_be_bytes(*self.0.get(at..)?.first_chunk()?))
    }
}
