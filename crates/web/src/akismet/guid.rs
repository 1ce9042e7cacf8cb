//! Gives each answer to a check an id.
//!
//! WordPress's plugin, since 5.3.7, ties an answer to its comment by this header. Without it the plugin
//! publishes the comment whatever the answer says, so refusals and errors need one as much as `true` does.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::SystemTime;

use axum::response::IntoResponse;
use axum::response::Response;

pub(super) async fn add(response: Response) -> Response {
    ([("x-akismet-guid", next())], response).into_response()
}

/// It need only differ from the blog's other ids. It opens nothing, so it may be guessed.
fn next() -> String {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    let count = COUNT.fetch_add(1, Ordering::Relaxed);
    // The letter keeps PHP from comparing two ids as numbers.
    format!("a{:015x}{count:016x}", now.as_micros())
}
