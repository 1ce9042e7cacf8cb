//! The numbers that reports, weights and retention go by, and the pure functions that apply them.

use std::time::Duration;

use serde::Deserialize;
use smokejumper_scan::Verdict;
use smokejumper_store::records::Counts;
use smokejumper_store::reports::Marks;

use crate::sites::{ModelMode, Verdicts};
use crate::{DAY, Time, floor};

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Policy {
    /// The weight that makes a post spam, unless its site has its own.
    pub threshold: i64,
    /// A reason weighs nothing until more than this many of its reports are reviewed.
    pub unweighed_reviews: i64,
    pub experimental_weight: i64,
    /// A report leaves the review queue with this many verdicts; an old, light one with one.
    pub verdicts_to_leave_queue: i64,
    pub old_report_days: i64,
    pub light_report_weight: i64,
    /// A conflict is settled once its report is this old, by this lead or else by rank.
    pub conflict_days: i64,
    pub conflict_lead: usize,
    pub keep_ordinary_days: i64,
    pub keep_private_days: i64,
    /// For a backtest or a search.
    pub time_limit_ms: u64,
    /// The most that the model may do on any site.
    pub model: ModelMode,
    /// A site falls back to holding once people have reversed so many of so many latest automatic removals.
    pub fall_back_after: i64,
    pub fall_back_among: i64,
    pub flagging: floor::Limits,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            threshold: 280,
            unweighed_reviews: 20,
            experimental_weight: 1,
            verdicts_to_leave_queue: 2,
            old_report_days: 60,
            light_report_weight: 5,
            conflict_days: 1,
            conflict_lead: 2,
            keep_ordinary_days: 180,
            keep_private_days: 30,
            time_limit_ms: 30_000,
            model: ModelMode::Spam,
            fall_back_after: 3,
            fall_back_among: 100,
            flagging: floor::Limits::default(),
        }
    }
}

impl Policy {
    pub(crate) fn time_limit(&self) -> Duration {
        Duration::from_millis(self.time_limit_ms)
    }

    pub(crate) fn weight(&self, Counts { reviewed, tp, .. }: Counts, is_experimental: bool) -> i64 {
        if reviewed <= self.unweighed_reviews.max(0) {
            return 0;
        }
        let weight = (200 * tp + reviewed) / (2 * reviewed);
        if is_experimental {
            weight.min(self.experimental_weight)
        } else {
            weight
        }
    }

    pub(crate) fn verdict(&self, of_lists: Verdict, weight: i64, site: Verdicts) -> Verdict {
        match of_lists {
            Verdict::Clean => Verdict::Clean,
            _ if weight >= site.threshold.unwrap_or(self.threshold) => Verdict::Spam,
            _ if site.by_weight_alone => Verdict::Suspect,
            _ => of_lists,
        }
    }

    pub(crate) fn awaits_review(
        &self,
        marks: Marks,
        weight: i64,
        created_at: Time,
        now: Time,
    ) -> bool {
        let is_minor = now.since(created_at) >= self.old_report_days.saturating_mul(DAY)
            && weight <= self.light_report_weight;
        marks.feedback_count
            < if is_minor {
                1
            } else {
                self.verdicts_to_leave_queue
            }
    }
}

/// What one report adds to the counts of each of its reasons and entries.
pub(crate) fn counts_of(
    Marks {
        is_tp,
        is_fp,
        is_naa,
        ..
    }: Marks,
) -> Counts {
    Counts {
        reviewed: (is_tp || is_fp || is_naa).into(),
        tp: (is_tp && !is_fp).into(),
        fp: is_fp.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weight_is_the_rounded_share_once_enough_are_reviewed() {
        let cases = [
            (20, 20, false, 0),
            (21, 21, false, 100),
            (21, 20, false, 95),
            (200, 199, false, 100),
            (21, 21, true, 1),
            (21, 0, true, 0),
        ];
        for (reviewed, tp, is_experimental, want) in cases {
            assert_eq!(
                Policy::default().weight(
                    Counts {
                        reviewed,
                        tp,
                        fp: 0
                    },
                    is_experimental
                ),
                want,
                "{tp} of {reviewed}"
            );
        }
    }

    #[test]
    fn weight_makes_spam_from_the_threshold_on() {
        use Verdict::*;
        let usual = Verdicts::default();
        let alone = Verdicts {
            threshold: Some(100),
            by_weight_alone: true,
            spare_after: None,
        };
        let cases = [
            (Suspect, 279, usual, Suspect),
            (Suspect, 280, usual, Spam),
            (Spam, 0, usual, Spam),
            (Spam, 99, alone, Suspect),
            (Suspect, 100, alone, Spam),
        ];
        for (of_lists, weight, site, want) in cases {
            assert_eq!(
                Policy::default().verdict(of_lists, weight, site),
                want,
                "{of_lists} {weight}"
            );
        }
    }

    #[test]
    fn one_verdict_is_enough_only_for_an_old_light_report() {
        for (feedback_count, weight, age, want) in [
            (0, 5, 60 * DAY, true),
            (1, 5, 60 * DAY, false),
            (1, 6, 60 * DAY, true),
            (1, 5, 60 * DAY - 1, true),
            (2, 300, 0, false),
        ] {
            let marks = Marks {
                feedback_count,
                ..Marks::default()
            };
            assert_eq!(
                Policy::default().awaits_review(marks, weight, Time(0), Time(age)),
                want
            );
        }
    }
}
