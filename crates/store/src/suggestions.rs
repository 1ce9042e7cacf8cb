//! Entries that were mined, and what people made of them.

use crate::row::from_row;
use crate::{Db, Result};

#[derive(Clone, Debug)]
pub struct SuggestionRow {
    pub id: i64,
    pub family: String,
    pub draft: String,
    pub created_at: i64,
    pub decision: Option<String>,
    pub decided_by: Option<String>,
}

from_row!(SuggestionRow {
    id,
    family,
    draft,
    created_at,
    decision,
    decided_by
});

impl Db {
    /// Without the stale ones.
    pub fn suggestions(&mut self) -> Result<Vec<SuggestionRow>> {
        let sql = "SELECT id, family, draft, created_at, decision, decided_by FROM suggestions
            WHERE decision IS NULL OR decision <> 'stale' ORDER BY id";
        self.all(sql, &[], SuggestionRow::read)
    }

    pub fn add_suggestion(&mut self, family: &str, draft: &str, at: i64) -> Result<i64> {
        let sql =
            "INSERT INTO suggestions (family, draft, created_at) VALUES ($1, $2, $3) RETURNING id";
        self.scalar(sql, &[&family, &draft, &at])
    }

    pub fn redraft_suggestion(&mut self, id: i64, draft: &str) -> Result<()> {
        self.execute(
            "UPDATE suggestions SET draft = $2 WHERE id = $1",
            &[&id, &draft],
        )
        .map(drop)
    }

    pub fn decide_suggestion(&mut self, id: i64, decision: &str, by: &str) -> Result<()> {
        self.execute(
            "UPDATE suggestions SET decision = $2, decided_by = $3 WHERE id = $1",
            &[&id, &decision, &by],
        )
        .map(drop)
    }

    pub fn withdraw_suggestion(&mut self, id: i64) -> Result<()> {
        self.execute(
            "UPDATE suggestions SET decision = 'stale' WHERE id = $1",
            &[&id],
        )
        .map(drop)
    }
}
