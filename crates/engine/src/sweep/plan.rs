//! A pattern, loosened into steps that work on whole streams.
//!
//! `\b[asdf]{40}(?!x)` becomes "not inside a word", then "40 of `asdf`". The look-ahead is left out.
//!
//! Invariant: each step allows at least what its node does. Leaving out a node that takes no text
//! is therefore safe, and a back-reference becomes any text at all.

use std::sync::{LazyLock, Mutex, PoisonError};

use foldhash::HashMap;

use super::streams::MOST_ROUNDS;
use crate::byte_set::ByteSet;
use crate::simd::NibbleTable;
use crate::symbols::symbol;
use crate::syntax::{Assertion, Node, UNBOUNDED, Words};

#[derive(Debug)]
pub(crate) struct Plan(pub(super) Vec<Step>);

/// One move of all the marks, which are the positions that a match may have reached.
#[derive(Debug)]
pub(super) enum Step {
    /// From `min` to `max` symbols of a class.
    Run {
        class: Class,
        min: u32,
        max: u32,
    },
    Either(Vec<Vec<Step>>),
    Repeat {
        body: Vec<Step>,
        min: u32,
        max: u32,
    },
    /// Not between two members of the class.
    Outside(Class),
    /// Only where these steps can end.
    Behind(Vec<Step>),
    AtStart,
    /// At the end of the text, or just before it.
    NearEnd,
}

/// A set of symbols, in the form that the vector kernels test.
#[derive(Clone, Copy, Debug)]
pub(super) struct Class {
    /// The same for equal classes, in whatever pattern.
    pub(super) id: u32,
    pub(super) table: NibbleTable,
}

impl Class {
    fn new(symbols: ByteSet) -> Self {
        static IDS: LazyLock<Mutex<HashMap<NibbleTable, u32>>> = LazyLock::new(Mutex::default);
        let table = symbols.into();
        let mut ids = IDS.lock().unwrap_or_else(PoisonError::into_inner);
        let next = ids.len() as u32;
        Self {
            id: *ids.entry(table).or_insert(next),
            table,
        }
    }

    fn run(symbols: ByteSet, min: u32, max: u32) -> Step {
        Step::Run {
            class: Self::new(symbols),
            min,
            max,
        }
    }
}

impl Plan {
    pub(crate) fn of(node: &Node) -> Self {
        // Whether a match is there does not depend on what it may also have at either end.
        let nodes = node.as_sequence();
        let is_needed = |node: &Node| {
            !node.may_be_empty() || matches!(node, Node::Assert(_) | Node::Look { .. })
        };
        let is_solid =
            |node: &Node| is_needed(node) && !matches!(node, Node::Assert(Assertion::Edge));
        // Keeps the nodes from the first solid one to the last, and an edge that touches them.
        let mut first = nodes.iter().position(is_solid).unwrap_or(nodes.len());
        if first > 0 && is_needed(&nodes[first - 1]) {
            first -= 1;
        }
        let last_solid = nodes.iter().rposition(is_solid);
        let mut end = last_solid.map_or(first, |last| last + 1);
        if nodes.get(end).is_some_and(is_needed) {
            end += 1;
        }
        Self(steps(&nodes[first..end]))
    }
}

fn steps(nodes: &[Node]) -> Vec<Step> {
    let mut steps = Vec::new();
    for node in nodes {
        match node {
            Node::Literal { text, .. } => {
                steps.extend(text.chars().map(|c| Class::run(one(c), 1, 1)))
            }
            Node::Class(set) => steps.push(Class::run(set.symbols, 1, 1)),
            Node::Assert(Assertion::TextStart) => steps.push(Step::AtStart),
            Node::Assert(Assertion::TextEnd | Assertion::TextEndOrFinalNewline) => {
                steps.push(Step::NearEnd)
            }
            Node::Assert(
                Assertion::Edge
                | Assertion::Boundary {
                    words: Words::Unicode,
                    negated: false,
                },
            ) => {
                // Neither holds between two ASCII letters or digits.
                let alphanumeric = (b'a'..=b'z').chain(b'0'..=b'9').collect();
                steps.push(Step::Outside(Class::new(alphanumeric)));
            }
            Node::Look {
                node,
                behind: true,
                negated: false,
            } => steps.push(Step::Behind(self::steps(node.as_sequence()))),
            Node::Assert(_) | Node::Look { .. } | Node::IsCaptured(_) => {}
            Node::Sequence(_) | Node::Atomic(_) | Node::Capture { .. } => {
                steps.extend(self::steps(node.children()))
            }
            Node::Either(branches) => steps.push(either(branches)),
            &Node::Repeat {
                ref node, min, max, ..
            } => steps.extend(repeat(node, min, max)),
            Node::Backreference { .. } => steps.push(Class::run(ByteSet::ALL, 0, UNBOUNDED)),
        }
    }
    steps
}

fn repeat(node: &Node, min: u32, max: u32) -> Vec<Step> {
    if let Some(symbols) = single(node) {
        return vec![Class::run(symbols, min, max)];
    }
    if let Node::Either(branches) = node
        && max > MOST_ROUNDS
        && let Branches {
            singles: Some(symbols),
            others,
        } = Branches::of(branches)
    {
        // `(?:\W|&\w+;)*` is `\W*(?:&\w+;\W*)*`, which takes whole runs and seldom needs a round.
        let run = || Class::run(symbols, 0, UNBOUNDED);
        let once = (min > 0).then(|| either(branches));
        let others = Step::Repeat {
            body: vec![Step::Either(others), run()],
            min: 0,
            max,
        };
        return once.into_iter().chain([run(), others]).collect();
    }
    vec![Step::Repeat {
        body: steps(node.as_sequence()),
        min,
        max,
    }]
}

fn either(branches: &[Node]) -> Step {
    let Branches {
        singles,
        mut others,
    } = Branches::of(branches);
    if let Some(symbols) = singles {
        let single = Class::run(symbols, 1, 1);
        if others.is_empty() {
            return single;
        }
        others.insert(0, vec![single]);
    }
    Step::Either(others)
}

/// The branches of an alternation. Those of one character are merged, so that they take one step.
struct Branches {
    /// The symbols of the branches of one character, if there are any.
    singles: Option<ByteSet>,
    /// The steps of each other branch.
    others: Vec<Vec<Step>>,
}

impl Branches {
    fn of(branches: &[Node]) -> Self {
        let mut singles = None;
        let mut others = Vec::new();
        for branch in branches {
            match single(branch) {
                Some(symbols) => *singles.get_or_insert(ByteSet::EMPTY) |= symbols,
                None => others.push(steps(branch.as_sequence())),
            }
        }
        Self { singles, others }
    }
}

/// The symbols of a node that always matches exactly one character.
fn single(node: &Node) -> Option<ByteSet> {
    match node {
        Node::Class(set) => Some(set.symbols),
        Node::Literal { text, .. } => text.parse().ok().map(one),
        Node::Either(branches) => branches
            .iter()
            .try_fold(ByteSet::EMPTY, |all, branch| Some(all | single(branch)?)),
        Node::Sequence(nodes) => {
            let mut consuming = nodes
                .iter()
                .filter(|node| !matches!(node, Node::Assert(_) | Node::Look { negated: true, .. }));
            let only = consuming.next()?;
            if consuming.next().is_some() {
                return None;
            }
            single(only)
        }
        _ => None,
    }
}

fn one(c: char) -> ByteSet {
    ByteSet::from_iter([symbol(c)])
}
