//! Changes that wait for a manager.

use serde::{Deserialize, Serialize};
use smokejumper_store::Db;
use smokejumper_store::lists::{OpenProposal, ProposalRow};
use utoipa::ToSchema;

use super::draft::Cause;
use super::{Changed, Lists, Request, Status, Summary, checked_reason, from_json, said, to_json};
use crate::{Actor, Error, Page, Paging, Result, Role, Time, hash};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum ProposalStatus {
    #[default]
    Open,
    Approved,
    Rejected,
}

impl ProposalStatus {
    pub fn name(self) -> &'static str {
        ["open", "approved", "rejected"][self as usize]
    }
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Proposal {
    pub id: i64,
    pub status: ProposalStatus,
    #[serde(flatten)]
    pub request: Request,
    /// As of when it was proposed.
    pub backtest: Option<Summary>,
    pub proposed_by: String,
    pub proposed_at: Time,
    pub settled_by: Option<String>,
    pub settled_at: Option<Time>,
    pub remark: Option<String>,
    /// The id of the change that approving it made.
    pub change: Option<i64>,
}

impl Proposal {
    fn of(row: ProposalRow) -> Result<Self> {
        Ok(Self {
            id: row.id,
            status: serde_json::from_value(row.status.into()).map_err(Error::internal)?,
            request: from_json(&row.request)?,
            backtest: row.backtest.as_deref().map(from_json).transpose()?,
            proposed_by: row.proposed_by,
            proposed_at: Time(row.proposed_at),
            settled_by: row.settled_by,
            settled_at: row.settled_at.map(Time),
            remark: row.remark,
            change: row.change,
        })
    }

    fn load(db: &mut Db, id: i64) -> Result<Self> {
        Self::of(
            db.proposal(id)?
                .ok_or_else(|| Error::not_found(format_args!("proposal {id}")))?,
        )
    }
}

fn settled_already(id: i64) -> Error {
    Error::Conflict(format!("proposal {id} is settled already"))
}

impl Lists {
    /// The same change proposed again gives the proposal that is open.
    pub(super) fn propose(
        &self,
        actor: &Actor,
        request: &Request,
        checked: Changed,
    ) -> Result<Changed> {
        let action = match request {
            Request::Add(_) => "add",
            Request::Remove(_) => "remove",
            Request::SetEnd(_) => "set_end",
        };
        let row = ProposalRow {
            request: to_json(request)?,
            backtest: checked.backtest.as_ref().map(to_json).transpose()?,
            proposed_by: actor.name.clone(),
            proposed_at: self.clock.now().0,
            ..ProposalRow::default()
        };
        let subject = hash::of(&[action, &checked.list, &checked.entry]);
        let id = self.store.write(|db| {
            let OpenProposal { id, is_new } = db.add_proposal(subject, &row)?;
            if is_new {
                let past = checked
                    .backtest
                    .as_ref()
                    .map(|backtest| format!(" It would have caught {backtest}."));
                self.outbox.announce(
                    db,
                    format!(
                        "Proposal {id}, by {}: {request}.{} A manager can `!!/approve {id}`.",
                        actor.name,
                        past.unwrap_or_default()
                    ),
                )?;
            }
            Result::<_>::Ok(id)
        })?;
        Ok(Changed {
            status: Status::Proposed,
            proposal: Some(id),
            ..checked
        })
    }

    /// Newest first.
    pub fn proposals(
        &self,
        actor: &Actor,
        status: ProposalStatus,
        paging: Paging,
    ) -> Result<Page<Proposal>> {
        actor.require(Role::Reviewer)?;
        let rows = self.store.read(|db| {
            db.proposals(
                status.name(),
                paging.cursor.unwrap_or(i64::MAX),
                paging.limit() + 1,
            )
        })?;
        Ok(Page::of_sized(
            rows.into_iter().map(Proposal::of).collect::<Result<_>>()?,
            paging,
            |proposal| proposal.id,
        ))
    }

    pub fn proposal(&self, actor: &Actor, id: i64) -> Result<Proposal> {
        actor.require(Role::Reviewer)?;
        self.store.read(|db| Proposal::load(db, id))
    }

    /// The change is checked again, against the posts and lists of today.
    pub fn approve(
        &self,
        actor: &Actor,
        id: i64,
        remark: Option<&str>,
        force: bool,
    ) -> Result<Proposal> {
        actor.require(Role::Manager)?;
        let Proposal {
            status: ProposalStatus::Open,
            mut request,
            proposed_by,
            ..
        } = self.proposal(actor, id)?
        else {
            return Err(settled_already(id));
        };
        if let Request::Add(new) = &mut request {
            new.force |= force;
        }
        let checked = self.check_request(actor, &request)?;
        self.edit_lists(
            Cause {
                proposed_by: Some(proposed_by),
                ..Cause::new(actor, None)
            },
            |draft| {
                let change = self.carry_out(draft, &request, checked)?.change;
                self.settle(
                    draft.db,
                    actor,
                    id,
                    ProposalStatus::Approved,
                    remark,
                    change,
                )
            },
        )
    }

    /// Whoever made a proposal may also take it back, and need not say why.
    pub fn reject(&self, actor: &Actor, id: i64, remark: Option<&str>) -> Result<Proposal> {
        if self.proposal(actor, id)?.proposed_by != actor.name {
            actor.require(Role::Manager)?;
            said(remark).ok_or_else(|| {
                Error::refused("no-reason", "say why, so that the proposer can do better")
            })?;
        }
        self.store
            .write(|db| self.settle(db, actor, id, ProposalStatus::Rejected, remark, None))
    }

    fn settle(
        &self,
        db: &mut Db,
        actor: &Actor,
        id: i64,
        status: ProposalStatus,
        remark: Option<&str>,
        change: Option<i64>,
    ) -> Result<Proposal> {
        let row = ProposalRow {
            id,
            status: status.name().into(),
            settled_by: Some(actor.name.clone()),
            settled_at: Some(self.clock.now().0),
            remark: checked_reason(remark)?,
            change,
            ..ProposalRow::default()
        };
        if db.settle_proposal(&row)? {
            Proposal::load(db, id)
        } else {
            Err(settled_already(id))
        }
    }
}
