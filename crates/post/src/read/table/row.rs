//! Splits a row into cells.
//!
//! The usual CSV parsers let a stray quote run on into the rows after it. Here a quoted cell must
//! end at a delimiter or a line end, so the stray one costs at most its own row.

use std::borrow::Cow;

use memchr::{memchr, memchr2, memchr3};

use crate::read::position::is_line_end;
use crate::read::{MAX_POST_BYTES, value};

/// As in spreadsheets. Each cell costs memory, however short it is.
pub(super) const MAX_CELLS: usize = 16_384;

#[derive(Clone, Copy)]
pub(super) enum Cell<'a> {
    Bare(&'a [u8]),
    /// What is between the quotes.
    Quoted(&'a [u8]),
    /// Either, in a table whose quoting is [`Quoting::Backslashes`].
    Escaped(&'a [u8]),
}

/// How a quote gets into a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quoting {
    Doubled,
    /// As MySQL and PHP write it.
    Backslashes,
}

impl<'a> Cell<'a> {
    pub(super) fn text(self) -> Cow<'a, str> {
        match self {
            Self::Quoted(bytes) if bytes.contains(&b'"') => {
                value::text(bytes).replace("\"\"", "\"").into()
            }
            Self::Quoted(bytes) => value::text(bytes),
            Self::Bare(bytes) => value::text(bytes.trim_ascii()),
            Self::Escaped(bytes) => unescape(&value::text(bytes)).into(),
        }
    }

    pub(super) fn is_blank(&self) -> bool {
        let (Self::Bare(bytes) | Self::Quoted(bytes) | Self::Escaped(bytes)) = self;
        bytes.trim_ascii().is_empty()
    }
}

pub(super) enum Split {
    /// The row takes this many bytes, without its line end.
    Row(usize),
    /// A quote is not closed. The line that it is on ends here.
    Unclosed(usize),
    Unfinished,
}

/// An escape that means nothing stays, such as MySQL's `\N` or a path that PHP left alone.
fn unescape(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        let meaning = match (c, chars.peek()) {
            ('"', Some('"')) => Some('"'),
            ('\\', Some('n')) => Some('\n'),
            ('\\', Some('r')) => Some('\r'),
            ('\\', Some('t')) => Some('\t'),
            ('\\', Some(&next)) if "\\\"',;|\t\n".contains(next) => Some(next),
            _ => None,
        };
        plain.push(meaning.unwrap_or(c));
        if meaning.is_some() {
            chars.next();
        }
    }
    plain
}

pub(super) fn is_too_wide(cells: &[Cell], width: usize) -> bool {
    cells.iter().skip(width).any(|cell| !cell.is_blank())
}

/// Splits as `quoting` says, or the other way if only that makes a sound row of `width` cells. Once backslashes
/// have been needed they are tried first, since `"a\", b"` is sound both ways.
pub(super) fn split_either_way<'a>(
    bytes: &'a [u8],
    delimiter: u8,
    width: usize,
    quoting: &mut Quoting,
    is_last: bool,
    cells: &mut Vec<Cell<'a>>,
) -> Split {
    let has_stray_quote = |cell: &Cell| matches!(cell, Cell::Bare(text) if text.trim_ascii_start().starts_with(b"\""));
    let is_settled = |split: &Split, cells: &[Cell]| match split {
        Split::Row(_) => !is_too_wide(cells, width) && !cells.iter().any(has_stray_quote),
        Split::Unclosed(_) => false,
        Split::Unfinished => true,
    };
    let usual = split(bytes, delimiter, *quoting, is_last, cells);
    if is_settled(&usual, cells) {
        return usual;
    }
    let other = if *quoting == Quoting::Doubled {
        Quoting::Backslashes
    } else {
        Quoting::Doubled
    };
    let mut other_cells = Vec::new();
    let second = split(bytes, delimiter, other, is_last, &mut other_cells);
    if !is_settled(&second, &other_cells) {
        return usual;
    }
    if matches!(second, Split::Row(_)) {
        *quoting = Quoting::Backslashes;
    }
    *cells = other_cells;
    second
}

