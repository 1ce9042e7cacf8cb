//! What follows when a report turns out not to be spam.

use smokejumper_store::Db;
use smokejumper_store::reports::ReportRow;

use super::FlagState::{Cast, Sending, Unknown};
use super::Mode;
use super::rules::is_wrong;
use super::target::Target;
use crate::{Result, Service};

impl Service {
    /// After a verdict, with the report as it was before.
    pub(crate) fn review_flags(&self, db: &mut Db, before: &ReportRow) -> Result<()> {
        if is_wrong(before.marks)
            || !db
                .report(before.id)?
                .is_some_and(|report| is_wrong(report.marks))
        {
            return Ok(());
        }
        let target = Target::load(self, db, before.id)?;
        let host = self.host_of_site(before.site_id);
        let flaggers = Vec::from_iter(
            target
                .flags_in(&[Sending, Cast, Unknown])
                .map(|flag| &*flag.user),
        )
        .join(", ");
        if !flaggers.is_empty() {
            let id = before.id;
            self.announce(db, format!("#{id} on {host} was flagged, and is now called not spam. {flaggers}: please look, and retract your flag on the site."))?;
            self.stop_if_under_floor(db)?;
        }
        // Flagged or not, it counts against all terms that it meets.
        self.recheck_terms(db, |terms| terms.are_met(before, &host))
    }

    pub(super) fn stop_if_under_floor(&self, db: &mut Db) -> Result<()> {
        let limits = self.flagging_limits();
        let (flagged, wrong) = db.latest_autoflagged(limits.latest_reports.max(1))?;
        limits
            .cause_to_stop(flagged, wrong)
            .map_or(Ok(()), |cause| {
                self.turn(db, "Smokejumper", Mode::Off, Some(&cause))
            })
    }
}
