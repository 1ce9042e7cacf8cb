//! Reads the rows of a table whose layout is known.
//!
//! A bad row costs only itself. Every item goes out through [`Dates`], problems too, so that they
//! keep their order while posts wait for their dates to be settled.

use super::cells::{self, Oddity};
use super::columns::Placed;
use super::layout::Layout;
use super::row::{self, Cell, MAX_CELLS, Quoting, Skipper, Split};
use crate::Post;
use crate::date::DateOrder;
use crate::post::names::{Target, is_same_name};
use crate::read::dates::{Dated, Dates};
use crate::read::position::Position;
use crate::read::problem::{DAMAGED, too_large};
use crate::read::{Input, Item, MAX_POST_BYTES, Problem, value};

const BACKSLASHES: &str = "a backslash escapes a quote or a delimiter here, so from this row on backslashes \
    are read as escapes";

const NO_TEXT: &str =
    "the row has no text; such rows, which may be totals or notes, are read as empty posts";

/// What the number in a problem counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Numbering {
    Lines,
    /// A spreadsheet shows a cell of several lines in one row.
    Rows,
}

pub(super) struct Rows {
    layout: Layout,
    numbering: Numbering,
    quoting: Quoting,
    position: Position,
    skipping: Option<Skipping>,
    /// The fields for which an odd value has been reported. One is enough.
    warned: Vec<Target>,
    dates: Dates,
}

/// A row that was refused for its size, and has not ended yet.
struct Skipping {
    skipper: Skipper,
    /// The line that it began on.
    line: u64,
}

/// Where a row's items go.
struct Sink<'a> {
    file: &'a str,
    line: u64,
    items: &'a mut Vec<Item>,
}

impl Rows {
    /// Takes what comes before the first post out of `input`.
    pub(super) fn new(
        input: &mut Input,
        layout: Layout,
        numbering: Numbering,
        order: Option<DateOrder>,
    ) -> Self {
        let span = &layout.header.span;
        let mut position = Position::default();
        let first_post = if layout.has_names {
            span.end
        } else {
            span.start
        };
        position.advance(&input.take(first_post));
        Self {
            layout,
            numbering,
            quoting: Quoting::Doubled,
            position,
            skipping: None,
            warned: Vec::new(),
            dates: Dates::new(order),
        }
    }

    pub(super) fn cut(&mut self, input: &mut Input, is_last: bool, items: &mut Vec<Item>) {
        let mut sink = Sink {
            file: &input.name,
            line: 0,
            items,
        };
        let mut cells = Vec::new();
        let mut rest = &input.buffer[..];
        while !rest.is_empty() {
            sink.line = self.position.line + 1;
            let Some(len) = self.take_row(rest, is_last, &mut cells, &mut sink) else {
                break;
            };
            let (used, unused) = rest.split_at(rest.len().min(len + 1));
            match self.numbering {
                Numbering::Lines => self.position.advance(used),
                // Only the row's own line end counts.
                Numbering::Rows => self.position.advance(&used[len..]),
            }
            rest = unused;
        }
        if is_last
            && let Some(skipping) = &self.skipping
            && skipping.skipper.in_quotes
        {
            sink.line = skipping.line;
            self.report(
                &mut sink,
                Item::Error,
                "a quote is not closed, so the rest of the file was not read",
            );
        }
        if input.has_ended() {
            self.dates.release(sink.file, sink.items);
        }
        input.buffer.drain(..input.buffer.len() - rest.len());
    }

