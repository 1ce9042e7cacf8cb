//! The parts of a text that the whitelist excuses.

use std::ops::{ControlFlow, Range};

use smokejumper_engine::{Budget, Visitor};

use super::byte_text::ByteText;
use super::catalog::{Catalog, Key};
use super::rules::Target;
use crate::links::{self, Link};

pub(super) struct Excused {
    /// In order of start, and of end too. Each has the entry that excuses it.
    ranges: Vec<(Range<usize>, Key)>,
    /// The entries that ran out of steps, and might have excused more.
    pub(super) given_up: Vec<Key>,
}

pub(super) static NOTHING_EXCUSED: Excused = Excused::NOTHING;

impl Excused {
    const NOTHING: Self = Self {
        ranges: Vec::new(),
        given_up: Vec::new(),
    };

    pub(super) fn find<'l, 'a: 'l>(
        catalog: &Catalog,
        links: impl FnOnce() -> &'l [Link<'a>],
        text: &str,
    ) -> Self {
        let whitelist = catalog.set(Target::Whitelist);
        let mut ranges = Vec::new();
        let mut matches = Self::NOTHING;
        let mut budget = Budget::for_text(text);
        for Link { url } in if whitelist.is_empty() { &[] } else { links() } {
            let bytes = ByteText::new(url.text());
            whitelist.search(bytes.text(), &mut budget, &mut matches);
            let real_host_end = host_end(url.text());
            for (range, key) in matches.ranges.drain(..) {
                let range = bytes.original_range(range);
                // A URL carried inside another is held to its own host as well.
                if range.end >= real_host_end && range.len() >= host_end(&url.text()[range.start..])
                {
                    ranges.push((url.source_range(range), key));
                }
            }
        }
        ranges.sort_unstable_by_key(|(range, key)| (range.start, *key));
        ranges.dedup_by(|(next, _), (kept, _)| next.end <= kept.end);
        Self {
            ranges,
            given_up: matches.given_up,
        }
    }

    /// The entry that excuses a hit which begins at `start`.
    pub(super) fn by(&self, start: usize) -> Option<Key> {
        let (range, key) = self
            .ranges
            .get(self.ranges.partition_point(|(range, _)| range.end <= start))?;
        (range.start <= start).then_some(*key)
    }
}

/// A final dot leads to the same host.
fn host_end(url: &str) -> usize {
    links::host_range(url).map_or(0, |host| url[..host.end].trim_end_matches('.').len())
}

impl Visitor for Excused {
    fn wants(&self, key: u64) -> bool {
        !self.given_up.contains(&Key(key))
    }

    fn matched(&mut self, key: u64, range: Range<usize>) -> ControlFlow<()> {
        self.ranges.push((range, Key(key)));
        ControlFlow::Continue(())
    }

    fn gave_up(&mut self, key: u64) {
        self.given_up.push(Key(key));
    }
}
