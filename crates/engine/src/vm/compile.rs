//! From a syntax tree to a [`Program`].
//!
//! `(?:ab|cd)\d+` becomes:
//!
//! ```text
//! 0  Split 1, 3
//! 1  Literal "ab"
//! 2  Jump 4
//! 3  Literal "cd"
//! 4  Class \d, once
//! 5  Run \d, unbounded
//! 6  Done
//! ```
//!
//! A counted repeat of anything but a class is written out, so the machine has no counters, and
//! whether it fails from an instruction mostly depends on the position alone. That is what lets it
//! remember failures. The parser bounds the size that this can reach.

use std::sync::Arc;

use super::program::{END_OF_TEXT, MemoRow, Op, Program, Step};
use crate::byte_set::ByteSet;
use crate::char_set::first_bytes_of;
use crate::syntax::{Assertion, Greed, Node, UNBOUNDED};

/// Where the group was last entered, and the start and end of what it last captured.
const REGISTERS_PER_GROUP: u32 = 3;

/// Groups are numbered from 1.
fn first_register(group: u32) -> u32 {
    (group - 1) * REGISTERS_PER_GROUP
}

impl Program {
    pub(crate) fn compile(node: &Node) -> Self {
        Self::new(node, true)
    }

    /// A program that remembers no failures, and so takes as long as other backtrackers do.
    pub(crate) fn compile_forgetful(node: &Node) -> Self {
        Self::new(node, false)
    }

    fn new(node: &Node, may_memoize: bool) -> Self {
        let groups = highest_group(node);
        let mut compiler = Compiler {
            steps: Vec::new(),
            registers: groups * REGISTERS_PER_GROUP,
            memo_rows: 0,
            loop_rows: 0,
            // With captures, a failure depends on what was captured as well as on the position.
            may_memoize: may_memoize && groups == 0,
            backward: false,
        };
        compiler.node(node);
        compiler.emit(Op::Done);
        let Compiler {
            mut steps,
            registers,
            memo_rows,
            loop_rows,
            ..
        } = compiler;
        find_viable_bytes(&mut steps);
        Self {
            steps: steps.into(),
            registers: registers as usize,
            memo_rows,
            loop_rows,
            has_captures: groups > 0,
        }
    }
}

fn highest_group(node: &Node) -> u32 {
    let own = match node {
        Node::Capture { group, .. }
        | Node::Backreference { group, .. }
        | Node::IsCaptured(group) => *group,
        _ => 0,
    };
    node.children()
        .iter()
        .map(highest_group)
        .fold(own, u32::max)
}

struct Compiler {
    steps: Vec<Step>,
    registers: u32,
    memo_rows: u32,
    loop_rows: u32,
    may_memoize: bool,
    /// Inside a look-behind, which is matched from right to left.
    backward: bool,
}

impl Compiler {
    fn here(&self) -> u32 {
        self.steps.len() as u32
    }

    fn emit(&mut self, op: Op) -> u32 {
        self.steps.push(Step {
            op,
            viable: ByteSet::EMPTY,
            backward: self.backward,
        });
        self.here() - 1
    }

    /// Leaves room for an instruction whose targets are not known yet.
    fn reserve(&mut self) -> u32 {
        self.emit(Op::Done)
    }

    fn fill(&mut self, at: u32, op: Op) {
        self.steps[at as usize].op = op;
    }

    fn memo_row(&mut self) -> MemoRow {
        if !self.may_memoize {
            return None;
        }
        let row = self.memo_rows;
        self.memo_rows += 1;
        Some(row)
    }

    /// Fills `at` with a choice between the instruction after it and the next one to be emitted.
    fn fill_split(&mut self, at: u32, greed: Greed) {
        let mut first = at + 1;
        let mut second = self.here();
        if greed == Greed::Lazy {
            std::mem::swap(&mut first, &mut second);
        }
        let memo = self.memo_row();
        self.fill(
            at,
            Op::Split {
                first,
                second,
                memo,
            },
        );
    }

