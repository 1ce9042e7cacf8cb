//! Changes that wait for a manager.

use crate::row::from_row;
use crate::{Db, Result};

const SELECT: &str =
    "SELECT id, request, backtest, proposed_by, proposed_at, status, settled_by, settled_at,
    remark, change_id FROM proposals";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ProposalRow {
    pub id: i64,
    pub request: String,
    pub backtest: Option<String>,
    pub proposed_by: String,
    pub proposed_at: i64,
    pub status: String,
    pub settled_by: Option<String>,
    pub settled_at: Option<i64>,
    pub remark: Option<String>,
    pub change: Option<i64>,
}

from_row!(ProposalRow { id, request, backtest, proposed_by, proposed_at, status, settled_by, settled_at, remark, change = "change_id" });

pub struct OpenProposal {
    pub id: i64,
    pub is_new: bool,
}

impl Db {
    /// Gives the open proposal on this subject.
    pub fn add_proposal(
        &mut self,
        subject_hash: [u8; 16],
        row: &ProposalRow,
    ) -> Result<OpenProposal> {
        let added = self.execute(
            "INSERT INTO proposals (subject_hash, request, backtest, proposed_by, proposed_at, status)
            VALUES ($1, $2, $3, $4, $5, 'open') ON CONFLICT DO NOTHING",
            &[&subject_hash, &row.request, &row.backtest, &row.proposed_by, &row.proposed_at],
        )?;
        self.scalar(
            "SELECT id FROM proposals WHERE subject_hash = $1 AND status = 'open'",
            &[&subject_hash],
        )
        .map(|id| OpenProposal {
            id,
            is_new: added > 0,
        })
    }

    pub fn proposal(&mut self, id: i64) -> Result<Option<ProposalRow>> {
        self.optional(
            &format!("{SELECT} WHERE id = $1"),
            &[&id],
            ProposalRow::read,
        )
    }

    /// Newest first.
    pub fn proposals(&mut self, status: &str, before: i64, limit: i64) -> Result<Vec<ProposalRow>> {
        let sql = format!("{SELECT} WHERE status = $1 AND id < $2 ORDER BY id DESC LIMIT $3");
        self.all(&sql, &[&status, &before, &limit], ProposalRow::read)
    }

    /// Says whether it was still open.
    pub fn settle_proposal(&mut self, row: &ProposalRow) -> Result<bool> {
        let sql =
            "UPDATE proposals SET status = $2, settled_by = $3, settled_at = $4, remark = $5, change_id = $6
            WHERE id = $1 AND status = 'open'";
        Ok(self.execute(
            sql,
            &[
                &row.id,
                &row.status,
                &row.settled_by,
                &row.settled_at,
                &row.remark,
                &row.change,
            ],
        )? > 0)
    }
}
