//! Clusters and their reports. The tables call them found campaigns.

use crate::posts::{POST_COLUMNS, PostRow};
use crate::row::from_row;
use crate::{Db, Result};

const SELECT: &str =
    "SELECT f.id, f.status, f.ties, f.reports, f.tp, f.first_at, f.last_at, f.campaign_id,
    c.name, f.settled_by FROM found_campaigns f LEFT JOIN campaigns c ON c.id = f.campaign_id";

#[derive(Clone, Debug)]
pub struct ClusterRow {
    pub id: i64,
    pub status: String,
    pub ties: String,
    pub reports: i64,
    pub tp: i64,
    pub first_at: i64,
    pub last_at: i64,
    pub campaign: Option<i64>,
    pub campaign_name: Option<String>,
    pub settled_by: Option<String>,
}

from_row!(ClusterRow { id, status, ties, reports, tp, first_at, last_at, campaign = "campaign_id", campaign_name = "name", settled_by });

pub struct Membership {
    pub report: i64,
    pub cluster: i64,
    /// Whether a manager has confirmed or rejected the cluster.
    pub is_settled: bool,
}

from_row!(Membership {
    report,
    cluster,
    is_settled
});

pub struct SpanRow {
    pub number: i64,
    pub reports: i64,
    pub tp: i64,
}

from_row!(SpanRow {
    number,
    reports,
    tp
});

/// A report that nobody has spoken against.
pub struct SuspectRow {
    pub post: PostRow,
    pub report: i64,
    pub is_tp: bool,
    pub burst: Option<i64>,
}

impl Db {
    /// Numbers that change when a report or a verdict comes or goes.
    pub fn state_of_reports(&mut self) -> Result<Vec<Option<i64>>> {
        let queries = [
            "SELECT MAX(id) FROM reports",
            "SELECT MAX(id) FROM feedback",
            "SELECT CAST(SUM(reviewed + tp + fp) AS BIGINT) FROM reasons",
            "SELECT COUNT(*) FROM found_campaigns WHERE ties = '[]'",
        ];
        queries
            .into_iter()
            .map(|sql| self.scalar(sql, &[]))
            .collect()
    }

    /// Newest first.
    pub fn suspects_before(&mut self, before: i64, most: i64) -> Result<Vec<SuspectRow>> {
        let sql = format!(
            "SELECT {POST_COLUMNS}, r.id AS report, r.is_tp, b.burst_id FROM reports r JOIN posts p ON p.id = r.post_id
             LEFT JOIN burst_reports b ON b.report_id = r.id
             WHERE r.id < $1 AND r.is_fp = 0 AND r.is_naa = 0 AND r.is_ignored = 0 ORDER BY r.id DESC LIMIT $2"
        );
        self.all(&sql, &[&before, &most], |row| {
            Ok(SuspectRow {
                post: PostRow::read(row)?,
                report: row.get("report")?,
                is_tp: row.get("is_tp")?,
                burst: row.get("burst_id")?,
            })
        })
    }

    pub fn cluster(&mut self, id: i64) -> Result<Option<ClusterRow>> {
        self.optional(
            &format!("{SELECT} WHERE f.id = $1"),
            &[&id],
            ClusterRow::read,
        )
    }

    /// Newest first.
    pub fn clusters(&mut self, status: &str, before: i64, most: i64) -> Result<Vec<ClusterRow>> {
        let sql = format!("{SELECT} WHERE f.status = $1 AND f.id < $2 ORDER BY f.id DESC LIMIT $3");
        self.all(&sql, &[&status, &before, &most], ClusterRow::read)
    }

    pub fn cluster_of_report(&mut self, report: i64) -> Result<Option<i64>> {
        self.optional(
            "SELECT found_id FROM found_reports WHERE report_id = $1",
            &[&report],
            |row| row.only(),
        )
    }

    /// The declared campaign that the report's cluster became.
    pub fn confirmed_cluster_of_report(&mut self, report: i64) -> Result<Option<i64>> {
        let sql =
            "SELECT f.campaign_id FROM found_reports m JOIN found_campaigns f ON f.id = m.found_id
            WHERE m.report_id = $1 AND f.campaign_id IS NOT NULL";
        self.optional(sql, &[&report], |row| row.only())
    }

