//! What a live entry's record suggests doing with it.

use smokejumper_scan::lists::Format;

use super::Thresholds;
use crate::evidence::Record;
use crate::{DAY, Time};

/// Shares that are equal on paper may differ in their last bits.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Upkeep {
    /// A watch that may meet the criteria. Only a backtest can tell.
    Promote,
    Demote,
    Remove,
}

impl Upkeep {
    pub fn why(self) -> &'static str {
        match self {
            Self::Promote => "it meets the criteria of the blacklist",
            Self::Demote => {
                "too many of its hits are false positives; narrow it, or watch it instead"
            }
            Self::Remove => "it has caught no spam for a long time",
        }
    }
}

/// `added_at` is when the entry went live in this store, since its record knows nothing earlier.
pub fn upkeep(
    needs: &Thresholds,
    format: Format,
    record: &Record,
    reason_rate: Option<f64>,
    added_at: Option<Time>,
    now: Time,
) -> Option<Upkeep> {
    if format.is_experimental() {
        let is_idle = record
            .last_tp_at
            .max(added_at)
            .is_some_and(|last| now.since(last) >= needs.idle_watch_days.saturating_mul(DAY));
        return if is_idle {
            Some(Upkeep::Remove)
        } else {
            (record.tp > 0 && record.fp == 0).then_some(Upkeep::Promote)
        };
    }
    if record.fp == 0 {
        return None;
    }
    let accuracy = record.tp as f64 / (record.tp + record.fp) as f64;
    let is_under_reason =
        reason_rate.is_some_and(|rate| rate - accuracy + ROUNDING >= needs.most_under_reason);
    (format == Format::BlacklistedUsernames
        || accuracy + ROUNDING < needs.least_accuracy
        || is_under_reason)
        .then_some(Upkeep::Demote)
}
