//! A volunteer's terms, and how many flags a post may have. These are pure functions.

use serde::{Deserialize, Serialize};
use smokejumper_store::reports::ReportRow;
use utoipa::ToSchema;

use super::FlagCause;
use crate::floor::{Limits, has_site};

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

impl Limits {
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
            && report.is_counted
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

/// A volunteer who is to flag.
#[derive(Clone, Copy)]
pub(super) struct Chosen {
    pub(super) user: i64,
    pub(super) cause: FlagCause,
}

impl Quota {
    /// On what ground a post that has `present` flags may get one more from this volunteer.
    pub(super) fn ground(self, offer: Offer, present: i64) -> Option<FlagCause> {
        let by_terms = (offer.by_terms && present < self.usual).then_some(FlagCause::Auto);
        by_terms.or((offer.in_wave && present < self.in_wave).then_some(FlagCause::Wave))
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
    pub(super) fn choose(self, offers: &[Offer], present: i64) -> Vec<Chosen> {
        let for_wave = offers.iter().filter(|offer| offer.in_wave).count() as i64;
        let goes_beyond = self.in_wave.min(present + for_wave) > self.usual;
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
            if let Some(cause) = quota.ground(offer, present + chosen.len() as i64) {
                chosen.push(Chosen {
                    user: offer.user,
                    cause,
                });
            }
        }
        chosen
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
        for (to_delete, of_wave, present, want) in [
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
                .choose(&offers, present);
            let usual = chosen
                .iter()
                .filter(|chosen| chosen.cause == FlagCause::Auto)
                .count();
            assert_eq!(
                (usual, chosen.len() - usual),
                want,
                "{to_delete} {of_wave} {present}"
            );
            assert!(of_wave == 0 || chosen.iter().all(|chosen| chosen.user > 1));
        }
    }
}
