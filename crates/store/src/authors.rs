//! The user blacklist and whitelist, and the verdicts that they follow from.

use crate::batch::{Batch, GIVEN};
use crate::row::from_row;
use crate::{Db, Hash, Result};

const COLUMNS: &str =
    "id, author_key, site_id, list, name, changed_by, changed_at, list_by_hand, by_hand_after";

#[derive(Clone, Debug, Default)]
pub struct AuthorRow {
    /// Grows with every change. It is ignored when the row is written.
    pub id: i64,
    pub key: Hash,
    pub site_id: i64,
    pub list: Option<String>,
    pub name: Option<String>,
    pub changed_by: String,
    pub changed_at: i64,
    /// Where the author was last put by hand, and the id of the latest feedback at that time.
    pub list_by_hand: Option<String>,
    pub by_hand_after: i64,
}

from_row!(AuthorRow { id, key = "author_key", site_id, list, name, changed_by, changed_at, list_by_hand, by_hand_after });

/// All that decides which list the author of a report is on.
pub struct AuthorHistory {
    pub report: i64,
    pub key: Hash,
    pub site_id: i64,
    pub author_id: Option<String>,
    pub author_name: Option<String>,
    pub list: Option<String>,
    pub list_by_hand: Option<String>,
    pub by_hand_after: i64,
    /// The ids of the latest current verdicts of these kinds, on any report of the author's.
    pub last_tpu: Option<i64>,
    pub last_fp: Option<i64>,
    pub last_fpu: Option<i64>,
}

from_row!(AuthorHistory {
    report, key = "author_key", site_id, author_id, author_name, list, list_by_hand, by_hand_after,
    last_tpu, last_fp, last_fpu,
});

impl Db {
    pub fn author(&mut self, key: Hash) -> Result<Option<AuthorRow>> {
        self.optional(
            &format!("SELECT {COLUMNS} FROM authors WHERE author_key = $1"),
            &[&key],
            AuthorRow::read,
        )
    }

    /// Each gets a new id, so that a process can ask what has changed.
    pub fn set_authors(&mut self, authors: &[AuthorRow]) -> Result<()> {
        let keys = || Batch::of(authors).with("author_key", |author| &author.key);
        self.execute_for(
            "DELETE FROM authors WHERE author_key IN (SELECT author_key FROM {GIVEN})",
            keys(),
        )?;
        let batch = keys()
            .with("site_id", |author| author.site_id)
            .with("list", |author| author.list.as_deref())
            .with("name", |author| author.name.as_deref())
            .with("changed_by", |author| author.changed_by.as_str())
            .with("changed_at", |author| author.changed_at)
            .with("list_by_hand", |author| author.list_by_hand.as_deref())
            .with("by_hand_after", |author| author.by_hand_after);
        self.execute_for(&batch.insert_into("authors"), batch)
    }

    /// For those of the reports that have an author.
    pub fn author_histories(&mut self, reports: &[i64]) -> Result<Vec<AuthorHistory>> {
        let last = |kind: &str| {
            format!(
                "(SELECT f.id FROM feedback f WHERE f.author_key = p.author_key AND f.kind = '{kind}' AND f.ended_at IS NULL
                  ORDER BY f.ended_at DESC, f.id DESC LIMIT 1) AS last_{kind}"
            )
        };
        let sql = format!(
            "SELECT given.report, p.author_key, p.site_id, p.author_id, p.author_name, a.list, a.list_by_hand,
                COALESCE(a.by_hand_after, 0) AS by_hand_after, {}
             FROM {GIVEN} JOIN reports r ON r.id = given.report JOIN posts p ON p.id = r.post_id
             LEFT JOIN authors a ON a.author_key = p.author_key WHERE p.author_key IS NOT NULL",
            ["tpu", "fp", "fpu"].map(last).join(", ")
        );
        self.all_for(
            &sql,
            Batch::of(reports).with("report", |id| *id),
            AuthorHistory::read,
        )
    }

    pub fn last_feedback_id(&mut self) -> Result<i64> {
        self.scalar("SELECT COALESCE(MAX(id), 0) FROM feedback", &[])
    }

    pub fn authors_changed_after(&mut self, id: i64) -> Result<Vec<AuthorRow>> {
        self.all(
            &format!("SELECT {COLUMNS} FROM authors WHERE id > $1 ORDER BY id"),
            &[&id],
            AuthorRow::read,
        )
    }

    pub fn latest_report_of_author(&mut self, key: Hash) -> Result<Option<i64>> {
        self.scalar(
            "SELECT MAX(report_id) FROM posts WHERE author_key = $1 AND report_id IS NOT NULL",
            &[&key],
        )
    }

    /// Newest first.
    pub fn listed_authors(&mut self, before: i64, most: i64) -> Result<Vec<AuthorRow>> {
        let sql = format!(
            "SELECT {COLUMNS} FROM authors WHERE list IS NOT NULL AND id < $1 ORDER BY id DESC LIMIT $2"
        );
        self.all(&sql, &[&before, &most], AuthorRow::read)
    }
}
