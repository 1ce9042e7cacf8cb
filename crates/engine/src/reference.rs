//! The slow, obvious matcher: one pattern, every start, straight from the syntax tree.
//!
//! It has no gate, no compiler and no memory of failures, and tests hold the fast path to its answers.
//! It recurses on the text and can take exponential time, so it is for short texts only.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ops::Range;

use crate::Pattern;
use crate::syntax::{Greed, Node, UNBOUNDED};
use crate::unicode::Case;

const MOST_STEPS: u32 = 200_000;

/// The match at each start that has one, or `None` if finding out takes too long.
pub fn matches(pattern: &Pattern, text: &str) -> Option<Vec<Range<usize>>> {
    let tree = pattern.tree();
    let steps = Cell::new(0);
    let starts = (0..=text.len()).filter(|&start| text.is_char_boundary(start));
    let found = starts.filter_map(|start| {
        let matcher = Matcher {
            text,
            backward: false,
            captures: &RefCell::default(),
            steps: &steps,
        };
        Some(start..matcher.node(&tree, start, &Some)?)
    });
    Some(found.collect()).filter(|_| steps.get() < MOST_STEPS)
}

/// The rest of the match: takes a position, and gives the end of the whole.
type Then<'a> = &'a dyn Fn(usize) -> Option<usize>;

#[derive(Clone, Copy)]
struct Matcher<'a> {
    text: &'a str,
    backward: bool,
    captures: &'a RefCell<HashMap<u32, Range<usize>>>,
    steps: &'a Cell<u32>,
}

impl Matcher<'_> {
    fn node(self, node: &Node, at: usize, then: Then<'_>) -> Option<usize> {
        self.steps.set(self.steps.get() + 1);
        if self.steps.get() >= MOST_STEPS {
            return None;
        }
        match node {
            Node::Literal { text, case } => then(self.literal(text, *case, at)?),
            Node::Class(set) => then(self.char(at, |c| set.contains(c))?),
            Node::Assert(assertion) => assertion.holds(self.text, at).then(|| then(at))?,
            Node::Sequence(nodes) => self.sequence(nodes, at, then),
            Node::Either(branches) => branches
                .iter()
                .find_map(|branch| self.node(branch, at, then)),
            Node::Repeat {
                node,
                min,
                max,
                greed: Greed::Possessive,
            } => self.undoing(|| then(self.repeat(node, *min, *max, Greed::Greedy, at, &Some)?)),
            Node::Repeat {
                node,
                min,
                max,
                greed,
            } => self.repeat(node, *min, *max, *greed, at, then),
            Node::Atomic(node) => self.undoing(|| then(self.node(node, at, &Some)?)),
            Node::Look {
                node,
                behind,
                negated,
            } => self.undoing(|| {
                let is_there = Self {
                    backward: *behind,
                    ..self
                }
                .node(node, at, &Some)
                .is_some();
                (is_there != *negated).then(|| then(at))?
            }),
            Node::Capture { node, group } => self.node(node, at, &|end| {
                self.undoing(|| {
                    self.captures
                        .borrow_mut()
                        .insert(*group, at.min(end)..at.max(end));
                    then(end)
                })
            }),
            Node::IsCaptured(group) => {
                let is_captured = self.captures.borrow().contains_key(group);
                is_captured.then(|| then(at))?
            }
            Node::Backreference { group, case } => {
                let captured = self.captures.borrow().get(group)?.clone();
                then(self.literal(&self.text[captured], *case, at)?)
            }
        }
    }

    /// Puts the captures back as they were if `attempt` fails.
    fn undoing(self, attempt: impl FnOnce() -> Option<usize>) -> Option<usize> {
        let before = self.captures.borrow().clone();
        attempt().or_else(|| {
            self.captures.replace(before);
            None
        })
    }

    fn sequence(self, nodes: &[Node], at: usize, then: Then<'_>) -> Option<usize> {
        match if self.backward {
            nodes.split_last()
        } else {
            nodes.split_first()
        } {
            Some((node, rest)) => self.node(node, at, &|at| self.sequence(rest, at, then)),
            None => then(at),
        }
    }

    fn repeat(
        self,
        node: &Node,
        min: u32,
        max: u32,
        greed: Greed,
        at: usize,
        then: Then<'_>,
    ) -> Option<usize> {
        let once_more = || {
            self.node(node, at, &|end| match max {
                UNBOUNDED if min == 0 && end == at => then(end),
                UNBOUNDED => self.repeat(node, min.saturating_sub(1), max, greed, end, then),
                _ => self.repeat(node, min.saturating_sub(1), max - 1, greed, end, then),
            })
        };
        match (min, max, greed) {
            (_, 0, _) => then(at),
            (1.., ..) => once_more(),
            (_, _, Greed::Lazy) => then(at).or_else(once_more),
            _ => once_more().or_else(|| then(at)),
        }
    }

    fn literal(self, literal: &str, case: Case, at: usize) -> Option<usize> {
        let step = |at, expected| self.char(at, |found| case.equates(expected, found));
        if self.backward {
            literal.chars().rev().try_fold(at, step)
        } else {
            literal.chars().try_fold(at, step)
        }
    }

    fn char(self, at: usize, is_wanted: impl Fn(char) -> bool) -> Option<usize> {
        if self.backward {
            self.text[..at]
                .chars()
                .next_back()
                .filter(|&c| is_wanted(c))
                .map(|c| at - c.len_utf8())
        } else {
            self.text[at..]
                .chars()
                .next()
                .filter(|&c| is_wanted(c))
                .map(|c| at + c.len_utf8())
        }
    }
}
