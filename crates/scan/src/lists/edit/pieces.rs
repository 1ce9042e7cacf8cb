//! Edits a file of rules, a piece at a time. A rule takes the comments of its piece with it.

use std::borrow::Cow;

use super::{Cut, Sheet, Unwritable};
use crate::rules::pieces::{self, Piece};

const SEPARATOR: &str = "---";

pub(super) fn add(sheet: &mut Sheet, rule: &str) -> Result<(), Unwritable> {
    insert(
        sheet,
        usize::MAX,
        &Vec::from_iter(rule.lines().map(String::from)),
    )
}

/// `at` is the line of the rule's first key.
pub(super) fn remove(sheet: &mut Sheet, at: usize) -> Result<Cut, Unwritable> {
    let mut pieces = pieces_of(sheet).into_iter();
    let piece = pieces.find(|piece| piece.lines.contains(&at));
    let lines = piece.ok_or_else(Unwritable::layout)?.lines;
    Ok(Cut::new(lines.start, sheet.remove_lines(lines)?))
}

/// Puts a piece before the first that begins at or after the line `at`, or last.
pub(super) fn insert(sheet: &mut Sheet, at: usize, piece: &[String]) -> Result<(), Unwritable> {
    let count = sheet.line_count();
    let starts_piece = |line: &usize| *line == 0 || pieces::is_separator(&sheet.line(*line));
    let at = (at.min(count)..count).find(starts_piece).unwrap_or(count);
    let mut lines = piece.to_vec();
    let follows_separator = at == 0 || sheet.line(at - 1).trim_end() == SEPARATOR;
    let has_separator = piece.first().is_some_and(|line| pieces::is_separator(line));
    if !follows_separator && !has_separator {
        lines.insert(0, SEPARATOR.into());
    }
    if at < count && !pieces::is_separator(&sheet.line(at)) {
        lines.push(SEPARATOR.into());
    }
    sheet.insert_lines(at, &lines)
}

fn pieces_of(sheet: &Sheet) -> Vec<Piece> {
    let lines = Vec::from_iter((0..sheet.line_count()).map(|at| sheet.line(at)));
    pieces::of(&Vec::from_iter(lines.iter().map(Cow::as_ref)))
}
