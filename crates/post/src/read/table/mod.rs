//! Posts as the rows of a CSV or TSV file, or of a spreadsheet.
//!
//! Tables come from anywhere, with any delimiter, a title above the header, or no header at all. So
//! the `layout` is settled first, from the head of the input. Then `rows` reads the rest as it comes.

mod cells;
mod columns;
mod guess;
mod header;
mod layout;
mod row;
mod rows;

use self::layout::Layout;
use self::rows::{Numbering, Rows};
use super::format::Format;
use super::stream::{Cut, Stream, batch_of};
use super::{Batch, Batches, Input, InputFormat, Item, Options, Problem};

const DELIMITERS: &[u8] = b",;\t|";
/// What a sheet is written out with.
const COMMA: &[u8] = b",";

pub(super) const CSV: Format = Format {
    id: InputFormat {
        name: "csv",
        description: "A table with commas, semicolons, tabs or bars between its cells",
    },
    extensions: &["csv"],
    recognizes: |head| {
        header::find(head, DELIMITERS, &[], false).is_some_and(|header| header.is_certain())
            || guess::begins_with_labels(head, DELIMITERS)
    },
    read: |input, options| read(input, options, DELIMITERS, Numbering::Lines),
};

pub(super) const TSV: Format = Format {
    id: InputFormat {
        name: "tsv",
        description: "A table with tabs between its cells",
    },
    extensions: &["tsv", "tab"],
    recognizes: |_| false,
    read: |input, options| read(input, options, b"\t", Numbering::Lines),
};

pub(super) fn read_sheet(input: Input, options: &Options) -> Batches {
    read(input, options, COMMA, Numbering::Rows)
}

/// Whether a whole sheet has a column of text.
pub(super) fn has_posts(sheet: &[u8], options: &Options) -> bool {
    matches!(
        Layout::of(sheet, COMMA, &options.columns, true),
        Ok(Some(_))
    )
}

fn read(
    input: Input,
    options: &Options,
    delimiters: &'static [u8],
    numbering: Numbering,
) -> Batches {
    let table = Table {
        delimiters,
        numbering,
        options: options.clone(),
        rows: None,
    };
    Box::new(Stream::new(input, table))
}

struct Table {
    delimiters: &'static [u8],
    numbering: Numbering,
    options: Options,
    /// Present once the layout is known.
    rows: Option<Rows>,
}

impl Cut for Table {
    fn cut(&mut self, input: &mut Input, is_last: bool) -> Result<Option<Batch>, Problem> {
        let mut items = Vec::new();
        let rows = match &mut self.rows {
            Some(rows) => rows,
            None => {
                let layout = Layout::of(
                    &input.buffer,
                    self.delimiters,
                    &self.options.columns,
                    is_last,
                );
                let layout = layout.map_err(|cause| Problem::in_file(&input.name, cause))?;
                let Some(layout) = layout else {
                    return Ok(None);
                };
                for guess in &layout.guesses {
                    items.push(Item::Warning(Problem::in_file(&input.name, guess)));
                }
                input.note_columns(layout.used());
                let rows = Rows::new(input, layout, self.numbering, self.options.date_order);
                self.rows.insert(rows)
            }
        };
        rows.cut(input, is_last, &mut items);
        Ok(batch_of(items))
    }
}
