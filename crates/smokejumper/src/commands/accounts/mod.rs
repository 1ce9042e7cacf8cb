//! `user`, `token` and `site`: they work on the store itself, so they need no token and no running service.

pub mod site;
pub mod token;
pub mod user;

use std::fmt::Display;
use std::io::{self, Write};

use smokejumper_moderation::{Page, Paging, Result};

use crate::escape::Visible;

/// Prints a result that is one line.
fn print(line: impl Display) -> anyhow::Result<()> {
    super::written(writeln!(io::stdout(), "{}", Visible(&line.to_string())))
}

/// Prints every page, in columns.
fn print_table<T, const N: usize>(
    header: [&str; N],
    page: impl Fn(Paging) -> Result<Page<T>>,
    cells: impl Fn(T) -> [String; N],
) -> anyhow::Result<()> {
    let mut rows = vec![header.map(String::from)];
    let mut paging = Paging::default();
    loop {
        let Page { items, next } = page(paging)?;
        rows.extend(items.into_iter().map(&cells));
        paging.cursor = next;
        if next.is_none() {
            break;
        }
    }
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    });
    rows.iter().try_for_each(|row| {
        let padded = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell:width$}"));
        print(Vec::from_iter(padded).join("  ").trim_end())
    })
}
