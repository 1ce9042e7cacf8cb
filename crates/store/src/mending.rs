//! What a migration leaves for the service to do.

use crate::{Db, Hash, Result};

impl Db {
    /// Oldest first.
    pub fn posts_to_mend(&mut self, most: i64) -> Result<Vec<i64>> {
        self.all(
            "SELECT post_id FROM posts_to_mend ORDER BY post_id LIMIT $1",
            &[&most],
            |row| row.only(),
        )
    }

    pub fn mark_post_mended(&mut self, post: i64) -> Result<()> {
        self.execute("DELETE FROM posts_to_mend WHERE post_id = $1", &[&post])
            .map(drop)
    }

    pub fn set_content_key(&mut self, post: i64, key: Hash) -> Result<()> {
        self.execute(
            "UPDATE posts SET content_key = $2 WHERE id = $1",
            &[&post, &key],
        )
        .map(drop)
    }

    pub fn uncover_post(&mut self, post: i64) -> Result<()> {
        self.execute("UPDATE posts SET report_id = NULL WHERE id = $1", &[&post])
            .map(drop)
    }

    pub fn rename_post(&mut self, post: i64, id: &str, key: Hash) -> Result<()> {
        self.execute(
            "UPDATE posts SET external_id = $2, post_key = $3 WHERE id = $1",
            &[&post, &id, &key],
        )
        .map(drop)
    }
}
