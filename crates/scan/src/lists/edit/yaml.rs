//! Edits the block sequence under `items:` in SmokeDetector's DNS lists.
//!
//! Printing YAML again would drop its comments. So items are found by their dashes and indents, and
//! are moved as lines. A layout that this misreads is caught when the result is read back.

use std::ops::Range;

use super::{Cut, Sheet, Unwritable};

/// What a file calls its kind of items.
#[derive(Clone, Copy)]
pub(in crate::lists) struct Schema {
    pub(in crate::lists) name: &'static str,
    /// The key under which an item has its entry.
    pub(in crate::lists) key: &'static str,
}

pub(super) fn add(sheet: &mut Sheet, schema: Schema, text: &str) -> Result<(), Unwritable> {
    let Schema { name, key } = schema;
    if (0..sheet.line_count()).all(|at| is_comment(&sheet.line(at))) {
        let head = [
            format!("Schema: {name}"),
            "Schema_version: '2019120601'".into(),
            "items:".into(),
        ];
        sheet.insert_lines(usize::MAX, &head)?;
    }
    let lines = match text.strip_prefix('[').and_then(|set| set.strip_suffix(']')) {
        Some(names) => {
            let names = names
                .split(',')
                .map(|name| format!("  - {}", scalar(name.trim())));
            [format!("- {key}:")].into_iter().chain(names).collect()
        }
        None => vec![format!("- {key}: {}", scalar(text))],
    };
    insert(sheet, usize::MAX, &lines)
}

/// Puts an item before the first that begins at or after the line `at`, or last.
pub(super) fn insert(sheet: &mut Sheet, at: usize, lines: &[String]) -> Result<(), Unwritable> {
    let Block { key, indent, items } = Block::find(sheet)?;
    if sheet.line(key).trim_end().ends_with("[]") {
        sheet.set_line(key, "items:")?;
    }
    let end = items.last().map_or(key + 1, |last| last.end);
    let at = items
        .iter()
        .find(|item| item.start >= at)
        .map_or(end, |next| next.start);
    let indented: Vec<_> = lines.iter().map(|line| format!("{indent}{line}")).collect();
    sheet.insert_lines(at, &indented)
}

pub(super) fn remove(sheet: &mut Sheet, at: usize) -> Result<Cut, Unwritable> {
    let Block { indent, items, .. } = Block::find(sheet)?;
    let item = items
        .into_iter()
        .find(|item| item.contains(&at))
        .ok_or_else(Unwritable::layout)?;
    let lines = sheet.remove_lines(item.clone())?;
    let lines = lines
        .iter()
        .map(|line| line.strip_prefix(&indent).unwrap_or(line).into());
    Ok(Cut::new(item.start, lines.collect()))
}

/// The lines of each item.
pub(super) fn items(sheet: &Sheet) -> Result<Vec<Range<usize>>, Unwritable> {
    Ok(Block::find(sheet)?.items)
}

struct Block {
    /// The line of `items:`.
    key: usize,
    indent: String,
    /// The lines of each item, without the comments that follow it.
    items: Vec<Range<usize>>,
}

impl Block {
    fn find(sheet: &Sheet) -> Result<Self, Unwritable> {
        let key = (0..sheet.line_count()).find(|&at| sheet.line(at).starts_with("items:"));
        let mut block = Self {
            key: key.ok_or_else(Unwritable::layout)?,
            indent: String::new(),
            items: Vec::new(),
        };
        for at in (block.key + 1..sheet.line_count()).filter(|&at| !is_comment(&sheet.line(at))) {
            let line = sheet.line(at);
            let (indent, rest) = line.split_at(line.len() - line.trim_start().len());
            let has_dash = rest.split_whitespace().next() == Some("-");
            match block.items.last_mut() {
                Some(item) if indent.len() > block.indent.len() => item.end = at + 1,
                _ if has_dash => {
                    block.indent = indent.into();
                    block.items.push(at..at + 1);
                }
                _ => break,
            }
        }
        Ok(block)
    }
}

fn is_comment(line: &str) -> bool {
    matches!(line.trim_start().chars().next(), None | Some('#'))
}

/// Quoted, unless it is a name or an address that YAML cannot take for anything else.
fn scalar(text: &str) -> String {
    let is_plain = text.matches('.').count() > 1
        && text.starts_with(|c: char| c.is_ascii_alphanumeric())
        && text
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || ".-/".contains(c));
    if is_plain {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', "''"))
    }
}
