//! Whether the service is helping, and what waits for a person.

use std::sync::Arc;

use serde::Serialize;
use smokejumper_store::Db;
use utoipa::ToSchema;

use crate::lists::ProposalStatus;
use crate::{Actor, Clock, DAY, Result, Role, Store, Time};

/// Counting more would slow every page, and tell nobody anything new.
pub const MOST_COUNTED: i64 = 1000;
const MOST_DAYS: i64 = 366;

/// The posts of one day of UTC, or of several. Archives are not counted.
#[derive(Clone, Copy, Debug, Serialize, ToSchema)]
#[schema(as = DayOfPosts)]
pub struct Day {
    pub start: Time,
    pub checked: i64,
    /// Those that were taken for spam. On a site that is only watched, they were only reported.
    pub blocked: i64,
    /// Those that were taken for suspect.
    pub held: i64,
    /// Those that were let through, and that a person then called spam.
    pub missed: i64,
    /// Those that were blocked or held, and that a person then called not spam.
    pub wrongly_stopped: i64,
}

/// Each stops counting at [`MOST_COUNTED`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Waiting {
    pub reports: i64,
    pub conflicts: i64,
    pub proposals: i64,
}

/// The signs that a site is still connected.
#[derive(Clone, Copy, Debug)]
pub struct Pulse {
    pub latest_post: Option<Time>,
    pub oldest_waiting_action: Option<Time>,
}

pub struct Overview {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
}

impl Overview {
    /// Oldest first, and ending with today.
    pub fn days(&self, actor: &Actor, count: i64) -> Result<Vec<Day>> {
        actor.require(Role::Reviewer)?;
        let today = self.clock.now().0.div_euclid(DAY);
        let days = today + 1 - count.clamp(1, MOST_DAYS)..=today;
        self.store
            .read(|db| days.map(|day| day_from(db, day * DAY)).collect())
    }

    pub fn waiting(&self, actor: &Actor) -> Result<Waiting> {
        actor.require(Role::Reviewer)?;
        self.store.read(|db| {
            Ok(Waiting {
                reports: db.count_unreviewed(MOST_COUNTED)?,
                conflicts: db.count_conflicts()?.min(MOST_COUNTED),
                proposals: db
                    .proposals(ProposalStatus::Open.name(), i64::MAX, MOST_COUNTED)?
                    .len() as i64,
            })
        })
    }

    pub fn pulse(&self, actor: &Actor, site: i64) -> Result<Pulse> {
        actor.require(Role::Reviewer)?;
        self.store.read(|db| {
            Ok(Pulse {
                latest_post: db.latest_arrival(site)?.map(Time),
                oldest_waiting_action: db.oldest_waiting_action(site)?.map(Time),
            })
        })
    }
}

fn day_from(db: &mut Db, start: i64) -> Result<Day> {
    let mut day = Day {
        start: Time(start),
        checked: db.count_unreported_between(start, start + DAY)?,
        blocked: 0,
        held: 0,
        missed: 0,
        wrongly_stopped: 0,
    };
    for count in db.count_verdicts_between(start, start + DAY)? {
        day.checked += count.reports;
        match count.verdict.as_str() {
            "spam" => day.blocked += count.reports,
            "suspect" => day.held += count.reports,
            _ => {
                day.missed += count.tp;
                continue;
            }
        }
        day.wrongly_stopped += count.fp;
    }
    Ok(day)
}
