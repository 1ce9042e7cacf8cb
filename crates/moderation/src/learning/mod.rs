//! Keeps each site's model up with its posts and verdicts, and shows what it has learned.
//!
//! A model is never patched. After any change it is learned again from what the store now holds, so a withdrawn
//! verdict or an erased author leaves no trace in it.

mod clearing;
mod gathering;
mod report_card;
mod schedule;
mod similar;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use smokejumper_learn::{Aim, Class, HeldOut, SUSPECT_REASON};
use smokejumper_store::Db;
use smokejumper_store::models::{LessonRow, SHARED};

pub(crate) use clearing::clear_stored;
pub use report_card::{Doubt, ModelState, ReportCard, Sign};
pub use similar::Similar;

use crate::json::to_json;
use crate::models::{Models, unsettle};
use crate::sites::{ModelMode, Site, Sites};
use crate::{Actor, Clock, Result, Role, Store};
use gathering::Gathered;
use schedule::{Due, Schedule};

/// A round ends after the lesson that takes it past this, so that the service can stop soon.
const LONGEST_ROUND: Duration = Duration::from_secs(1);
/// The reports among which those that the model awaits a verdict on are counted.
const RECENT_REPORTS: i64 = 1_000;
const MOST_DOUBTS: usize = 50;

/// Learns the models.
pub struct Learning {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) sites: Arc<Sites>,
    pub(crate) models: Arc<Models>,
    pub(crate) schedule: Mutex<Schedule>,
}

/// A post that nobody has judged, and its score when it was held out.
#[derive(Serialize, Deserialize)]
struct StoredDoubt {
    post: i64,
    score: f64,
}

impl Learning {
    /// Learns some of the models that are due and have rested. Call it several times a second, in one process.
    pub fn learn_when_rested(&self) -> Result<()> {
        let started = Instant::now();
        self.learn_due(|due| due.has_rested && started.elapsed() < LONGEST_ROUND)
    }

    /// Learns all that are due.
    pub fn catch_up(&self) -> Result<()> {
        self.learn_due(|_| true)
    }

    /// Has a site's model learned again, although nothing has changed.
    pub fn relearn(&self, actor: &Actor, site: &str) -> Result<()> {
        actor.require(Role::Manager)?;
        let site = self.sites.refreshed_site(site)?;
        self.store.write(|db| unsettle(db, [site.id]))
    }

    fn learn_due(&self, is_wanted: impl Fn(&Due) -> bool) -> Result<()> {
        if self.models.mode_of(None) == ModelMode::Off {
            return Ok(());
        }
        let mut schedule = self.schedule.lock();
        let all_due = self.store.read(|db| schedule.due(db, self.clock.now()))?;
        if !all_due.iter().any(&is_wanted) {
            return Ok(());
        }
        // After the counts of changes were read, so that a lesson has the settings that they stand for.
        let sites = self.store.read(Db::sites)?.into_iter();
        let sites = HashMap::from_iter(sites.map(|row| (row.id, Site::from(row))));
        for due in all_due.iter().filter(|due| is_wanted(due)) {
            let started = Instant::now();
            self.learn(due, &sites)?;
            self.models.refresh_models()?;
            schedule.note_lesson(due.site, started.elapsed());
        }
        Ok(())
    }

    fn learn(&self, due: &Due, sites: &HashMap<i64, Site>) -> Result<()> {
        let own = sites.get(&due.site);
        let mut sources = match own {
            Some(site) if site.model.mode == ModelMode::Off => Vec::new(),
            Some(site) => vec![site.id],
            None if due.site == SHARED && sites.len() > 1 => Vec::from_iter(sites.keys().copied()),
            None => Vec::new(),
        };
        // The newest are the ones that borrow, so their ordinary posts matter most.
        sources.sort_unstable_by(|one, other| other.cmp(one));
        let gathered = Gathered::from_sites(&self.store, &sources)?;
        let examples = gathered.syllabus.examples();
        let lesson = smokejumper_learn::learn(examples, self.aim_of(own)?).ok();

        let spam = examples
            .iter()
            .filter(|it| it.class() == Class::Spam)
            .count();
        let row = LessonRow {
            site_id: due.site,
            changes: due.changes,
            learned_at: self.clock.now().0,
            spam: spam as i64,
            ordinary: (examples.len() - spam) as i64,
            ..LessonRow::default()
        };
        let held_out = lesson.as_ref().map_or(&[][..], |lesson| &lesson.held_out);
        let doubts = to_json(&doubts(&gathered, held_out))?;
        let content = lesson.map(|lesson| lesson.model.to_bytes());
        Ok(self
            .store
            .write(|db| db.put_model(&row, &doubts, content.as_deref()))?)
    }

    fn aim_of(&self, site: Option<&Site>) -> Result<Aim> {
        let Some(site) = site else {
            return Ok(Aim::default());
        };
        // The stronger reason ends with the weaker.
        let pattern = format!("%{SUSPECT_REASON}\"%");
        let unjudged = self
            .store
            .read(|db| db.count_unjudged_reports(site.id, RECENT_REPORTS, &pattern))?;
        let share = site.model.aim_percent.map(|percent| percent as f32 / 100.0);
        Ok(Aim {
            ordinary_share: share.unwrap_or(Aim::USUAL_SHARE),
            unjudged_reports: unjudged as usize,
        })
    }
}

/// The unjudged posts that looked most like spam, one of each text.
fn doubts(gathered: &Gathered, held_out: &[HeldOut]) -> Vec<StoredDoubt> {
    let examples = gathered.syllabus.examples();
    let is_unjudged =
        |&index: &usize| matches!(examples[index].class(), Class::Ordinary | Class::Unjudged);
    let mut unjudged = Vec::from_iter((0..held_out.len()).filter(is_unjudged));
    unjudged.sort_by(|&one, &other| held_out[other].score.total_cmp(&held_out[one].score));
    let mut families = HashSet::new();
    unjudged.retain(|&index| families.insert(held_out[index].family));
    let doubt = |index: usize| StoredDoubt {
        post: gathered.posts[index],
        score: held_out[index].score,
    };
    unjudged.into_iter().take(MOST_DOUBTS).map(doubt).collect()
}
