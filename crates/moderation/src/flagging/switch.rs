//! The switch that covers every flag.

use serde::{Deserialize, Serialize};
use smokejumper_store::Db;
use smokejumper_store::volunteers::SwitchRow;
use utoipa::ToSchema;

use super::{FlagState, Flags};
use crate::json::named;
use crate::{Actor, Error, Result, Role, Time};

const LATEST_TURNS: i64 = 50;
const LONGEST_REASON: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Mode {
    Off,
    /// All is done but the last request to the site.
    DryRun,
    On,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Turn {
    pub mode: Mode,
    pub by: String,
    pub at: Time,
    pub reason: Option<String>,
}

impl Mode {
    pub fn name(self) -> &'static str {
        ["off", "dry-run", "on"][self as usize]
    }

    pub(super) fn current(db: &mut Db) -> Result<Self> {
        db.flag_switches(1)?
            .first()
            .map_or(Ok(Self::Off), |row| named(&row.mode))
    }
}

impl Flags {
    /// Newest first. The first holds; with none, flagging is off.
    pub fn flagging_turns(&self, actor: &Actor) -> Result<Vec<Turn>> {
        actor.require(Role::Reviewer)?;
        let turn = |row: SwitchRow| {
            Ok(Turn {
                mode: named(&row.mode)?,
                by: row.changed_by,
                at: Time(row.changed_at),
                reason: row.reason,
            })
        };
        self.store
            .read(|db| db.flag_switches(LATEST_TURNS))?
            .into_iter()
            .map(turn)
            .collect()
    }

    /// Any reviewer can turn it off. Only an admin can turn it on, and not before a dry run.
    pub fn turn_flagging(&self, actor: &Actor, mode: Mode, reason: Option<&str>) -> Result<()> {
        actor.require(if mode == Mode::Off {
            Role::Reviewer
        } else {
            Role::Admin
        })?;
        // A long reason must not keep anyone from stopping it.
        let reason = reason.map(str::trim).filter(|reason| !reason.is_empty());
        let reason = reason.map(|reason| &reason[..reason.floor_char_boundary(LONGEST_REASON)]);
        if mode != Mode::Off {
            self.recheck_all_terms()?;
        }
        self.store.write(|db| {
            if mode == Mode::On && db.flag_switches(1)?.is_empty() {
                return Err(Error::refused(
                    "dry_run_first",
                    "flagging begins with a dry run",
                ));
            }
            self.turn(db, &actor.name, mode, reason)
        })?;
        // For a reviewer, turning it off is pressing stop. An admin may only mean to do without flags.
        match mode {
            Mode::Off if actor.role == Role::Admin => Ok(()),
            _ => self.actions.turn_actions(actor, mode == Mode::Off, reason),
        }
    }

    pub(super) fn turn(
        &self,
        db: &mut Db,
        by: &str,
        mode: Mode,
        reason: Option<&str>,
    ) -> Result<()> {
        if Mode::current(db)? == mode {
            return Ok(());
        }
        db.add_flag_switch(&SwitchRow {
            mode: mode.name().into(),
            changed_by: by.into(),
            changed_at: self.clock.now().0,
            reason: reason.map(String::from),
        })?;
        // Also when it is turned on, since those were meant for a dry run.
        for flag in db.open_flags()? {
            self.move_flag(
                db,
                &flag,
                FlagState::Queued,
                FlagState::Withheld,
                Some("the switch was turned"),
            )?;
        }
        let news = match mode {
            Mode::Off => "stopped all flagging, until an admin starts it again",
            Mode::DryRun => "began a dry run of flagging",
            Mode::On => "turned flagging on",
        };
        self.outbox.announce(
            db,
            format!(
                "{by} {news}{}.",
                reason
                    .map(|reason| format!(": {reason}"))
                    .unwrap_or_default()
            ),
        )
    }
}
