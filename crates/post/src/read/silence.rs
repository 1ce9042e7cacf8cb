//! Says so when an input that is not empty gives no post, which would otherwise pass for a clean one.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::{Batch, Batches, Item, Problem, Seen};

pub(super) struct NeverSilent {
    batches: Batches,
    /// The name of the input, until it has given a post or an error.
    silent: Option<String>,
    seen: Arc<Seen>,
}

impl NeverSilent {
    pub(super) fn new(name: &str, batches: Batches, seen: Arc<Seen>) -> Self {
        Self {
            batches,
            silent: Some(name.to_owned()),
            seen,
        }
    }
}

impl Iterator for NeverSilent {
    type Item = Batch;

    fn next(&mut self) -> Option<Batch> {
        let Some(mut batch) = self.batches.next() else {
            let name = self
                .silent
                .take()
                .filter(|_| self.seen.has_content.load(Ordering::Relaxed))?;
            let warning = Item::Warning(Problem::in_file(
                &name,
                "this is not empty, but no post was found in it",
            ));
            return Some(Batch::new(std::iter::once(warning)));
        };
        if self.silent.is_none() {
            return Some(batch);
        }
        // Only as far as the first post is parsed on this thread.
        let mut first = Vec::new();
        while self.silent.is_some()
            && let Some(item) = batch.next()
        {
            self.silent.take_if(|_| !matches!(item, Item::Warning(_)));
            first.push(item);
        }
        Some(Batch::new(first.into_iter().chain(batch)))
    }
}