    fn node(&mut self, node: &Node) {
        match node {
            Node::Literal { text, case } => {
                _ = self.emit(Op::Literal {
                    text: text.as_str().into(),
                    case: *case,
                })
            }
            Node::Class(set) => {
                _ = self.emit(Op::Class {
                    set: Arc::clone(set),
                    count: 1,
                })
            }
            Node::Assert(assertion) => _ = self.emit(Op::Assert(*assertion)),
            Node::Sequence(nodes) if self.backward => {
                nodes.iter().rev().for_each(|node| self.node(node))
            }
            Node::Sequence(nodes) => nodes.iter().for_each(|node| self.node(node)),
            Node::Either(branches) => self.either(branches),
            &Node::Repeat {
                ref node,
                min,
                max,
                greed,
            } => self.repeat(node, min, max, greed),
            Node::Atomic(node) => self.atomic(|compiler| compiler.node(node)),
            &Node::Look {
                ref node,
                behind,
                negated,
            } => {
                let look = self.reserve();
                let outer = std::mem::replace(&mut self.backward, behind);
                self.node(node);
                self.emit(Op::Done);
                self.backward = outer;
                self.fill(
                    look,
                    Op::Look {
                        behind,
                        negated,
                        then: self.here(),
                    },
                );
            }
            Node::Capture { node, group } => {
                let registers = first_register(*group);
                self.emit(Op::Mark(registers));
                self.node(node);
                self.emit(Op::Capture { registers });
            }
            Node::IsCaptured(group) => {
                _ = self.emit(Op::IsCaptured {
                    registers: first_register(*group),
                })
            }
            &Node::Backreference { group, case } => {
                self.emit(Op::Backreference {
                    registers: first_register(group),
                    case,
                });
            }
        }
    }

    fn either(&mut self, branches: &[Node]) {
        let Some((last, others)) = branches.split_last() else {
            // With no branch it matches nothing, as `(?!)` does.
            return self.node(&Node::Look {
                node: Box::new(Node::EMPTY),
                behind: false,
                negated: true,
            });
        };
        let mut exits = Vec::new();
        for branch in others {
            let split = self.reserve();
            self.node(branch);
            exits.push(self.reserve());
            self.fill_split(split, Greed::Greedy);
        }
        self.node(last);
        for exit in exits {
            self.fill(exit, Op::Jump(self.here()));
        }
    }

    fn atomic(&mut self, body: impl FnOnce(&mut Self)) {
        let atomic = self.reserve();
        body(self);
        self.emit(Op::Done);
        self.fill(atomic, Op::Atomic { then: self.here() });
    }

    /// Picks the cheapest form that the repeat allows. A class needs no loop of instructions at all.
    fn repeat(&mut self, node: &Node, min: u32, max: u32, greed: Greed) {
        let optional = if max == UNBOUNDED {
            UNBOUNDED
        } else {
            max - min
        };
        if let Node::Class(set) = node {
            if min > 0 {
                self.emit(Op::Class {
                    set: Arc::clone(set),
                    count: min,
                });
            }
            if optional > 0 {
                let memo = self.memo_row();
                self.emit(Op::Run {
                    set: Arc::clone(set),
                    max: optional,
                    greed,
                    memo,
                });
            }
        } else if greed == Greed::Possessive && max == UNBOUNDED && !node.may_be_empty() {
            // A round is reconsidered only for the sake of a later one that is required.
            if min > 1 {
                self.atomic(|compiler| {
                    (1..min).for_each(|_| compiler.node(node));
                    compiler.possessive_loop(node, false);
                });
            } else {
                self.possessive_loop(node, min == 0);
            }
        } else if greed == Greed::Possessive {
            self.atomic(|compiler| compiler.repeat(node, min, max, Greed::Greedy));
        } else if max == UNBOUNDED && min > 0 && !node.may_be_empty() {
            // The last required round doubles as the body of the loop.
            (1..min).for_each(|_| self.node(node));
            self.plus(node, greed);
        } else {
            (0..min).for_each(|_| self.node(node));
            if optional == UNBOUNDED {
                self.star(node, greed)
            } else {
                self.at_most(optional, node, greed)
            }
        }
    }

