//! Spreads the day's calls over the day.
//!
//! The API does not say when its day ends. So the feed earns calls at a steady rate and can save up a few,
//! which keeps it within the quota over any 24 hours.

use std::time::{Duration, Instant};

use smokejumper_moderation::DAY;

/// Shares of the quota. What is left of them is for commands.
const EARNED_DAILY: f64 = 0.9;
const MOST_SAVED: f64 = 0.05;
const RESERVE: f64 = 0.02;
/// Others at this IP address may have used the quota up. Then a rare call finds out when it is back.
const BETWEEN_PROBES: Duration = Duration::from_secs(600);

#[derive(Default)]
pub(super) struct Quota(Option<Known>);

/// What a reply says of the quota, in calls.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub(super) daily: i64,
    pub(super) remaining: i64,
}

struct Known {
    daily: f64,
    remaining: i64,
    saved: f64,
    at: Instant,
}

impl Known {
    fn saved_by(&self, now: Instant) -> f64 {
        let days = now.duration_since(self.at).as_secs_f64() / DAY as f64;
        (self.saved + days * self.daily * EARNED_DAILY).min(most_saved(self.daily))
    }
}

fn most_saved(daily: f64) -> f64 {
    (daily * MOST_SAVED).max(1.0)
}

impl Quota {
    /// Counts a call. Until a reply has told the quota, there is nothing to count against.
    pub(super) fn spend(&mut self, told: Option<Reading>, now: Instant) {
        if let Some(known) = &mut self.0 {
            known.saved = known.saved_by(now) - 1.0;
            known.at = now;
        }
        let Some(told) = told else {
            return;
        };
        let daily = told.daily as f64;
        let saved = self
            .0
            .as_ref()
            .map_or(most_saved(daily) - 1.0, |known| known.saved);
        self.0 = Some(Known {
            daily,
            remaining: told.remaining,
            saved,
            at: now,
        });
    }

    pub(super) fn allows_feed(&self, now: Instant) -> bool {
        self.0.as_ref().is_none_or(|known| {
            let is_low = known.remaining as f64 <= known.daily * RESERVE;
            known.saved_by(now) >= 1.0
                && (!is_low || now.duration_since(known.at) >= BETWEEN_PROBES)
        })
    }

    pub(super) fn has_spare(&self, now: Instant) -> bool {
        self.0
            .as_ref()
            .is_some_and(|known| known.saved_by(now) > most_saved(known.daily) / 2.0)
    }

    pub(super) fn remaining(&self) -> Option<i64> {
        self.0.as_ref().map(|known| known.remaining)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_of_what_is_saved_is_never_spare() {
        let mut quota = Quota::default();
        let now = Instant::now();
        quota.spend(
            Some(Reading {
                daily: 10_000,
                remaining: 10_000,
            }),
            now,
        );
        while quota.has_spare(now) {
            quota.spend(None, now);
        }
        assert_eq!(quota.0.unwrap().saved, 250.0);
    }

    #[test]
    fn a_feed_that_always_has_work_lasts_the_day() {
        for (daily, at_start, least, most) in [
            (10_000, 10_000, 9_400, 9_500),
            (300, 300, 280, 285),
            (10_000, 0, 144, 144),
        ] {
            let mut quota = Quota::default();
            let start = Instant::now();
            let mut calls = 0;
            for now in (0..DAY.cast_unsigned()).map(|second| start + Duration::from_secs(second)) {
                if quota.allows_feed(now) {
                    calls += 1;
                    let remaining = at_start - calls;
                    quota.spend(Some(Reading { daily, remaining }), now);
                }
            }
            assert!((least..=most).contains(&calls), "{calls} of {daily}");
        }
    }
}
