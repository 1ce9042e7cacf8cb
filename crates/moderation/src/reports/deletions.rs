//! Posts that their site has deleted, or has brought back.

use std::collections::BTreeSet;

use smokejumper_store::Db;
use smokejumper_store::reports::ReportRow;

use super::intake::post_key;
use super::tallies::update_report;
use crate::{Actor, Error, Result, Service, Time};

impl Service {
    /// Gives the post's reports. The first news of a deletion stands.
    pub fn note_deletion(
        &self,
        actor: &Actor,
        site: Option<&str>,
        id: &str,
        at: Option<Time>,
    ) -> Result<Vec<i64>> {
        let site = self
            .site_of(actor, site)?
            .ok_or_else(|| Error::not_found("such site"))?;
        let at = at.map_or(self.now(), |at| at.min(self.now()));
        self.store.write(|db| {
            let ids = BTreeSet::from_iter(
                db.revisions(post_key(site.id, id))?
                    .iter()
                    .filter_map(|revision| revision.report_id),
            );
            for &id in &ids {
                if let Some(report) = db.report(id)?.filter(|report| report.deleted_at.is_none()) {
                    update_report(db, &report, |report| report.deleted_at = Some(at.0))?;
                }
            }
            Ok(ids.into_iter().collect())
        })
    }

    /// Takes back the deletions of these posts that are from before `as_of`.
    pub(crate) fn note_recoveries(&self, site: i64, ids: &[String], as_of: Time) -> Result<()> {
        // Nearly every post was never deleted, and must not cost a write.
        if ids.is_empty()
            || self
                .store
                .read(|db| deleted_before(db, site, ids, as_of))?
                .is_empty()
        {
            return Ok(());
        }
        self.store.write(|db| {
            for report in deleted_before(db, site, ids, as_of)? {
                update_report(db, &report, |report| report.deleted_at = None)?;
                self.withhold_flags_of_report(
                    db,
                    report.id,
                    "the post was deleted, and someone brought it back",
                )?;
            }
            Ok(())
        })
    }
}

fn deleted_before(db: &mut Db, site: i64, posts: &[String], time: Time) -> Result<Vec<ReportRow>> {
    let mut ids = BTreeSet::new();
    for post in posts {
        let revisions = db.revisions(post_key(site, post))?;
        ids.extend(revisions.iter().filter_map(|revision| revision.report_id));
    }
    let mut reports = Vec::new();
    for id in ids {
        let report = db.report(id)?;
        reports.extend(report.filter(|report| report.deleted_at.is_some_and(|at| at < time.0)));
    }
    Ok(reports)
}
