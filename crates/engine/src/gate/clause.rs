//! A set of literals, one of which is in every match.

use super::Reach;
use crate::rarity;
use crate::view::View;

/// Past this many literals, a clause takes more memory and start-up time than one entry should.
const MOST_LITERALS: usize = 20_000;
/// A clause that a typical post has more often than this rules out too few posts to pay for itself.
const USELESS: f32 = 2.5;
const TYPICAL_POST_BYTES: f32 = 1000.0;
/// Costs, in units of getting a candidate to the matcher.
const START_COST: f32 = 0.05;
const SWEEP_COST: f32 = 3.0;

/// Bytes to look for in a view. Never empty.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Literal {
    pub(crate) view: View,
    pub(crate) bytes: Box<[u8]>,
}

#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub(crate) literals: Box<[Literal]>,
    /// Covers what lies between the start of a match and the literal.
    pub(crate) reach: Reach,
    /// The guessed number of occurrences in a typical post.
    pub(super) frequency: f32,
}

impl Clause {
    pub(super) fn new(mut literals: Vec<Literal>, reach: Reach) -> Option<Self> {
        literals.sort_unstable();
        // Wherever `pills` begins, so does `pill`.
        literals.dedup_by(|long, short| {
            long.view == short.view && long.bytes.starts_with(&short.bytes)
        });
        if literals.len() > MOST_LITERALS || literals.iter().any(|literal| literal.bytes.is_empty())
        {
            return None;
        }
        let frequency = literals
            .iter()
            .map(|literal| (rarity::of(&literal.bytes) as f32 / -10.0).exp2())
            .sum::<f32>()
            * TYPICAL_POST_BYTES;
        (frequency < USELESS).then(|| Self {
            literals: literals.into(),
            reach,
            frequency,
        })
    }

    pub(super) fn any_of(clauses: Vec<Self>) -> Option<Self> {
        let reach = clauses
            .iter()
            .map(|clause| clause.reach)
            .fold(Reach::NONE, Reach::or);
        Self::new(
            clauses
                .into_iter()
                .flat_map(|clause| clause.literals)
                .collect(),
            reach,
        )
    }

    /// The work that this would cause as a trigger.
    pub(super) fn cost(&self) -> f32 {
        self.frequency * (1.0 + SWEEP_COST.min(self.reach.typical_starts() as f32 * START_COST))
    }

    /// Whether `other` comes from the same words, so that finding this one mostly finds that one too.
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        let letters = |literal: &Literal| -> String {
            String::from_utf8_lossy(&literal.bytes)
                .chars()
                .filter_map(|c| View::Skeleton.show(c))
                .collect()
        };
        let sample = |clause: &Self| {
            clause
                .literals
                .iter()
                .take(64)
                .map(letters)
                .collect::<Vec<_>>()
        };
        let ours = sample(self);
        let theirs = sample(other);
        let is_shared = |a: &String| {
            theirs
                .iter()
                .any(|b| a == b || (a.len().min(b.len()) > 1 && (a.contains(b) || b.contains(a))))
        };
        3 * ours.iter().filter(|ours| is_shared(ours)).count() >= 2 * ours.len()
    }
}
