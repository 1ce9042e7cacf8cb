//! The numbers that flagging goes by, and the pure functions that apply them.

use serde::{Deserialize, Serialize};
use smokejumper_store::reports::{Marks, ReportRow};
use utoipa::ToSchema;

use super::FlagCause;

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

/// What a volunteer lends their flags for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Terms {
    /// For reports that meet the next three.
    pub automatic: bool,
    pub min_weight: i64,
    /// A post whose author's reputation is unknown never meets it.
    pub max_reputation: i64,
    pub min_reasons: i64,
    /// For the reports of a wave, whatever they weigh.
    pub waves: bool,
    /// Hosts. None stands for all.
    pub sites: Vec<String>,
    /// On each site, from midnight UTC.
    pub flags_a_day: i64,
}

impl Default for Terms {
    fn default() -> Self {
        Self {
            automatic: true,
            min_weight: 280,
            max_reputation: 1,
            min_reasons: 1,
            waves: false,
            sites: Vec::new(),
            flags_a_day: 7,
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

pub(super) fn is_wrong(marks: Marks) -> bool {
    marks.is_fp || marks.is_naa
}

pub(super) fn has_site(sites: &[String], host: &str) -> bool {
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
    pub(super) fn cause_to_suspend(&self, past: Past) -> Option<String> {
        shortfall(
            past.reports - past.wrong,
            past.reports,
            self.min_accuracy,
            self.min_reports,
        )
    }

    pub(super) fn objection_to_wave(&self, past: Past) -> Option<String> {
        shortfall(
            past.tp,
            past.reports,
            self.wave_min_accuracy,
            self.wave_min_reports,
        )
    }

    pub(super) fn cause_to_stop(&self, flagged: i64, wrong: i64) -> Option<String> {
        let floor = self.min_accuracy;
        (!is_at_least(floor, flagged - wrong, flagged)).then(|| {
            format!(
                "{wrong} of the latest {flagged} flagged posts were not spam, which is under {floor}% right"
            )
        })
    }

    /// `of_wave` is what the waves that the post is in ask for, or 0.
    pub(super) fn quota(&self, flags_to_delete: i64, of_wave: i64) -> Quota {
        Quota {
            usual: self.max_flags.min(flags_to_delete / 2),
            in_wave: of_wave.min(flags_to_delete),
            to_delete: flags_to_delete,
        }
    }
}

impl Terms {
    pub(super) fn are_met(&self, report: &ReportRow, host: &str) -> bool {
        self.automatic
            && has_site(&self.sites, host)
            && report.is_proven
            && report.first_weight >= self.min_weight
            && report
                .reputation
                .is_some_and(|reputation| reputation <= self.max_reputation)
            && report.reason_count >= self.min_reasons
    }
}

/// How many flags a post may have in all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Quota {
    pub(super) usual: i64,
    pub(super) in_wave: i64,
    to_delete: i64,
}

/// A volunteer, and what they would flag one post for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offer {
    pub(super) user: i64,
    pub(super) by_terms: bool,
    pub(super) in_wave: bool,
}

impl Quota {
    /// On what ground a post that has `standing` flags may get one more from this volunteer.
    pub(super) fn ground(self, offer: Offer, standing: i64) -> Option<FlagCause> {
        let by_terms = (offer.by_terms && standing < self.usual).then_some(FlagCause::Auto);
        by_terms.or((offer.in_wave && standing < self.in_wave).then_some(FlagCause::Wave))
    }

    /// Where a site weighs flags: the share of what removes a post that they may have with this volunteer's.
    /// `None` if they may remove it.
    pub(super) fn share(self, offer: Offer) -> Option<f64> {
        const HALF: f64 = 0.5;
        if !offer.in_wave {
            return Some(HALF);
        }
        let asked_by_wave = self.in_wave as f64 / self.to_delete as f64;
        (self.in_wave < self.to_delete).then_some(asked_by_wave.max(HALF))
    }

    /// Takes offers in their order. If a wave goes beyond the usual, every flag is from someone who agreed to that.
    pub(super) fn choose(self, offers: &[Offer], standing: i64) -> Vec<(i64, FlagCause)> {
        let for_wave = offers.iter().filter(|offer| offer.in_wave).count() as i64;
        let goes_beyond = self.in_wave.min(standing + for_wave) > self.usual;
        let quota = if goes_beyond {
            self
        } else {
            Self {
                in_wave: self.in_wave.min(self.usual),
                ..self
            }
        };
        let mut chosen = Vec::new();
        for &offer in offers.iter().filter(|offer| offer.in_wave || !goes_beyond) {
            chosen.extend(
                quota
                    .ground(offer, standing + chosen.len() as i64)
                    .map(|cause| (offer.user, cause)),
            );
        }
        chosen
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

    #[test]
    fn only_a_wave_gets_more_than_half_of_the_weight() {
        let share = |of_wave, in_wave| {
            Limits::default().quota(4, of_wave).share(Offer {
                user: 1,
                by_terms: true,
                in_wave,
            })
        };
        assert_eq!(
            [share(0, false), share(4, false), share(1, true)],
            [Some(0.5); 3]
        );
        assert_eq!(
            [share(3, true), share(4, true), share(6, true)],
            [Some(0.75), None, None]
        );
    }

    #[test]
    fn only_a_wave_casts_more_than_half_of_what_deletes_a_post() {
        let offers = Vec::from_iter((0..9).map(|user| Offer {
            user,
            by_terms: user < 5,
            in_wave: user > 1,
        }));
        for (to_delete, of_wave, standing, want) in [
            (6, 0, 0, (3, 0)),
            (6, 0, 2, (1, 0)),
            (4, 0, 0, (2, 0)),
            (4, 6, 0, (2, 2)),
            (3, 0, 0, (1, 0)),
            (1, 0, 0, (0, 0)),
            (20, 0, 0, (3, 0)),
            (6, 6, 0, (3, 3)),
            (4, 6, 1, (1, 2)),
        ] {
            let chosen = Limits::default()
                .quota(to_delete, of_wave)
                .choose(&offers, standing);
            let usual = chosen
                .iter()
                .filter(|(_, cause)| *cause == FlagCause::Auto)
                .count();
            assert_eq!(
                (usual, chosen.len() - usual),
                want,
                "{to_delete} {of_wave} {standing}"
            );
            assert!(of_wave == 0 || chosen.iter().all(|&(user, _)| user > 1));
        }
    }
}