    /// From the report `first` on.
    pub fn found_reports_from(&mut self, first: i64) -> Result<Vec<Membership>> {
        let sql = "SELECT m.report_id AS report, f.id AS cluster, f.status <> 'open' AS is_settled
            FROM found_reports m JOIN found_campaigns f ON f.id = m.found_id WHERE m.report_id >= $1";
        self.all(sql, &[&first], Membership::read)
    }

    /// Newest first.
    pub fn reports_of_found(&mut self, id: i64, before: i64, most: i64) -> Result<Vec<i64>> {
        let sql = "SELECT report_id FROM found_reports WHERE found_id = $1 AND report_id < $2
            ORDER BY report_id DESC LIMIT $3";
        self.all(sql, &[&id, &before, &most], |row| row.only())
    }

    /// For each span of `seconds` since 1970 that has any reports.
    pub fn timeline_of_found(&mut self, id: i64, seconds: i64) -> Result<Vec<SpanRow>> {
        let sql = "SELECT m.written_at / $2 AS number, COUNT(*) AS reports, CAST(SUM(r.is_tp * (1 - r.is_fp)) AS BIGINT) AS tp
            FROM found_reports m JOIN reports r ON r.id = m.report_id WHERE m.found_id = $1 GROUP BY 1 ORDER BY 1";
        self.all(sql, &[&id, &seconds], SpanRow::read)
    }

    pub fn add_cluster(&mut self) -> Result<i64> {
        self.scalar(
            "INSERT INTO found_campaigns (status, ties) VALUES ('open', '[]') RETURNING id",
            &[],
        )
    }

    /// A report of a settled cluster stays there.
    pub fn put_found_report(&mut self, id: i64, report: i64, written_at: i64) -> Result<()> {
        self.drop_found_report(report)?;
        let sql = "INSERT INTO found_reports (report_id, found_id, written_at) VALUES ($1, $2, $3)
            ON CONFLICT DO NOTHING";
        self.execute(sql, &[&report, &id, &written_at]).map(drop)
    }

    /// Unless its cluster is settled.
    pub fn drop_found_report(&mut self, report: i64) -> Result<()> {
        let sql = "DELETE FROM found_reports WHERE report_id = $1
            AND EXISTS (SELECT 1 FROM found_campaigns f WHERE f.id = found_reports.found_id AND f.status = 'open')";
        self.execute(sql, &[&report]).map(drop)
    }

    /// Counts its reports again, and deletes it if it is open and has none. `None` keeps its ties.
    pub fn sum_up_found(&mut self, id: i64, ties: Option<&str>) -> Result<()> {
        let sql = "UPDATE found_campaigns SET ties = COALESCE($2, ties), (reports, tp, first_at, last_at) =
            (SELECT COUNT(*), CAST(COALESCE(SUM(r.is_tp * (1 - r.is_fp)), 0) AS BIGINT),
                COALESCE(MIN(m.written_at), 0), COALESCE(MAX(m.written_at), 0)
             FROM found_reports m JOIN reports r ON r.id = m.report_id WHERE m.found_id = $1)
            WHERE id = $1";
        self.execute(sql, &[&id, &ties])?;
        self.execute(
            "DELETE FROM found_campaigns WHERE id = $1 AND reports = 0 AND status = 'open'",
            &[&id],
        )
        .map(drop)
    }

    /// Says whether it could: one that is confirmed stays so.
    pub fn settle_cluster(
        &mut self,
        id: i64,
        status: &str,
        campaign: Option<i64>,
        by: &str,
    ) -> Result<bool> {
        let sql = "UPDATE found_campaigns SET status = $2, campaign_id = $3, settled_by = $4
            WHERE id = $1 AND campaign_id IS NULL";
        Ok(self.execute(sql, &[&id, &status, &campaign, &by])? > 0)
    }

    pub fn campaign_founded_on(&mut self, list: &str, entry: &str) -> Result<Option<i64>> {
        self.scalar(
            "SELECT MIN(id) FROM campaigns WHERE list = $1 AND entry = $2",
            &[&list, &entry],
        )
    }

    /// Empties the evidence of the cluster that the post is in.
    pub(crate) fn forget_ties_of_post(&mut self, post: i64) -> Result<()> {
        let sql = "UPDATE found_campaigns SET ties = '[]' WHERE id IN
            (SELECT m.found_id FROM posts p JOIN found_reports m ON m.report_id = p.report_id WHERE p.id = $1)";
        self.execute(sql, &[&post]).map(drop)
    }
}
