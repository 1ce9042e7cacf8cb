//! The keys of a rule, such as `~title+body#2 (regex, includes)`, and their values.

use std::collections::HashMap;
use std::fmt::Display;

use crate::yaml::{Fault, Node, Value};

/// In characters.
const LONGEST_SHOWN: usize = 60;

/// A key, in lower case, and its value.
#[derive(Clone)]
pub(super) struct Pair {
    pub(super) key: String,
    pub(super) line: u32,
    pub(super) value: Node,
}

/// The parts of a key. What follows a `#` only makes it differ from another, and is dropped.
pub(super) struct Key<'k> {
    pub(super) is_negated: bool,
    pub(super) fields: Vec<&'k str>,
    pub(super) modifiers: Vec<&'k str>,
}

impl<'k> Key<'k> {
    /// Its one field, if it has nothing else but a `#`.
    pub(super) fn alone(&self) -> Option<&'k str> {
        match self.fields[..] {
            [field] if !self.is_negated && self.modifiers.is_empty() => Some(field),
            _ => None,
        }
    }
}

impl Pair {
    pub(super) fn parts(&self) -> Key<'_> {
        let (name, modifiers) = self.key.split_once('(').unwrap_or((&self.key, ""));
        let name = name.split('#').next().unwrap_or_default();
        let modifiers = modifiers.trim_end_matches(')').split(',').map(str::trim);
        Key {
            is_negated: name.starts_with('~'),
            fields: Vec::from_iter(name.trim_start_matches('~').split('+').map(str::trim)),
            modifiers: modifiers.filter(|it| !it.is_empty()).collect(),
        }
    }

    /// `cause` goes on from the key.
    pub(super) fn fault(&self, cause: impl Display) -> Fault {
        let key = shortened(&self.key, LONGEST_SHOWN);
        Fault::new(self.line, format!("`{key}` {cause}"))
    }

    pub(super) fn truth(&self) -> Result<bool, Fault> {
        let truth = self.value.truth();
        truth.ok_or_else(|| self.fault("is true or false"))
    }

    /// On one line.
    pub(super) fn shown(&self) -> String {
        let value = shortened(&on_one_line(&self.value), LONGEST_SHOWN);
        format!("{}: {value}", shortened(&self.key, LONGEST_SHOWN))
    }
}

/// Those of `mapping`, with any that `<<` merges in. A repeated key keeps its last value, as in PyYAML.
pub(super) fn pairs_of(mapping: &Node, warnings: &mut Vec<Fault>) -> Result<Vec<Pair>, Fault> {
    let mut pairs = Vec::<Pair>::new();
    let mut places = HashMap::<String, usize>::new();
    let mut merged = Vec::new();
    for [key, value] in mapping.pairs() {
        let not_text = || {
            Fault::new(
                key.line,
                "a key is a word; quote a value that begins with `{`",
            )
        };
        let pair = Pair {
            key: key.scalar().ok_or_else(not_text)?.trim().to_lowercase(),
            line: key.line,
            value: value.clone(),
        };
        if pair.key == "<<" {
            for other in value.items() {
                merged.extend(pairs_of(other, warnings)?);
            }
        } else if let Some(&earlier) = places.get(&pair.key) {
            let cause = "comes twice, and only this one counts; is a `---` missing, or a `#2`?";
            warnings.push(pair.fault(cause));
            pairs[earlier] = pair;
        } else {
            places.insert(pair.key.clone(), pairs.len());
            pairs.push(pair);
        }
    }
    merged.retain(|pair| places.insert(pair.key.clone(), 0).is_none());
    pairs.append(&mut merged);
    Ok(pairs)
}

fn on_one_line(node: &Node) -> String {
    let parts = match &node.value {
        Value::Plain(text) | Value::Quoted(text) => {
            return Vec::from_iter(text.split_whitespace()).join(" ");
        }
        Value::Sequence(items) => Vec::from_iter(items.iter().take(LONGEST_SHOWN).map(on_one_line)),
        Value::Mapping(_) => {
            let pairs = node.pairs().iter().take(LONGEST_SHOWN);
            let shown = |[key, value]: &[Node; 2]| [on_one_line(key), on_one_line(value)].join(" ");
            pairs.map(shown).collect()
        }
    };
    parts.join(", ")
}

pub(in crate::rules) fn shortened(text: &str, most_chars: usize) -> String {
    match text.char_indices().nth(most_chars) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
