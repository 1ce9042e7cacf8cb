//! YAML 1.1 as a tree that keeps its lines.
//!
//! The tools whose files are read here use PyYAML, which takes much that YAML 1.2 refuses, such as a `]` at the
//! start of a line. So the parser is a port of libyaml, which agrees with it.

use std::collections::HashMap;

use libyaml_safer::{EventData, Parser, ScalarStyle};

const MAX_DEPTH: usize = 100;
/// Aliases may make a text so many times as large. That keeps the work on any file linear.
const MOST_GROWTH: usize = 32;

/// What is wrong on a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// From 1.
    pub line: u32,
    /// In words.
    pub cause: String,
}

impl Fault {
    pub(crate) fn new(line: u32, cause: impl Into<String>) -> Self {
        Self {
            line,
            cause: cause.into(),
        }
    }
}

/// A value, and where it begins.
#[derive(Clone, Debug)]
pub struct Node {
    pub(crate) line: u32,
    pub(crate) value: Value,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// Unquoted, so it may stand for a number, a truth value or nothing.
    Plain(String),
    Quoted(String),
    Sequence(Vec<Node>),
    /// Keys and values by turns.
    Mapping(Vec<Node>),
}

impl Node {
    /// The text of a scalar, as it is written.
    pub fn scalar(&self) -> Option<&str> {
        match &self.value {
            Value::Plain(text) | Value::Quoted(text) => Some(text),
            Value::Sequence(_) | Value::Mapping(_) => None,
        }
    }

    /// Whether it stands for nothing.
    pub fn is_null(&self) -> bool {
        let is_null = |text: &str| matches!(text, "" | "~" | "null" | "Null" | "NULL");
        matches!(&self.value, Value::Plain(text) if is_null(text))
    }

    /// `yes` and `on` are true as well.
    pub fn truth(&self) -> Option<bool> {
        match &*self.scalar()?.to_ascii_lowercase() {
            "true" | "yes" | "on" => Some(true),
            "false" | "no" | "off" => Some(false),
            _ => None,
        }
    }

