//! The switch that makes every action wait.

use serde::Serialize;
use smokejumper_store::Db;
use smokejumper_store::actions::ActionSwitchRow;
use utoipa::ToSchema;

use super::Actions;
use crate::mandate::SiteMode;
use crate::{Actor, Result, Role, Time};

const LONGEST_REASON: usize = 1000;

#[derive(Clone, Debug, Default, Serialize, ToSchema)]
pub struct ActionSwitch {
    pub is_stopped: bool,
    /// Who turned it last, when and why.
    pub by: Option<String>,
    pub at: Option<Time>,
    pub reason: Option<String>,
    /// How many actions are not done yet.
    pub waiting: i64,
}

pub(super) fn is_stopped(db: &mut Db) -> Result<bool> {
    Ok(db.action_switch()?.is_some_and(|turn| turn.is_stopped))
}

impl Actions {
    pub fn action_switch(&self, actor: &Actor) -> Result<ActionSwitch> {
        actor.require(Role::Reviewer)?;
        self.store.read(|db| {
            let waiting = db.count_waiting_actions()?;
            let Some(turn) = db.action_switch()? else {
                return Ok(ActionSwitch {
                    waiting,
                    ..ActionSwitch::default()
                });
            };
            Ok(ActionSwitch {
                is_stopped: turn.is_stopped,
                by: Some(turn.changed_by),
                at: Some(Time(turn.changed_at)),
                reason: turn.reason,
                waiting,
            })
        })
    }

    /// Any reviewer can stop actions, and only an admin can start them again.
    pub fn turn_actions(
        &self,
        actor: &Actor,
        is_to_stop: bool,
        reason: Option<&str>,
    ) -> Result<()> {
        actor.require(if is_to_stop {
            Role::Reviewer
        } else {
            Role::Admin
        })?;
        // A long reason must not keep anyone from stopping them.
        let reason = reason.map(str::trim).filter(|reason| !reason.is_empty());
        let reason = reason.map(|reason| &reason[..reason.floor_char_boundary(LONGEST_REASON)]);
        self.store.write(|db| {
            if is_stopped(db)? == is_to_stop {
                return Ok(());
            }
            db.add_action_switch(&ActionSwitchRow {
                is_stopped: is_to_stop,
                changed_by: actor.name.clone(),
                changed_at: self.clock.now().0,
                reason: reason.map(String::from),
            })?;
            // Where no site is protected, this is no news.
            if !db
                .sites()?
                .iter()
                .any(|site| site.mode == SiteMode::Protect.name())
            {
                return Ok(());
            }
            let news = match is_to_stop {
                true => "made all actions on sites wait, until an admin starts them again",
                false => "started the actions on sites again",
            };
            self.outbox.announce(db, format!("{} {news}.", actor.name))
        })
    }
}