    /// The length of the row that begins `bytes`, unless more must be seen.
    fn take_row<'a>(
        &mut self,
        bytes: &'a [u8],
        is_last: bool,
        cells: &mut Vec<Cell<'a>>,
        sink: &mut Sink<'_>,
    ) -> Option<usize> {
        let delimiter = self.layout.header.delimiter;
        if let Some(skipping) = &mut self.skipping {
            let Some(end) = skipping.skipper.find_end(bytes, delimiter) else {
                return Some(bytes.len());
            };
            self.skipping = None;
            return Some(end);
        }
        let width = self.layout.header.names.len();
        let before = self.quoting;
        let split = match self.numbering {
            Numbering::Lines => {
                row::split_either_way(bytes, delimiter, width, &mut self.quoting, is_last, cells)
            }
            Numbering::Rows => row::split(bytes, delimiter, Quoting::Doubled, is_last, cells),
        };
        if self.quoting != before {
            self.report(sink, Item::Warning, BACKSLASHES);
        }
        match split {
            Split::Row(len) if len > MAX_POST_BYTES => {
                self.report(sink, Item::Error, &too_large());
                Some(len)
            }
            Split::Row(len) => {
                self.add_row(cells, sink);
                if value::is_damaged(&bytes[..len]) {
                    self.report(sink, Item::Warning, DAMAGED);
                }
                Some(len)
            }
            Split::Unclosed(len) => {
                self.report(
                    sink,
                    Item::Error,
                    "a quote is not closed, or one inside a cell is not doubled",
                );
                Some(len)
            }
            Split::Unfinished if bytes.len() <= MAX_POST_BYTES => None,
            Split::Unfinished => {
                self.report(sink, Item::Error, &too_large());
                self.skipping = Some(Skipping {
                    skipper: Skipper::default(),
                    line: sink.line,
                });
                self.take_row(bytes, is_last, cells, sink)
            }
        }
    }

    fn report(&mut self, sink: &mut Sink<'_>, severity: fn(Problem) -> Item, cause: &str) {
        let item = severity(Problem::at_line(sink.file, sink.line, cause));
        self.dates.push(sink.file, item, None, sink.items);
    }

    fn add_row(&mut self, cells: &[Cell], sink: &mut Sink<'_>) {
        if cells.iter().all(Cell::is_blank) || self.repeats_header(cells) {
            return;
        }
        let mut refusal = self.misfit(cells);
        let mut post = Post::default();
        let mut date = None;
        let mut warnings = Vec::new();
        // Even a refused row is read, so that its problem can name the post.
        for &Placed { target, at } in &self.layout.header.columns.0 {
            let Some(text) = cells.get(at).map(|cell| cell.text()) else {
                continue;
            };
            match cells::set(&mut post, target, &text, self.layout.labels) {
                Ok(()) => {}
                Err(Oddity::Refused(cause)) => _ = refusal.get_or_insert(cause),
                Err(Oddity::Dropped(cause)) => warnings.push((target, cause)),
                Err(Oddity::Unsettled(written)) => {
                    date = Some(Dated {
                        written,
                        text: text.into_owned(),
                        line: sink.line,
                    });
                }
            }
        }
        if let Some(cause) = refusal {
            let problem = Problem {
                post_id: post.id,
                ..Problem::at_line(sink.file, sink.line, cause)
            };
            return self
                .dates
                .push(sink.file, Item::Error(problem), None, sink.items);
        }
        if post.body.is_empty() && post.title.is_none() {
            warnings.push((Target::Body, NO_TEXT.into()));
        }
        for (target, cause) in warnings {
            if !self.warned.contains(&target) {
                self.warned.push(target);
                self.report(sink, Item::Warning, &cause);
            }
        }
        let item = Item::post(post, sink.file, sink.line);
        self.dates.push(sink.file, item, date, sink.items);
    }

    /// Files that were joined with `cat` do.
    fn repeats_header(&self, cells: &[Cell]) -> bool {
        let names = &self.layout.header.names;
        self.layout.has_names
            && cells.len() > 1
            && cells.len() == names.len()
            && cells
                .iter()
                .zip(names)
                .all(|(cell, name)| is_same_name(&cell.text(), name))
    }

    /// Why the row does not fit the header.
    fn misfit(&self, cells: &[Cell]) -> Option<String> {
        let count = cells.len();
        let width = self.layout.header.names.len();
        // A sheet's cells cannot have slipped, and it has none after a row's last value.
        if self.numbering == Numbering::Rows {
            None
        } else if count > MAX_CELLS {
            Some(format!(
                "the row has more cells than the limit of {MAX_CELLS}"
            ))
        } else if row::is_too_wide(cells, width) {
            Some(format!(
                "the row has {count} cells, not {width}; a cell with a delimiter in it needs quotes"
            ))
        } else if self.layout.header.columns.of(Target::Body) >= Some(count) {
            Some(format!("the row has {count} of {width} cells, and no body"))
        } else {
            None
        }
    }
}
