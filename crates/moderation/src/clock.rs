//! Time, which tests and the demo can set.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use jiff::Timestamp;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use utoipa::ToSchema;

/// In seconds.
pub const DAY: i64 = 24 * 60 * 60;

/// A moment: Unix seconds in the store, and RFC 3339 in JSON, where a bare date is also taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, ToSchema)]
#[schema(value_type = String, format = DateTime)]
pub struct Time(pub i64);

impl Time {
    /// The start of the year 0. RFC 3339 can write nothing before it.
    pub(crate) const EARLIEST: Self = Self(-62_167_219_200);

    /// Seconds from `earlier` to this.
    pub fn since(self, earlier: Self) -> i64 {
        self.0.saturating_sub(earlier.0)
    }

    pub fn plus_days(self, days: i64) -> Self {
        Self(self.0.saturating_add(days.saturating_mul(DAY)))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Timestamp::from_second(self.0)
            .unwrap_or(Timestamp::MAX)
            .fmt(f)
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let time = text
            .parse::<Timestamp>()
            .or_else(|_| format!("{text}T00:00:00Z").parse());
        let refusal = || {
            de::Error::custom(format_args!(
                "`{text}` is not a time such as 2026-01-05 or 2026-01-05T10:00:00Z"
            ))
        };
        time.ok()
            .map(|time| Self(time.as_second()))
            .filter(|time| *time >= Self::EARLIEST)
            .ok_or_else(refusal)
    }
}

/// The system's clock, plus an offset that clones share.
#[derive(Clone, Debug, Default)]
pub struct Clock(Arc<AtomicI64>);

impl Clock {
    pub fn now(&self) -> Time {
        Time(Timestamp::now().as_second() + self.0.load(Ordering::Relaxed))
    }

    pub(crate) fn advance(&self, seconds: i64) {
        self.0.fetch_add(seconds, Ordering::Relaxed);
    }
}