    /// The items of a sequence. Any other value counts as a sequence of one.
    pub fn items(&self) -> &[Self] {
        match &self.value {
            Value::Sequence(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The keys and values of a mapping, in order. Any other value has none.
    pub fn pairs(&self) -> &[[Self; 2]] {
        match &self.value {
            Value::Mapping(nodes) => nodes.as_chunks().0,
            _ => &[],
        }
    }

    /// The last value under `key`.
    pub fn get(&self, key: &str) -> Option<&Self> {
        self.under(&[key]).last().map(|(_, value)| value)
    }

    pub(crate) fn is_mapping(&self) -> bool {
        matches!(self.value, Value::Mapping(_))
    }

    /// Each value of a mapping that is under one of `keys`, with the line of its key.
    pub(crate) fn under(&self, keys: &[&str]) -> impl Iterator<Item = (u32, &Self)> {
        let pairs = self.pairs().iter();
        pairs
            .filter(|[key, _]| key.scalar().is_some_and(|key| keys.contains(&key)))
            .map(|[key, value]| (key.line, value))
    }

    /// About the bytes that it takes to write.
    fn size(&self) -> usize {
        match &self.value {
            Value::Plain(text) | Value::Quoted(text) => 1 + text.len(),
            Value::Sequence(nodes) | Value::Mapping(nodes) => {
                1 + nodes.iter().map(Self::size).sum::<usize>()
            }
        }
    }

    fn depth(&self) -> usize {
        match &self.value {
            Value::Plain(_) | Value::Quoted(_) => 0,
            Value::Sequence(nodes) | Value::Mapping(nodes) => {
                1 + nodes.iter().map(Self::depth).max().unwrap_or(0)
            }
        }
    }
}

/// The documents of `text`, or its first error.
pub fn documents(text: &str) -> Result<Vec<Node>, Fault> {
    let line_of = |from_zero: u64| u32::try_from(from_zero + 1).unwrap_or(u32::MAX);
    let last_line = line_of(text.trim_end().matches('\n').count() as u64);
    // The parser panics on some scalars that the end of the input cuts off.
    let ended = format!("{text}\n");
    let mut parser = Parser::new();
    parser.set_input(ended.as_bytes());
    let mut tree = Tree {
        nodes: Vec::new(),
        open: Vec::new(),
        anchors: HashMap::new(),
        room: MOST_GROWTH * text.len(),
    };
    loop {
        let event = parser.parse().map_err(|error| {
            let line = error.problem_mark().map_or(1, |mark| line_of(mark.line));
            let context = error.context().map(|it| format!(" {it}"));
            let cause = format!("{}{}", error.problem(), context.unwrap_or_default());
            Fault::new(line.min(last_line), cause)
        })?;
        if event.data == EventData::StreamEnd {
            return Ok(tree.nodes);
        }
        tree.take(event.data, line_of(event.start_mark.line))?;
    }
}

struct Tree {
    nodes: Vec<Node>,
    open: Vec<Open>,
    anchors: HashMap<String, Node>,
    /// What anchors and aliases may still copy.
    room: usize,
}

/// A sequence or a mapping whose end has yet to come.
struct Open {
    line: u32,
    anchor: Option<String>,
    /// Where in the tree's nodes its children begin.
    first: usize,
}

impl Tree {
    fn take(&mut self, event: EventData, line: u32) -> Result<(), Fault> {
        match event {
            EventData::Scalar {
                anchor,
                tag,
                value,
                style,
                ..
            } => {
                let value = match (style, tag) {
                    (ScalarStyle::Plain, None) => Value::Plain(value),
                    _ => Value::Quoted(value),
                };
                self.add(Node { line, value }, anchor)
            }
            EventData::Alias { anchor } => {
                let unknown = || Fault::new(line, format!("there is no anchor `{anchor:.40}`"));
                let node = self.anchors.get(&anchor).ok_or_else(unknown)?.clone();
                self.charge(&node, line)?;
                self.check_depth(node.depth(), line)?;
                self.add(Node { line, ..node }, None)
            }
            EventData::SequenceStart { anchor, .. } | EventData::MappingStart { anchor, .. } => {
                self.check_depth(1, line)?;
                let first = self.nodes.len();
                self.open.push(Open {
                    line,
                    anchor,
                    first,
                });
                Ok(())
            }
            EventData::SequenceEnd => self.close(Value::Sequence),
            EventData::MappingEnd => self.close(Value::Mapping),
            _ => Ok(()),
        }
    }

    fn close(&mut self, wrap: fn(Vec<Node>) -> Value) -> Result<(), Fault> {
        let open = self.open.pop();
        let open = open.expect("the parser ends only what it has begun");
        let node = Node {
            line: open.line,
            value: wrap(self.nodes.split_off(open.first)),
        };
        self.add(node, open.anchor)
    }

    fn add(&mut self, node: Node, anchor: Option<String>) -> Result<(), Fault> {
        if let Some(anchor) = anchor {
            self.charge(&node, node.line)?;
            self.anchors.insert(anchor, node.clone());
        }
        self.nodes.push(node);
        Ok(())
    }

    fn charge(&mut self, copied: &Node, line: u32) -> Result<(), Fault> {
        let cause = || format!("its aliases make it more than {MOST_GROWTH} times as large");
        let left = self.room.checked_sub(copied.size());
        self.room = left.ok_or_else(|| Fault::new(line, cause()))?;
        Ok(())
    }

    fn check_depth(&self, more: usize, line: u32) -> Result<(), Fault> {
        if self.open.len() + more > MAX_DEPTH {
            let cause = format!("more than {MAX_DEPTH} levels of nesting");
            return Err(Fault::new(line, cause));
        }
        Ok(())
    }
}
