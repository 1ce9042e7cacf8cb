//! The models that have been learned, and what they have yet to learn.

use crate::batch::Batch;
use crate::row::from_row;
use crate::{Db, Result};

/// In place of a site's id, for the model that is learned from all sites.
pub const SHARED: i64 = 0;

/// A lesson, without its model.
#[derive(Clone, Copy, Debug, Default)]
pub struct LessonRow {
    pub site_id: i64,
    pub revision: i64,
    pub changes: i64,
    pub learned_at: i64,
    pub spam: i64,
    pub ordinary: i64,
}

from_row!(LessonRow {
    site_id,
    revision,
    changes,
    learned_at,
    spam,
    ordinary
});

/// How many of something a site has.
pub struct SiteCount {
    pub site_id: i64,
    pub count: i64,
}

from_row!(SiteCount { site_id, count });

impl Db {
    /// Each of `sites` must be named once.
    pub fn count_model_changes(&mut self, sites: &[i64]) -> Result<()> {
        let batch = Batch::of(sites)
            .with("site_id", |id| *id)
            .with("changes", |_| 1_i64);
        let insert = batch.insert_into("model_changes");
        let sql = format!(
            "{insert} ON CONFLICT (site_id) DO UPDATE SET changes = model_changes.changes + 1"
        );
        self.execute_for(&sql, batch)
    }

    pub fn model_changes(&mut self) -> Result<Vec<SiteCount>> {
        self.all(
            "SELECT site_id, changes AS count FROM model_changes",
            &[],
            SiteCount::read,
        )
    }

    /// The latest of each site.
    pub fn lessons(&mut self) -> Result<Vec<LessonRow>> {
        let sql = "SELECT site_id, revision, changes, learned_at, spam, ordinary FROM models";
        self.all(sql, &[], LessonRow::read)
    }

    pub fn model_content(&mut self, site: i64) -> Result<Option<Vec<u8>>> {
        let content = self.optional(
            "SELECT content FROM models WHERE site_id = $1",
            &[&site],
            |row| row.only(),
        )?;
        Ok(content.flatten())
    }

    pub fn model_doubts(&mut self, site: i64) -> Result<Option<String>> {
        self.optional(
            "SELECT doubts FROM models WHERE site_id = $1",
            &[&site],
            |row| row.only(),
        )
    }

    /// It gets the next revision, unless another process has stored one that knows of later changes.
    pub fn put_model(
        &mut self,
        lesson: &LessonRow,
        doubts: &str,
        content: Option<&[u8]>,
    ) -> Result<()> {
        let sql = "INSERT INTO models (site_id, revision, changes, learned_at, spam, ordinary, doubts, content)
            VALUES ($1, 1, $2, $3, $4, $5, $6, $7)
            ON CONFLICT (site_id) DO UPDATE SET revision = models.revision + 1, changes = excluded.changes,
                learned_at = excluded.learned_at, spam = excluded.spam, ordinary = excluded.ordinary,
                doubts = excluded.doubts, content = excluded.content
            WHERE models.changes <= excluded.changes";
        let LessonRow {
            site_id,
            changes,
            learned_at,
            spam,
            ordinary,
            ..
        } = lesson;
        self.execute(
            sql,
            &[
                site_id, changes, learned_at, spam, ordinary, &doubts, &content,
            ],
        )
        .map(drop)
    }

    /// The posts without a report whose ids are above `after`, up to `last`.
    pub fn count_arrivals(&mut self, after: i64, last: i64) -> Result<Vec<SiteCount>> {
        // The `+ 0` keeps SQLite from walking an index of all such posts, in place of these few ids.
        let sql = "SELECT site_id, COUNT(*) AS count FROM posts
            WHERE id > $1 AND id <= $2 AND report_id + 0 IS NULL GROUP BY site_id";
        self.all(sql, &[&after, &last], SiteCount::read)
    }
}
