//! Drafts list entries from spam and ordinary posts. Its interface is internal, and changes with the binary.
//!
//! Words, stems, phrases, domains and shapes of numbers are counted on tokens ([`features`], [`table`]), and
//! picked greedily by gain against risk ([`pick`]). The picks then go through the real scanner ([`verify`]),
//! so every count that is shown is a scan's.

#![allow(missing_docs, reason = "an internal interface")]

mod copies;
mod extract;
mod features;
mod pick;
mod risk;
mod strictness;
mod table;
#[cfg(test)]
mod tests;
mod verify;
mod words;

use std::collections::BTreeSet;

use smokejumper_scan::Post;
use smokejumper_scan::lists::Format;

use pick::Picker;
use strictness::Strictness;
use table::Table;

/// From this precision up, an entry must hit no ordinary post of those that it was mined from.
pub const USUAL_PRECISION: f64 = 0.99;
/// Picks that fail in a real scan are replaced so many times, and then just dropped.
const ROUNDS: usize = 4;
const MOST_DRAFTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Spam that nothing catches yet.
    Missed,
    /// It shows what spam is like, but catching it again gains nothing.
    Caught,
    Ordinary,
}

pub type Example<'a> = (&'a Post, Class);

#[derive(Clone, Debug)]
pub struct Options {
    /// What is aimed at, on posts that the entries were not mined from.
    pub precision: f64,
    pub most_entries: usize,
    /// Each is a [`Suggestion::family`].
    pub turned_down: BTreeSet<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            precision: USUAL_PRECISION,
            most_entries: 60,
            turned_down: BTreeSet::new(),
        }
    }
}

/// An entry as it is written on the list that it belongs on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Draft {
    pub entry: String,
    pub format: Format,
}

#[derive(Clone, Debug)]
pub struct Suggestion {
    /// As a line of `bad_keywords.txt`. The counts are this line's.
    pub keyword: String,
    pub draft: Draft,
    /// The same for entries that differ only in their endings and gaps.
    pub family: String,
    pub spam: usize,
    /// Those of them that nothing catches yet, and no suggestion before this one.
    pub new_spam: usize,
    pub ordinary: usize,
    /// Its hits among the posts that were held out, where it was picked without them.
    pub held_out: Counts,
    /// Hits in their context, no two from near-copies.
    pub examples: Vec<String>,
    /// The ordinary posts that it hits, or that its look-arounds keep out.
    pub counterexamples: Vec<String>,
}

/// Of posts, with near-copies counted once.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Counts {
    pub spam: f64,
    pub ordinary: f64,
}

/// How the whole method does on posts that it was not mined from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    pub hit: Counts,
    pub all: Counts,
}

impl Estimate {
    /// `None` if nothing was hit.
    pub fn precision(&self) -> Option<f64> {
        let hits = self.hit.spam + self.hit.ordinary;
        (hits > 0.0).then(|| self.hit.spam / hits)
    }

    pub fn recall(&self) -> f64 {
        self.hit.spam / self.all.spam.max(1.0)
    }
}

/// The best come first.
pub fn suggest(examples: &[Example<'_>], options: &Options) -> (Vec<Suggestion>, Estimate) {
    let strictness = Strictness::of(options.precision);
    let table = Table::count(examples, strictness);
    let mut picker = Picker::new(&table, strictness, options);
    let trial = picker.tune();
    let mut verified = Vec::new();
    for _ in 0..ROUNDS {
        let checked = verify::entries(examples, &table, &picker.pick(), strictness);
        verified = checked.verified;
        if checked.failed.is_empty() {
            break;
        }
        picker.ban(checked.failed);
    }
    let suggestions = verify::evidence(examples, &table, verified, &trial);
    (suggestions, trial.estimate)
}

/// Entries that each hit most of `spam`, and by their tokens none of `ordinary`. The best come first.
pub fn draft(spam: &[Post], ordinary: &[Post]) -> Vec<Draft> {
    let spam = spam.iter().map(|post| (post, Class::Missed));
    let ordinary = ordinary.iter().map(|post| (post, Class::Ordinary));
    let table = Table::count(&Vec::from_iter(spam.chain(ordinary)), Strictness::of(1.0));
    let widest = pick::widest(&table).into_iter().take(MOST_DRAFTS);
    widest.map(|at| table.candidates[at].form.draft()).collect()
}
