//! From the text of a pattern to its tree.
//!
//! The parser is our own because lists mean what Python's `regex` module or PCRE make of them, and
//! the Rust parsers differ from both in small ways that change hits: `[a&&b]`, `\<`, `{,3}`,
//! `$` before a final newline, the cases of `i`.

mod class;
mod error;
mod escape;
mod group;
mod parser;
mod reference;
mod repeat;
#[cfg(test)]
mod tests;
mod tree;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use error::SyntaxError;
pub(crate) use tree::{Assertion, Greed, Node, UNBOUNDED, Words};

use class::ClassCache;
use parser::{Flags, Parser};

/// The parser and every walk of the tree recurse, so this bounds their use of the call stack.
const DEEPEST_NESTING: usize = 100;

/// How the text of a pattern is read. Patterns made with clones of one `Syntax` share their
/// character classes, so make one for a whole list.
#[derive(Clone, Debug)]
pub struct Syntax(Arc<Options>);

#[derive(Clone, Debug)]
struct Options {
    dialect: Dialect,
    flags: Flags,
    at_edges: bool,
    named_lists: Arc<BTreeMap<String, Vec<String>>>,
    classes: Arc<ClassCache>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Dialect {
    Python,
    Pcre,
    Literal,
}

impl Syntax {
    /// Python's `regex` module, with Unicode on.
    pub fn python() -> Self {
        Self::new(Dialect::Python)
    }

    /// PCRE without its Unicode options: `\w`, `\b` and letter case know only ASCII.
    pub fn pcre() -> Self {
        Self::new(Dialect::Pcre)
    }

    /// No syntax: every character stands for itself.
    pub fn literal() -> Self {
        Self::new(Dialect::Literal)
    }

    /// Starts patterns with the flag `i`.
    pub fn ignoring_case(self) -> Self {
        self.with(|options| options.flags.ignore_case = true)
    }

    /// Starts patterns with the flag `s`: `.` matches a newline.
    pub fn dot_matching_newline(self) -> Self {
        self.with(|options| options.flags.dot_all = true)
    }

    /// Starts patterns with the flag `m`: `^` and `$` match at the ends of lines.
    pub fn multi_line(self) -> Self {
        self.with(|options| options.flags.multi_line = true)
    }

    /// Makes a match begin and end at an edge: an end of the text, a `\b`, or a word boundary of
    /// Unicode's UAX 29.
    pub fn at_edges(self) -> Self {
        self.with(|options| options.at_edges = true)
    }

    /// Says which words each `\L<name>` stands for.
    pub fn with_named_lists(self, lists: Arc<BTreeMap<String, Vec<String>>>) -> Self {
        self.with(|options| options.named_lists = lists)
    }

    fn new(dialect: Dialect) -> Self {
        let flags = Flags {
            ascii: dialect == Dialect::Pcre,
            ..Flags::default()
        };
        Self(Arc::new(Options {
            dialect,
            flags,
            at_edges: false,
            named_lists: Arc::default(),
            classes: Arc::default(),
        }))
    }

    fn with(mut self, change: impl FnOnce(&mut Options)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }

    pub(crate) fn parse(&self, source: &str) -> Result<Node, SyntaxError> {
        let node = match self.0.dialect {
            Dialect::Literal => self.0.flags.literal(source),
            Dialect::Python | Dialect::Pcre => Parser::parse(source, &self.0)?,
        };
        if !self.0.at_edges {
            return Ok(node);
        }
        let mut nodes = vec![Node::Assert(Assertion::Edge)];
        parser::append(&mut nodes, node);
        nodes.push(Node::Assert(Assertion::Edge));
        Ok(Node::Sequence(nodes))
    }
}
