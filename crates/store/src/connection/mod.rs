//! The little that differs between the two databases.

pub(crate) mod conninfo;
pub(crate) mod dial;
pub(crate) mod fitness;
pub(crate) mod location;
mod pgpass;
pub(crate) mod postgres;
mod sqlite;
mod tls;

use std::ops::ControlFlow;

use crate::Result;
use crate::batch::Given;
use crate::row::Cells;
use crate::value::Param;
use location::Location;

pub(crate) type Params<'a> = &'a [&'a dyn Param];
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&dyn Cells) -> Result<ControlFlow<()>>;

/// The SQL that the databases do not share.
pub(crate) struct Dialect {
    /// Begins a transaction that sees one state of the database.
    pub(crate) begin_read: &'static str,
    /// Begins a transaction that waits for every other that began so, in any process. Their ids are
    /// committed in order, and what one has read stays true until it ends, but for new posts and reports.
    pub(crate) begin_write: &'static str,
    /// Whether posts are written beside other writes.
    pub(crate) has_shared_writes: bool,
    /// Whether a `WITH` may hold an `INSERT`.
    pub(crate) can_chain_writes: bool,
    /// What `{ID}` and `{BLOB}` stand for in a migration.
    pub(crate) id: &'static str,
    pub(crate) blob: &'static str,
    /// What `{POSTGRES}` stands for, before a line that only PostgreSQL is to run.
    pub(crate) postgres_only: &'static str,
    pub(crate) list_tables: &'static str,
    /// Lists the columns of the table `$1`, in order.
    pub(crate) list_columns: &'static str,
    /// Makes new ids of `{TABLE}` follow those that were copied into it.
    pub(crate) resume_ids: Option<&'static str>,
    /// Signals the other processes.
    pub(crate) notify: Option<&'static str>,
    /// Run once the database is known to be ours.
    pub(crate) prepare: &'static str,
}

pub(crate) trait Connection: Send {
    fn dialect(&self) -> &'static Dialect;

    /// Runs statements that have no parameters.
    fn script(&mut self, sql: &str) -> Result<()>;

    /// Gives the number of rows that changed.
    fn execute(&mut self, sql: &str, params: Params<'_>) -> Result<u64>;

    fn query(&mut self, sql: &str, params: Params<'_>, visit: Visit<'_>) -> Result<()>;

    /// Runs a statement for a [batch](crate::batch) that is not empty.
    fn query_for(&mut self, sql: &str, given: &[Given<'_>], visit: Visit<'_>) -> Result<()>;
}

pub(crate) fn open(location: &Location) -> Result<Box<dyn Connection>> {
    Ok(match location {
        Location::Sqlite(file) => Box::new(sqlite::Sqlite::open(file)?),
        Location::Postgres(url) => Box::new(postgres::Postgres::open(url)?),
    })
}
