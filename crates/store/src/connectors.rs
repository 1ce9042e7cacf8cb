//! Connectors, and how far their feeds have come.

use crate::posts::{POST_COLUMNS, PostRow};
use crate::row::from_row;
use crate::{Db, Result};

#[derive(Clone, Debug)]
pub struct ConnectorRow {
    pub id: i64,
    pub name: String,
    pub kind: String,
    pub settings: String,
    pub secrets: Option<Vec<u8>>,
    pub last_post_at: Option<i64>,
    pub lag: Option<i64>,
    pub quota: Option<i64>,
    pub last_error: Option<String>,
}

from_row!(ConnectorRow {
    id,
    name,
    kind,
    settings,
    secrets,
    last_post_at,
    lag,
    quota,
    last_error
});

#[derive(Clone, Debug)]
pub struct ErrandRow {
    pub id: i64,
    pub errand: String,
    pub created_at: i64,
}

from_row!(ErrandRow {
    id,
    errand,
    created_at
});

impl Db {
    pub fn connectors(&mut self) -> Result<Vec<ConnectorRow>> {
        let sql = "SELECT id, name, kind, settings, secrets, last_post_at, lag, quota, last_error FROM connectors ORDER BY id";
        self.all(sql, &[], ConnectorRow::read)
    }

    pub fn put_connector(
        &mut self,
        name: &str,
        kind: &str,
        settings: &str,
        secrets: Option<&[u8]>,
    ) -> Result<()> {
        let sql = "INSERT INTO connectors (name, kind, settings, secrets) VALUES ($1, $2, $3, $4)
            ON CONFLICT (name) DO UPDATE SET settings = excluded.settings, secrets = excluded.secrets, last_error = NULL";
        self.execute(sql, &[&name, &kind, &settings, &secrets])
            .map(drop)
    }

    pub fn delete_connector(&mut self, id: i64) -> Result<()> {
        self.delete_errands(id)?;
        self.execute("DELETE FROM connectors WHERE id = $1", &[&id])
            .map(drop)
    }

    pub fn feed_position(&mut self, id: i64) -> Result<Option<String>> {
        Ok(self
            .optional(
                "SELECT position FROM connectors WHERE id = $1",
                &[&id],
                |row| row.only(),
            )?
            .flatten())
    }

    pub fn set_feed_position(&mut self, id: i64, position: Option<&str>) -> Result<()> {
        self.execute(
            "UPDATE connectors SET position = $2, last_error = NULL WHERE id = $1",
            &[&id, &position],
        )
        .map(drop)
    }

    pub fn set_feed_arrival(&mut self, id: i64, at: i64, lag: Option<i64>) -> Result<()> {
        self.execute(
            "UPDATE connectors SET last_post_at = $2, lag = COALESCE($3, lag) WHERE id = $1",
            &[&id, &at, &lag],
        )
        .map(drop)
    }

    pub fn set_connector_quota(&mut self, id: i64, quota: i64) -> Result<()> {
        self.execute(
            "UPDATE connectors SET quota = $2 WHERE id = $1",
            &[&id, &quota],
        )
        .map(drop)
    }

    pub fn set_connector_error(&mut self, id: i64, error: Option<&str>) -> Result<()> {
        self.execute(
            "UPDATE connectors SET last_error = $2 WHERE id = $1",
            &[&id, &error],
        )
        .map(drop)
    }

    /// Among the `most` latest reports, the posts of those since `since` that are not cleared, and that
    /// are deleted or else are not.
    pub fn reported_posts(
        &mut self,
        since: i64,
        most: i64,
        are_deleted: bool,
    ) -> Result<Vec<PostRow>> {
        let deletion = if are_deleted {
            "IS NOT NULL"
        } else {
            "IS NULL"
        };
        let sql = format!(
            "SELECT {POST_COLUMNS} FROM (SELECT * FROM reports ORDER BY id DESC LIMIT $2) r JOIN posts p ON p.id = r.post_id
            WHERE r.created_at >= $1 AND r.deleted_at {deletion} AND r.is_fp = 0 AND p.is_archive = 0 ORDER BY r.id DESC"
        );
        self.all(&sql, &[&since, &most], PostRow::read)
    }

    pub fn add_errand(&mut self, connector: i64, errand: &str, now: i64) -> Result<i64> {
        let sql = "INSERT INTO connector_errands (connector_id, errand, created_at) VALUES ($1, $2, $3) RETURNING id";
        self.scalar(sql, &[&connector, &errand, &now])
    }

    /// Oldest first.
    pub fn errands(&mut self, connector: i64) -> Result<Vec<ErrandRow>> {
        let sql = "SELECT id, errand, created_at FROM connector_errands WHERE connector_id = $1 ORDER BY id";
        self.all(sql, &[&connector], ErrandRow::read)
    }

    pub fn delete_errand(&mut self, id: i64) -> Result<()> {
        self.execute("DELETE FROM connector_errands WHERE id = $1", &[&id])
            .map(drop)
    }

    pub fn delete_errands(&mut self, connector: i64) -> Result<()> {
        self.execute(
            "DELETE FROM connector_errands WHERE connector_id = $1",
            &[&connector],
        )
        .map(drop)
    }
}
