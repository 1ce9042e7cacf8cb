//! What refers to a group: back-references, calls and conditions.
//!
//! A reference may come before its group, so a pattern that has any is parsed twice: once to find
//! the groups, and once more with them known.

use super::error::Fault;
use super::parser::{Flags, Parsed, Parser};
use super::tree::Node;

/// How many bytes of source all calls together may write out.
const MOST_CALLED_BYTES: usize = 1 << 18;

/// A capturing group as it is written.
#[derive(Clone, Copy)]
struct Group<'a> {
    name: &'a str,
    number: u32,
    body_start: usize,
    flags: Flags,
}

#[derive(Default)]
pub(super) struct Groups<'a> {
    /// In order of position.
    found: Vec<Group<'a>>,
    /// The highest number given out up to here.
    pub(super) count: u32,
    is_second_pass: bool,
    has_references: bool,
    /// Calls alone need no captures.
    reads_captures: bool,
    /// The groups whose calls are being written out.
    calling: Vec<u32>,
    called_bytes: usize,
}

impl Groups<'_> {
    pub(super) fn for_second_pass(self) -> Option<Self> {
        self.has_references.then_some(Self {
            is_second_pass: true,
            count: 0,
            called_bytes: 0,
            ..self
        })
    }

    fn named(&self, name: &str) -> Option<u32> {
        if name.is_empty() {
            return None;
        }
        self.found
            .iter()
            .find(|group| group.name == name)
            .map(|group| group.number)
    }
}

impl<'a> Parser<'a> {
    /// Parses the body of a capturing group. Groups of one name are one group.
    pub(super) fn capture(&mut self, start: usize, name: &'a str) -> Parsed<Node> {
        if !name.chars().all(crate::unicode::is_word) {
            return self.fail(start, Fault::BadGroup);
        }
        let groups = &mut self.groups;
        // A group that is read again, on the second pass or for a call, keeps its number.
        let place = groups
            .found
            .binary_search_by_key(&self.at, |group| group.body_start);
        let group = match place {
            Ok(seen) => groups.found[seen].number,
            Err(_) => {
                let number = groups.named(name).unwrap_or(groups.count + 1);
                groups.found.push(Group {
                    name,
                    number,
                    body_start: self.at,
                    flags: self.flags,
                });
                number
            }
        };
        groups.count = groups.count.max(group);
        let node = self.body(start)?;
        Ok(if self.groups.reads_captures {
            Node::Capture {
                node: Box::new(node),
                group,
            }
        } else {
            node
        })
    }

    pub(super) fn backreference(&mut self, start: usize, name: &str) -> Parsed<Node> {
        self.groups.reads_captures = true;
        let case = self.flags.case();
        let Some(group) = self.resolve(start, name)? else {
            return Ok(Node::EMPTY);
        };
        Ok(Node::Backreference {
            group: group.number,
            case,
        })
    }

    /// Writes out the group that `(?&name)` or `(?1)` calls.
    pub(super) fn call(&mut self, start: usize, name: &str) -> Parsed<Node> {
        let recursive = Fault::Unsupported("recursive patterns");
        if matches!(name, "R" | "0") {
            return self.fail(start, recursive);
        }
        let Some(group) = self.resolve(start, name)? else {
            return Ok(Node::EMPTY);
        };
        if self.groups.calling.contains(&group.number) {
            return self.fail(start, recursive);
        }
        let resume_at = self.at;
        let resume_count = self.groups.count;
        self.at = group.body_start;
        self.groups.count = group.number;
        self.flags = group.flags;
        self.groups.calling.push(group.number);
        let node = self.body(group.body_start - 1)?;
        self.groups.calling.pop();
        let bytes = self.at - group.body_start;
        self.at = resume_at;
        self.groups.count = resume_count;
        self.charge(start, bytes)?;
        Ok(node)
    }

    /// Counts source that is written out once more.
    fn charge(&mut self, start: usize, bytes: usize) -> Parsed<()> {
        self.groups.called_bytes += bytes;
        if self.groups.called_bytes > MOST_CALLED_BYTES {
            self.fail(start, Fault::TooLarge)
        } else {
            Ok(())
        }
    }

    /// Parses `(?(1)yes|no)` or `(?(?=a)yes|no)` from after the second `(`. `(?(DEFINE)…)` only holds groups to call.
    pub(super) fn conditional(&mut self, start: usize) -> Parsed<Node> {
        if self.eat("DEFINE)") {
            return self.body(start).map(|_| Node::EMPTY);
        }
        // The tree has no conditional. It becomes `(?:test yes|(?!test) no)`.
        let holds = self.condition(start)?;
        let fails = Node::Look {
            node: Box::new(self.condition_again(start)?),
            behind: false,
            negated: true,
        };
        let mut branches = self.branches(start, false)?.into_iter();
        let arms = [holds, fails]
            .map(|test| Node::Sequence(vec![test, branches.next().unwrap_or(Node::EMPTY)]));
        if branches.next().is_some() {
            self.fail(start, Fault::BadGroup)
        } else {
            Ok(Node::Either(arms.into()))
        }
    }

    fn condition(&mut self, start: usize) -> Parsed<Node> {
        let looks = ["?=", "?!", "?<=", "?<!"];
        if looks.iter().any(|look| self.rest().starts_with(look)) {
            return Ok(self.group(self.at - 1)?.unwrap_or(Node::EMPTY));
        }
        let Some(name) = self.take_between("", ')') else {
            return self.fail(start, Fault::UnclosedGroup);
        };
        self.groups.reads_captures = true;
        let group = self.resolve(start, name.trim_matches(['<', '>']))?;
        Ok(group.map_or(Node::EMPTY, |group| Node::IsCaptured(group.number)))
    }

    /// Parses the condition anew, since a clone would hide from the limits what nested ones grow to.
    fn condition_again(&mut self, start: usize) -> Parsed<Node> {
        self.charge(start, self.at - start)?;
        self.at = start + "(?(".len();
        self.condition(start)
    }

    /// The group with this name or number; a signed number counts from here. `None` on the first pass.
    fn resolve(&mut self, start: usize, name: &str) -> Parsed<Option<Group<'a>>> {
        let groups = &mut self.groups;
        groups.has_references = true;
        if !groups.is_second_pass {
            return Ok(None);
        }
        let number = match name.parse::<i32>() {
            Ok(back @ ..0) => (groups.count + 1).checked_add_signed(back),
            Ok(ahead) if name.starts_with('+') => groups.count.checked_add_signed(ahead),
            Ok(number) => Some(number as u32),
            Err(_) => groups.named(name),
        };
        let found = groups
            .found
            .iter()
            .find(|group| Some(group.number) == number);
        match found {
            Some(&group) => Ok(Some(group)),
            None => self.fail(start, Fault::UnknownGroup(name.into())),
        }
    }
}
