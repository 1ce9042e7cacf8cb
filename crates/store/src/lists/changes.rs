//! The log of changes to lists.

use crate::row::from_row;
use crate::{Db, Result};

const COLUMNS: &str =
    "action, list_key, list, entry, entry_hash, made_by, proposed_by, made_at, reason,
    is_forced, backtest, part_of, undoes, way_back";
const UNDONE_BY: &str = "(SELECT MIN(later.id) FROM list_changes later WHERE later.undoes = list_changes.id) AS undone_by";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ChangeRow {
    pub id: i64,
    pub action: String,
    pub key: String,
    pub list: String,
    pub entry: Option<String>,
    pub entry_hash: Option<[u8; 16]>,
    pub made_by: String,
    pub proposed_by: Option<String>,
    pub made_at: i64,
    pub reason: Option<String>,
    pub is_forced: bool,
    pub backtest: Option<String>,
    pub part_of: Option<i64>,
    pub undoes: Option<i64>,
    pub way_back: Option<String>,
    pub undone_by: Option<i64>,
}

from_row!(ChangeRow { id, action, key = "list_key", list, entry, entry_hash, made_by, proposed_by, made_at, reason, is_forced, backtest, part_of, undoes, way_back, undone_by });

impl Db {
    /// The id of the latest change, or 0.
    pub fn lists_revision(&mut self) -> Result<i64> {
        self.scalar("SELECT COALESCE(MAX(id), 0) FROM list_changes", &[])
    }

    /// Gives its id. The `id` and `undone_by` of `row` are not used.
    pub fn add_list_change(
        &mut self,
        row: &ChangeRow,
        previous_content: Option<&[u8]>,
    ) -> Result<i64> {
        let sql = format!(
            "INSERT INTO list_changes ({COLUMNS}, previous_content)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15) RETURNING id"
        );
        self.scalar(
            &sql,
            &[
                &row.action,
                &row.key,
                &row.list,
                &row.entry,
                &row.entry_hash,
                &row.made_by,
                &row.proposed_by,
                &row.made_at,
                &row.reason,
                &row.is_forced,
                &row.backtest,
                &row.part_of,
                &row.undoes,
                &row.way_back,
                &previous_content,
            ],
        )
    }

    /// A change, and then those that it brought with it.
    pub fn list_change_with_parts(&mut self, id: i64) -> Result<Vec<ChangeRow>> {
        let sql = format!(
            "SELECT id, {COLUMNS}, {UNDONE_BY} FROM list_changes WHERE id = $1 OR part_of = $1 ORDER BY id"
        );
        self.all(&sql, &[&id], ChangeRow::read)
    }

    pub fn content_before_change(&mut self, id: i64) -> Result<Option<Vec<u8>>> {
        self.scalar(
            "SELECT previous_content FROM list_changes WHERE id = $1",
            &[&id],
        )
    }

    /// Newest first.
    pub fn list_changes(
        &mut self,
        key: Option<&str>,
        entry_hash: Option<[u8; 16]>,
        before: i64,
        limit: i64,
    ) -> Result<Vec<ChangeRow>> {
        let sql = format!(
            "SELECT id, {COLUMNS}, {UNDONE_BY} FROM list_changes
            WHERE (list_key = $1 OR $1 IS NULL) AND (entry_hash = $2 OR $2 IS NULL) AND id < $3
            ORDER BY id DESC LIMIT $4"
        );
        self.all(&sql, &[&key, &entry_hash, &before, &limit], ChangeRow::read)
    }
}
