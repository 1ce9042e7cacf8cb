//! Flags as they are shown.

use serde::{Deserialize, Serialize};
use smokejumper_store::flags::FlagRow;
use utoipa::ToSchema;

use super::Flags;
use super::target::Target;
use crate::connectors::FlagKind;
use crate::json::named;
use crate::{Actor, Page, Paging, Result, Role, Time};

/// For so long a volunteer is reminded of a flag on a post that was not spam.
const REMINDER_DAYS: i64 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum FlagCause {
    Auto,
    Wave,
    Manual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum FlagState {
    Queued,
    Sending,
    Cast,
    /// It may have been cast, so it counts, and is never sent again.
    Unknown,
    /// This volunteer could not flag it, so another was asked.
    Refused,
    /// It was not sent, and nobody else was asked.
    Withheld,
    DryRun,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Flag {
    pub id: i64,
    pub report: i64,
    pub site: String,
    pub user: String,
    pub kind: FlagKind,
    pub cause: FlagCause,
    pub state: FlagState,
    pub remark: Option<String>,
    pub created_at: Time,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct ReportFlags {
    /// Why it was or was not flagged, when it was made.
    pub why: String,
    /// On any report of its post.
    pub items: Vec<Flag>,
    /// Whether a person could flag it now.
    pub can_be_flagged: bool,
}

impl FlagCause {
    pub fn name(self) -> &'static str {
        ["auto", "wave", "manual"][self as usize]
    }
}

impl FlagState {
    pub fn name(self) -> &'static str {
        [
            "queued", "sending", "cast", "unknown", "refused", "withheld", "dry-run",
        ][self as usize]
    }
}

impl Flags {
    /// Newest first.
    pub fn flag_log(&self, actor: &Actor, paging: Paging) -> Result<Page<Flag>> {
        actor.require(Role::Admin)?;
        let rows = self
            .store
            .read(|db| db.flags_before(paging.cursor.unwrap_or(i64::MAX), paging.limit() + 1))?;
        Ok(Page::of(self.show_flags(rows)?, paging, |flag| flag.id))
    }

    pub fn flags_of_report(&self, actor: &Actor, report: i64) -> Result<ReportFlags> {
        actor.require(Role::Reviewer)?;
        let (target, why) = self.store.read(|db| {
            Result::<_>::Ok((Target::load(self, db, report)?, db.flag_decision(report)?))
        })?;
        Ok(ReportFlags {
            why: why.unwrap_or_else(|| {
                "not flagged: flagging was off, or the post was imported".into()
            }),
            can_be_flagged: target.obstacle(FlagCause::Manual).is_none(),
            items: self.show_flags(target.flags)?,
        })
    }

    /// The actor's recent flags on posts that have since been called not spam.
    pub fn flags_to_retract(&self, actor: &Actor) -> Result<Vec<Flag>> {
        let Some(user) = actor.user() else {
            return Ok(Vec::new());
        };
        self.show_flags(
            self.store
                .read(|db| db.wrong_flags(user, self.clock.now().plus_days(-REMINDER_DAYS).0))?,
        )
    }

    fn show_flags(&self, rows: Vec<FlagRow>) -> Result<Vec<Flag>> {
        let flags = rows.into_iter().map(|row| {
            Ok(Flag {
                id: row.id,
                report: row.report_id,
                site: self.sites.host_of_site(row.site_id),
                user: row.user,
                kind: named(&row.kind)?,
                cause: named(&row.cause)?,
                state: named(&row.state)?,
                remark: row.remark,
                created_at: Time(row.created_at),
            })
        });
        flags.collect()
    }
}
