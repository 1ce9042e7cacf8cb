//! The files of lists.

use crate::row::from_row;
use crate::{Db, Result};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ListRow {
    pub key: String,
    pub name: String,
    pub format: Option<String>,
    pub version: i64,
    pub replaced_at: i64,
    pub is_on_trial: bool,
}

from_row!(ListRow { key = "list_key", name, format, version, replaced_at, is_on_trial });

impl Db {
    pub fn lists(&mut self) -> Result<Vec<ListRow>> {
        self.all(
            "SELECT list_key, name, format, version, replaced_at, is_on_trial FROM lists",
            &[],
            ListRow::read,
        )
    }

    pub fn list_content(&mut self, key: &str) -> Result<Vec<u8>> {
        self.scalar("SELECT content FROM lists WHERE list_key = $1", &[&key])
    }

    pub fn put_list(&mut self, list: &ListRow, content: &[u8]) -> Result<()> {
        let sql = "INSERT INTO lists (list_key, name, format, version, replaced_at, content, is_on_trial)
            VALUES ($1, $2, $3, $4, $5, $6, $7)
            ON CONFLICT (list_key) DO UPDATE SET name = excluded.name, format = excluded.format,
                version = excluded.version, replaced_at = excluded.replaced_at, content = excluded.content,
                is_on_trial = excluded.is_on_trial";
        self.execute(
            sql,
            &[
                &list.key,
                &list.name,
                &list.format,
                &list.version,
                &list.replaced_at,
                &content,
                &list.is_on_trial,
            ],
        )
        .map(drop)
    }

    pub fn delete_list(&mut self, key: &str) -> Result<()> {
        self.execute("DELETE FROM lists WHERE list_key = $1", &[&key])
            .map(drop)
    }
}
