//! A connection, inside a transaction, and the few ways to run a query on it.

use std::ops::ControlFlow;

use crate::connection::{Connection, Params};
use crate::value::{Column, Row};
use crate::{Error, Result};

/// What [`Store::read`](crate::Store::read) and [`Store::write`](crate::Store::write) lend.
pub struct Db(pub(crate) Box<dyn Connection>);

impl Db {
    /// Gives the number of rows that changed.
    pub(crate) fn execute(&mut self, sql: &str, params: Params<'_>) -> Result<u64> {
        self.0.execute(sql, params)
    }

    /// Visits rows as they arrive, until `visit` breaks.
    pub(crate) fn each(
        &mut self,
        sql: &str,
        params: Params<'_>,
        mut visit: impl FnMut(&mut Row<'_>) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        self.0
            .query(sql, params, &mut |cells| visit(&mut Row { cells, next: 0 }))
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

    /// For a query that always gives one value, such as `SELECT COUNT(*)` or `INSERT … RETURNING id`.
    pub(crate) fn scalar<T: Column>(&mut self, sql: &str, params: Params<'_>) -> Result<T> {
        self.optional(sql, params, |row| row.get())?
            .ok_or(Error::Unexpected(0))
    }
}
