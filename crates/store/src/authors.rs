//! The user blacklist and whitelist.

use crate::value::Row;
use crate::{Db, Hash, Result};

const COLUMNS: &str = "id, author_key, site_id, list, name, changed_by, changed_at";

#[derive(Clone, Debug)]
pub struct AuthorRow {
    /// Grows with every change. It is ignored when the row is written.
    pub id: i64,
    pub key: Hash,
    pub site_id: i64,
    pub list: Option<String>,
    pub name: Option<String>,
    pub changed_by: String,
    pub changed_at: i64,
}

fn read(row: &mut Row<'_>) -> Result<AuthorRow> {
    Ok(AuthorRow {
        id: row.get()?,
        key: row.get()?,
        site_id: row.get()?,
        list: row.get()?,
        name: row.get()?,
        changed_by: row.get()?,
        changed_at: row.get()?,
    })
}

impl Db {
    pub fn author(&mut self, key: Hash) -> Result<Option<AuthorRow>> {
        self.optional(
            &format!("SELECT {COLUMNS} FROM authors WHERE author_key = $1"),
            &[&key],
            read,
        )
    }

    pub fn set_author(&mut self, author: &AuthorRow) -> Result<()> {
        let AuthorRow {
            key,
            site_id,
            list,
            name,
            changed_by,
            changed_at,
            ..
        } = author;
        self.execute("DELETE FROM authors WHERE author_key = $1", &[key])?;
        let sql = "INSERT INTO authors (author_key, site_id, list, name, changed_by, changed_at) VALUES ($1, $2, $3, $4, $5, $6)";
        self.execute(sql, &[key, site_id, list, name, changed_by, changed_at])
            .map(drop)
    }

    pub fn authors_changed_after(&mut self, id: i64) -> Result<Vec<AuthorRow>> {
        self.all(
            &format!("SELECT {COLUMNS} FROM authors WHERE id > $1 ORDER BY id"),
            &[&id],
            read,
        )
    }

    pub fn latest_report_of_author(&mut self, key: Hash) -> Result<Option<i64>> {
        self.scalar(
            "SELECT MAX(report_id) FROM posts WHERE author_key = $1 AND report_id IS NOT NULL",
            &[&key],
        )
    }

    /// Newest first.
    pub fn listed_authors(&mut self, before: i64, most: i64) -> Result<Vec<AuthorRow>> {
        let sql = format!(
            "SELECT {COLUMNS} FROM authors WHERE list IS NOT NULL AND id < $1 ORDER BY id DESC LIMIT $2"
        );
        self.all(&sql, &[&before, &most], read)
    }
}
