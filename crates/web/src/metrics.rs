//! Counts of requests, in Prometheus's text format.
//!
//! Each route has its own atomic counters from the start, so counting takes no lock, and nothing that
//! a client sends can become a label.

use std::fmt;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use axum::http::StatusCode;

use crate::catalog::Catalog;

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
        self.by_duration[BOUNDS.partition_point(|bound| *bound < took.as_secs_f64())]
            .fetch_add(1, Relaxed);
        self.microseconds
            .fetch_add(took.as_micros() as u64, Relaxed);
    }
}

pub(crate) struct Exposition<'a>(pub(crate) &'a Catalog);

impl fmt::Display for Exposition<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let used = self
            .0
            .operations()
            .filter(|it| it.meter.by_duration.iter().any(|n| n.load(Relaxed) > 0));
        let meters = Vec::from_iter(used.map(|it| {
            (
                format!(r#"method="{}",route="{}""#, it.method, it.path),
                &it.meter,
            )
        }));
        writeln!(
            f,
            "# HELP {REQUESTS} Requests answered.\n# TYPE {REQUESTS} counter"
        )?;
        for (labels, meter) in &meters {
            let counts = meter
                .by_status
                .iter()
                .map(|count| count.load(Relaxed))
                .enumerate();
            for (status, count) in counts.filter(|(_, count)| *count > 0) {
                writeln!(f, r#"{REQUESTS}{{{labels},status="{status}"}} {count}"#)?;
            }
        }
        writeln!(
            f,
            "# HELP {DURATION} Time from a request's headers to its answer.\n# TYPE {DURATION} histogram"
        )?;
        for (labels, meter) in &meters {
            let mut total = 0;
            for (bucket, count) in meter.by_duration.iter().enumerate() {
                total += count.load(Relaxed);
                let bound = BOUNDS
                    .get(bucket)
                    .map_or_else(|| "+Inf".into(), f64::to_string);
                writeln!(f, r#"{DURATION}_bucket{{{labels},le="{bound}"}} {total}"#)?;
            }
            writeln!(
                f,
                "{DURATION}_sum{{{labels}}} {}",
                meter.microseconds.load(Relaxed) as f64 / 1e6
            )?;
            writeln!(f, "{DURATION}_count{{{labels}}} {total}")?;
        }
        Ok(())
    }
}
