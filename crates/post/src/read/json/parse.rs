//! Parses records into posts, and words what is wrong with the others.

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use encoding_rs::UTF_8;
use serde::de::{DeserializeOwned, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::Value;

use super::cut::{Flaw, Record};
use super::dialect::Dialect;
use super::extent::MAX_DEPTH;
use super::repair::repair;
use crate::Post;
use crate::date::DateOrder;
use crate::post::Reading;
use crate::read::dates::{self, Dated};
use crate::read::position::Position;
use crate::read::problem::{DAMAGED, not_a_date, not_a_label, too_deep, too_large};
use crate::read::{Item, Problem};

/// What the batches of one input share.
pub(super) struct Source {
    file: Arc<str>,
    date_order: Option<DateOrder>,
    /// Whether such a value has been reported. One is enough.
    has_odd_date: AtomicBool,
    has_odd_label: AtomicBool,
}

pub(super) struct Found {
    pub(super) item: Item,
    /// The post's date, if it has to be weighed with the others.
    pub(super) date: Option<Dated>,
}

impl From<Item> for Found {
    fn from(item: Item) -> Self {
        Self { item, date: None }
    }
}

impl Source {
    pub(super) fn new(file: Arc<str>, date_order: Option<DateOrder>) -> Self {
        Self {
            file,
            date_order,
            has_odd_date: AtomicBool::new(false),
            has_odd_label: AtomicBool::new(false),
        }
    }

    /// Settles a date without a look at the others, for an input whose first date needed none.
    pub(super) fn settle(
        &self,
        Found { mut item, date }: Found,
    ) -> impl Iterator<Item = Item> + use<> {
        let mut warning = None;
        if let (Item::Post(post), Some(date)) = (&mut item, date) {
            post.created_at = date.written.time(self.date_order).ok();
            if post.created_at.is_none() {
                warning =
                    self.warn_once(&self.has_odd_date, date.line, dates::left_out(&date.text));
            }
        }
        std::iter::once(item).chain(warning)
    }

    fn warn_once(&self, has_warned: &AtomicBool, line: u64, cause: String) -> Option<Item> {
        let is_first = !has_warned.swap(true, Ordering::Relaxed);
        is_first.then(|| Item::Warning(Problem::at_line(&self.file, line, cause)))
    }

    /// Gives the post, and queues what there is to say of it.
    fn own(&self, reading: Reading, line: u64, queued: &mut VecDeque<Item>) -> Found {
        let mut found = Found::from(Item::post(reading.post, &self.file, line));
        if let Some(text) = reading.odd_label {
            queued.extend(self.warn_once(&self.has_odd_label, line, not_a_label(&text)));
        }
        if let Some(date) = reading.odd_date {
            match date.written {
                Some(written) => {
                    found.date = Some(Dated {
                        written,
                        text: date.text,
                        line,
                    })
                }
                None => {
                    queued.extend(self.warn_once(&self.has_odd_date, line, not_a_date(&date.text)))
                }
            }
        }
        found
    }
}

/// What some records hold. `dialect` is the one that their input is in, if any.
pub(super) fn found(
    source: Arc<Source>,
    bytes: Vec<u8>,
    records: Vec<Record>,
    dialect: Option<&'static Dialect>,
) -> impl Iterator<Item = Found> {
    let mut records = records.into_iter();
    // A record is nearly always one post and nothing else, and then this stays empty.
    let mut queued = VecDeque::new();
    std::iter::from_fn(move || {
        let file = &*source.file;
        loop {
            if let Some(item) = queued.pop_front() {
                return Some(Found::from(item));
            }
            let record = records.next()?;
            let (json, is_damaged) =
                UTF_8.decode_without_bom_handling(&bytes[record.range.clone()]);
            let line = record.start.line + 1;
            let parsed = parse(&json, &record, dialect);
            if is_damaged && let Ok(parsed) = &parsed {
                let post_id = if let Parsed::Own(reading) = parsed {
                    reading.post.id.clone()
                } else {
                    None
                };
                queued.push_back(Item::Warning(Problem {
                    post_id,
                    ..Problem::at_line(file, line, DAMAGED)
                }));
            }
            match parsed {
                Ok(Parsed::Own(reading)) => return Some(source.own(reading, line, &mut queued)),
                Ok(Parsed::Foreign(posts)) => {
                    queued.extend(posts.into_iter().map(|post| Item::post(post, file, line)));
                }
                Err(Refusal { place, cause }) => {
                    let problem = Problem {
                        post_id: salvage_id(&json),
                        ..Problem::at_line(file, place.line + 1, cause)
                    };
                    return Some(Found::from(Item::Error(problem)));
                }
            }
        }
    })
}

#[expect(
    clippy::large_enum_variant,
    reason = "nearly every record is one of our own"
)]
enum Parsed {
    Own(Reading),
    Foreign(Vec<Post>),
}

