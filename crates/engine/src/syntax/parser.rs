//! The parser's state, and alternatives and sequences. Its other parts have a file each.
//!
//! It is a recursive descent with no tokens: `alternatives` reads sequences, `sequence` reads atoms
//! with their quantifiers, and a group reads alternatives again. Plain characters are joined into
//! one literal as they come, unless a quantifier follows: `abc+` is `ab` and a repeat of `c`.

use super::error::{Fault, SyntaxError};
use super::reference::Groups;
use super::tree::{Assertion, Node};
use super::{Dialect, Options};
use crate::unicode::Case;

/// In instructions. It bounds the time and memory of compiling a pattern.
pub(super) const LARGEST_PATTERN: u64 = 200_000;

pub(super) type Parsed<T> = Result<T, SyntaxError>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Flags {
    pub(super) ignore_case: bool,
    pub(super) dot_all: bool,
    pub(super) multi_line: bool,
    pub(super) verbose: bool,
    pub(super) ascii: bool,
    pub(super) segmented_words: bool,
    pub(super) ungreedy: bool,
}

impl Flags {
    pub(super) fn case(self) -> Case {
        match (self.ignore_case, self.ascii) {
            (false, _) => Case::Exact,
            (true, true) => Case::IgnoreAscii,
            (true, false) => Case::Ignore,
        }
    }

    pub(super) fn literal(self, text: &str) -> Node {
        if text.is_empty() {
            Node::EMPTY
        } else {
            Node::Literal {
                text: text.into(),
                case: self.case(),
            }
        }
    }
}

/// What a repeat can follow.
pub(super) enum Atom {
    Char(char),
    Node(Node),
}

pub(super) struct Parser<'a> {
    pub(super) source: &'a str,
    pub(super) options: &'a Options,
    /// The offset in `source` of the next byte to read.
    pub(super) at: usize,
    pub(super) flags: Flags,
    /// How many groups are open.
    pub(super) depth: usize,
    pub(super) groups: Groups<'a>,
    /// The size of the named lists written out so far.
    pub(super) listed: u64,
    /// Inside `\Q…\E`.
    pub(super) is_quoting: bool,
}

impl<'a> Parser<'a> {
    pub(super) fn parse(source: &'a str, options: &'a Options) -> Parsed<Node> {
        let mut parser = Self::new(source, options, Groups::default());
        let mut node = parser.whole()?;
        if let Some(groups) = std::mem::take(&mut parser.groups).for_second_pass() {
            node = Self::new(source, options, groups).whole()?;
        }
        if node.size() > LARGEST_PATTERN {
            parser.fail(0, Fault::TooLarge)
        } else {
            Ok(node)
        }
    }

    fn new(source: &'a str, options: &'a Options, groups: Groups<'a>) -> Self {
        Self {
            source,
            options,
            at: 0,
            flags: options.flags,
            depth: 0,
            groups,
            listed: 0,
            is_quoting: false,
        }
    }

    fn whole(&mut self) -> Parsed<Node> {
        let node = Node::either(self.alternatives(false)?);
        if self.eat(")") {
            self.fail(self.at - 1, Fault::UnopenedGroup)
        } else {
            Ok(node)
        }
    }

    /// Parses up to the `)` or the end of the pattern. In `(?|…)`, each branch numbers its groups anew.
    pub(super) fn alternatives(&mut self, resets_numbers: bool) -> Parsed<Vec<Node>> {
        let count_before = self.groups.count;
        let mut branches = vec![self.sequence()?];
        while self.eat("|") {
            let highest = self.groups.count;
            if resets_numbers {
                self.groups.count = count_before;
            }
            branches.push(self.sequence()?);
            self.groups.count = self.groups.count.max(highest);
        }
        Ok(branches)
    }

