//! Posts as JSON objects: one a line, pretty-printed, run together, in arrays, or in API replies.
//!
//! `cut` finds the bytes of each post on the reading thread, and `parse` makes posts of them
//! wherever the batch goes. The first sound object decides the dialect for the whole input.

mod cut;
pub(crate) mod dialect;
mod document;
mod envelope;
mod extent;
mod parse;
mod repair;
mod resync;
mod wrapper;

use std::sync::Arc;

use serde::Deserialize;
use serde_json::Value;

use self::cut::{Cuts, Cutter, Record};
pub(super) use self::dialect::DIALECTS;
use self::dialect::Dialect;
pub use self::document::from_json_bytes;
use self::parse::{Found, Source};
use super::dates::Dates;
use super::format::Format;
use super::position::is_line_end;
use super::stream::{Cut, Stream, batch_of};
use super::{Batch, Column, Input, InputFormat, Item, Options, Problem};
use crate::post::names::{COMMENT_FORM_GUESS, NAMES, Target};
use crate::post::spelling::LabelScale;
use crate::post::{Given, Reading};

pub(super) const FORMAT: Format = Format {
    id: InputFormat {
        name: "json",
        description: "Smokejumper's posts as JSON, JSON Lines or a JSON array",
    },
    extensions: &["json", "jsonl", "ndjson"],
    recognizes: |head| {
        let mut marks = head.iter().filter(|byte| !byte.is_ascii_whitespace());
        // Wikitext and Markdown begin with brackets too.
        match (marks.next(), marks.next()) {
            (Some(b'{'), Some(second)) => !b"{|".contains(second),
            (Some(b'['), Some(second)) => b"{]".contains(second),
            (first, _) => first == Some(&0x1e),
        }
    },
    read: |input, options| {
        let json = Json::new(&input, options);
        Box::new(Stream::new(input, json))
    },
};

/// Whether any line begins an object: a damaged first post must not lose the others.
pub(super) fn has_an_object(head: &[u8]) -> bool {
    head.split_inclusive(is_line_end)
        .any(|line| match line.trim_ascii() {
            [b'{'] => line.last().is_some_and(is_line_end),
            [b'{', b'"', ..] => true,
            [b'[', rest @ ..] => rest.windows(2).any(|pair| pair == b"{\""),
            _ => false,
        })
}

struct Json {
    cutter: Cutter,
    source: Arc<Source>,
    dialect: Option<&'static Dialect>,
    options: Options,
    is_surveyed: bool,
    /// Present if the dates are written as `3/4/2024`. The posts are then parsed in turn, on this thread.
    dates: Option<Dates>,
}

impl Json {
    fn new(input: &Input, options: &Options) -> Self {
        Self {
            cutter: Cutter::default(),
            source: Arc::new(Source::new(Arc::clone(&input.name), options.date_order)),
            dialect: DIALECTS
                .iter()
                .find(|dialect| Some(dialect.id) == options.format),
            options: options.clone(),
            is_surveyed: false,
            dates: None,
        }
    }

    /// Learns the dialect and the keys from the first sound object, so that no later one pays for the
    /// question. Gives what the reader should be told.
    fn survey(&mut self, input: &Input, records: &[Record]) -> Vec<String> {
        let sound = records.iter().filter(|record| record.flaw.is_none());
        let mut texts =
            sound.map(|record| String::from_utf8_lossy(&input.buffer[record.range.clone()]));
        let Some(object) = texts.find_map(|json| parse::from_json::<Value>(&json).ok()) else {
            return Vec::new();
        };
        self.is_surveyed = true;
        if self.options.format.is_none() {
            self.dialect = dialect::of(&object);
        }
        match self.dialect {
            Some(_) if self.options.format.is_some() => Vec::new(),
            Some(dialect) => Vec::from_iter((dialect.caveat)(&object).map(String::from)),
            None => self.survey_keys(input, &object),
        }
    }

    fn survey_keys(&mut self, input: &Input, object: &Value) -> Vec<String> {
        let Ok(given) = Given::deserialize(object) else {
            return Vec::new();
        };
        let column = |&(target, _): &(Target, _)| {
            Some(Column {
                target,
                name: given.key_of(target)?.to_owned(),
            })
        };
        input.note_columns(NAMES.iter().filter_map(column).collect());
        let odd_date = Reading::deserialize(object)
            .ok()
            .and_then(|reading| reading.odd_date);
        if odd_date.is_some_and(|date| date.written.is_some()) {
            self.dates = Some(Dates::new(self.options.date_order));
        }
        let label_guess = given
            .key_of(Target::Label)
            .and_then(|key| LabelScale::of_column(key).guess(key));
        let url_guess = given
            .is_comment_form()
            .then(|| COMMENT_FORM_GUESS.to_owned());
        url_guess.into_iter().chain(label_guess).collect()
    }
}

impl Cut for Json {
    fn cut(&mut self, input: &mut Input, is_last: bool) -> Result<Option<Batch>, Problem> {
        let Cuts { records, consumed } = self.cutter.cut(&input.buffer, is_last);
        if records.is_empty() && self.dates.is_none() {
            input.buffer.drain(..consumed);
            return Ok(None);
        }
        let caveats = if self.is_surveyed {
            Vec::new()
        } else {
            self.survey(input, &records)
        };
        let warning = |caveat| Item::Warning(Problem::in_file(&input.name, caveat));
        let mut items = Vec::from_iter(caveats.into_iter().map(warning));
        let found = parse::found(
            Arc::clone(&self.source),
            input.take(consumed),
            records,
            self.dialect,
        );
        let Some(dates) = &mut self.dates else {
            let source = Arc::clone(&self.source);
            let settled = found.flat_map(move |found| source.settle(found));
            return Ok(Some(Batch::new(items.into_iter().chain(settled))));
        };
        for Found { item, date } in found {
            dates.push(&input.name, item, date, &mut items);
        }
        if input.has_ended() {
            dates.release(&input.name, &mut items);
        }
        Ok(batch_of(items))
    }

    /// The cutter remembers how far it has looked, so one read at a time is still linear.
    fn refill(input: &mut Input) -> Result<(), Problem> {
        input.fill()
    }
}
