//! Rate limits, by the generic cell rate algorithm: a key's whole state is the moment at which its
//! allowance will be full again.

use std::collections::HashMap;
use std::hash::Hash;
use std::num::NonZeroU32;
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use parking_lot::Mutex;

use crate::{ApiError, ApiResult};

/// Allows each key `count` requests at once, and as many again in each `period`.
pub(crate) struct Limiter<K> {
    period: Duration,
    cost: Duration,
    full_at: Mutex<HashMap<K, Instant>>,
}

impl<K: Hash + Eq> Limiter<K> {
    pub(crate) fn new(count: NonZeroU32, period: Duration) -> Self {
        Self {
            period,
            cost: period / count.get(),
            full_at: Mutex::default(),
        }
    }

    pub(crate) fn admit(&self, key: K, now: Instant) -> ApiResult<()> {
        self.spend(key, now).map_err(|wait| {
            let seconds = wait.as_secs_f64().ceil() as u64;
            let message = format_args!("too many requests; try again in {seconds} s");
            ApiError::new(StatusCode::TOO_MANY_REQUESTS, "rate_limited", message)
                .retry_after(seconds)
        })
    }

    /// The error is how long to wait.
    fn spend(&self, key: K, now: Instant) -> Result<(), Duration> {
        let mut keys = self.full_at.lock();
        // Rather than grow, forget the keys that are as good as new.
        if keys.len() == keys.capacity() {
            keys.retain(|_, full_at| *full_at > now);
        }
        let full_at = keys.entry(key).or_insert(now);
        let debt = full_at.saturating_duration_since(now) + self.cost;
        if debt > self.period {
            return Err(debt - self.period);
        }
        *full_at = now + debt;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_is_allowed_and_then_earned_back_by_each_key_alone() {
        let limiter = Limiter::new(NonZeroU32::new(2).unwrap(), Duration::from_secs(60));
        let start = Instant::now();
        let spend = |key, second| {
            limiter
                .spend(key, start + Duration::from_secs(second))
                .err()
        };
        let wait = |seconds| Some(Duration::from_secs(seconds));
        assert_eq!(
            [spend('a', 0), spend('a', 0), spend('a', 0), spend('b', 0)],
            [None, None, wait(30), None]
        );
        assert_eq!(
            [spend('a', 29), spend('a', 30), spend('a', 30)],
            [wait(1), None, wait(30)]
        );
    }
}
