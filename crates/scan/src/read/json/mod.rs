//! Posts as JSON objects: one a line, pretty-printed, run together, in arrays, or in API replies.

mod cut;
pub(super) mod dialect;
mod extent;
mod parse;
mod repair;
mod resync;
mod wrapper;

use std::sync::Arc;

use self::cut::{Cutter, Record};
pub(super) use self::dialect::DIALECTS;
use self::dialect::Dialect;
use super::format::Format;
use super::position::is_line_end;
use super::stream::{Cut, Stream};
use super::{Batch, Input, InputFormat, Item, Problem};

pub(super) const FORMAT: Format = Format {
    id: InputFormat { name: "json", description: "Smokejumper's posts as JSON, JSON Lines or a JSON array" },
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
        let dialect = DIALECTS.iter().find(|dialect| Some(dialect.id) == options.format);
        let json = Json { cutter: Cutter::default(), dialect, is_told: options.format.is_some() };
        Box::new(Stream::new(input, json))
    },
};

/// Whether any line begins an object: a damaged first post must not lose the others.
pub(super) fn has_an_object(head: &[u8]) -> bool {
    head.split_inclusive(is_line_end).any(|line| match line.trim_ascii() {
        [b'{'] => line.last().is_some_and(is_line_end),
        [b'{', b'"', ..] => true,
        [b'[', rest @ ..] => rest.windows(2).any(|pair| pair == b"{\""),
        _ => false,
    })
}

struct Json {
    cutter: Cutter,
    dialect: Option<&'static Dialect>,
    is_told: bool,
}

impl Json {
    /// Tells the dialect from the first sound object, so that no later one pays for the question.
    fn tell_dialect(&mut self, input: &Input, records: &[Record]) -> Option<Item> {
        let sound = records.iter().filter(|record| record.flaw.is_none());
        let mut texts = sound.map(|record| String::from_utf8_lossy(&input.buffer[record.range.clone()]));
        let object = texts.find_map(|json| parse::from_json(&json).ok())?;
        (self.dialect, self.is_told) = (dialect::of(&object), true);
        let caveat = (self.dialect?.caveat)(&object)?;
        Some(Item::Warning(Problem::in_file(&input.name, caveat)))
    }
}

impl Cut for Json {
    fn cut(&mut self, input: &mut Input, is_last: bool) -> Result<Option<Batch>, Problem> {
        let (records, consumed) = self.cutter.cut(&input.buffer, is_last);
        if records.is_empty() {
            input.buffer.drain(..consumed);
            return Ok(None);
        }
        let caveat = if self.is_told { None } else { self.tell_dialect(input, &records) };
        let items = parse::items(Arc::clone(&input.name), input.take(consumed), records, self.dialect);
        Ok(Some(Batch::new(caveat.into_iter().chain(items))))
    }

    fn refill(input: &mut Input) -> Result<(), Problem> {
        input.fill()
    }
}