    fn possessive_loop(&mut self, node: &Node, is_optional: bool) {
        let head = self.reserve();
        self.node(node);
        self.emit(Op::Done);
        // The first branch is tried first and never reconsidered, so if it is a class, the machine can
        // take its members without running the body.
        let shortcut = match node {
            Node::Either(branches) if let Some(Node::Class(set)) = branches.first() => {
                Some(Arc::clone(set))
            }
            _ => None,
        };
        let row = self.may_memoize.then_some(self.loop_rows);
        self.loop_rows += u32::from(self.may_memoize);
        self.fill(
            head,
            Op::Loop {
                shortcut,
                is_optional,
                row,
                then: self.here(),
            },
        );
    }

    /// Up to `count` rounds. Skipping one skips all that follow it.
    fn at_most(&mut self, count: u32, node: &Node, greed: Greed) {
        let mut splits = Vec::new();
        for _ in 0..count {
            splits.push(self.reserve());
            self.node(node);
        }
        for split in splits {
            self.fill_split(split, greed);
        }
    }

    /// One round or more, of a node that cannot be empty.
    fn plus(&mut self, node: &Node, greed: Greed) {
        let head = self.here();
        self.node(node);
        let split = self.reserve();
        self.emit(Op::Jump(head));
        self.fill_split(split, greed);
    }

    /// Any number of rounds.
    fn star(&mut self, node: &Node, greed: Greed) {
        let head = self.reserve();
        if node.may_be_empty() {
            // An empty round must end the loop. What follows then depends on where the round began, so
            // no failure inside it may be remembered.
            let mark = self.registers;
            self.registers += 1;
            self.emit(Op::Mark(mark));
            let outer = std::mem::replace(&mut self.may_memoize, false);
            self.node(node);
            self.may_memoize = outer;
            self.emit(Op::Again { mark, head });
        } else {
            self.node(node);
            self.emit(Op::Jump(head));
        }
        self.fill_split(head, greed);
    }
}

/// Spreads each instruction's first bytes back to those that lead to it, until loops settle.
///
/// The sets only grow, so this ends. A set that is too large costs a futile try and loses no match,
/// which is why most assertions, and look-arounds, are passed over.
fn find_viable_bytes(steps: &mut [Step]) {
    let mut is_settled = false;
    while !is_settled {
        is_settled = true;
        for at in (0..steps.len()).rev() {
            let of = |target: u32| steps[target as usize].viable;
            let next = at as u32 + 1;
            let backward = steps[at].backward;
            let facing = |bytes: ByteSet| {
                if backward {
                    bytes.first_to_last()
                } else {
                    bytes
                }
            };
            let bytes = match &steps[at].op {
                Op::Literal { text, case } => {
                    let nearest = if backward {
                        text.chars().next_back()
                    } else {
                        text.chars().next()
                    };
                    nearest.map_or(of(next), |c| facing(first_bytes_of(c, *case)))
                }
                Op::Class { set, .. } => facing(set.first_bytes),
                Op::Run { set, .. } => facing(set.first_bytes) | of(next),
                Op::Split { first, second, .. } => of(*first) | of(*second),
                Op::Jump(target) | Op::Look { then: target, .. } => of(*target),
                Op::Again { head: other, .. } | Op::Loop { then: other, .. } => {
                    of(*other) | of(next)
                }
                Op::Assert(
                    Assertion::TextEnd | Assertion::TextEndOrFinalNewline | Assertion::LineEnd,
                ) if !backward => ByteSet::from_iter([b'\n', END_OF_TEXT]),
                Op::Assert(_)
                | Op::IsCaptured { .. }
                | Op::Mark(_)
                | Op::Capture { .. }
                | Op::Atomic { .. } => of(next),
                Op::Backreference { .. } | Op::Done => ByteSet::ALL,
            };
            let viable = steps[at].viable | bytes;
            is_settled &= viable == steps[at].viable;
            steps[at].viable = viable;
        }
    }
}
