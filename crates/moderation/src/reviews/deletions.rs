//! Posts that their site has deleted, or has brought back.

use std::collections::BTreeSet;

use smokejumper_store::Db;
use smokejumper_store::reports::ReportRow;

use super::Reviews;
use crate::events::{Change, Event};
use crate::identity::post_key;
use crate::{Actor, Error, Result, Time};

impl Reviews {
    /// Gives the post's reports. The first news of a deletion stands.
    pub fn note_deletion(
        &self,
        actor: &Actor,
        site: Option<&str>,
        id: &str,
        at: Option<Time>,
    ) -> Result<Vec<i64>> {
        let site = self
            .sites
            .site_of(actor, site)?
            .ok_or_else(|| Error::not_found("such site"))?;
        let at = at.map_or(self.clock.now(), |at| at.min(self.clock.now()));
        self.ledger.write(|db, events| {
            let mut reports = reports_of(db, site.id, &[id.into()])?;
            let ids = Vec::from_iter(reports.iter().map(|report| report.id));
            reports.retain(|report| report.deleted_at.is_none());
            set_deletion(db, events, reports, Some(at))?;
            Ok(ids)
        })
    }

    /// Takes back the deletions of these posts that are from before `as_of`.
    pub(crate) fn note_recoveries(&self, site: i64, ids: &[String], as_of: Time) -> Result<()> {
        let recovered = |db: &mut Db| -> Result<Vec<ReportRow>> {
            let mut reports = reports_of(db, site, ids)?;
            reports.retain(|report| report.deleted_at.is_some_and(|at| at < as_of.0));
            Ok(reports)
        };
        // Nearly every post was never deleted, and must not cost a write.
        if ids.is_empty() || self.store.read(recovered)?.is_empty() {
            return Ok(());
        }
        self.ledger.write(|db, events| {
            let reports = recovered(db)?;
            set_deletion(db, events, reports, None)
        })
    }
}

/// Oldest first.
fn reports_of(db: &mut Db, site: i64, posts: &[String]) -> Result<Vec<ReportRow>> {
    let keys = BTreeSet::from_iter(posts.iter().map(|id| post_key(site, id)));
    let revisions = db.revisions_of_all(&Vec::from_iter(keys))?;
    let mut reports = Vec::from_iter(
        db.reports(revisions.iter().filter_map(|it| it.report_id))?
            .into_values(),
    );
    reports.sort_by_key(|report| report.id);
    Ok(reports)
}

fn set_deletion(
    db: &mut Db,
    events: &mut Vec<Event>,
    reports: Vec<ReportRow>,
    at: Option<Time>,
) -> Result<()> {
    let change = |before: ReportRow| {
        let after = ReportRow {
            deleted_at: at.map(|at| at.0),
            ..before.clone()
        };
        Change::new(before, after)
    };
    let changes = Vec::from_iter(reports.into_iter().map(change));
    db.update_reports(&Vec::from_iter(changes.iter().map(|change| &change.after)))?;
    events.extend(changes.into_iter().map(Event::DeletionChanged));
    Ok(())
}
