//! What a caller can say about an input when its content does not.

use std::fmt;
use std::str::FromStr;

use super::format::FORMATS;
use super::json::DIALECTS;
use crate::Label;
use crate::date::DateOrder;
use crate::post::names::Target;

/// How to read an input. By default, all is told from its content and name.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The format, whatever the input looks like.
    pub format: Option<InputFormat>,
    /// The columns of a table that do not go by their usual names.
    pub columns: Vec<Column>,
    /// The order of day and month, for dates that do not show it. Without it, the other dates of the input tell.
    pub date_order: Option<DateOrder>,
    /// The label of the posts that have none of their own.
    pub label: Option<Label>,
    /// Whether the input is one of a folder of messages, so that text of no known format is simply one post.
    pub is_one_of_many: bool,
}

/// A format that posts can be read from. Parse one from its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InputFormat {
    pub(super) name: &'static str,
    pub(super) description: &'static str,
}

impl InputFormat {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        FORMATS
            .iter()
            .map(|format| format.id)
            .chain(DIALECTS.iter().map(|dialect| dialect.id))
    }

    /// The name, such as `csv`.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// What the format is, in a line.
    pub fn description(self) -> &'static str {
        self.description
    }
}

impl FromStr for InputFormat {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Self, OptionError> {
        Self::all()
            .find(|format| format.name.eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                let names = Vec::from_iter(Self::all().map(Self::name)).join(", ");
                OptionError(format!("`{name}` is not a format; the formats are {names}"))
            })
    }
}

impl fmt::Display for InputFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// Which column of a table holds a field. Parse one from `body=Message`, or `body=2` for the second
/// column. With nothing after the `=`, no column does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    pub(super) target: Target,
    pub(super) name: String,
}

impl FromStr for Column {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        let (field, name) = text
            .split_once('=')
            .ok_or_else(|| OptionError("write FIELD=COLUMN, as in body=Message".into()))?;
        Ok(Self {
            target: Target::named(field).map_err(OptionError)?,
            name: name.trim().to_owned(),
        })
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.target.name(), self.name)
    }
}

/// Why some text is not an [`InputFormat`] or a [`Column`].
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct OptionError(String);