/// Why a record is no post, and where in the file that shows.
struct Refusal {
    place: Position,
    cause: String,
}

fn parse(json: &str, record: &Record, dialect: Option<&Dialect>) -> Result<Parsed, Refusal> {
    let refusal = |cause| Refusal {
        place: record.start,
        cause,
    };
    if let Some(flaw) = record.flaw {
        return Err(refusal(describe_flaw(flaw)));
    }
    let describe = |error| describe_error(&error, json, record.start);
    match dialect {
        None => from_json(json).map(Parsed::Own).map_err(describe),
        Some(dialect) => {
            let object = from_json(json).map_err(describe)?;
            (dialect.posts)(&object)
                .map(Parsed::Foreign)
                .map_err(refusal)
        }
    }
}

/// Parses `json`, and tries again with it repaired if that fails.
pub(super) fn from_json<T: DeserializeOwned>(json: &str) -> serde_json::Result<T> {
    serde_json::from_str(json).or_else(|error| match repair(json) {
        Some(repaired) => serde_json::from_str(&repaired),
        None => Err(error),
    })
}

fn describe_flaw(flaw: Flaw) -> String {
    match flaw {
        Flaw::NotAnObject => {
            r#"expected a post, which is a JSON object such as {"body": "…"}"#.to_owned()
        }
        Flaw::TooLarge => too_large(),
        Flaw::TooDeep => too_deep(MAX_DEPTH as usize),
        Flaw::UnclosedArray => {
            "the array that begins here is never closed; is the file cut short?".to_owned()
        }
    }
}

/// The parser counts lines from the start of the record, and people from the start of the file.
fn describe_error(error: &serde_json::Error, json: &str, start: Position) -> Refusal {
    let at_start = |cause: &str| Refusal {
        place: start,
        cause: cause.to_owned(),
    };
    if error.is_eof() {
        return at_start(
            "invalid JSON: the post is cut short, or a quote or bracket is not closed",
        );
    }
    let message = error.to_string();
    let cause = message
        .rsplit_once(" at line ")
        .map_or(&*message, |(cause, _)| cause);
    if error.is_data() {
        return at_start(cause);
    }
    let lines_before = json
        .split_inclusive('\n')
        .take(error.line().saturating_sub(1));
    let offset = lines_before.map(str::len).sum::<usize>() + error.column();
    let mut place = start;
    place.advance(&json.as_bytes()[..offset.min(json.len())]);
    let cause = format!("invalid JSON at column {}: {cause}", place.column);
    Refusal { place, cause }
}

/// The id of a post that cannot be read, if it comes before the damage.
fn salvage_id(json: &str) -> Option<String> {
    struct FindId<'a>(&'a mut Value);

    impl<'de> Visitor<'de> for FindId<'_> {
        type Value = ();

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a post")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
            while let Some(key) = map.next_key::<String>()? {
                if key == "id" {
                    return map.next_value().map(|id| *self.0 = id);
                }
                map.next_value::<IgnoredAny>()?;
            }
            Ok(())
        }
    }

    let mut id = Value::Null;
    // This fails, at the damage or where the visitor stops; the id is kept either way.
    let _ = serde_json::Deserializer::from_str(json).deserialize_map(FindId(&mut id));
    match id {
        Value::String(id) => Some(id),
        Value::Number(id) => Some(id.to_string()),
        _ => None,
    }
}
