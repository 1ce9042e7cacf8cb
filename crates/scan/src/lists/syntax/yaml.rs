//! YAML as a tree that keeps its lines. Aliases are not expanded, so a small file stays small.

use yaml_rust2::parser::{Event, Parser};

const MAX_DEPTH: usize = 100;

/// What is wrong on a line.
pub(in crate::lists) struct Fault {
    pub(in crate::lists) line: u32,
    pub(in crate::lists) cause: String,
}

impl Fault {
    pub(in crate::lists) fn new(line: u32, cause: impl Into<String>) -> Self {
        Self {
            line,
            cause: cause.into(),
        }
    }
}

pub(in crate::lists) struct Node {
    pub(in crate::lists) line: u32,
    pub(in crate::lists) value: Value,
}

pub(in crate::lists) enum Value {
    Scalar(String),
    Sequence(Vec<Node>),
    /// Keys and values by turns.
    Mapping(Vec<Node>),
    Alias,
}

impl Node {
    pub(in crate::lists) fn scalar(&self) -> Option<&str> {
        if let Value::Scalar(text) = &self.value {
            Some(text)
        } else {
            None
        }
    }

    /// Each value of a mapping that is under one of `keys`, with the line of its key.
    pub(in crate::lists) fn under(&self, keys: &[&str]) -> impl Iterator<Item = (u32, &Self)> {
        let nodes = if let Value::Mapping(nodes) = &self.value {
            &nodes[..]
        } else {
            &[]
        };
        let pairs = nodes.as_chunks().0.iter();
        pairs
            .filter(|[key, _]| key.scalar().is_some_and(|key| keys.contains(&key)))
            .map(|[key, value]| (key.line, value))
    }
}

/// The documents of `text`, or its first error.
pub(in crate::lists) fn documents(text: &str) -> Result<Vec<Node>, Fault> {
    let narrow = |line: usize| u32::try_from(line).unwrap_or(u32::MAX);
    let mut parser = Parser::new_from_str(text);
    let mut nodes = Vec::new();
    // For each sequence or mapping that is open: its line, and where in `nodes` its children begin.
    let mut open = Vec::new();
    loop {
        let (event, mark) = parser
            .next_token()
            .map_err(|error| Fault::new(narrow(error.marker().line()), error.info()))?;
        let line = narrow(mark.line());
        match event {
            Event::StreamEnd => return Ok(nodes),
            Event::Scalar(text, ..) => nodes.push(Node {
                line,
                value: Value::Scalar(text),
            }),
            Event::Alias(_) => nodes.push(Node {
                line,
                value: Value::Alias,
            }),
            Event::SequenceStart(..) | Event::MappingStart(..) if open.len() == MAX_DEPTH => {
                return Err(Fault::new(
                    line,
                    format!("more than {MAX_DEPTH} levels of nesting"),
                ));
            }
            Event::SequenceStart(..) | Event::MappingStart(..) => open.push((line, nodes.len())),
            Event::SequenceEnd | Event::MappingEnd => {
                let (line, first) = open.pop().expect("the parser ends only what it has begun");
                let children = nodes.split_off(first);
                let wrap = if event == Event::MappingEnd {
                    Value::Mapping
                } else {
                    Value::Sequence
                };
                nodes.push(Node {
                    line,
                    value: wrap(children),
                });
            }
            Event::Nothing | Event::StreamStart | Event::DocumentStart | Event::DocumentEnd => {}
        }
    }
}
