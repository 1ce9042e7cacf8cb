//! Drafts list entries from spam and ordinary posts. Its interface is internal, and changes with the binary.
//!
//! Words, stems, phrases, domains and shapes are counted on tokens ([`features`], [`table`]), and picked greedily by
//! gain against risk ([`pick`]). What the evidence can carry ([`standing`]) is for a blacklist, and the rest for a
//! watchlist. The picks then go through the real scanner ([`verify`]), so every count that is shown is a scan's.
//! To [`estimate`] how they will do, all that is done again without the latest posts.

#![allow(missing_docs, reason = "an internal interface")]

mod combination;
mod copies;
mod estimate;
mod evidence;
mod extract;
mod features;
mod keywords;
mod lettering;
mod mining;
mod opinion;
mod pick;
mod risk;
mod standing;
mod strictness;
mod table;
#[cfg(test)]
mod tests;
mod verify;
mod vocabulary;
mod words;

use std::collections::BTreeSet;
use std::panic::resume_unwind;
use std::thread;

use smokejumper_scan::Post;
use smokejumper_scan::lists::Format;

pub use estimate::{Counts, Estimate, Share};
pub use opinion::Suspect;
pub use standing::Doubt;

use opinion::Opinion;
use strictness::Strictness;
use table::Table;

/// From this precision up, a blacklist's entry must hit no post that is labelled ordinary.
pub const USUAL_PRECISION: f64 = 0.99;
const MOST_DRAFTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Spam that nothing catches yet.
    Missed,
    /// It shows what spam is like, but catching it again gains nothing.
    Caught,
    /// Somebody looked at it and called it not spam. That is never doubted.
    Cleared,
    /// It is labelled so in an archive. The model may doubt that, but it still counts against a blacklist's entry.
    Ordinary,
    /// It counts as ordinary, unless the model takes it for spam.
    Unjudged,
}

impl Class {
    pub fn is_spam(self) -> bool {
        matches!(self, Self::Missed | Self::Caught)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Example<'a> {
    pub post: &'a Post,
    pub class: Class,
}

#[derive(Clone, Debug)]
pub struct Options {
    /// What is aimed at, on posts that the entries were not mined from.
    pub precision: f64,
    /// Of both lists together.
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

/// An entry as it is written on the blacklist that it belongs on.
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
    /// Why it is only fit for a watchlist. `None` if the evidence carries it.
    pub doubt: Option<Doubt>,
    pub spam: usize,
    /// Those of them that nothing catches yet, and no suggestion before this one.
    pub new_spam: usize,
    /// The other posts that it hits, with the suspects.
    pub ordinary: usize,
    /// The suspects that it hits, by their places among the examples, in order.
    pub suspects: Vec<usize>,
    /// Its hits among later posts, where it was picked without them.
    pub held_out: Counts,
    /// Hits in their context, no two from near-copies.
    pub examples: Vec<String>,
    /// Some of the ordinary posts that it hits.
    pub counterexamples: Vec<String>,
    /// The hits that its look-arounds keep out.
    pub excepted: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// Those for a blacklist come first, and of each kind the best.
    pub suggestions: Vec<Suggestion>,
    /// The likeliest come first.
    pub suspects: Vec<Suspect>,
}

/// The `examples` of each class are in the order of their arrival.
pub fn suggest(examples: &[Example<'_>], options: &Options) -> Findings {
    let opinion = Opinion::of(examples);
    Findings {
        suggestions: mining::mine(examples, &opinion, options),
        suspects: opinion.suspects,
    }
}

/// Also says how the blacklist's entries will do, for which a second thread mines again.
pub fn suggest_and_estimate(examples: &[Example<'_>], options: &Options) -> (Findings, Estimate) {
    let (mut findings, mut trial) = thread::scope(|scope| {
        let trial = scope.spawn(|| estimate::on_later_posts(examples, options));
        let findings = suggest(examples, options);
        (
            findings,
            trial.join().unwrap_or_else(|panic| resume_unwind(panic)),
        )
    });
    trial.look_back(&findings.suggestions);
    for suggestion in &mut findings.suggestions {
        suggestion.held_out = trial.hits_of(suggestion);
    }
    (findings, trial.estimate)
}

/// Entries that each hit most of `spam`, and by their tokens none of `ordinary`. The best come first.
pub fn draft(spam: &[Post], ordinary: &[Post]) -> Vec<Draft> {
    let as_class = |class| move |post| Example { post, class };
    let spam = spam.iter().map(as_class(Class::Missed));
    let ordinary = ordinary.iter().map(as_class(Class::Ordinary));
    let examples = Vec::from_iter(spam.chain(ordinary));
    let table = Table::count(&examples, &Opinion::default(), Strictness::of(1.0));
    let widest = pick::widest(&table).into_iter().take(MOST_DRAFTS);
    widest.map(|at| table.candidates[at].form.draft()).collect()
}
