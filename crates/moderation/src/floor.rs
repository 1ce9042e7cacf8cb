//! The floor: how right the past must have been before anything is flagged without a person.
//!
//! These are pure functions, for volunteers' terms and for waves alike.

use serde::{Deserialize, Serialize};
use smokejumper_store::reports::Marks;
use utoipa::ToSchema;

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Limits {
    /// The floor: this percentage of at least so many past reports.
    pub min_accuracy: f64,
    pub min_reports: i64,
    /// Flagging stops when so many latest flagged reports are under `min_accuracy`.
    pub latest_reports: i64,
    /// On one post, outside a wave. It is also never more than half of what deletes a post.
    pub max_flags: i64,
    pub wave_min_accuracy: f64,
    pub wave_min_reports: i64,
    /// How far back a wave's record goes.
    pub wave_past_days: i64,
    pub wave_max_days: i64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            min_accuracy: 99.75,
            min_reports: 1000,
            latest_reports: 1000,
            max_flags: 3,
            wave_min_accuracy: 95.0,
            wave_min_reports: 10,
            wave_past_days: 30,
            wave_max_days: 368,
        }
    }
}

/// The past reports that some terms, or a wave, would have flagged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, ToSchema)]
pub struct Past {
    pub reports: i64,
    /// Spam, with no verdict against.
    pub tp: i64,
    /// Called not spam, or not an answer. The rest are unreviewed.
    pub wrong: i64,
}

pub(crate) fn is_wrong(marks: Marks) -> bool {
    marks.is_fp || marks.is_naa
}

pub(crate) fn has_site(sites: &[String], host: &str) -> bool {
    sites.is_empty() || sites.iter().any(|site| site == host)
}

fn is_at_least(percent: f64, part: i64, whole: i64) -> bool {
    part as f64 * 100.0 >= percent * whole as f64
}

fn shortfall(right: i64, reports: i64, min_accuracy: f64, min_reports: i64) -> Option<String> {
    if reports < min_reports {
        return Some(format!(
            "{reports} past reports match, and it takes {min_reports}"
        ));
    }
    (!is_at_least(min_accuracy, right, reports)).then(|| {
        format!("{right} of {reports} matching reports were spam, and it takes {min_accuracy}%")
    })
}

impl Limits {
    /// Why terms with this past cannot be taken up. The unreviewed count against them.
    pub fn objection_to_terms(&self, past: Past) -> Option<String> {
        shortfall(past.tp, past.reports, self.min_accuracy, self.min_reports)
    }

    /// Why terms that are in use must end. Here only verdicts count against them, or every busy hour would.
    pub(crate) fn cause_to_suspend(&self, past: Past) -> Option<String> {
        shortfall(
            past.reports - past.wrong,
            past.reports,
            self.min_accuracy,
            self.min_reports,
        )
    }

    pub(crate) fn objection_to_wave(&self, past: Past) -> Option<String> {
        shortfall(
            past.tp,
            past.reports,
            self.wave_min_accuracy,
            self.wave_min_reports,
        )
    }

    pub(crate) fn cause_to_stop(&self, flagged: i64, wrong: i64) -> Option<String> {
        let floor = self.min_accuracy;
        (!is_at_least(floor, flagged - wrong, flagged)).then(|| {
            format!(
                "{wrong} of the latest {flagged} flagged posts were not spam, which is under {floor}% right"
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_floor_holds_on_both_sides() {
        let limits = Limits::default();
        for (reports, tp, wrong, is_taken, stays) in [
            (1000, 1000, 0, true, true),
            (999, 999, 0, false, false),
            (1200, 1197, 3, true, true),
            (1200, 1196, 3, false, true),
            (1200, 1196, 4, false, false),
        ] {
            let past = Past { reports, tp, wrong };
            assert_eq!(
                limits.objection_to_terms(past).is_none(),
                is_taken,
                "{past:?}"
            );
            assert_eq!(limits.cause_to_suspend(past).is_none(), stays, "{past:?}");
        }
        let wave = |reports, tp| {
            limits
                .objection_to_wave(Past {
                    reports,
                    tp,
                    wrong: 0,
                })
                .is_none()
        };
        assert_eq!(
            [wave(10, 10), wave(9, 9), wave(20, 19), wave(19, 18)],
            [true, false, true, false]
        );
        let stops = |flagged, wrong| limits.cause_to_stop(flagged, wrong).is_some();
        assert_eq!(
            [stops(0, 0), stops(400, 1), stops(399, 1)],
            [false, false, true]
        );
    }
}
