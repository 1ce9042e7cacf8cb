//! The parts of a text that the whitelist excuses.
//!
//! A hit is excused if it begins inside what a whitelist entry matched. That match must reach the end
//! of the link's real host. Otherwise the entry `good\.example` would excuse
//! `http://good.example.spam.example`, and anybody could borrow a whitelisted name. The link must also be
//! whitelisted as a browser reads it, or `/about/../casino` would borrow a whitelisted page.

use std::borrow::Borrow;
use std::ops::{ControlFlow, Range};

use smokejumper_engine::{Budget, PatternSet, Visitor};

use super::byte_text::ByteText;
use super::catalog::{Catalog, Key};
use super::usage::Target;
use crate::links::{self, Link};

/// A range that one entry of the whitelist matched.
struct Excuse {
    range: Range<usize>,
    by: Key,
}

pub(super) struct Excused {
    /// In order of start, and of end too.
    ranges: Vec<Excuse>,
    /// The entries that ran out of steps, and might have excused more.
    pub(super) given_up: Vec<Key>,
}

pub(super) static NOTHING_EXCUSED: Excused = Excused::NOTHING;

impl Excused {
    const NOTHING: Self = Self {
        ranges: Vec::new(),
        given_up: Vec::new(),
    };

    /// Runs the whitelist on the links of `text`. `links` is not called if the whitelist is empty.
    pub(super) fn find<'a, L: IntoIterator<Item = impl Borrow<Link<'a>>>>(
        catalog: &Catalog,
        links: impl FnOnce() -> L,
        text: &str,
    ) -> Self {
        let whitelist = catalog.set(Target::Whitelist);
        if whitelist.is_empty() {
            return Self::NOTHING;
        }
        let mut ranges = Vec::new();
        let mut matches = Self::NOTHING;
        let mut budget = Budget::for_text(text);
        for link in links() {
            let url = &link.borrow().url;
            let excuses = matches.in_url(url.text(), whitelist, &mut budget);
            let leads_elsewhere = !excuses.is_empty()
                && links::respelled(url.text())
                    .is_some_and(|read| matches.in_url(&read, whitelist, &mut budget).is_empty());
            if !leads_elsewhere {
                ranges.extend(excuses.into_iter().map(|Excuse { range, by }| Excuse {
                    range: url.source_range(range),
                    by,
                }));
            }
        }
        ranges.sort_unstable_by_key(|excuse| (excuse.range.start, excuse.by));
        // Dropping a range that lies within another loses nothing, and puts the ends in order too.
        ranges.dedup_by(|next, kept| next.range.end <= kept.range.end);
        Self {
            ranges,
            given_up: matches.given_up,
        }
    }

    /// The matches in `url` that reach the end of its host.
    fn in_url(&mut self, url: &str, whitelist: &PatternSet, budget: &mut Budget) -> Vec<Excuse> {
        let bytes = ByteText::new(url);
        whitelist.search(bytes.text(), budget, self);
        let real_host_end = host_end(url);
        let mut excuses = std::mem::take(&mut self.ranges);
        excuses.retain_mut(|Excuse { range, .. }| {
            *range = bytes.original_range(range.clone());
            // A URL carried inside another is held to its own host as well.
            range.end >= real_host_end && range.len() >= host_end(&url[range.start..])
        });
        excuses
    }

    pub(super) fn is_nothing(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The entry that excuses a hit which begins at `start`.
    pub(super) fn by(&self, start: usize) -> Option<Key> {
        let passed = self
            .ranges
            .partition_point(|excuse| excuse.range.end <= start);
        let excuse = self.ranges.get(passed)?;
        (excuse.range.start <= start).then_some(excuse.by)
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
        self.ranges.push(Excuse {
            range,
            by: Key(key),
        });
        ControlFlow::Continue(())
    }

    fn gave_up(&mut self, key: u64) {
        self.given_up.push(Key(key));
    }
}
