//! Where lists come from, and who may fetch them.

use crate::row::from_row;
use crate::{Db, Result};

const COLUMNS: &str = "list_key, is_public, imported_hash, source, every_minutes, checked_at, fetched_at, fetch_error";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SharingRow {
    pub key: String,
    pub is_public: bool,
    pub imported_hash: Option<[u8; 16]>,
    pub source: Option<String>,
    pub every_minutes: Option<i64>,
    pub checked_at: Option<i64>,
    pub fetched_at: Option<i64>,
    pub fetch_error: Option<String>,
}

from_row!(SharingRow { key = "list_key", is_public, imported_hash, source, every_minutes, checked_at, fetched_at, fetch_error });

impl Db {
    /// The defaults, if nothing was ever set.
    pub fn list_sharing(&mut self, key: &str) -> Result<SharingRow> {
        let row = self.optional(
            &format!("SELECT {COLUMNS} FROM list_sharing WHERE list_key = $1"),
            &[&key],
            SharingRow::read,
        )?;
        Ok(row.unwrap_or_else(|| SharingRow {
            key: key.into(),
            ..SharingRow::default()
        }))
    }

    pub fn followed_lists(&mut self) -> Result<Vec<SharingRow>> {
        self.all(
            &format!("SELECT {COLUMNS} FROM list_sharing WHERE source IS NOT NULL"),
            &[],
            SharingRow::read,
        )
    }

    pub fn update_list_sharing(
        &mut self,
        key: &str,
        update: impl FnOnce(&mut SharingRow),
    ) -> Result<()> {
        let mut row = self.list_sharing(key)?;
        update(&mut row);
        self.execute("DELETE FROM list_sharing WHERE list_key = $1", &[&key])?;
        self.execute(
            &format!(
                "INSERT INTO list_sharing ({COLUMNS}) VALUES ($1, $2, $3, $4, $5, $6, $7, $8)"
            ),
            &[
                &key,
                &row.is_public,
                &row.imported_hash,
                &row.source,
                &row.every_minutes,
                &row.checked_at,
                &row.fetched_at,
                &row.fetch_error,
            ],
        )
        .map(drop)
    }
}
