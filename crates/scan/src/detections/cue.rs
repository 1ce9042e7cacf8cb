//! Words and patterns that checks look for.
//!
//! The cues that every post is asked about are found together, in one search of each text. Those
//! that only confirm a suspicion are searched for alone, so that they cost nothing until then.

use std::ops::{ControlFlow, Range};
use std::sync::{LazyLock, OnceLock};

use smokejumper_engine::{Budget, Pattern, PatternSet, Syntax, Visitor};

use super::checks::SHARED_CUES;

/// Alternative patterns in Python's syntax, in any case. Each should have a good literal.
pub(super) struct Cue {
    scope: Scope,
    patterns: &'static [&'static str],
    alone: OnceLock<PatternSet>,
}

/// What a cue is searched in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    /// The prose of any field.
    Prose,
    /// The prose of any field, and the code of a body.
    ProseAndCode,
    /// The title and the author's name.
    Heading,
    /// The untrusted hosts of a field, one a line.
    Hosts,
    /// Whatever text its check gives it.
    OnDemand,
}

/// The matches of a search, in order of position.
pub(super) struct Matches(Vec<Match>);

struct Match {
    /// Cues are statics, and are told apart by address.
    cue: &'static Cue,
    range: Range<usize>,
}

static SHARED: LazyLock<PatternSet> = LazyLock::new(|| compile(SHARED_CUES));

/// A key is the index of a cue, and under it in this many bits the index of a pattern.
const PATTERN_BITS: u32 = 16;

/// No check needs more, and a hostile post could have millions.
const MAX_MATCHES_OF_A_PATTERN: usize = 16;

impl Cue {
    pub(super) const fn new(scope: Scope, patterns: &'static [&'static str]) -> Self {
        Self {
            scope,
            patterns,
            alone: OnceLock::new(),
        }
    }

    /// Searches `text` for this cue alone.
    pub(super) fn search(&'static self, text: &str) -> impl Iterator<Item = Range<usize>> + use<> {
        let set = self.alone.get_or_init(|| compile(&[self]));
        let Matches(matches) = search(set, &[self], &[self.scope], text);
        matches.into_iter().map(|found| found.range)
    }

    pub(super) fn is_in(&'static self, text: &str) -> bool {
        self.search(text).next().is_some()
    }

    pub(super) fn scope(&self) -> Scope {
        self.scope
    }
}

impl Matches {
    /// Searches `text` for the shared cues of these scopes.
    pub(super) fn of(text: &str, scopes: &[Scope]) -> Self {
        if text.is_empty() {
            Self(Vec::new())
        } else {
            search(&SHARED, SHARED_CUES, scopes, text)
        }
    }

    /// Where `cue` matched. It must be in `SHARED_CUES`, or it was never searched for.
    pub(super) fn all(&self, cue: &'static Cue) -> impl Iterator<Item = Range<usize>> {
        debug_assert!(SHARED_CUES.iter().any(|&shared| std::ptr::eq(shared, cue)));
        self.0
            .iter()
            .filter(move |found| std::ptr::eq(found.cue, cue))
            .map(|found| found.range.clone())
    }
}

fn compile(cues: &[&Cue]) -> PatternSet {
    let syntax = Syntax::python().ignoring_case();
    let mut keyed = Vec::new();
    for (cue, high) in cues.iter().zip(0u64..) {
        for (source, low) in cue.patterns.iter().zip(0..) {
            let pattern = Pattern::new(source, &syntax).expect("built-in patterns are valid");
            keyed.push((high << PATTERN_BITS | low, pattern));
        }
    }
    keyed.into_iter().collect()
}

fn search(set: &PatternSet, cues: &[&'static Cue], scopes: &[Scope], text: &str) -> Matches {
    let mut collector = Collector {
        cues,
        scopes,
        found: Vec::new(),
    };
    set.search(text, &mut Budget::for_text(text), &mut collector);
    let mut found = collector.found;
    found.sort_unstable_by_key(|found| (found.range.start, found.key));
    let matches = found.into_iter().map(|Keyed { key, range }| Match {
        cue: cue_of(cues, key),
        range,
    });
    Matches(matches.collect())
}

fn cue_of(cues: &[&'static Cue], key: u64) -> &'static Cue {
    cues[(key >> PATTERN_BITS) as usize]
}

/// A match as the engine gives it.
struct Keyed {
    key: u64,
    range: Range<usize>,
}

struct Collector<'a> {
    cues: &'a [&'static Cue],
    scopes: &'a [Scope],
    found: Vec<Keyed>,
}

impl Visitor for Collector<'_> {
    fn wants(&self, key: u64) -> bool {
        self.scopes.contains(&cue_of(self.cues, key).scope)
    }

    fn matched(&mut self, key: u64, range: Range<usize>) -> ControlFlow<()> {
        self.found.push(Keyed { key, range });
        let count = self.found.iter().filter(|found| found.key == key).count();
        if count < MAX_MATCHES_OF_A_PATTERN {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    /// A detection is a guess to begin with, so one that cannot be finished accuses nobody.
    fn gave_up(&mut self, _key: u64) {}
}
