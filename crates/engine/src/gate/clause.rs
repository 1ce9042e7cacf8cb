//! A set of literals, one of which is in every match.
//!
//! `(?:buy|cheap) pills` has the clause `buypills` or `cheappills`. A pattern has many clauses, and
//! any of them is sound, so the figures here only rank them: they change speed, never a match.

use super::Reach;
use crate::rarity;
use crate::view::View;

/// Past this many literals, a clause takes more memory and start-up time than one entry should.
const MOST_LITERALS: usize = 20_000;
/// A clause that a typical post has more often than this rules out too few posts to pay for itself.
const USELESS: f32 = 2.5;
const TYPICAL_POST_BYTES: f32 = 1000.0;
// Rough costs, in units of getting a candidate to the matcher.
/// Trying the matcher from one more start.
const START_COST: f32 = 0.05;
/// A sweep. It caps the cost of starts, since a candidate with many of them is swept first.
const SWEEP_COST: f32 = 3.0;
/// How many literals of each clause `overlaps` compares. It compares every pair of them.
const OVERLAP_SAMPLE: usize = 64;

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
    /// `None` if the literals are too many or too common, or if one is empty and so in every text.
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
        // A rarity is in tenths of a bit, so this is the chance at one position.
        let chance = |literal: &Literal| (rarity::of(&literal.bytes) as f32 / -10.0).exp2();
        let frequency = literals.iter().map(chance).sum::<f32>() * TYPICAL_POST_BYTES;
        (frequency < USELESS).then(|| Self {
            literals: literals.into(),
            reach,
            frequency,
        })
    }

    /// The clause of an alternation. It is sound only if `clauses` has one for every branch.
    pub(super) fn any_of(clauses: Vec<Self>) -> Option<Self> {
        let mut reach = Reach::NONE;
        let mut literals = Vec::new();
        for clause in clauses {
            reach = reach.or(clause.reach);
            literals.extend(clause.literals);
        }
        Self::new(literals, reach)
    }

    /// The work that this would cause as a trigger.
    pub(super) fn cost(&self) -> f32 {
        let cost_of_starts = self.reach.typical_starts() as f32 * START_COST;
        self.frequency * (1.0 + SWEEP_COST.min(cost_of_starts))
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
                .take(OVERLAP_SAMPLE)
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
        let shared = ours.iter().filter(|ours| is_shared(ours)).count();
        // Two thirds or more.
        3 * shared >= 2 * ours.len()
    }
}
