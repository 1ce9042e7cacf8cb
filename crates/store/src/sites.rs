//! Sites.

use crate::row::from_row;
use crate::{Db, Result};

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
}

from_row!(SiteRow {
    id,
    host,
    threshold,
    by_weight_alone,
    spare_after,
    model_mode,
    model_aim,
    created_at
});

impl Db {
    pub fn sites(&mut self) -> Result<Vec<SiteRow>> {
        self.all(
            "SELECT id, host, threshold, by_weight_alone, spare_after, model_mode, model_aim, created_at FROM sites ORDER BY id",
            &[],
            SiteRow::read,
        )
    }

    /// Gives the site's id, whether it is new or not.
    pub fn add_site(&mut self, host: &str, now: i64) -> Result<i64> {
        self.execute(
            "INSERT INTO sites (host, created_at) VALUES ($1, $2) ON CONFLICT (host) DO NOTHING",
            &[&host, &now],
        )?;
        self.scalar("SELECT id FROM sites WHERE host = $1", &[&host])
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
