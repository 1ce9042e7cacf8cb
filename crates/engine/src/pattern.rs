//! One pattern: checked when it is made, compiled when it is first needed.

use std::sync::{Arc, OnceLock};

use crate::gate::Gate;
use crate::sweep::Plan;
use crate::syntax::{Node, Syntax, SyntaxError};
use crate::vm::Program;

/// Between the guesses of `Reach::typical_starts` for a word and for prose.
const MANY_STARTS: u32 = 100;

/// A pattern that can go into a [`PatternSet`](crate::PatternSet). Clones share their memory.
#[derive(Clone, Debug)]
pub struct Pattern(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    program: OnceLock<Program>,
    plan: OnceLock<Plan>,
    is_anchored: bool,
    gate: Gate,
    // Most patterns never run, so parsing those that do a second time is cheaper than keeping trees.
    source: Box<str>,
    syntax: Syntax,
}

impl Pattern {
    /// Reads `source` as `syntax` says.
    pub fn new(source: &str, syntax: &Syntax) -> Result<Self, SyntaxError> {
        let node = syntax.parse(source)?;
        Ok(Self(Arc::new(Inner {
            program: OnceLock::new(),
            plan: OnceLock::new(),
            is_anchored: node.is_anchored(),
            gate: Gate::of(&node),
            source: source.into(),
            syntax: syntax.clone(),
        })))
    }

    /// The text that the pattern was made from.
    pub fn source(&self) -> &str {
        &self.0.source
    }

    pub(crate) fn tree(&self) -> Node {
        self.0
            .syntax
            .parse(&self.0.source)
            .expect("the source was parsed when the pattern was made")
    }

    pub(crate) fn program(&self) -> &Program {
        self.0
            .program
            .get_or_init(|| Program::compile(&self.tree()))
    }

    pub(crate) fn plan(&self) -> &Plan {
        self.0.plan.get_or_init(|| Plan::of(&self.tree()))
    }

    pub(crate) fn gate(&self) -> &Gate {
        &self.0.gate
    }

    /// Whether a search for this pattern usually has only a handful of starts to try.
    pub(crate) fn starts_are_few(&self) -> bool {
        self.is_anchored()
            || self
                .gate()
                .trigger
                .as_ref()
                .is_some_and(|trigger| trigger.reach.typical_starts() < MANY_STARTS)
    }

    pub(crate) fn is_anchored(&self) -> bool {
        self.0.is_anchored
    }
}
