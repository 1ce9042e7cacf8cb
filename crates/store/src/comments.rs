//! What people say of a report, apart from their verdicts.

use crate::row::from_row;
use crate::{Db, Result};

#[derive(Clone, Debug)]
pub struct CommentRow {
    pub author_name: String,
    pub comment: String,
    pub created_at: i64,
}

from_row!(CommentRow {
    author_name,
    comment,
    created_at
});

impl Db {
    /// Replaces the text of the report's comment that has the same `origin`, if there is one.
    pub fn put_comment(
        &mut self,
        report: i64,
        row: &CommentRow,
        origin: Option<&str>,
    ) -> Result<()> {
        let sql = "INSERT INTO report_comments (report_id, author_name, comment, created_at, origin)
            VALUES ($1, $2, $3, $4, $5) ON CONFLICT (report_id, origin) DO UPDATE SET comment = excluded.comment";
        self.execute(
            sql,
            &[
                &report,
                &row.author_name,
                &row.comment,
                &row.created_at,
                &origin,
            ],
        )
        .map(drop)
    }

    /// Oldest first.
    pub fn comments(&mut self, report: i64) -> Result<Vec<CommentRow>> {
        let sql = "SELECT author_name, comment, created_at FROM report_comments WHERE report_id = $1 ORDER BY id";
        self.all(sql, &[&report], CommentRow::read)
    }
}
