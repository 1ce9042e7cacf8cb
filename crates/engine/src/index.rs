//! A fixed group of patterns, arranged so that a literal leads to the patterns that need it.
//!
//! Patterns share literals, so each distinct literal is numbered and looked for once. A search gets
//! back numbers, and goes from them to the patterns that they trigger and the conditions they meet.

use foldhash::HashMap;

use crate::gate::{Clause, Literal};
use crate::literals::{Literals, Occurrence};
use crate::pattern::Pattern;
use crate::view::View;

#[derive(Debug)]
pub(crate) struct Index {
    /// In order of key.
    pub(crate) members: Box<[Member]>,
    /// The members that have no trigger.
    pub(crate) untriggered: Box<[u32]>,
    /// In the order of [`View::ALL`].
    pub(crate) literals: [Literals; 2],
    /// For each literal, where its part of `triggered` begins.
    trigger_starts: Box<[u32]>,
    /// Members, grouped by the literal that triggers them.
    triggered: Box<[u32]>,
}

/// A pattern in an index. Elsewhere it is named by its place in `Index::members`.
#[derive(Debug)]
pub(crate) struct Member {
    pub(crate) key: u64,
    pub(crate) pattern: Pattern,
    /// For each condition, the numbers of its literals.
    conditions: Box<[Box<[u32]>]>,
}

impl Member {
    /// Takes sorted occurrences.
    pub(crate) fn meets_conditions(&self, found: &[Occurrence]) -> bool {
        let is_found = |literal: &u32| {
            found
                .binary_search_by_key(literal, |found| found.literal())
                .is_ok()
        };
        self.conditions
            .iter()
            .all(|literals| literals.iter().any(is_found))
    }
}

/// Gives each distinct literal a number, whose lowest bit is its view.
#[derive(Default)]
struct Numbering<'a> {
    numbers: HashMap<&'a Literal, u32>,
    literals: [Vec<(u32, &'a [u8])>; 2],
}

impl<'a> Numbering<'a> {
    fn number(&mut self, clause: &'a Clause) -> impl Iterator<Item = u32> {
        clause.literals.iter().map(|literal| {
            *self.numbers.entry(literal).or_insert_with(|| {
                let literals = &mut self.literals[literal.view as usize];
                let number = 2 * literals.len() as u32 + literal.view as u32;
                literals.push((number, &literal.bytes));
                number
            })
        })
    }
}

pub(crate) fn view_of(literal: u32) -> View {
    View::ALL[literal as usize % 2]
}

impl Index {
    /// Takes patterns in order of key, each key once.
    pub(crate) fn new(patterns: &[(u64, Pattern)]) -> Self {
        let mut numbering = Numbering::default();
        numbering.numbers.reserve(patterns.len());
        let mut triggers = Vec::new();
        let mut untriggered = Vec::new();
        let mut members = Vec::new();
        for (member, (key, pattern)) in (0..).zip(patterns) {
            match &pattern.gate().trigger {
                Some(trigger) => {
                    triggers.extend(numbering.number(trigger).map(|literal| (literal, member)))
                }
                None => untriggered.push(member),
            }
            let conditions = pattern
                .gate()
                .conditions
                .iter()
                .map(|clause| numbering.number(clause).collect());
            members.push(Member {
                key: *key,
                pattern: pattern.clone(),
                conditions: conditions.collect(),
            });
        }

        triggers.sort_unstable();
        let numbers = 2 * numbering.literals.iter().map(Vec::len).max().unwrap_or(0);
        let mut trigger_starts = vec![0; numbers + 1];
        for &(literal, _) in &triggers {
            trigger_starts[literal as usize + 1] += 1;
        }
        // Running totals turn the size of each part into where the next begins.
        for literal in 0..numbers {
            trigger_starts[literal + 1] += trigger_starts[literal];
        }
        Self {
            members: members.into(),
            untriggered: untriggered.into(),
            literals: numbering.literals.map(|literals| Literals::new(&literals)),
            trigger_starts: trigger_starts.into(),
            triggered: triggers.into_iter().map(|(_, member)| member).collect(),
        }
    }

    pub(crate) fn triggered_by(&self, literal: u32) -> &[u32] {
        let start = self.trigger_starts[literal as usize] as usize;
        let end = self.trigger_starts[literal as usize + 1] as usize;
        &self.triggered[start..end]
    }

    pub(crate) fn contains(&self, key: u64) -> bool {
        self.members
            .binary_search_by_key(&key, |member| member.key)
            .is_ok()
    }
}
