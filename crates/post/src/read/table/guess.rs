//! Tells the columns of a table by their content, when it has no header or one of unknown names.
//!
//! That is done only for a table with a column of labels, as collections of spam have. Anything with a
//! comma in it would pass for a table otherwise.

use super::columns::{Columns, Placed};
use super::header::{Header, first_rows};
use crate::post::names::Target;
use crate::post::spelling::label_word;

pub(super) struct Guess {
    pub(super) header: Header,
    /// Whether the first row is a post.
    pub(super) is_data: bool,
}

fn is_label(cell: &str) -> bool {
    matches!(cell.trim(), "0" | "1") || label_word(cell).is_some()
}

/// Whether the first row could be a labelled post, so that more must be seen before a header is believed.
pub(super) fn may_begin_with_a_post(head: &[u8], delimiters: &[u8], is_last: bool) -> bool {
    let Some(splits) = first_rows(head, delimiters, is_last).next() else {
        return false;
    };
    let names_a_body =
        |row: &Header| Columns::find(&row.names, &[]).is_ok_and(|it| it.of(Target::Body).is_some());
    let has_label =
        |row: &Header| row.names.len() > 1 && row.names.iter().any(|cell| is_label(cell));
    splits.iter().any(has_label) && !splits.iter().any(names_a_body)
}

/// Whether the first two rows have `spam` or `ham` in the same column, which nothing but a table would.
pub(super) fn begins_with_labels(head: &[u8], delimiters: &[u8]) -> bool {
    let mut rows = first_rows(head, delimiters, false);
    let (Some(first), Some(second)) = (rows.next(), rows.next()) else {
        return false;
    };
    first.iter().filter(|row| row.names.len() > 1).any(|one| {
        let same_split = second
            .iter()
            .filter(|other| other.delimiter == one.delimiter);
        let mut pairs = same_split.flat_map(|other| one.names.iter().zip(&other.names));
        pairs.any(|(above, below)| label_word(above).and(label_word(below)).is_some())
    })
}

/// Tries each delimiter on the first rows, until one gives a column of labels.
pub(super) fn columns(head: &[u8], delimiters: &[u8], is_last: bool) -> Option<Guess> {
    let mut splits = Vec::from_iter(first_rows(head, delimiters, is_last).flatten());
    // Text has commas in it far more often than tabs.
    let mut tried = Vec::from_iter(splits.iter().map(|row| row.delimiter));
    tried.sort_by_key(|&delimiter| (delimiter != b'\t', delimiter));
    tried.dedup();
    tried.into_iter().find_map(|delimiter| {
        let rows = splits.extract_if(.., |row| row.delimiter == delimiter);
        from_rows(without_continuations(rows))
    })
}

/// A line inside a quoted cell is no row.
fn without_continuations(rows: impl Iterator<Item = Header>) -> Vec<Header> {
    let mut whole: Vec<Header> = Vec::new();
    for row in rows {
        if whole
            .last()
            .is_none_or(|last| last.span.end <= row.span.start)
        {
            whole.push(row);
        }
    }
    whole
}

/// The body is taken to be the longest column besides that of the labels.
fn from_rows(rows: Vec<Header>) -> Option<Guess> {
    let width = rows.first()?.names.len();
    let cells = |at: usize| {
        rows.iter()
            .map(move |row| row.names.get(at).map_or("", |cell| cell.trim()))
    };
    let has_words = |at: &usize| {
        let mut below_first = cells(*at).skip(usize::from(rows.len() > 1));
        below_first.all(|cell| label_word(cell).is_some())
    };
    // A column of nothing but ones may be anything.
    let has_digits = |at: &usize| {
        let has = |digit| cells(*at).any(|cell| cell == digit);
        cells(*at).skip(1).all(is_label) && has("0") && has("1")
    };
    let label = (0..width)
        .find(has_words)
        .or_else(|| (0..width).find(has_digits))?;
    let length = |at: &usize| cells(*at).map(str::len).sum::<usize>();
    let body = (0..width).filter(|&at| at != label).max_by_key(length)?;
    let first = rows.into_iter().next()?;
    let is_data = is_label(&first.names[label]);
    let columns = Columns(vec![
        Placed {
            target: Target::Body,
            at: body,
        },
        Placed {
            target: Target::Label,
            at: label,
        },
    ]);
    Some(Guess {
        header: Header { columns, ..first },
        is_data,
    })
}