/// Puts the cells of the row that begins `bytes` in `cells`, up to one more than [`MAX_CELLS`].
pub(super) fn split<'a>(
    bytes: &'a [u8],
    delimiter: u8,
    quoting: Quoting,
    is_last: bool,
    cells: &mut Vec<Cell<'a>>,
) -> Split {
    cells.clear();
    let after_spaces =
        |at: usize| at + bytes[at..].iter().take_while(|&&byte| byte == b' ').count();
    let ends_cell = |at: usize| {
        bytes
            .get(at)
            .is_none_or(|byte| *byte == delimiter || is_line_end(byte))
    };
    let mut at = 0;
    loop {
        let start = after_spaces(at);
        let mut quoted = None;
        let has_quote = bytes.get(start) == Some(&b'"');
        if has_quote {
            match closing_quote(bytes, start + 1, quoting) {
                None if delimiter == b'\t' && bytes.len() > MAX_POST_BYTES => {}
                None if !is_last => return Split::Unfinished,
                Some(close) if ends_cell(after_spaces(close + 1)) => {
                    let cell = match quoting {
                        Quoting::Doubled => Cell::Quoted(&bytes[start + 1..close]),
                        Quoting::Backslashes => Cell::Escaped(&bytes[start + 1..close]),
                    };
                    quoted = Some((cell, after_spaces(close + 1)));
                }
                // The quote is part of the text, as in `"Hello" she said`. TSV often has no quoting at all.
                Some(close) if !bytes[start..close].iter().any(is_line_end) => {}
                _ if delimiter == b'\t' => {}
                _ => {
                    let line_len = memchr2(b'\n', b'\r', &bytes[start..]);
                    return Split::Unclosed(line_len.map_or(bytes.len(), |len| start + len));
                }
            }
        }
        let (cell, end) = quoted.unwrap_or_else(|| {
            let end = bare_end(bytes, at, delimiter, quoting);
            let is_escaped =
                quoting == Quoting::Backslashes && !has_quote && bytes[at..end].contains(&b'\\');
            let cell = if is_escaped {
                Cell::Escaped(bytes[at..end].trim_ascii())
            } else {
                Cell::Bare(&bytes[at..end])
            };
            (cell, end)
        });
        if cells.len() <= MAX_CELLS {
            cells.push(cell);
        }
        match bytes.get(end) {
            None if !is_last => return Split::Unfinished,
            Some(&byte) if byte == delimiter => at = end + 1,
            _ => return Split::Row(end),
        }
    }
}

fn is_escaped(bytes: &[u8], at: usize, quoting: Quoting) -> bool {
    let backslashes = bytes[..at].iter().rev().take_while(|&&byte| byte == b'\\');
    quoting == Quoting::Backslashes && backslashes.count() % 2 == 1
}

/// Where a cell without quotes ends: at a line end, or at a delimiter that is not escaped.
fn bare_end(bytes: &[u8], mut from: usize, delimiter: u8, quoting: Quoting) -> usize {
    while let Some(len) = memchr3(delimiter, b'\n', b'\r', &bytes[from..]) {
        let end = from + len;
        if bytes[end] != delimiter || !is_escaped(bytes, end, quoting) {
            return end;
        }
        from = end + 1;
    }
    bytes.len()
}

/// The first quote from `from` on that is neither escaped nor doubled.
fn closing_quote(bytes: &[u8], mut from: usize, quoting: Quoting) -> Option<usize> {
    loop {
        let quote = from + memchr(b'"', &bytes[from..])?;
        if is_escaped(bytes, quote, quoting) {
            from = quote + 1;
        } else if bytes.get(quote + 1) == Some(&b'"') {
            from = quote + 2;
        } else {
            return Some(quote);
        }
    }
}

/// Passes over a row that is too large to hold.
#[derive(Default)]
pub(super) struct Skipper {
    pub(super) in_quotes: bool,
    /// Whether the cell has begun without a quote.
    is_bare: bool,
}

impl Skipper {
    /// The offset of the row's line end, once it comes.
    pub(super) fn find_end(&mut self, bytes: &[u8], delimiter: u8) -> Option<usize> {
        bytes.iter().position(|&byte| {
            match byte {
                b'"' if !self.is_bare => self.in_quotes = !self.in_quotes,
                _ if self.in_quotes || byte == b' ' => {}
                _ => self.is_bare = byte != delimiter,
            }
            !self.in_quotes && is_line_end(&byte)
        })
    }
}
