//! Decides how a table is laid out, from as little of it as will do.
//!
//! A header that names two fields is believed at once, so that a pipe need not wait. Anything less
//! certain waits for the whole head of the input, and a guess by content is announced.

use super::columns::{Placed, is_given};
use super::guess::{self, Guess};
use super::header::{self, Header};
use crate::post::names::{COMMENT_FORM_GUESS, Target};
use crate::post::spelling::LabelScale;
use crate::read::Column;
use crate::read::format::HEAD_BYTES;

pub(super) struct Layout {
    pub(super) header: Header,
    /// Whether the header's row holds names, and is not the first post.
    pub(super) has_names: bool,
    pub(super) labels: LabelScale,
    /// What the reader should be told.
    pub(super) guesses: Vec<String>,
}

impl Layout {
    /// `None` if more must be seen, or if there is nothing to see.
    pub(super) fn of(
        head: &[u8],
        delimiters: &[u8],
        given: &[Column],
        is_last: bool,
    ) -> Result<Option<Self>, String> {
        let is_all = is_last || head.len() >= HEAD_BYTES;
        let guess = || guess::columns(head, delimiters, is_last).filter(|_| given.is_empty());
        // A later post may read `spam,comment`, and pass for the header.
        if given.is_empty() && guess::may_begin_with_a_post(head, delimiters, is_last) {
            if !is_all {
                return Ok(None);
            }
            if let Some(guess) = guess().filter(|guess| guess.is_data) {
                return Ok(Some(Self::guessed(guess)));
            }
        }
        match header::find(head, delimiters, given, is_last) {
            Some(header) if is_all || header.is_certain() => Ok(Some(Self::found(header, given))),
            _ if !is_all || is_last && head.trim_ascii().is_empty() => Ok(None),
            _ => match guess() {
                Some(guess) => Ok(Some(Self::guessed(guess))),
                None => Err(header::describe_absence(head, delimiters, given)),
            },
        }
    }

    fn found(mut header: Header, given: &[Column]) -> Self {
        let has_names = !header.is_data(given);
        let mut guesses = Vec::new();
        if header.columns.settle_url(&header.names, given) {
            guesses.push(format!(
                "{COMMENT_FORM_GUESS}; if it is the post's address, give --column url=url"
            ));
        }
        let label_name = header
            .columns
            .of(Target::Label)
            .filter(|_| has_names)
            .map(|at| &header.names[at]);
        let labels = match label_name.map(|name| LabelScale::of_column(name)) {
            Some(LabelScale::Words) if is_given(given, Target::Label) => LabelScale::IsSpam,
            scale => scale.unwrap_or(LabelScale::IsSpam),
        };
        guesses.extend(label_name.and_then(|name| labels.guess(name)));
        Self {
            header,
            has_names,
            labels,
            guesses,
        }
    }

    fn guessed(Guess { header, is_data }: Guess) -> Self {
        let mut layout = Self {
            header,
            has_names: !is_data,
            labels: LabelScale::IsSpam,
            guesses: Vec::new(),
        };
        let lack = if is_data {
            "the table has no header"
        } else {
            "the header has no known names"
        };
        let used = layout.used();
        let flags: Vec<_> = used
            .iter()
            .map(|column| format!("--column {column}"))
            .collect();
        layout.guesses.push(format!(
            "{lack}, so by its content it is read as with {}",
            flags.join(" ")
        ));
        layout
    }

    /// The columns, by name if they have one, and else by number.
    pub(super) fn used(&self) -> Vec<Column> {
        let column = |&Placed { target, at }: &Placed| {
            let written = self.header.names[at].trim();
            let name = if self.has_names && !written.is_empty() {
                written.to_owned()
            } else {
                (at + 1).to_string()
            };
            Column { target, name }
        };
        self.header.columns.0.iter().map(column).collect()
    }
}
