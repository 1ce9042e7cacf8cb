//! Sites.

use crate::row::from_row;
use crate::{Db, Result};

const SELECT: &str =
    "SELECT id, host, threshold, by_weight_alone, spare_after, model_mode, model_aim, created_at,
    mode, allows_final_removal, stops_authors, clears_authors, holds_only_because, is_removed FROM sites";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SiteRow {
    pub id: i64,
    pub host: String,
    pub threshold: Option<i64>,
    pub by_weight_alone: bool,
    pub spare_after: Option<i64>,
    pub model_mode: String,
    pub model_aim: Option<i64>,
    pub created_at: i64,
    pub mode: String,
    pub allows_final_removal: bool,
    pub stops_authors: bool,
    pub clears_authors: bool,
    pub holds_only_because: Option<String>,
    pub is_removed: bool,
}

from_row!(SiteRow {
    id,
    host,
    threshold,
    by_weight_alone,
    spare_after,
    model_mode,
    model_aim,
    created_at,
    mode,
    allows_final_removal,
    stops_authors,
    clears_authors,
    holds_only_because,
    is_removed
});

/// What an owner allows to be done on their site.
pub struct Mandate<'a> {
    pub mode: &'a str,
    pub allows_final_removal: bool,
    pub stops_authors: bool,
    pub clears_authors: bool,
}

impl Db {
    pub fn sites(&mut self) -> Result<Vec<SiteRow>> {
        self.all(&format!("{SELECT} ORDER BY id"), &[], SiteRow::read)
    }

    pub fn site(&mut self, id: i64) -> Result<SiteRow> {
        self.one(&format!("{SELECT} WHERE id = $1"), &[&id], SiteRow::read)
    }

    /// It also ends a fall-back, and the reversals so far no longer count towards the next.
    pub fn set_site_mandate(&mut self, id: i64, mandate: &Mandate<'_>) -> Result<()> {
        let sql = "UPDATE sites SET mode = $2, allows_final_removal = $3, stops_authors = $4, clears_authors = $5,
                reversals_after = CASE WHEN holds_only_because IS NULL THEN reversals_after
                    ELSE (SELECT COALESCE(MAX(id), 0) FROM actions) END,
                holds_only_because = NULL
            WHERE id = $1";
        let Mandate {
            mode,
            allows_final_removal,
            stops_authors,
            clears_authors,
        } = mandate;
        self.execute(
            sql,
            &[
                &id,
                mode,
                allows_final_removal,
                stops_authors,
                clears_authors,
            ],
        )
        .map(drop)
    }

    /// Nothing changes unless its mode is `from`.
    pub fn move_site_mode(&mut self, id: i64, from: &str, to: &str) -> Result<()> {
        let sql = "UPDATE sites SET mode = $3 WHERE id = $1 AND mode = $2";
        self.execute(sql, &[&id, &from, &to]).map(drop)
    }

    /// Says whether it did more than hold until now.
    pub fn let_site_only_hold(&mut self, id: i64, because: &str) -> Result<bool> {
        let sql =
            "UPDATE sites SET holds_only_because = $2 WHERE id = $1 AND holds_only_because IS NULL";
        Ok(self.execute(sql, &[&id, &because])? > 0)
    }

    /// Gives the site's id, whether it is new or not.
    pub fn add_site(&mut self, host: &str, now: i64) -> Result<i64> {
        self.execute(
            "INSERT INTO sites (host, created_at) VALUES ($1, $2) ON CONFLICT (host) DO UPDATE SET is_removed = 0",
            &[&host, &now],
        )?;
        self.scalar("SELECT id FROM sites WHERE host = $1", &[&host])
    }

    pub fn rename_site(&mut self, id: i64, host: &str) -> Result<()> {
        self.execute("UPDATE sites SET host = $2 WHERE id = $1", &[&id, &host])
            .map(drop)
    }

    /// Its tokens go, and nothing more is done on it.
    pub fn remove_site(&mut self, id: i64) -> Result<()> {
        self.execute("DELETE FROM tokens WHERE site_id = $1", &[&id])?;
        self.execute(
            "UPDATE sites SET is_removed = 1, mode = 'watch' WHERE id = $1",
            &[&id],
        )
        .map(drop)
    }

    pub fn set_site_model(&mut self, id: i64, mode: &str, aim: Option<i64>) -> Result<()> {
        let sql = "UPDATE sites SET model_mode = $2, model_aim = $3 WHERE id = $1";
        self.execute(sql, &[&id, &mode, &aim]).map(drop)
    }

    pub fn set_site_verdicts(
        &mut self,
        id: i64,
        threshold: Option<i64>,
        by_weight_alone: bool,
        spare_after: Option<i64>,
    ) -> Result<()> {
        let sql =
            "UPDATE sites SET threshold = $2, by_weight_alone = $3, spare_after = $4 WHERE id = $1";
        self.execute(sql, &[&id, &threshold, &by_weight_alone, &spare_after])
            .map(drop)
    }
}