    fn sequence(&mut self) -> Parsed<Node> {
        let mut nodes = Vec::new();
        loop {
            self.skip_comments()?;
            let is_in_sequence = |&c: &char| self.is_quoting || !matches!(c, '|' | ')');
            let Some(next) = self.peek().filter(is_in_sequence) else {
                return Ok(Node::sequence(nodes));
            };
            let Some(atom) = self.atom(next)? else {
                continue;
            };
            self.skip_comments()?;
            match (self.quantifier()?, atom) {
                (Some(quantifier), atom) => nodes.push(self.repeat(atom, quantifier)?),
                (None, Atom::Node(node)) => append(&mut nodes, node),
                (None, Atom::Char(c)) => match nodes.last_mut() {
                    Some(Node::Literal { text, case }) if *case == self.flags.case() => {
                        text.push(c)
                    }
                    _ => nodes.push(Node::Literal {
                        text: c.into(),
                        case: self.flags.case(),
                    }),
                },
            }
        }
    }

    /// `None` is a change of flags, which matches nothing.
    fn atom(&mut self, first: char) -> Parsed<Option<Atom>> {
        let start = self.at;
        if self.quantifier()?.is_some() {
            return self.fail(start, Fault::NothingToRepeat);
        }
        self.at += first.len_utf8();
        let node = match first {
            _ if self.is_quoting => return Ok(Some(Atom::Char(first))),
            '(' => return Ok(self.group(start)?.map(Atom::Node)),
            '\\' => return self.escape(start).map(Some),
            '[' => self.bracketed_class(start)?,
            '.' => self.dot(self.flags.dot_all),
            '^' if self.flags.multi_line => Node::Assert(Assertion::LineStart),
            '^' => Node::Assert(Assertion::TextStart),
            '$' if self.flags.multi_line => Node::Assert(Assertion::LineEnd),
            '$' => Node::Assert(Assertion::TextEndOrFinalNewline),
            c => return Ok(Some(Atom::Char(c))),
        };
        Ok(Some(Atom::Node(node)))
    }

    /// Skips what a repeat looks past: comments, verbose white space, and the marks of a quotation.
    pub(super) fn skip_comments(&mut self) -> Parsed<()> {
        loop {
            let start = self.at;
            match self.source.as_bytes().get(start) {
                Some(b'\\') if self.is_pcre() && self.eat(r"\E") => self.is_quoting = false,
                _ if self.is_quoting => return Ok(()),
                Some(b'\\') if self.is_pcre() && self.eat(r"\Q") => self.is_quoting = true,
                Some(b'(') if self.eat("(?#") => loop {
                    match self.next() {
                        Some(')') => break,
                        Some('\\') if !self.is_pcre() => drop(self.next()),
                        Some(_) => {}
                        None => return self.fail(start, Fault::UnclosedGroup),
                    }
                },
                Some(b'#') if self.flags.verbose => drop(self.take_while(|c| c != '\n')),
                Some(byte) if self.flags.verbose && byte.is_ascii_whitespace() => self.at += 1,
                _ => return Ok(()),
            }
        }
    }

    pub(super) fn is_pcre(&self) -> bool {
        self.options.dialect == Dialect::Pcre
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(super) fn next(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.at += c.len_utf8();
        Some(c)
    }

    /// Takes `expected` if it is next, and says whether it was.
    #[inline]
    pub(super) fn eat(&mut self, expected: &str) -> bool {
        let is_next = self.rest().starts_with(expected);
        if is_next {
            self.at += expected.len();
        }
        is_next
    }

    pub(super) fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !wanted(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    /// Takes the text between `open` and `close`, if `open` is next and `close` follows.
    pub(super) fn take_between(&mut self, open: &str, close: char) -> Option<&'a str> {
        let (inside, _) = self.rest().strip_prefix(open)?.split_once(close)?;
        self.at += open.len() + inside.len() + close.len_utf8();
        Some(inside)
    }

    /// An error that spans from `start` to here.
    pub(super) fn fail<T>(&self, start: usize, fault: Fault) -> Parsed<T> {
        Err(SyntaxError {
            fault,
            span: start..self.at,
        })
    }
}

/// Appends `node`, keeping the sequence flat.
pub(super) fn append(nodes: &mut Vec<Node>, node: Node) {
    match node {
        Node::Sequence(inner) => nodes.extend(inner),
        node => nodes.push(node),
    }
}
