//! People's verdicts on reports. A verdict is ended and never deleted, so a report keeps its history.

use crate::batch::Batch;
use crate::row::from_row;
use crate::{Db, Result};

#[derive(Clone, Debug, Default)]
pub struct FeedbackRow {
    pub id: i64,
    pub report_id: i64,
    pub giver: String,
    pub giver_name: String,
    pub giver_role: String,
    pub kind: String,
    pub comment: Option<String>,
    pub created_at: i64,
    pub ended_at: Option<i64>,
    pub ended_because: Option<String>,
}

from_row!(FeedbackRow {
    id,
    report_id,
    giver,
    giver_name,
    giver_role,
    kind,
    comment,
    created_at,
    ended_at,
    ended_because
});

impl Db {
    /// Oldest first, ended ones too.
    pub fn feedback(&mut self, report: i64) -> Result<Vec<FeedbackRow>> {
        self.feedback_of_all(&[report])
    }

    /// Oldest first, ended ones too. No report may be given twice.
    pub fn feedback_of_all(&mut self, reports: &[i64]) -> Result<Vec<FeedbackRow>> {
        let sql = "SELECT id, report_id, giver, giver_name, giver_role, kind, comment, created_at, ended_at, ended_because
            FROM {GIVEN} JOIN feedback ON report_id = given.report";
        let mut rows = self.all_for(
            sql,
            Batch::of(reports).with("report", |id| *id),
            FeedbackRow::read,
        )?;
        rows.sort_by_key(|row| row.id);
        Ok(rows)
    }

    /// Their ids are not used. Only the kinds that bear on the user lists keep their author.
    pub fn add_feedback(&mut self, rows: &[FeedbackRow]) -> Result<()> {
        let sql = "INSERT INTO feedback (report_id, giver, giver_name, giver_role, kind, comment, created_at, ended_at,
                ended_because, author_key)
            SELECT given.*, (SELECT p.author_key FROM reports r JOIN posts p ON p.id = r.post_id
                WHERE r.id = given.report_id AND given.kind IN ('tpu', 'fp', 'fpu'))
            FROM {GIVEN}";
        let batch = Batch::of(rows)
            .with("report_id", |row| row.report_id)
            .with("giver", |row| row.giver.as_str())
            .with("giver_name", |row| row.giver_name.as_str())
            .with("giver_role", |row| row.giver_role.as_str())
            .with("kind", |row| row.kind.as_str())
            .with("comment", |row| row.comment.as_deref())
            .with("created_at", |row| row.created_at)
            .with("ended_at", |row| row.ended_at)
            .with("ended_because", |row| row.ended_because.as_deref());
        self.execute_for(sql, batch)
    }

    /// Stores when and why each of these ended.
    pub fn end_feedback(&mut self, rows: &[FeedbackRow]) -> Result<()> {
        let sql =
            "UPDATE feedback SET ended_at = given.ended_at, ended_because = given.ended_because
            FROM {GIVEN} WHERE feedback.id = given.id";
        let batch = Batch::of(rows)
            .with("id", |row| row.id)
            .with("ended_at", |row| row.ended_at)
            .with("ended_because", |row| row.ended_because.as_deref());
        self.execute_for(sql, batch)
    }
}
