//! Campaigns.

use crate::row::from_row;
use crate::{Db, Result};

const COLUMNS: &str = "name, evidence, list, entry, criteria, declared_by, declared_at";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CampaignRow {
    pub id: i64,
    pub name: String,
    pub evidence: String,
    pub list: String,
    pub entry: String,
    pub criteria: String,
    pub declared_by: String,
    pub declared_at: i64,
}

from_row!(CampaignRow {
    id,
    name,
    evidence,
    list,
    entry,
    criteria,
    declared_by,
    declared_at
});

impl Db {
    /// Gives its id, unless the name is taken.
    pub fn add_campaign(&mut self, row: &CampaignRow) -> Result<Option<i64>> {
        let sql = format!(
            "INSERT INTO campaigns ({COLUMNS}) VALUES ($1, $2, $3, $4, $5, $6, $7)
            ON CONFLICT (name) DO NOTHING RETURNING id"
        );
        self.optional(
            &sql,
            &[
                &row.name,
                &row.evidence,
                &row.list,
                &row.entry,
                &row.criteria,
                &row.declared_by,
                &row.declared_at,
            ],
            |row| row.only(),
        )
    }

    pub fn campaign(&mut self, id: i64) -> Result<Option<CampaignRow>> {
        self.optional(
            &format!("SELECT id, {COLUMNS} FROM campaigns WHERE id = $1"),
            &[&id],
            CampaignRow::read,
        )
    }

    pub fn campaigns(&mut self, after: i64, limit: i64) -> Result<Vec<CampaignRow>> {
        let sql = format!("SELECT id, {COLUMNS} FROM campaigns WHERE id > $1 ORDER BY id LIMIT $2");
        self.all(&sql, &[&after, &limit], CampaignRow::read)
    }
}
