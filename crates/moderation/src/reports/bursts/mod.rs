//! Notices bursts of near-identical posts from new accounts, which users know as noticed waves.

mod announcing;
mod memory;
mod recent;
#[cfg(test)]
mod tests;

use smokejumper_scan::{Field, Hit, Verdict};
use smokejumper_store::Db;

pub use announcing::NoticedWave;
pub(super) use memory::Memory;
use recent::{Recent, Seen, Sighting};

use super::intake::Scanned;
use crate::{Result, Service};

/// Its first word makes it experimental.
pub const WAVE_REASON: &str = "potentially part of a wave";
/// So many of a burst's first reports decide whether it was a false alarm.
const DECIDING_REPORTS: i64 = 100;

impl Service {
    /// [`store_post`](Self::store_post), with one more hit if the post is part of a burst. Gives its report.
    pub(super) fn store_watching_for_bursts(
        &self,
        db: &mut Db,
        scanned: &mut Scanned,
    ) -> Result<Option<i64>> {
        self.reports.bursts.with(db, |db, known| {
            let recent = &mut known.recent;
            let mut seen = Seen::of(&scanned.post, scanned.site_id, self.now().0);
            seen.is_newcomers = recent.meet(&seen);
            let sketch = scanned
                .sketch
                .take()
                .map(|sketch| recent.own_words(sketch, &seen));
            let sighting = sketch
                .as_ref()
                .filter(|_| seen.is_newcomers)
                .and_then(|it| recent.sight(it, &seen));
            if let Some(sighting) = sighting {
                let (burst, is_false_alarm) = self.follow_burst(db, recent, sighting)?;
                seen.burst = Some(burst);
                if !is_false_alarm {
                    self.add_wave_hit(scanned);
                }
            }
            let stored = self.store_post(db, scanned)?;
            if let (Some(burst), Some(report)) = (seen.burst, stored.report) {
                db.add_report_of_burst(burst, report)?;
            }
            if let Some(sketch) = sketch.filter(|_| stored.is_new) {
                seen.post = stored.post;
                seen.is_reported = stored.report.is_some();
                recent.posts.add(sketch, seen);
            }
            if stored.is_new {
                known.note_own(stored.post);
            }
            Ok(stored.report)
        })
    }

    /// Gives the burst, which is opened if need be, and whether reviewers found it to be a false alarm.
    fn follow_burst(
        &self,
        db: &mut Db,
        recent: &mut Recent,
        sighting: Sighting,
    ) -> Result<(i64, bool)> {
        let burst = sighting
            .burst
            .map_or_else(|| db.add_burst(self.now().0), Ok)?;
        let (tp, fp) = db.verdicts_on_burst(burst, DECIDING_REPORTS)?;
        if tp == 0 && fp > 0 {
            return Ok((burst, true));
        }
        for slot in sighting.earlier {
            let seen = recent.posts.value_mut(slot);
            if let Some(report) = self.report_earlier_post(db, seen.post)? {
                db.add_report_of_burst(burst, report)?;
            }
            seen.burst = Some(burst);
            seen.is_reported = true;
        }
        Ok((burst, false))
    }

    /// A post that has a report keeps it as it is, since people may have judged it already.
    fn report_earlier_post(&self, db: &mut Db, post: i64) -> Result<Option<i64>> {
        let Some(mut row) = db.post(post)? else {
            return Ok(None);
        };
        if row.report_id.is_some() {
            return Ok(row.report_id);
        }
        row.post.site = Some(self.host_of_site(row.site_id));
        let mut scanned = Scanned::without_hits(row.post, row.site_id);
        self.add_wave_hit(&mut scanned);
        Ok(self.store_post(db, &scanned)?.report)
    }

    fn add_wave_hit(&self, scanned: &mut Scanned) {
        let judgement = &mut scanned.judgement;
        judgement.outcome.add_hit(
            Hit::without_text(WAVE_REASON, Field::Body),
            Verdict::Suspect,
        );
        judgement.weight = self.weigh(&judgement.outcome.reasons);
    }
}
