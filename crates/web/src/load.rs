//! Bounds the work in flight. What is over a bound is refused at once, and so never waits in memory.
//!
//! There are two kinds of bound. Each [`Lane`] has a number of places, so that a flood of posts
//! leaves room for a moderator, and one of large posts for small ones. And all large bodies share one allowance of bytes.

use std::sync::Arc;

use parking_lot::Mutex;
use smokejumper_moderation::Error;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::{ApiResult, Settings};

const OTHER_REQUESTS: usize = 128;
const UNKNOWN_TOKENS: usize = 32;
/// A body this small is always read, so that a verdict or the kill switch gets through any flood.
const FREE_BYTES: usize = 16 << 10;
const KIB: usize = 1 << 10;

/// Work of one kind never takes the place of another's.
#[derive(Clone, Copy)]
pub(crate) enum Lane {
    Posts,
    LargePosts,
    UnknownTokens,
    Other,
}

pub(crate) struct Load {
    posts: Arc<Semaphore>,
    large_posts: Arc<Semaphore>,
    unknown_tokens: Arc<Semaphore>,
    other: Arc<Semaphore>,
    /// In KiB.
    bodies: Arc<Semaphore>,
}

/// What a request's body takes of the allowance. It is charged as it arrives, so that a client
/// cannot hold any by a promise, and lasts as long as the request or work that it began.
#[derive(Default)]
struct Charge(Mutex<Option<OwnedSemaphorePermit>>);

tokio::task_local!(static CHARGE: Arc<Charge>);

/// Every request is answered inside this.
pub(crate) fn accounted<F: Future>(answer: F) -> impl Future<Output = F::Output> {
    CHARGE.scope(Arc::default(), answer)
}

/// Whether the body of this request has been charged for.
pub(crate) fn is_large() -> bool {
    CHARGE.with(|charge| charge.0.lock().is_some())
}

fn semaphore(permits: usize) -> Arc<Semaphore> {
    Arc::new(Semaphore::new(permits.min(Semaphore::MAX_PERMITS)))
}

fn take(from: &Arc<Semaphore>, count: usize, why: &'static str) -> ApiResult<OwnedSemaphorePermit> {
    let permit = Arc::clone(from).try_acquire_many_owned(count.try_into().unwrap_or(u32::MAX));
    Ok(permit.map_err(|_| Error::Busy(why))?)
}

impl Load {
    pub(crate) fn new(settings: &Settings) -> Self {
        // The largest body must fit when it is alone.
        let bytes = settings
            .bodies_in_flight
            .max(settings.large_body_limit)
            .max(settings.list_body_limit)
            .max(settings.body_limit);
        Self {
            posts: semaphore(settings.posts_in_flight),
            large_posts: semaphore(settings.posts_in_flight),
            unknown_tokens: semaphore(UNKNOWN_TOKENS),
            other: semaphore(OTHER_REQUESTS),
            bodies: semaphore(bytes.div_ceil(KIB)),
        }
    }

    /// The work keeps the result until it ends, even if its client has gone by then.
    pub(crate) fn admit(&self, lane: Lane) -> ApiResult<impl Send + use<>> {
        let places = match lane {
            Lane::Posts => &self.posts,
            Lane::LargePosts => &self.large_posts,
            Lane::UnknownTokens => &self.unknown_tokens,
            Lane::Other => &self.other,
        };
        let place = take(places, 1, "too many requests are being worked on")?;
        Ok((place, CHARGE.with(Arc::clone)))
    }

    /// The body of this request has grown to `bytes`.
    pub(crate) fn charge(&self, bytes: usize) -> ApiResult<()> {
        if bytes <= FREE_BYTES {
            return Ok(());
        }
        CHARGE.with(|charge| {
            let mut held = charge.0.lock();
            let paid = held.as_ref().map_or(0, OwnedSemaphorePermit::num_permits);
            let due = bytes.div_ceil(KIB).saturating_sub(paid);
            let mut permit = take(
                &self.bodies,
                due,
                "too many large requests are being worked on",
            )?;
            if let Some(earlier) = held.take() {
                permit.merge(earlier);
            }
            *held = Some(permit);
            Ok(())
        })
    }
}
