//! The file of an SQLite store: making it, and noticing when it has been cut short.
//!
//! SQLite takes an empty file for a new database, and reads the missing end of a last page as zeros. Both
//! would pass a damaged store off as sound. So a store's file is never empty, not even while it is made.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::{Db, Error, Result};

/// Posts average over a kilobyte, and would leave much of each smaller page empty.
const PAGE_SIZE: u64 = 16384;
/// Smaller pages come only from a tool that has rewritten the file.
const SMALLEST_PAGE: u64 = 512;

/// What SQLite's `application_id` says a file is. Format 1 left it at 0.
#[derive(Clone, Copy)]
pub(crate) enum Mark {
    Store = 0x534a_7374,
    Backup = 0x534a_626b,
}

/// Makes the file if it is not there, and refuses one that is damaged.
pub(crate) fn prepare(file: &Path) -> Result<()> {
    let length = match fs::metadata(file) {
        Ok(metadata) => metadata.len(),
        Err(error) if error.kind() == ErrorKind::NotFound => return create(file),
        Err(error) => return Err(Error::File(file.into(), error)),
    };
    if length == 0 {
        return Err(Error::Damaged(
            "it is empty; restore a backup, or delete the file to start anew".into(),
        ));
    }
    // With a log, a part of a page is a checkpoint that was cut off, and the log has all of it.
    if has_log(file) {
        return Ok(());
    }
    let page_size =
        rusqlite::Connection::open(file)?
            .pragma_query_value(None, "page_size", |row| row.get::<_, u32>(0))?;
    match length % u64::from(page_size).max(SMALLEST_PAGE) {
        0 => Ok(()),
        _ if has_log(file) => Ok(()),
        _ => Err(Error::Damaged(
            "it has been cut short; restore a backup".into(),
        )),
    }
}

/// A backup that is opened in place is a store from then on.
pub(crate) fn mark_as_store(db: &mut Db) -> Result<()> {
    if db.scalar::<i64>("PRAGMA application_id", &[])? == Mark::Store as i64 {
        return Ok(());
    }
    db.script(&format!("PRAGMA application_id = {}", Mark::Store as i32))
}

/// Whether some of the database is in SQLite's log beside the file, as it is while a service runs.
pub(crate) fn has_log(file: &Path) -> bool {
    fs::metadata(log_of(file)).is_ok_and(|log| log.len() > 0)
}

fn log_of(file: &Path) -> PathBuf {
    let mut name = fs::canonicalize(file)
        .unwrap_or_else(|_| file.into())
        .into_os_string();
    name.push("-wal");
    name.into()
}

pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// The file holds e-mail addresses and the hashes of passwords. A temporary file is its owner's alone.
fn create(file: &Path) -> Result<()> {
    let failed = |error| Error::File(file.into(), error);
    if has_log(file) && !file.exists() {
        let log = log_of(file).display().to_string();
        return Err(Error::Damaged(format!(
            "it is gone, but its log is there; put it back, or delete {log} to start anew"
        )));
    }
    fs::create_dir_all(folder_of(file)).map_err(failed)?;
    let draft = tempfile::NamedTempFile::new_in(folder_of(file))
        .map_err(failed)?
        .into_temp_path();
    let settings = format!(
        "PRAGMA page_size = {PAGE_SIZE}; PRAGMA application_id = {}; PRAGMA journal_mode = WAL",
        Mark::Store as i32
    );
    rusqlite::Connection::open(&draft)?.execute_batch(&settings)?;
    match draft.persist_noclobber(file) {
        // Another process got there first.
        Err(refusal) if refusal.error.kind() != ErrorKind::AlreadyExists => {
            Err(failed(refusal.error))
        }
        _ => Ok(()),
    }
}
