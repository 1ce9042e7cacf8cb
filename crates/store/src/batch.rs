//! Many rows of parameters for one statement, so that a batch costs one round trip however large it is.
//!
//! A statement says `{GIVEN}` where it wants them, as a table named `given`:
//!
//! ```sql
//! UPDATE posts SET report_id = given.report FROM {GIVEN} WHERE posts.id = given.post
//! ```
//!
//! PostgreSQL gets an array for each column. SQLite, which is no round trip away, runs the statement once
//! for each row. So no two rows may change the same row of a table, and a result must not sum over them.

use std::borrow::Cow;

use crate::Hash;
use crate::value::Value;

pub(crate) const GIVEN: &str = "{GIVEN}";

#[derive(Clone, Copy)]
pub(crate) enum Type {
    Integer,
    Text,
    Blob,
}

pub(crate) struct Given<'a> {
    pub(crate) name: &'static str,
    pub(crate) of_type: Type,
    pub(crate) values: Vec<Value<'a>>,
}

pub(crate) struct Batch<'a, T> {
    items: &'a [T],
    pub(crate) columns: Vec<Given<'a>>,
}

impl<'a, T> Batch<'a, T> {
    pub(crate) fn of(items: &'a [T]) -> Self {
        Self {
            items,
            columns: Vec::new(),
        }
    }

    pub(crate) fn with<V: Cell<'a>>(
        mut self,
        name: &'static str,
        value_of: impl Fn(&'a T) -> V,
    ) -> Self {
        let values = self
            .items
            .iter()
            .map(|item| value_of(item).into_value())
            .collect();
        self.columns.push(Given {
            name,
            of_type: V::TYPE,
            values,
        });
        self
    }

    /// The statement that adds the rows to a table whose columns have the same names. An `ON CONFLICT` may follow.
    pub(crate) fn insert_into(&self, table: &str) -> String {
        let names = Vec::from_iter(self.columns.iter().map(|column| column.name)).join(", ");
        // Without a `WHERE`, SQLite would take a following `ON` for a join's.
        format!("INSERT INTO {table} ({names}) SELECT {names} FROM {GIVEN} WHERE 1 = 1")
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.items.is_empty()
    }
}

/// What a column of a batch can hold.
pub(crate) trait Cell<'a> {
    const TYPE: Type;

    fn into_value(self) -> Value<'a>;
}

macro_rules! cell {
    ($rust:ty, $variant:ident, |$this:ident| $value:expr) => {
        impl<'a> Cell<'a> for $rust {
            const TYPE: Type = Type::$variant;

            fn into_value(self) -> Value<'a> {
                let $this = self;
                Value::$variant($value)
            }
        }
    };
}

cell!(i64, Integer, |number| number);
cell!(bool, Integer, |truth| truth.into());
cell!(&'a str, Text, |text| Cow::Borrowed(text));
cell!(&'a [u8], Blob, |bytes| Cow::Borrowed(bytes));
cell!(&'a Hash, Blob, |hash| Cow::Borrowed(&hash[..]));

impl<'a, V: Cell<'a>> Cell<'a> for Option<V> {
    const TYPE: Type = V::TYPE;

    fn into_value(self) -> Value<'a> {
        self.map_or(Value::Null, V::into_value)
    }
}
