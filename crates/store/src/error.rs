//! What can go wrong with a store.

use std::path::PathBuf;

use crate::limits::CONNECTIONS_TO_POSTGRES;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("SQLite: {0}")]
    Sqlite(#[from] rusqlite::Error),
    #[error("PostgreSQL: {}", with_cause(.0))]
    Postgres(#[from] postgres::Error),
    #[error("{0}: {1}")]
    File(PathBuf, std::io::Error),
    #[error(
        "the database has format {found}, from a newer release; this one knows up to {known}, and has left it untouched"
    )]
    Newer { found: i64, known: i64 },
    #[error("the database has tables, but is not Smokejumper's; it has been left untouched")]
    Foreign,
    #[error("a part of that earlier version of the list is missing from the store")]
    LostChunk,
    #[error("the file is damaged: {0}")]
    Damaged(String),
    /// A backup was to be read from, or written over, a file that is none.
    #[error("{0}")]
    Refused(&'static str),
    #[error("the store already has {0}; a backup can only be restored into a new one")]
    NotEmpty(String),
    #[error("the database holds no value of the expected type in the column `{0}` of a result")]
    Unexpected(String),
    #[error("the database lacks a row that must be there")]
    NoRow,
    #[error("every connection to the database is in use")]
    NoConnection,
    #[error("PostgreSQL: {0}")]
    Setting(String),
    #[error(
        "PostgreSQL at {0} did not answer in time; if that is a pooler such as PgBouncer, its pool is used up: \
         each replica needs {CONNECTIONS_TO_POSTGRES} connections"
    )]
    NoAnswer(String),
    #[error(
        "a pooler shares each session among its clients, which breaks leases and signals; \
         set `pool_mode = session`, or connect to PostgreSQL itself"
    )]
    SharedSessions,
    #[error(
        "the database's encoding is {0}, which cannot hold every post; \
         make one with `createdb --encoding UTF8 --template template0`"
    )]
    Encoding(String),
}

impl Error {
    pub(crate) fn setting(cause: impl ToString) -> Self {
        Self::Setting(cause.to_string())
    }

    /// Whether the database is down, full or overloaded, so that the same may work later.
    pub fn is_outage(&self) -> bool {
        use rusqlite::ErrorCode::{
            CannotOpen, DatabaseBusy, DiskFull, OutOfMemory, SystemIoFailure,
        };
        // The connection, a standby or a time limit, a deadlock, resources, a lock, a shutdown, and I/O.
        const SQL_STATES: [&str; 7] = ["08", "25", "40", "53", "55P03", "57", "58"];
        match self {
            Self::Sqlite(error) => matches!(
                error.sqlite_error_code(),
                Some(CannotOpen | DatabaseBusy | DiskFull | OutOfMemory | SystemIoFailure)
            ),
            Self::Postgres(error) => match error.code() {
                Some(state) => SQL_STATES
                    .iter()
                    .any(|start| state.code().starts_with(start)),
                None => {
                    error.is_closed()
                        || std::error::Error::source(error)
                            .is_some_and(|cause| cause.is::<std::io::Error>())
                }
            },
            Self::NoConnection | Self::NoAnswer(_) => true,
            _ => false,
        }
    }
}

/// The driver's own message is only "db error".
fn with_cause(error: &postgres::Error) -> String {
    std::error::Error::source(error)
        .map_or_else(|| error.to_string(), |cause| format!("{error}: {cause}"))
}
