//! A row of a result, whose columns are read by name.
//!
//! Read by position, two neighbours of one type can change places in a query and nothing notices.

use crate::value::{Column, Value};
use crate::{Error, Result};

/// A row as a database's driver gives it.
pub(crate) trait Cells {
    fn cell(&self, column: usize) -> Result<Value<'_>>;

    fn names(&self) -> Vec<String>;
}

pub(crate) struct Row<'a> {
    cells: &'a dyn Cells,
    names: &'a [String],
    /// The column after the one that was read last. It is tried first, and is nearly always right.
    next: usize,
}

impl<'a> Row<'a> {
    pub(crate) fn new(cells: &'a dyn Cells, names: &'a [String]) -> Self {
        Self {
            cells,
            names,
            next: 0,
        }
    }

    pub(crate) fn get<T: Column>(&mut self, name: &str) -> Result<T> {
        let mut places = (self.next..self.names.len()).chain(0..self.next);
        let place = places.find(|&place| self.names[place] == name);
        let place = place.ok_or_else(|| Error::Unexpected(name.into()))?;
        self.next = place + 1;
        T::from_value(self.cells.cell(place)?).ok_or_else(|| Error::Unexpected(name.into()))
    }

    /// For a result of one column.
    pub(crate) fn only<T: Column>(&mut self) -> Result<T> {
        match self.names {
            [name] => self.get(name),
            names => Err(Error::Unexpected(names.join(", "))),
        }
    }

    pub(crate) fn values(&self) -> Result<Vec<Value<'a>>> {
        (0..self.names.len())
            .map(|place| self.cells.cell(place))
            .collect()
    }
}

/// Gives a struct a function `read`, which takes each field from the column of its name, or the one after `=`.
macro_rules! from_row {
    ($name:ident { $($field:ident $(= $column:literal)?),* $(,)? }) => {
        impl $name {
            pub(crate) fn read(row: &mut $crate::row::Row<'_>) -> $crate::Result<Self> {
                Ok(Self { $($field: row.get(from_row!(@column $field $($column)?))?),* })
            }
        }
    };
    (@column $field:ident) => { stringify!($field) };
    (@column $field:ident $column:literal) => { $column };
}
pub(crate) use from_row;
