//! Tests of the engine as a whole.

mod generate;
mod hostile;
mod properties;

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};

use proptest::test_runner::{Config, RngSeed};

use crate::{Budget, Pattern, PatternSet, Syntax, Visitor};

/// `PROPTEST_CASES` asks for a longer run.
pub(crate) fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x5eed),
        failure_persistence: None,
        ..Config::default()
    }
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Results {
    pub(crate) matches: BTreeMap<u64, Vec<Range<usize>>>,
    pub(crate) gave_up: Vec<u64>,
    wants_every_start: bool,
}

impl Visitor for Results {
    fn matched(&mut self, key: u64, range: Range<usize>) -> ControlFlow<()> {
        self.matches.entry(key).or_default().push(range);
        if self.wants_every_start {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    fn gave_up(&mut self, key: u64) {
        self.gave_up.push(key);
    }
}

pub(crate) fn search(set: &PatternSet, text: &str, wants_every_start: bool) -> Results {
    let mut results = Results {
        wants_every_start,
        ..Results::default()
    };
    set.search(text, &mut Budget::for_text(text), &mut results);
    results
}

pub(crate) fn set_of(sources: &[&str], syntax: &Syntax) -> PatternSet {
    (0..)
        .zip(
            sources
                .iter()
                .map(|source| Pattern::new(source, syntax).unwrap()),
        )
        .collect()
}
