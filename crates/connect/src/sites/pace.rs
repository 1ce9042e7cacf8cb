//! How often a site may be called.
//!
//! A site that is overloaded asks for a pause. That holds for every call of the connector, on
//! whichever thread, so they share one [`Pace`].

use std::time::{Duration, Instant};

use parking_lot::Mutex;
use smokejumper_moderation::connectors::Options;
use smokejumper_moderation::{DAY, Error, Result};

pub(super) struct Pace {
    pub(super) between_polls: Duration,
    /// When the site will take calls again, after it asked for a pause.
    resumes_at: Mutex<Instant>,
}

impl Pace {
    pub(super) fn of(options: &Options) -> Result<Self> {
        let seconds = options.number("poll_seconds")?;
        if !(1..=DAY.unsigned_abs()).contains(&seconds) {
            return Err(Error::invalid("`poll_seconds` is from a second to a day"));
        }
        Ok(Self {
            between_polls: Duration::from_secs(seconds),
            resumes_at: Mutex::new(Instant::now()),
        })
    }

    /// Gives the error for the call that was turned away.
    pub(super) fn pause(&self, time: Duration) -> Error {
        let mut resumes_at = self.resumes_at.lock();
        *resumes_at = (Instant::now() + time).max(*resumes_at);
        paused(time)
    }

    pub(super) fn pause_left(&self) -> Duration {
        self.resumes_at
            .lock()
            .saturating_duration_since(Instant::now())
    }

    /// Fails during a pause, so that nobody's request waits for its end.
    pub(super) fn check(&self) -> Result<()> {
        let left = self.pause_left();
        if left.is_zero() {
            Ok(())
        } else {
            Err(paused(left))
        }
    }
}

fn paused(time: Duration) -> Error {
    Error::outside(format_args!(
        "the site asked for a pause of {} s",
        time.as_secs_f64().ceil()
    ))
}
