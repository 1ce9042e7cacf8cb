//! Counts of requests, in Prometheus's text format.
//!
//! Each route has its own atomic counters from the start, so counting takes no lock, and nothing that
//! a client sends can become a label.

use std::fmt;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use axum::http::{Method, StatusCode};

/// The upper bounds of the histogram's buckets, in seconds.
const BOUNDS: [f64; 12] = [
    0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.5, 2.5, 10.0,
];
const REQUESTS: &str = "smokejumper_http_requests_total";
const DURATION: &str = "smokejumper_http_request_duration_seconds";

pub(crate) struct Meter {
    by_status: Box<[AtomicU64]>,
    /// The last has no bound.
    by_duration: [AtomicU64; BOUNDS.len() + 1],
    microseconds: AtomicU64,
}

impl Default for Meter {
    fn default() -> Self {
        // HTTP's statuses end at 599.
        let by_status = (0..600).map(|_| AtomicU64::new(0)).collect();
        Self {
            by_status,
            by_duration: Default::default(),
            microseconds: AtomicU64::new(0),
        }
    }
}

impl Meter {
    pub(crate) fn record(&self, status: StatusCode, took: Duration) {
        if let Some(count) = self.by_status.get(usize::from(status.as_u16())) {
            count.fetch_add(1, Relaxed);
        }
        let bucket = BOUNDS.partition_point(|bound| *bound < took.as_secs_f64());
        self.by_duration[bucket].fetch_add(1, Relaxed);
        let microseconds = took.as_micros() as u64;
        self.microseconds.fetch_add(microseconds, Relaxed);
    }

    fn is_used(&self) -> bool {
        self.by_duration.iter().any(|count| count.load(Relaxed) > 0)
    }
}

/// The counts of one route.
pub(crate) struct Series<'a> {
    pub(crate) method: &'a Method,
    pub(crate) route: &'a str,
    pub(crate) meter: &'a Meter,
}

impl Series<'_> {
    fn labels(&self) -> String {
        format!(r#"method="{}",route="{}""#, self.method, self.route)
    }

    fn write_requests(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let labels = self.labels();
        for (status, count) in self.meter.by_status.iter().enumerate() {
            let count = count.load(Relaxed);
            if count > 0 {
                writeln!(f, r#"{REQUESTS}{{{labels},status="{status}"}} {count}"#)?;
            }
        }
        Ok(())
    }

    fn write_durations(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let labels = self.labels();
        // Prometheus's buckets are cumulative.
        let mut total = 0;
        for (bucket, count) in self.meter.by_duration.iter().enumerate() {
            total += count.load(Relaxed);
            let bound = BOUNDS.get(bucket);
            let bound = bound.map_or_else(|| "+Inf".into(), f64::to_string);
            writeln!(f, r#"{DURATION}_bucket{{{labels},le="{bound}"}} {total}"#)?;
        }
        let seconds = self.meter.microseconds.load(Relaxed) as f64 / 1e6;
        writeln!(f, "{DURATION}_sum{{{labels}}} {seconds}")?;
        writeln!(f, "{DURATION}_count{{{labels}}} {total}")
    }
}

/// The text of `/metrics`.
pub(crate) struct Exposition<'a>(Vec<Series<'a>>);

impl<'a> Exposition<'a> {
    /// Leaves out the routes that nobody has called.
    pub(crate) fn new(all: impl Iterator<Item = Series<'a>>) -> Self {
        Self(all.filter(|series| series.meter.is_used()).collect())
    }
}

impl fmt::Display for Exposition<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "# HELP {REQUESTS} Requests answered.")?;
        writeln!(f, "# TYPE {REQUESTS} counter")?;
        for series in &self.0 {
            series.write_requests(f)?;
        }
        writeln!(
            f,
            "# HELP {DURATION} Time from a request's headers to its answer."
        )?;
        writeln!(f, "# TYPE {DURATION} histogram")?;
        for series in &self.0 {
            series.write_durations(f)?;
        }
        Ok(())
    }
}
