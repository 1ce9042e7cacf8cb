//! Finds a table's header and delimiter, below any title, empty rows or `sep=` line.
//!
//! Neither is known without the other. So each of the first lines is split by every delimiter, and
//! the split that names the most fields of a post wins.

use super::columns::Columns;
use super::row::{self, Quoting, Split};
use crate::post::names::Target;
use crate::post::spelling::label_word;
use crate::read::Column;
use crate::read::position::is_line_end;

/// How many lines that are not empty may come before the header.
const MAX_TITLE_LINES: usize = 20;

pub(super) struct Header {
    pub(super) delimiter: u8,
    pub(super) columns: Columns,
    /// The cells of the header, or of the first row if there is none.
    pub(super) names: Vec<String>,
    /// Where that row begins and ends.
    pub(super) span: std::ops::Range<usize>,
}

impl Header {
    /// Whether the row is a post, in a table whose columns were given by number. A label of `spam`
    /// is a column's name too, so one usual name proves nothing unless it is the body's.
    pub(super) fn is_data(&self, given: &[Column]) -> bool {
        let has_no_names = |usual: Columns| usual.0.len() < 2 && usual.of(Target::Body).is_none();
        given.iter().all(Column::is_numbered)
            && Columns::find(&self.names, &[]).is_ok_and(has_no_names)
    }

    /// Whether the row could hardly be anything else. A title may be the one word `Comment`.
    pub(super) fn is_certain(&self) -> bool {
        self.columns.0.len() >= 2
    }
}

/// The first certain header in `head`, or else the widest row that names a body.
pub(super) fn find(
    head: &[u8],
    delimiters: &[u8],
    given: &[Column],
    is_last: bool,
) -> Option<Header> {
    let mut best: Option<Header> = None;
    let mut is_below_a_post = false;
    for rows in first_rows(head, delimiters, is_last) {
        let has_label = |row: &Header| {
            row.names.len() > 1 && row.names.iter().any(|it| label_word(it).is_some())
        };
        // Below a labelled post, `spam,comment` is another.
        let has_any_label = rows.iter().any(has_label);
        let is_post = is_below_a_post && has_any_label;
        is_below_a_post = has_any_label;
        if is_post {
            continue;
        }
        let headers = rows.into_iter().filter_map(|row| {
            let columns = Columns::find(&row.names, given).ok()?;
            let has_body = columns.of(Target::Body).is_some();
            has_body.then_some(Header { columns, ..row })
        });
        // Text has commas in it far more often than tabs.
        let rank = |it: &Header| {
            (
                it.columns.0.len(),
                it.delimiter == b'\t' && it.names.len() > 1,
                it.names.len(),
            )
        };
        let Some(header) = headers.rev().max_by_key(rank) else {
            continue;
        };
        // Any row would pass for a header whose columns are numbered.
        if header.is_certain() || !given.is_empty() && given.iter().all(Column::is_numbered) {
            return Some(header);
        }
        let is_widest = best
            .as_ref()
            .is_none_or(|best| best.names.len() < header.names.len());
        if is_widest {
            best = Some(header);
        }
    }
    best
}

/// Says what was looked for and what is there.
pub(super) fn describe_absence(head: &[u8], delimiters: &[u8], given: &[Column]) -> String {
    let rows = first_rows(head, delimiters, true).flatten();
    let names = rows
        .min_by_key(|row| std::cmp::Reverse(row.names.len()))
        .map(|row| row.names)
        .unwrap_or_default();
    let listed =
        Vec::from_iter(names.iter().take(20).map(|name| format!("\"{name:.40}\""))).join(", ");
    match Columns::find(&names, given) {
        Err(column) => format!("there is no column \"{}\" among {listed}", column.name),
        Ok(_) => format!(
            "no column of text is known among {listed}; name it with --column body=NAME, or by number"
        ),
    }
}

/// The rows that could be the header, each as every delimiter would split it, with no columns found.
pub(super) fn first_rows<'a>(
    head: &'a [u8],
    mut delimiters: &'a [u8],
    is_last: bool,
) -> impl Iterator<Item = Vec<Header>> {
    let mut next = 0;
    let mut cells = Vec::new();
    let rows = head.split_inclusive(is_line_end).filter_map(move |line| {
        let start = next;
        next += line.len();
        if let Some(declared) = declared_delimiter(line) {
            delimiters = declared;
            return None;
        }
        if line.iter().all(|byte| b",;\"\t\r\n ".contains(byte)) {
            return None;
        }
        let split = |&delimiter: &u8| {
            let split = row::split(
                &head[start..],
                delimiter,
                Quoting::Doubled,
                is_last,
                &mut cells,
            );
            let Split::Row(len) = split else {
                return None;
            };
            let names = cells.iter().map(|cell| cell.text().into_owned()).collect();
            Some(Header {
                delimiter,
                columns: Columns(Vec::new()),
                names,
                span: start..start + len,
            })
        };
        Some(delimiters.iter().filter_map(split).collect())
    });
    rows.take(MAX_TITLE_LINES + 1)
}

/// Excel's `sep=;`.
fn declared_delimiter(line: &[u8]) -> Option<&[u8]> {
    let unquoted = line.strip_prefix(b"\"").unwrap_or(line);
    let (key, rest) = unquoted.split_at_checked("sep=".len())?;
    let delimiter = rest.get(..1)?;
    let is_plausible = delimiter[0].is_ascii_punctuation() || delimiter[0] == b'\t';
    (key.eq_ignore_ascii_case(b"sep=") && is_plausible).then_some(delimiter)
}
