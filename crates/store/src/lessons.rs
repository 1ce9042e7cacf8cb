//! The posts that a model learns from.

use crate::batch::{Batch, GIVEN};
use crate::posts::{POST_COLUMNS, PostRow};
use crate::value::Param;
use crate::{Db, Result};

/// Which of a site's posts. None has those that a reviewer sent in, or whose author was erased.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pile<'a> {
    /// Reported and called spam, with no verdict against.
    Spam,
    /// Reported and called not spam, with no verdict against, by somebody other than this giver.
    Dismissed { not_only_by: &'a str },
    /// The same, by this giver alone.
    DismissedOnly { by: &'a str },
    /// Not reported, and called not spam.
    Cleared,
    /// Not reported, and of an archive.
    Archived,
    /// Not reported, and not judged.
    Passed,
}

/// A post, and its place in its pile.
pub struct Piled {
    pub place: i64,
    pub post: PostRow,
}

impl Db {
    /// Up to `most` posts whose places are below `before`, the latest first.
    pub fn pile(
        &mut self,
        site: i64,
        pile: Pile<'_>,
        before: i64,
        most: i64,
    ) -> Result<Vec<Piled>> {
        const DISMISSED: &str = "r.is_tp = 0 AND r.is_fp + r.is_naa > 0";
        const BY_OTHER: &str = "EXISTS (SELECT 1 FROM feedback f WHERE f.report_id = r.id AND f.ended_at IS NULL AND f.giver <> $4)";
        let query = |from: &str, table: &str, condition: &str| {
            format!(
                "SELECT {table}.id AS place, {POST_COLUMNS} FROM {from}
                WHERE {table}.site_id = $1 AND {table}.id < $2 AND {condition} AND p.is_counted = 1 AND p.is_erased = 0
                ORDER BY {table}.id DESC LIMIT $3"
            )
        };
        let reported =
            |condition: &str| query("reports r JOIN posts p ON p.id = r.post_id", "r", condition);
        let unreported = |condition: &str| {
            query(
                "posts p",
                "p",
                &format!("p.report_id IS NULL AND {condition}"),
            )
        };
        let (sql, giver) = match pile {
            Pile::Spam => (reported("r.is_tp = 1 AND r.is_fp + r.is_naa = 0"), None),
            Pile::Dismissed { not_only_by } => (
                reported(&format!("{DISMISSED} AND {BY_OTHER}")),
                Some(not_only_by),
            ),
            Pile::DismissedOnly { by } => (
                reported(&format!("{DISMISSED} AND NOT {BY_OTHER}")),
                Some(by),
            ),
            Pile::Cleared => (unreported("p.cleared_by IS NOT NULL"), None),
            Pile::Archived => (
                unreported("p.is_archive = 1 AND p.cleared_by IS NULL"),
                None,
            ),
            Pile::Passed => (
                unreported("p.is_archive = 0 AND p.cleared_by IS NULL"),
                None,
            ),
        };
        let mut params: Vec<&dyn Param> = vec![&site, &before, &most];
        params.extend(giver.as_ref().map(|giver| giver as &dyn Param));
        self.all(&sql, &params, |row| {
            Ok(Piled {
                place: row.get("place")?,
                post: PostRow::read(row)?,
            })
        })
    }

    /// Those of the site's latest `among` reports that have no verdict, and whose hits match `pattern` as `LIKE` does.
    pub fn count_unjudged_reports(&mut self, site: i64, among: i64, pattern: &str) -> Result<i64> {
        let sql = "SELECT COUNT(*) FROM
            (SELECT feedback_count, is_counted, hits FROM reports WHERE site_id = $1 ORDER BY id DESC LIMIT $2) latest
            WHERE feedback_count = 0 AND is_counted = 1 AND hits LIKE $3";
        self.scalar(sql, &[&site, &among, &pattern])
    }

    /// Sets who called an unreported post not spam, or takes that back.
    pub fn set_cleared_by(&mut self, post: i64, giver: Option<&str>) -> Result<()> {
        self.execute(
            "UPDATE posts SET cleared_by = $2 WHERE id = $1",
            &[&post, &giver],
        )
        .map(drop)
    }

    /// Those of these posts that are there, and have neither a report nor a verdict. They are in no order.
    pub fn unjudged_posts(&mut self, ids: &[i64]) -> Result<Vec<PostRow>> {
        let sql = format!(
            "SELECT {POST_COLUMNS} FROM {GIVEN} JOIN posts p ON p.id = given.id
            WHERE p.report_id IS NULL AND p.cleared_by IS NULL"
        );
        self.all_for(&sql, Batch::of(ids).with("id", |id| *id), PostRow::read)
    }
}
