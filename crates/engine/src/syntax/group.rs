//! Everything that begins with `(`: groups, look-arounds and flags.
//!
//! Flags last to the end of the group that they are set in. So `(?i:a)b` restores them at its `)`,
//! while a bare `(?i)` leaves that to the group around it.

use super::DEEPEST_NESTING;
use super::error::{Fault, SyntaxError};
use super::parser::{Parsed, Parser};
use super::tree::Node;

impl<'a> Parser<'a> {
    /// Parses from after the `(` at `start`. Flags alone, as in `(?i)`, give no node.
    pub(super) fn group(&mut self, start: usize) -> Parsed<Option<Node>> {
        let outer_flags = self.flags;
        let look = |node, behind, negated| Node::Look {
            node: Box::new(node),
            behind,
            negated,
        };
        let node = if self.eat("*FAIL)") || self.eat("*F)") {
            Node::NEVER
        } else if self.is_at_verb() {
            return self.unsupported(start, "backtracking verbs");
        } else if !self.eat("?") {
            self.capture(start, "")?
        } else if self.eat(":") {
            self.body(start)?
        } else if self.eat("=") {
            look(self.body(start)?, false, false)
        } else if self.eat("!") {
            look(self.body(start)?, false, true)
        } else if self.eat("<=") {
            look(self.body(start)?, true, false)
        } else if self.eat("<!") {
            look(self.body(start)?, true, true)
        } else if self.eat(">") {
            Node::Atomic(Box::new(self.body(start)?))
        } else if let Some(name) = self.take_between("P=", ')') {
            self.backreference(start, name)?
        } else if let Some(name) = self.group_name() {
            self.capture(start, name)?
        } else if self.eat("|") {
            Node::either(self.branches(start, true)?)
        } else if self.eat("(") {
            self.conditional(start)?
        } else if let Some(name) = self.called_name() {
            self.call(start, name)?
        } else {
            self.change_flags(start)?;
            if self.eat(")") {
                return Ok(None);
            }
            self.at += ":".len();
            self.body(start)?
        };
        self.flags = outer_flags;
        Ok(Some(node))
    }

    /// Whether a verb such as the `*SKIP` of `(*SKIP)` is next.
    fn is_at_verb(&self) -> bool {
        let verb = self.rest().strip_prefix('*');
        verb.is_some_and(|verb| verb.starts_with(char::is_uppercase))
    }

    /// Parses up to and past the `)` of the group that opens at `start`.
    pub(super) fn body(&mut self, start: usize) -> Parsed<Node> {
        self.branches(start, false).map(Node::either)
    }

    pub(super) fn branches(&mut self, start: usize, resets_numbers: bool) -> Parsed<Vec<Node>> {
        if self.depth == DEEPEST_NESTING {
            return self.fail(start, Fault::TooDeep);
        }
        self.depth += 1;
        let branches = self.alternatives(resets_numbers)?;
        self.depth -= 1;
        if self.eat(")") {
            Ok(branches)
        } else {
            Err(SyntaxError {
                fault: Fault::UnclosedGroup,
                span: start..start + 1,
            })
        }
    }

    fn group_name(&mut self) -> Option<&'a str> {
        [("P<", '>'), ("<", '>'), ("'", '\'')]
            .into_iter()
            .find_map(|(open, close)| self.take_between(open, close))
    }

    /// Takes what `(?&name)`, `(?P>name)` or `(?1)` calls.
    fn called_name(&mut self) -> Option<&'a str> {
        let rest = self.rest();
        let unsigned = rest.trim_start_matches(['+', '-']);
        if rest.starts_with("R)") || unsigned.starts_with(|c: char| c.is_ascii_digit()) {
            return self.take_between("", ')');
        }
        ["&", "P>", "P&"]
            .into_iter()
            .find_map(|open| self.take_between(open, ')'))
    }

    /// Reads flags up to the `:` or `)`.
    fn change_flags(&mut self, start: usize) -> Parsed<()> {
        let mut on = true;
        while !matches!(self.peek(), Some(':' | ')')) {
            match (self.next(), self.is_pcre()) {
                (Some('-'), _) if on => on = false,
                (Some('i'), _) => self.flags.ignore_case = on,
                (Some('s'), _) => self.flags.dot_all = on,
                (Some('m'), _) => self.flags.multi_line = on,
                (Some('x'), _) => self.flags.verbose = on,
                (Some('U'), true) => self.flags.ungreedy = on,
                (Some('a'), false) => self.flags.ascii = on,
                (Some('u'), false) => self.flags.ascii = !on,
                (Some('w'), false) => self.flags.segmented_words = on,
                (Some('V'), false) if self.eat("0") => {}
                (None, _) => return self.fail(start, Fault::UnclosedGroup),
                _ => return self.fail(start, Fault::BadGroup),
            }
        }
        Ok(())
    }

    /// Fails with a span that takes in the rest of the group.
    fn unsupported<T>(&mut self, start: usize, what: &'static str) -> Parsed<T> {
        self.take_while(|c| c != ')');
        self.eat(")");
        self.fail(start, Fault::Unsupported(what))
    }
}
