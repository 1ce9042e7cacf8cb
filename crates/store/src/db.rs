//! A connection, inside a transaction, and the few ways to run a query on it. Each is one round trip.

use std::ops::ControlFlow;

use crate::batch::Batch;
use crate::connection::{Connection, Dialect, Params};
use crate::row::{Cells, Row};
use crate::value::Column;
use crate::{Error, Result};

/// What [`Store::read`](crate::Store::read) and [`Store::write`](crate::Store::write) lend.
pub struct Db {
    connection: Box<dyn Connection>,
    /// Whether this transaction has made work for others, who are woken when it commits.
    pub(crate) has_news: bool,
    /// Whether others may be writing too.
    pub(crate) is_shared: bool,
}

#[cfg(any(test, feature = "testing"))]
thread_local!(pub(crate) static ROUND_TRIPS: std::cell::Cell<u64> = const { std::cell::Cell::new(0) });

impl Db {
    pub(crate) fn new(connection: Box<dyn Connection>) -> Self {
        Self {
            connection,
            has_news: false,
            is_shared: false,
        }
    }

    pub(crate) fn dialect(&self) -> &'static Dialect {
        self.connection.dialect()
    }

    /// Runs statements that have no parameters.
    pub(crate) fn script(&mut self, sql: &str) -> Result<()> {
        self.round_trip().script(sql)
    }

    /// Gives the number of rows that changed.
    pub(crate) fn execute(&mut self, sql: &str, params: Params<'_>) -> Result<u64> {
        self.round_trip().execute(sql, params)
    }

    /// Visits rows as they arrive, until `visit` breaks.
    pub(crate) fn each(
        &mut self,
        sql: &str,
        params: Params<'_>,
        visit: impl FnMut(&mut Row<'_>) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        self.round_trip().query(sql, params, &mut by_name(visit))
    }

    pub(crate) fn all<T>(
        &mut self,
        sql: &str,
        params: Params<'_>,
        mut read: impl FnMut(&mut Row<'_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut rows = Vec::new();
        self.each(sql, params, |row| {
            rows.push(read(row)?);
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(rows)
    }

    /// For a query that gives at most one row.
    pub(crate) fn optional<T>(
        &mut self,
        sql: &str,
        params: Params<'_>,
        read: impl FnMut(&mut Row<'_>) -> Result<T>,
    ) -> Result<Option<T>> {
        Ok(self.all(sql, params, read)?.pop())
    }

    /// For a query that always gives one row.
    pub(crate) fn one<T>(
        &mut self,
        sql: &str,
        params: Params<'_>,
        read: impl FnMut(&mut Row<'_>) -> Result<T>,
    ) -> Result<T> {
        self.optional(sql, params, read)?.ok_or(Error::NoRow)
    }

    /// For a query that always gives one value, such as `SELECT COUNT(*)` or `INSERT … RETURNING id`.
    pub(crate) fn scalar<T: Column>(&mut self, sql: &str, params: Params<'_>) -> Result<T> {
        self.one(sql, params, |row| row.only())
    }

    /// An empty batch costs nothing.
    pub(crate) fn execute_for<I>(&mut self, sql: &str, batch: Batch<'_, I>) -> Result<()> {
        self.all_for(sql, batch, |_| Ok(())).map(drop)
    }

    /// The rows come in no order.
    pub(crate) fn all_for<I, T>(
        &mut self,
        sql: &str,
        batch: Batch<'_, I>,
        mut read: impl FnMut(&mut Row<'_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut rows = Vec::new();
        if !batch.is_empty() {
            let mut keep = by_name(|row| {
                rows.push(read(row)?);
                Ok(ControlFlow::Continue(()))
            });
            self.round_trip()
                .query_for(sql, &batch.columns, &mut keep)?;
        }
        Ok(rows)
    }

    /// Runs `work`, and undoes it alone if it fails. The transaction goes on.
    pub fn attempt<T, E: From<Error>>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        self.script("SAVEPOINT attempt")?;
        let result = work(self);
        if result.is_err() {
            self.script("ROLLBACK TO SAVEPOINT attempt")?;
        }
        self.script("RELEASE SAVEPOINT attempt")?;
        result
    }

    /// Whether no other write can run until this one ends.
    pub fn is_alone(&self) -> bool {
        !self.is_shared
    }

    fn round_trip(&mut self) -> &mut dyn Connection {
        #[cfg(any(test, feature = "testing"))]
        ROUND_TRIPS.set(ROUND_TRIPS.get() + 1);
        &mut *self.connection
    }
}

/// Asks for the names of the columns once, at the first row.
fn by_name(
    mut visit: impl FnMut(&mut Row<'_>) -> Result<ControlFlow<()>>,
) -> impl FnMut(&dyn Cells) -> Result<ControlFlow<()>> {
    let mut names = None;
    move |cells| {
        visit(&mut Row::new(
            cells,
            names.get_or_insert_with(|| cells.names()),
        ))
    }
}
