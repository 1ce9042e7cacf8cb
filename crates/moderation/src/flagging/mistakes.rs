//! What follows when a report turns out not to be spam.
//!
//! Its flaggers are told, and every volunteer whose terms it meets must be held to the floor again. That reads
//! the whole past, which no write may wait for. So the verdict's write only notes the doubt on those
//! volunteers, and the check follows it. No flag is taken up while a doubt is unchecked.

use smokejumper_store::Db;
use smokejumper_store::flags::FlaggingRecord;
use smokejumper_store::reports::ReportRow;
use smokejumper_store::volunteers::VolunteerRow;

use super::FlagState::{Cast, Sending, Unknown};
use super::target::Target;
use super::{Flags, Mode, Terms, volunteers};
use crate::Result;
use crate::events::Event;
use crate::floor::is_wrong;
use crate::json::from_json;

/// The reports that have just been called not spam.
pub(super) fn among(events: &[Event]) -> impl Iterator<Item = &ReportRow> {
    let changes = events.iter().filter_map(Event::judged);
    changes
        .filter(|change| !is_wrong(change.before.marks) && is_wrong(change.after.marks))
        .map(|change| &change.after)
}

impl Flags {
    pub(super) fn note_mistakes(&self, db: &mut Db, events: &[Event]) -> Result<()> {
        let mistakes = Vec::from_iter(among(events));
        if mistakes.is_empty() {
            return Ok(());
        }
        for report in db.flagged_among(&Vec::from_iter(mistakes.iter().map(|report| report.id)))? {
            self.tell_flaggers(db, report)?;
            self.stop_if_under_floor(db)?;
        }
        // Flagged or not, a mistake counts against all terms that it meets.
        let mut doubted = volunteers::all(db)?;
        doubted.retain(|volunteer| {
            let meets = |report: &&ReportRow| {
                volunteer
                    .terms
                    .are_met(report, &self.sites.host_of_site(report.site_id))
            };
            volunteer.suspended_because.is_none() && mistakes.iter().any(meets)
        });
        Ok(db.note_mistakes_of_volunteers(&Vec::from_iter(
            doubted.iter().map(|volunteer| volunteer.user),
        ))?)
    }

    fn tell_flaggers(&self, db: &mut Db, report: i64) -> Result<()> {
        let target = Target::load(self, db, report)?;
        let host = self.sites.stored_host(db, target.report.site_id)?;
        let flaggers = Vec::from_iter(
            target
                .flags_in(&[Sending, Cast, Unknown])
                .map(|flag| &*flag.user),
        )
        .join(", ");
        let news = format!("#{report} on {host} was flagged, and is now called not spam.");
        self.outbox.announce(
            db,
            format!("{news} {flaggers}: please look, and retract your flag on the site."),
        )
    }

    pub(super) fn stop_if_under_floor(&self, db: &mut Db) -> Result<()> {
        let limits = self.flagging_limits();
        let FlaggingRecord { flagged, wrong } =
            db.latest_autoflagged(limits.latest_reports.max(1))?;
        match limits.cause_to_stop(flagged, wrong) {
            Some(cause) => self.turn(db, "Smokejumper", Mode::Off, Some(&cause)),
            None => Ok(()),
        }
    }

    /// Applies the floor to what was agreed under other settings. Call it once, before serving.
    pub fn recheck_all_terms(&self) -> Result<()> {
        self.recheck_terms(|_| true)
    }

    pub(super) fn recheck_doubted_terms(&self) -> Result<()> {
        self.recheck_terms(|volunteer| volunteer.unchecked_mistakes > 0)
    }

    /// Suspends those of the chosen volunteers whose terms are under the floor, and says so.
    fn recheck_terms(&self, is_chosen: impl Fn(&VolunteerRow) -> bool) -> Result<()> {
        let checked = self.store.read(|db| {
            let mut rows = db.volunteers()?;
            rows.retain(|row| row.suspended_because.is_none() && is_chosen(row));
            let terms = rows
                .iter()
                .map(|row| from_json(&row.terms))
                .collect::<Result<Vec<Terms>>>()?;
            for ((row, terms), past) in rows.iter_mut().zip(&terms).zip(self.pasts(db, &terms)?) {
                row.suspended_because = self
                    .flagging_limits()
                    .cause_to_suspend(past)
                    .filter(|_| terms.automatic);
            }
            Result::<_>::Ok(rows)
        })?;
        if checked.is_empty() {
            return Ok(());
        }
        self.store.write(|db| {
            let unchanged = db.note_checks_of_terms(&checked)?;
            let is_suspended = |row: &&VolunteerRow| {
                row.suspended_because.is_some() && unchanged.contains(&row.user_id)
            };
            let mut suspended = Vec::from_iter(checked.iter().filter(is_suspended));
            // Those who share their terms share one notice.
            while let Some(&first) = suspended.first() {
                let alike = suspended.extract_if(.., |other| other.terms == first.terms);
                let names = Vec::from_iter(alike.map(|row| &*row.name)).join(", ");
                let cause = first.suspended_because.as_deref().unwrap_or_default();
                self.outbox.announce(
                    db,
                    format!("The flagging condition of {names} is suspended: {cause}."),
                )?;
            }
            Ok(())
        })
    }
}
