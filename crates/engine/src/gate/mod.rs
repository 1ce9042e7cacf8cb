//! Works out which literals a pattern cannot match without.
//!
//! `(?:buy|cheap)\W*essays?.{0,40}today` needs `buyessay` or `cheapessay` in the skeleton, and also
//! `today`. The rarest such clause is the trigger: the pattern runs only where one of its literals
//! is, and only from the few places before it at which a match could start. Other clauses are
//! conditions, kept where they would spare a costly run.
//!
//! Invariant: a gate may admit a text that does not match, but never turns away one that does.

mod clause;
mod reach;
mod spelling;

pub(crate) use clause::{Clause, Literal};
pub(crate) use reach::Reach;

use crate::syntax::Node;
use crate::view::View;
use spelling::{Rest, Speller};

/// Once a clause is this rare, looking further for a better one is a waste of start-up time.
const RARE_ENOUGH: f32 = 1e-9;
/// A trigger that is in a typical post more often than this gets conditions.
const COMMON: f32 = 2e-3;
/// Each condition adds literals to the index, which every search then has to find.
const MOST_CONDITIONS: usize = 2;
/// A repeat that can span this many characters of any kind makes a run costly.
const WIDE: u32 = 10;

/// What a text must contain for a pattern to be worth running on it.
#[derive(Debug)]
pub(crate) struct Gate {
    /// Without one, the pattern runs on every text.
    pub(crate) trigger: Option<Clause>,
    /// Each of these must also have a literal somewhere in the text.
    pub(crate) conditions: Box<[Clause]>,
}

impl Gate {
    pub(crate) fn of(node: &Node) -> Self {
        let mut finder = Finder {
            speller: Speller::new(),
            is_thorough: has_wide_repeat(node),
        };
        let mut clauses = Vec::new();
        finder.collect(node.as_sequence(), None, Reach::NONE, &mut clauses);
        let wants_conditions =
            finder.is_thorough || clauses.iter().all(|clause| clause.frequency > COMMON);
        let count = if wants_conditions {
            1 + MOST_CONDITIONS
        } else {
            1
        };
        let mut chosen = unrelated(clauses, count).into_iter();
        Self {
            trigger: chosen.next(),
            conditions: chosen.collect(),
        }
    }
}

/// Whether the pattern has a part like `.{0,40}`, which can run on through prose.
fn has_wide_repeat(node: &Node) -> bool {
    // A class with both `e` and the space does not stop at the end of a word.
    let is_broad = |node: &Node| matches!(node, Node::Class(set) if b"e ".iter().all(|&b| set.contains(b.into())));
    matches!(node, Node::Repeat { node, max: WIDE.., .. } if is_broad(node))
        || node.children().iter().any(has_wide_repeat)
}

/// Walks a pattern from left to right, and gathers the clauses that begin at each node.
struct Finder {
    speller: Speller,
    /// Whether conditions are wanted however rare the trigger is.
    is_thorough: bool,
}

impl Finder {
    /// Adds clauses that hold for every match of `nodes` followed by `rest`. `before` covers what can
    /// come between the start of the match and `nodes`.
    fn collect(
        &mut self,
        nodes: &[Node],
        rest: Option<&Rest<'_>>,
        mut before: Reach,
        clauses: &mut Vec<Clause>,
    ) {
        let first_own = clauses.len();
        for (index, node) in nodes.iter().enumerate() {
            let from_here = Rest {
                nodes: &nodes[index..],
                then: rest,
            };
            let after = Rest {
                nodes: &nodes[index + 1..],
                then: rest,
            };
            let known = clauses.len();
            match node {
                Node::Literal { .. } | Node::Class(_) => {
                    clauses.extend(self.spell(&from_here, before))
                }
                Node::Either(branches) => clauses.extend(self.across(branches, &after, before)),
                Node::Repeat {
                    node: repeated,
                    min: min @ 1..,
                    ..
                } => {
                    if *min > 1 {
                        clauses.extend(self.spell(&from_here, before));
                    }
                    // The last round is followed directly by the rest.
                    self.collect(
                        repeated.as_sequence(),
                        Some(&after),
                        before.then(Reach::of(node)),
                        clauses,
                    );
                }
                Node::Sequence(_) | Node::Atomic(_) | Node::Capture { .. } => {
                    self.collect(node.children(), Some(&after), before, clauses);
                }
                Node::Look {
                    node,
                    behind,
                    negated: false,
                } => {
                    // What a positive look-around matches is in the text too, but the rest does not follow it.
                    let before = if *behind { Reach::UNPLACED } else { before };
                    self.collect(node.as_sequence(), None, before, clauses);
                }
                // A match need not contain what is in an optional repeat or a negative look-around.
                Node::Assert(_)
                | Node::IsCaptured(_)
                | Node::Look { .. }
                | Node::Repeat { .. }
                | Node::Backreference { .. } => {}
            }
            let has_rare_clause = clauses[known..]
                .iter()
                .any(|clause| clause.cost() < RARE_ENOUGH);
            if has_rare_clause && !self.is_thorough {
                return;
            }
            before = before.then(Reach::of(node));
        }
        // A branch such as `s?` or the empty one has no literal of its own, but what follows may.
        let found_none = clauses.len() == first_own;
        if found_none && let Some(rest) = rest {
            clauses.extend(self.spell(rest, before));
        }
    }

    /// A clause made of each branch's best one, and another of each branch's next best.
    fn across(&mut self, branches: &[Node], rest: &Rest<'_>, before: Reach) -> Vec<Clause> {
        let mut best = Vec::new();
        let mut next_best = Vec::new();
        let mut has_next_best = false;
        for branch in branches {
            let mut clauses = Vec::new();
            self.collect(branch.as_sequence(), Some(rest), before, &mut clauses);
            let clauses = unrelated(clauses, if self.is_thorough { 2 } else { 1 });
            let Some(first) = clauses.first() else {
                // A match could take this branch and have none of the others' literals.
                return Vec::new();
            };
            has_next_best |= clauses.len() > 1;
            best.push(first.clone());
            // A branch with one clause gives it to both.
            next_best.extend(clauses.into_iter().last());
        }
        let mut clauses = Vec::new();
        clauses.extend(Clause::any_of(best));
        if has_next_best {
            clauses.extend(Clause::any_of(next_best));
        }
        clauses
    }

    /// The best clause whose literals begin where `rest` does.
    fn spell(&mut self, rest: &Rest<'_>, before: Reach) -> Option<Clause> {
        let in_skeleton = self.speller.spell(rest, before, View::Skeleton, false);
        if in_skeleton
            .as_ref()
            .is_some_and(|clause| clause.frequency < COMMON)
        {
            return in_skeleton;
        }
        let folded = self.speller.spell(rest, before, View::Folded, false);
        let with_escapes = self.speller.spell(rest, before, View::Skeleton, true);
        cheapest([in_skeleton, folded, with_escapes].into_iter().flatten())
    }
}

/// Up to `count` clauses, cheapest first, none of which says much the same as another.
fn unrelated(mut clauses: Vec<Clause>, count: usize) -> Vec<Clause> {
    clauses.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
    let mut chosen: Vec<Clause> = Vec::new();
    for clause in clauses {
        if chosen.len() < count && !chosen.iter().any(|known| known.overlaps(&clause)) {
            chosen.push(clause);
        }
    }
    chosen
}

fn cheapest(clauses: impl IntoIterator<Item = Clause>) -> Option<Clause> {
    clauses
        .into_iter()
        .min_by(|a, b| a.cost().total_cmp(&b.cost()))
}

#[cfg(test)]
mod tests;
