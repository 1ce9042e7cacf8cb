//! Cuts a file of rules where AutoModerator does: at each line that begins with three hyphens.
//!
//! It is no stream of YAML documents. Real files part their rules with sixty hyphens, and indent each as they like.

use std::ops::Range;

const SEPARATOR: &str = "---";

/// What stands between two separators.
pub(crate) struct Piece {
    /// From 0, with the separator before it and its comments.
    pub(crate) lines: Range<usize>,
    /// That of its first key, from 1.
    pub(crate) first_line: u32,
    /// From that key to its last value, moved to the left margin.
    pub(crate) text: String,
}

pub(crate) fn is_separator(line: &str) -> bool {
    line.starts_with(SEPARATOR)
}

/// Those that hold more than comments.
pub(crate) fn of(lines: &[&str]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut start = 0;
    for piece in lines.chunk_by(|_, next| !is_separator(next)) {
        let mut own = Vec::from_iter(piece.iter().map(|line| line.trim_end_matches('\r')));
        own[0] = without_separator(own[0]);
        if let Some(first) = own.iter().position(|line| !is_remark(line)) {
            pieces.push(Piece {
                lines: start..start + piece.len(),
                first_line: (start + first + 1) as u32,
                text: at_the_margin(&own[first..]),
            });
        }
        start += piece.len();
    }
    pieces
}

fn without_separator(line: &str) -> &str {
    match line.strip_prefix(SEPARATOR) {
        Some(rest) if rest.trim_end().bytes().all(|byte| byte == b'-') => "",
        Some(rest) => rest,
        None => line,
    }
}

fn is_remark(line: &str) -> bool {
    matches!(line.trim_start().chars().next(), None | Some('#'))
}

fn indent_of(line: &str) -> usize {
    line.len() - line.trim_start_matches(' ').len()
}

/// `lines` begins with a key.
fn at_the_margin(lines: &[&str]) -> String {
    let indent = indent_of(lines[0]);
    // A line that begins with `#` further in may belong to a block of text.
    let is_after_the_rule =
        |line: &&str| line.trim().is_empty() || (is_remark(line) && indent_of(line) <= indent);
    let last = lines.iter().rposition(|line| !is_after_the_rule(line));
    let lines = &lines[..=last.unwrap_or(0)];
    let moved = Vec::from_iter(
        lines
            .iter()
            .map(|line| &line[indent_of(line).min(indent)..]),
    );
    // An indented `---` is text, and must stay so.
    let kept = match moved.iter().any(|line| is_separator(line)) {
        true => lines,
        false => &moved,
    };
    kept.join("\n").trim_end().to_owned()
}
