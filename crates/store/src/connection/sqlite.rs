//! SQLite.

use std::path::Path;
use std::time::Duration;

use rusqlite::CachedStatement;
use rusqlite::types::ValueRef;

use super::{Connection, Dialect, Params, Visit};
use crate::batch::{GIVEN, Given};
use crate::row::Cells;
use crate::value::Value;
use crate::{Error, Result};

const DIALECT: Dialect = Dialect {
    begin_read: "BEGIN",
    begin_write: "BEGIN IMMEDIATE",
    has_shared_writes: false,
    can_chain_writes: false,
    // Without AUTOINCREMENT, the id of a deleted row could come back.
    id: "INTEGER PRIMARY KEY AUTOINCREMENT",
    blob: "BLOB",
    postgres_only: "--",
    list_tables: "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite_%'",
    list_columns: "SELECT name FROM pragma_table_info($1) ORDER BY cid",
    resume_ids: None,
    notify: None,
    prepare: "PRAGMA journal_mode = WAL",
};

/// `FULL` makes a commit wait for the disk. `secure_delete` overwrites what is erased.
const SETTINGS: &str =
    "PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON;
    PRAGMA cache_size = -4096; PRAGMA journal_size_limit = 67108864";

pub(super) struct Sqlite(rusqlite::Connection);

impl Sqlite {
    pub(super) fn open(file: &Path) -> Result<Self> {
        let connection = rusqlite::Connection::open(file)?;
        connection.busy_timeout(Duration::from_secs(30))?;
        connection.set_prepared_statement_cache_capacity(128);
        connection.execute_batch(SETTINGS)?;
        Ok(Self(connection))
    }

    fn bind(&self, sql: &str, params: Params<'_>) -> Result<CachedStatement<'_>> {
        // SQLite would number `$2` by where it first appears.
        let mut statement = self.0.prepare_cached(&sql.replace('$', "?"))?;
        for (number, param) in (1usize..).zip(params) {
            bind(&mut statement, number, &param.value())?;
        }
        Ok(statement)
    }
}

fn bind(statement: &mut CachedStatement<'_>, number: usize, value: &Value<'_>) -> Result<()> {
    let value = match value {
        Value::Null => ValueRef::Null,
        Value::Integer(n) => ValueRef::Integer(*n),
        Value::Text(text) => ValueRef::Text(text.as_bytes()),
        Value::Blob(bytes) => ValueRef::Blob(bytes),
    };
    Ok(statement.raw_bind_parameter(number, value)?)
}

fn visit_rows(statement: &mut CachedStatement<'_>, visit: Visit<'_>) -> Result<()> {
    let mut rows = statement.raw_query();
    while let Some(row) = rows.next()? {
        if visit(row)?.is_break() {
            break;
        }
    }
    Ok(())
}

impl Connection for Sqlite {
    fn dialect(&self) -> &'static Dialect {
        &DIALECT
    }

    fn script(&mut self, sql: &str) -> Result<()> {
        Ok(self.0.execute_batch(sql)?)
    }

    fn execute(&mut self, sql: &str, params: Params<'_>) -> Result<u64> {
        Ok(self.bind(sql, params)?.raw_execute()? as u64)
    }

    fn query(&mut self, sql: &str, params: Params<'_>, visit: Visit<'_>) -> Result<()> {
        visit_rows(&mut self.bind(sql, params)?, visit)
    }

    fn query_for(&mut self, sql: &str, given: &[Given<'_>], visit: Visit<'_>) -> Result<()> {
        let columns = (1..)
            .zip(given)
            .map(|(number, column)| format!("?{number} AS {}", column.name));
        let table = format!("(SELECT {}) AS given", Vec::from_iter(columns).join(", "));
        let mut statement = self.0.prepare_cached(&sql.replace(GIVEN, &table))?;
        for row in 0..given.first().map_or(0, |column| column.values.len()) {
            for (number, column) in (1..).zip(given) {
                bind(&mut statement, number, &column.values[row])?;
            }
            visit_rows(&mut statement, visit)?;
        }
        Ok(())
    }
}

impl Cells for rusqlite::Row<'_> {
    fn cell(&self, column: usize) -> Result<Value<'_>> {
        match self.get_ref(column)? {
            ValueRef::Null => Ok(Value::Null),
            ValueRef::Integer(n) => Ok(Value::Integer(n)),
            ValueRef::Blob(bytes) => Ok(Value::Blob(bytes.into())),
            other => other
                .as_str()
                .map(|text| Value::Text(text.into()))
                .map_err(|_| Error::Unexpected(self.names().swap_remove(column))),
        }
    }

    fn names(&self) -> Vec<String> {
        self.as_ref().column_names().map(String::from).collect()
    }
}
