//! Spreadsheets, `.xlsx` and `.ods`. Each sheet is written out as CSV, and is then read as any table is.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

use calamine::{Data, Ods, Reader, Xlsx};
use zip::ZipArchive;

use super::gzip::{FREE_BYTES, MAX_RATIO};
use super::{Batches, Input, Item, Options, Problem, stream, table};
use crate::decode::DecodeError;

/// A workbook is held in memory whole: packed, unpacked, and as text.
pub(super) const MAX_BYTES: u64 = 512 << 20;

type Source<'a> = Cursor<&'a [u8]>;

struct Sheet {
    name: String,
    csv: Vec<u8>,
}

/// Reads `packed`, which is all of `input`.
pub(super) fn batches(input: &Input, packed: &[u8], options: &Options) -> Batches {
    let mut sheets = match sheets_of(packed) {
        Ok(sheets) => sheets,
        Err(cause) => return stream::just(Item::Error(Problem::in_file(&input.name, cause))),
    };
    sheets.retain(|sheet| !sheet.csv.is_empty());
    let has_one = sheets.len() == 1;
    let has_posts = sheets
        .iter()
        .any(|sheet| table::has_posts(&sheet.csv, options));
    let mut all = Vec::new();
    for sheet in sheets {
        let name = if has_one {
            input.name.to_string()
        } else {
            format!("{}[{}]", input.name, sheet.name)
        };
        if has_posts && !table::has_posts(&sheet.csv, options) {
            let cause = "no column of text is known, so this sheet was left out";
            all.push(stream::just(Item::Warning(Problem::in_file(&name, cause))));
        } else {
            all.push(table::read_sheet(input.part(&name, sheet.csv), options));
        }
    }
    Box::new(all.into_iter().flatten())
}

fn sheets_of(packed: &[u8]) -> Result<Vec<Sheet>, String> {
    let mut archive = ZipArchive::new(Cursor::new(packed)).map_err(damaged)?;
    let is_xlsx = archive.index_for_name("xl/workbook.xml").is_some();
    let is_ods = ["mimetype", "content.xml"]
        .iter()
        .all(|name| archive.index_for_name(name).is_some());
    if !is_xlsx && !is_ods {
        return Err(DecodeError::Packed("zip").to_string());
    }
    let limit = (packed.len() as u64 * MAX_RATIO).clamp(FREE_BYTES, MAX_BYTES);
    check_size(&mut archive, limit)?;
    let mut book = Book {
        sheets: Vec::new(),
        limit,
        written: 0,
        row: 0,
        column: 0,
    };
    if is_xlsx {
        book.add_xlsx(Cursor::new(packed))?;
    } else {
        book.add_ods(Cursor::new(packed))?;
    }
    Ok(book.sheets)
}

/// By unpacking, since the sizes that a zip file declares need not be true.
fn check_size(archive: &mut ZipArchive<Source<'_>>, limit: u64) -> Result<(), String> {
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(damaged)?;
        unpacked += io::copy(&mut member.take(limit + 1), &mut io::sink()).map_err(damaged)?;
        if unpacked > limit {
            return Err(too_large(limit));
        }
    }
    Ok(())
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("this spreadsheet or zip file is damaged or cut short: {error}")
}

pub(super) fn too_large(limit: u64) -> String {
    format!(
        "the spreadsheet grows past the limit of {} MiB; save it as CSV",
        limit >> 20
    )
}

struct Book {
    sheets: Vec<Sheet>,
    limit: u64,
    written: u64,
    /// Where the last sheet's text has got to, from 0.
    row: u32,
    column: u32,
}

impl Book {
    /// Cell by cell, since a range takes memory for the empty ones too.
    fn add_xlsx(&mut self, source: Source<'_>) -> Result<(), String> {
        let mut workbook = Xlsx::new(source).map_err(damaged)?;
        for sheet in workbook.sheets_metadata().to_vec() {
            if sheet.typ != calamine::SheetType::WorkSheet {
                continue;
            }
            let mut cells = workbook
                .worksheet_cells_reader(&sheet.name)
                .map_err(damaged)?;
            self.begin(sheet.name);
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                let (row, column) = cell.get_position();
                self.put(row, column, &cell.get_value().clone().into())?;
            }
        }
        Ok(())
    }

    fn add_ods(&mut self, source: Source<'_>) -> Result<(), String> {
        let mut workbook = Ods::new(source).map_err(damaged)?;
        for name in workbook.sheet_names() {
            let range = workbook.worksheet_range(&name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            self.begin(name);
            for (row, column, value) in range.used_cells() {
                self.put(top + row as u32, left + column as u32, value)?;
            }
        }
        Ok(())
    }

    fn begin(&mut self, name: String) {
        self.sheets.push(Sheet {
            name,
            csv: Vec::new(),
        });
        self.row = 0;
        self.column = 0;
    }

    /// Cells come in the order of reading.
    fn put(&mut self, row: u32, column: u32, value: &Data) -> Result<(), String> {
        let text = text_of(value).replace('"', "\"\"");
        if text.is_empty() {
            return Ok(());
        }
        let Some(Sheet { csv, .. }) = self.sheets.last_mut() else {
            return Ok(());
        };
        if row > self.row {
            self.column = 0;
        }
        let (Some(rows), Some(columns)) =
            (row.checked_sub(self.row), column.checked_sub(self.column))
        else {
            return Err(damaged("its cells are out of order"));
        };
        // Counted before it is written: one far cell stands for very many empty ones.
        self.written += u64::from(rows) + u64::from(columns) + text.len() as u64;
        if self.written > self.limit {
            return Err(too_large(self.limit));
        }
        csv.extend(std::iter::repeat_n(b'\n', rows as usize));
        csv.extend(std::iter::repeat_n(b',', columns as usize));
        csv.extend_from_slice(format!("\"{text}\"").as_bytes());
        self.row = row;
        self.column = column;
        Ok(())
    }
}

fn text_of(value: &Data) -> Cow<'_, str> {
    match value {
        Data::String(text) => text.into(),
        // Its number depends on whether the workbook counts from 1900 or 1904.
        Data::DateTime(time) if time.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}").into()
        }
        other => other.to_string().into(),
    }
}
