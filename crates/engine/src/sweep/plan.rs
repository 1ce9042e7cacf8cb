//! A pattern, loosened into steps that work on whole streams.

use std::sync::{LazyLock, Mutex, PoisonError};

use foldhash::HashMap;

use super::streams::MOST_ROUNDS;
use super::symbols::symbol;
use crate::byte_set::ByteSet;
use crate::simd::NibbleTable;
use crate::syntax::{Assertion, Node, UNBOUNDED, Words};

#[derive(Debug)]
pub(crate) struct Plan(pub(super) Vec<Step>);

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
        let first = nodes.iter().position(is_solid).unwrap_or(nodes.len());
        let first = if first > 0 && is_needed(&nodes[first - 1]) {
            first - 1
        } else {
            first
        };
        let end = nodes
            .iter()
            .rposition(is_solid)
            .map_or(first, |last| last + 1);
        let end = if nodes.get(end).is_some_and(is_needed) {
            end + 1
        } else {
            end
        };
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
                steps.push(Step::Outside(Class::new(
                    (b'a'..=b'z').chain(b'0'..=b'9').collect(),
                )));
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
        && let (Some(symbols), others) = split_singles(branches)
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
    match split_singles(branches) {
        (Some(symbols), others) if others.is_empty() => Class::run(symbols, 1, 1),
        (singles, others) => Step::Either(
            singles
                .map(|symbols| vec![Class::run(symbols, 1, 1)])
                .into_iter()
                .chain(others)
                .collect(),
        ),
    }
}

/// The symbols of the branches of one character, and the steps of the others.
fn split_singles(branches: &[Node]) -> (Option<ByteSet>, Vec<Vec<Step>>) {
    let others = branches.iter().filter(|branch| single(branch).is_none());
    let singles = branches
        .iter()
        .filter_map(single)
        .reduce(|all, one| all | one);
    (
        singles,
        others.map(|branch| steps(branch.as_sequence())).collect(),
    )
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
            consuming
                .next()
                .filter(|_| consuming.next().is_none())
                .and_then(single)
        }
        _ => None,
    }
}

fn one(c: char) -> ByteSet {
    ByteSet::from_iter([symbol(c)])
}
