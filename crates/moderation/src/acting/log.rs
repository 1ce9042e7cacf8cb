//! An action, as it is stored and shown.

use serde::{Deserialize, Serialize};
use smokejumper_store::Hash;
use smokejumper_store::actions::ActionRow;
use utoipa::ToSchema;

use super::Actions;
use crate::connectors::ActionKind;
use crate::json::named;
use crate::{Actor, Error, Page, Paging, Result, Role, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum ActionCause {
    /// A scan, without a person.
    Automatic,
    /// Somebody's verdict on the report.
    Verdict,
    /// Somebody asked for just this.
    Person,
    /// The site's own moderators did it there.
    Site,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum ActionState {
    Waiting,
    Done,
    /// The site cannot do it.
    Impossible,
    /// It was called off here.
    Withheld,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = SiteAction)]
pub struct Action {
    pub id: i64,
    pub site: String,
    pub report: i64,
    pub kind: ActionKind,
    pub cause: ActionCause,
    /// Whose verdict or wish it was.
    pub by: String,
    pub state: ActionState,
    /// Why it waits, or was not done as ordered.
    pub remark: Option<String>,
    /// How often the site was asked.
    pub attempts: i64,
    /// Whether it was automatic, and somebody then called the post not spam.
    pub is_reversed: bool,
    pub created_at: Time,
    /// When it is next tried, or when it was settled.
    pub due_at: Time,
    #[serde(skip)]
    pub(super) site_id: i64,
    #[serde(skip)]
    pub(super) post_key: Hash,
}

impl ActionCause {
    pub fn name(self) -> &'static str {
        ["automatic", "verdict", "person", "site"][self as usize]
    }
}

impl ActionState {
    pub fn name(self) -> &'static str {
        ["waiting", "done", "impossible", "withheld"][self as usize]
    }
}

impl Action {
    /// Without its site's name.
    pub(super) fn of(row: ActionRow) -> Result<Self> {
        Ok(Self {
            id: row.id,
            site: String::new(),
            report: row.report_id,
            kind: named(&row.kind)?,
            cause: named(&row.cause)?,
            by: row.ordered_by,
            state: named(&row.state)?,
            remark: row.remark,
            attempts: row.attempts,
            is_reversed: row.is_reversed,
            created_at: Time(row.created_at),
            due_at: Time(row.due_at),
            site_id: row.site_id,
            post_key: row.post_key,
        })
    }

    pub(super) fn row(&self) -> ActionRow {
        ActionRow {
            id: self.id,
            site_id: self.site_id,
            report_id: self.report,
            post_key: self.post_key,
            kind: self.kind.name().into(),
            cause: self.cause.name().into(),
            state: self.state.name().into(),
            ordered_by: self.by.clone(),
            remark: self.remark.clone(),
            attempts: self.attempts,
            is_reversed: self.is_reversed,
            created_at: self.created_at.0,
            due_at: self.due_at.0,
        }
    }

    /// Whether the site did it, or was asked and has not said no.
    pub(super) fn may_be_done(&self) -> bool {
        match self.state {
            ActionState::Done => true,
            ActionState::Impossible => false,
            ActionState::Waiting | ActionState::Withheld => self.attempts > 0,
        }
    }
}

impl Actions {
    /// Newest first.
    pub fn action_log(&self, actor: &Actor, paging: Paging) -> Result<Page<Action>> {
        actor.require(Role::Reviewer)?;
        let before = paging.cursor.unwrap_or(i64::MAX);
        let rows = self
            .store
            .read(|db| db.actions_before(before, paging.limit() + 1))?;
        Ok(Page::of(self.shown(rows)?, paging, |action| action.id))
    }

    /// Oldest first: those on its post, and those on other posts that it led to.
    pub fn actions_of_report(&self, actor: &Actor, report: i64) -> Result<Vec<Action>> {
        actor.require(Role::Reviewer)?;
        let mut rows = self.store.read(|db| {
            let target = db.action_targets(&[report])?.pop();
            let target = target.ok_or_else(|| Error::not_found(format_args!("report {report}")))?;
            let mut rows = db.actions_on_posts(&[target.post_key])?;
            rows.extend(db.actions_caused_by(&[report])?);
            Result::<_>::Ok(rows)
        })?;
        rows.sort_by_key(|row| row.id);
        rows.dedup_by_key(|row| row.id);
        self.shown(rows)
    }

    fn shown(&self, rows: Vec<ActionRow>) -> Result<Vec<Action>> {
        let hosts = self.sites.hosts_by_id();
        let show = |row: ActionRow| {
            let site = hosts.get(&row.site_id).cloned().unwrap_or_default();
            Ok(Action {
                site,
                ..Action::of(row)?
            })
        };
        rows.into_iter().map(show).collect()
    }
}
