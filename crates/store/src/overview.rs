//! The few numbers of the dashboard's first page and of its menu. Each is read from an index alone.

use crate::row::from_row;
use crate::{Db, Result};

/// The reports of some time that the scan gave one verdict.
#[derive(Clone, Debug)]
pub struct VerdictCount {
    pub verdict: String,
    pub reports: i64,
    pub tp: i64,
    pub fp: i64,
}

from_row!(VerdictCount {
    verdict,
    reports,
    tp,
    fp
});

impl Db {
    /// Of those that were received from `from` until before `until`, but for archives.
    pub fn count_unreported_between(&mut self, from: i64, until: i64) -> Result<i64> {
        let sql = "SELECT COUNT(*) FROM posts
            WHERE report_id IS NULL AND is_archive = 0 AND received_at >= $1 AND received_at < $2";
        self.scalar(sql, &[&from, &until])
    }

    pub fn count_verdicts_between(&mut self, from: i64, until: i64) -> Result<Vec<VerdictCount>> {
        let sql = "SELECT verdict, COUNT(*) AS reports, COUNT(CASE WHEN is_tp = 1 THEN 1 END) AS tp,
                COUNT(CASE WHEN is_fp = 1 THEN 1 END) AS fp
            FROM reports WHERE verdict IS NOT NULL AND created_at >= $1 AND created_at < $2 GROUP BY verdict";
        self.all(sql, &[&from, &until], VerdictCount::read)
    }

    /// Not those that only a person reported, who then took that back. It stops counting at `most`.
    pub fn count_unreviewed(&mut self, most: i64) -> Result<i64> {
        let sql = "SELECT COUNT(*) FROM (SELECT 1 AS one FROM reports 
            WHERE feedback_count = 0 AND COALESCE(verdict, '') <> 'clean' LIMIT $1) some_of_them";
        self.scalar(sql, &[&most])
    }

    pub fn count_conflicts(&mut self) -> Result<i64> {
        self.scalar(
            "SELECT COUNT(*) FROM reports WHERE is_tp = 1 AND is_fp + is_naa > 0",
            &[],
        )
    }

    /// When the site last sent a post, not counting archives.
    pub fn latest_arrival(&mut self, site: i64) -> Result<Option<i64>> {
        let sql = "SELECT MAX(received_at) FROM posts WHERE is_archive = 0 AND id IN (
            (SELECT MAX(id) FROM posts WHERE report_id IS NULL AND site_id = $1 AND is_archive = 0),
            (SELECT post_id FROM reports WHERE id = (SELECT MAX(id) FROM reports WHERE site_id = $1)),
            (SELECT post_id FROM reports WHERE site_id = $1 AND verdict IS NOT NULL ORDER BY id DESC LIMIT 1))";
        self.scalar(sql, &[&site])
    }

    /// When the oldest action that waits on the site was ordered.
    pub fn oldest_waiting_action(&mut self, site: i64) -> Result<Option<i64>> {
        self.scalar(
            "SELECT MIN(created_at) FROM actions WHERE state = 'waiting' AND site_id = $1",
            &[&site],
        )
    }
}
