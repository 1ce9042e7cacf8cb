//! The bursts that were noticed, and their reports.

use crate::batch::{Batch, GIVEN};
use crate::posts::{POST_COLUMNS, PostRow, RevisionName};
use crate::row::{Row, from_row};
use crate::{Db, Result};

/// So many of a burst's first reports decide whether it was a false alarm.
const DECIDING_REPORTS: i64 = 100;

#[derive(Clone, Debug)]
pub struct BurstRow {
    pub id: i64,
    pub noticed_at: i64,
    pub list: Option<String>,
    pub entry: Option<String>,
    pub reports: i64,
}

from_row!(BurstRow {
    id,
    noticed_at,
    list,
    entry,
    reports
});

pub struct BurstMember {
    pub mark: i64,
    pub report: i64,
}

/// A stored post, with what the search for bursts asks of it.
pub struct RecentPost {
    pub row: PostRow,
    pub name: RevisionName,
    pub is_archive: bool,
    /// The mark of its burst.
    pub burst: Option<i64>,
}

impl RecentPost {
    fn read(row: &mut Row<'_>) -> Result<Self> {
        Ok(Self {
            row: PostRow::read(row)?,
            name: RevisionName::read(row)?,
            is_archive: row.get("is_archive")?,
            burst: row.get("mark")?,
        })
    }
}

impl Db {
    /// Opens the bursts that are not there yet. A report stays in the first burst that it was put in.
    pub fn add_to_bursts(&mut self, members: &[BurstMember], now: i64) -> Result<()> {
        let mut marks = Vec::from_iter(members.iter().map(|member| member.mark));
        marks.sort_unstable();
        marks.dedup();
        // Not `ON CONFLICT`, which would use up an id each time.
        let open = "INSERT INTO bursts (mark, noticed_at) SELECT mark, noticed_at FROM {GIVEN}
            WHERE NOT EXISTS (SELECT 1 FROM bursts b WHERE b.mark = given.mark)";
        self.execute_for(
            open,
            Batch::of(&marks)
                .with("mark", |mark| *mark)
                .with("noticed_at", |_| now),
        )?;
        let join = "INSERT INTO burst_reports (report_id, burst_id)
            SELECT given.report, b.id FROM {GIVEN} JOIN bursts b ON b.mark = given.mark WHERE 1 = 1 ON CONFLICT DO NOTHING";
        self.execute_for(
            join,
            Batch::of(members)
                .with("mark", |it| it.mark)
                .with("report", |it| it.report),
        )
    }

    /// Decides anew whether the bursts of these reports are false alarms.
    pub fn judge_bursts_of(&mut self, reports: &[i64]) -> Result<()> {
        let sql = format!(
            "UPDATE bursts SET is_false_alarm =
                (SELECT CASE WHEN MAX(is_fp) = 1 AND MAX(is_tp) = 0 THEN 1 ELSE 0 END FROM reports WHERE id IN
                    (SELECT report_id FROM burst_reports WHERE burst_id = bursts.id ORDER BY report_id LIMIT {DECIDING_REPORTS}))
             WHERE id IN (SELECT m.burst_id FROM {GIVEN} JOIN burst_reports m ON m.report_id = given.report)"
        );
        self.execute_for(&sql, Batch::of(reports).with("report", |id| *id))
    }

    /// Their marks.
    pub fn false_alarms(&mut self) -> Result<Vec<i64>> {
        self.all(
            "SELECT mark FROM bursts WHERE is_false_alarm = 1",
            &[],
            |row| row.only(),
        )
    }

    /// Newest first.
    pub fn bursts(&mut self, before: i64, most: i64) -> Result<Vec<BurstRow>> {
        let sql = "SELECT id, noticed_at, list, entry, (SELECT COUNT(*) FROM burst_reports WHERE burst_id = b.id) AS reports
            FROM bursts b WHERE id < $1 ORDER BY id DESC LIMIT $2";
        self.all(sql, &[&before, &most], BurstRow::read)
    }

    pub fn next_unannounced_burst(&mut self) -> Result<Option<i64>> {
        self.scalar("SELECT MIN(id) FROM bursts WHERE is_announced = 0", &[])
    }

    /// Says whether it was still unannounced.
    pub fn mark_burst_announced(
        &mut self,
        id: i64,
        list: Option<&str>,
        entry: Option<&str>,
    ) -> Result<bool> {
        let sql = "UPDATE bursts SET is_announced = 1, list = $2, entry = $3 WHERE id = $1 AND is_announced = 0";
        Ok(self.execute(sql, &[&id, &list, &entry])? > 0)
    }

    /// Oldest first.
    pub fn posts_of_burst(&mut self, burst: i64, most: i64) -> Result<Vec<PostRow>> {
        let sql = format!(
            "SELECT {POST_COLUMNS} FROM burst_reports b JOIN reports r ON r.id = b.report_id
             JOIN posts p ON p.id = r.post_id WHERE b.burst_id = $1 ORDER BY b.report_id LIMIT $2"
        );
        self.all(&sql, &[&burst, &most], PostRow::read)
    }

    /// Those that are there, oldest first.
    pub fn recent_posts(&mut self, ids: &[i64]) -> Result<Vec<RecentPost>> {
        let sql = format!(
            "SELECT {POST_COLUMNS}, p.post_key, p.digest, p.is_archive,
                (SELECT b.mark FROM burst_reports m JOIN bursts b ON b.id = m.burst_id WHERE m.report_id = p.report_id) AS mark
             FROM {GIVEN} JOIN posts p ON p.id = given.id"
        );
        let mut posts =
            self.all_for(&sql, Batch::of(ids).with("id", |id| *id), RecentPost::read)?;
        posts.sort_by_key(|post| post.row.id);
        Ok(posts)
    }

    /// Those with no report, or one that is only called not spam. Newest first.
    pub fn good_posts_before(&mut self, before: i64, most: i64) -> Result<Vec<PostRow>> {
        let sql = format!(
            "SELECT {POST_COLUMNS} FROM posts p LEFT JOIN reports r ON r.id = p.report_id
             WHERE p.id < $1 AND (p.report_id IS NULL OR (r.is_fp = 1 AND r.is_tp = 0))
             ORDER BY p.id DESC LIMIT $2"
        );
        self.all(&sql, &[&before, &most], PostRow::read)
    }
}
