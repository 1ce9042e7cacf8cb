//! Dates as exports and spreadsheets spell them. One without an offset is in UTC.

use jiff::civil::{Date, DateTime, Time, date};
use jiff::fmt::rfc2822::DateTimeParser;
use jiff::fmt::strtime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

const MONTHS: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const TIMES: [&str; 5] = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S %p", "%I:%M %p", "%I:%M%p"];
/// As PostgreSQL, Ruby and Twitter write them.
const WITH_OFFSETS: [&str; 3] = ["%F %T%.f %z", "%F %T%.f %:z", "%a %b %d %T %z %Y"];
/// Spreadsheets count days from here.
const SPREADSHEET_EPOCH: Date = date(1899, 12, 30);
/// The year 2100, in seconds since 1970. A larger count is something else, such as an id.
const LATEST: f64 = 4_102_444_800.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum DateError {
    #[error("could be day/month or month/day")]
    Ambiguous,
    #[error("is not a date")]
    Unknown,
}

/// Which comes first in a date such as `03/04/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// That is the third of April.
    DayFirst,
    /// That is the fourth of March.
    MonthFirst,
}

/// What a text says of the time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Written {
    Plain(Timestamp),
    /// Only one order makes a date of it, as in `3/15/2024`.
    Ordered(Timestamp, DateOrder),
    Either {
        day_first: Timestamp,
        month_first: Timestamp,
    },
}

impl Written {
    pub(crate) fn time(self, order: Option<DateOrder>) -> Result<Timestamp, DateError> {
        match (self, order) {
            (Self::Plain(time) | Self::Ordered(time, _), _) => Ok(time),
            (Self::Either { day_first, .. }, Some(DateOrder::DayFirst)) => Ok(day_first),
            (Self::Either { month_first, .. }, Some(DateOrder::MonthFirst)) => Ok(month_first),
            (
                Self::Either {
                    day_first,
                    month_first,
                },
                None,
            ) if day_first == month_first => Ok(day_first),
            (Self::Either { .. }, None) => Err(DateError::Ambiguous),
        }
    }
}

/// The time, if the text has one meaning.
pub(crate) fn parse(text: &str) -> Result<Timestamp, DateError> {
    read(text).ok_or(DateError::Unknown)?.time(None)
}

pub(crate) fn read(text: &str) -> Option<Written> {
    let text = text.trim().trim_end_matches(" UTC");
    let with_offset = |format| strtime::parse(format, text).ok()?.to_timestamp().ok();
    let standard = (text.parse().ok())
        .or_else(|| in_utc(text.parse().ok()?))
        .or_else(|| run_together(text))
        .or_else(|| counted(text.parse().ok()?))
        .or_else(|| DateTimeParser::new().parse_timestamp(text).ok())
        .or_else(|| WITH_OFFSETS.into_iter().find_map(with_offset));
    standard.map(Written::Plain).or_else(|| spelled(text))
}

fn in_utc(civil: DateTime) -> Option<Timestamp> {
    Offset::UTC.to_timestamp(civil).ok()
}

/// MediaWiki's `20240315180000`. As a count it would be centuries ahead, or without its seconds in 1976.
fn run_together(text: &str) -> Option<Timestamp> {
    let format = match text.len() {
        14 => "%Y%m%d%H%M%S",
        12 => "%Y%m%d%H%M",
        _ => return None,
    };
    let civil = DateTime::strptime(format, text).ok()?;
    in_utc(civil).filter(|_| (1970..2100).contains(&civil.year()))
}

/// A spreadsheet's days, or seconds or parts of them since 1970. For dates of posts these do not overlap.
fn counted(number: f64) -> Option<Timestamp> {
    if (1e4..1e5).contains(&number) {
        let since = SignedDuration::from_secs((number * 86_400.0).round() as i64);
        return in_utc(DateTime::from(SPREADSHEET_EPOCH).checked_add(since).ok()?);
    }
    if (1e5..LATEST).contains(&number) {
        return Timestamp::from_second(number as i64).ok();
    }
    let mut milliseconds = [1.0, 1e3, 1e6].into_iter().map(|parts| number / parts);
    let plausible = milliseconds.find(|count| (1e11..LATEST * 1e3).contains(count))?;
    Timestamp::from_millisecond(plausible as i64).ok()
}

fn spelled(text: &str) -> Option<Written> {
    let time_start = text
        .find(':')
        .and_then(|colon| text[..colon].rfind([' ', 'T']));
    let (day, time) = match time_start {
        Some(at) => {
            let time = text[at + 1..]
                .trim_end_matches('Z')
                .replace('\u{202f}', " ");
            (
                &text[..at],
                TIMES
                    .iter()
                    .find_map(|format| Time::strptime(format, &time).ok())?,
            )
        }
        None => (text, Time::midnight()),
    };
    spelled_day(&day.to_ascii_lowercase(), time)
}

fn spelled_day(text: &str, time: Time) -> Option<Written> {
    let is_filler =
        |word: &str| matches!(word, "" | "at") || WEEKDAYS.iter().any(|day| word.starts_with(day));
    let words = text
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !is_filler(word));
    let [first, second, third] = Vec::from_iter(words)[..] else {
        return None;
    };
    let number = |word: &str| {
        word.trim_end_matches(char::is_alphabetic)
            .parse::<i16>()
            .ok()
    };
    let month_named = |word: &str| {
        (1..)
            .zip(MONTHS)
            .find(|(_, name)| word.starts_with(name))
            .map(|(n, _)| n)
    };
    let time_of = |year: &str, month: &str, day: &str| {
        let year = match number(year)? {
            year @ ..70 => 2000 + year,
            year @ 70..100 => 1900 + year,
            year => year,
        };
        let month = month_named(month).or_else(|| number(month)?.try_into().ok())?;
        let day = Date::new(year, month, number(day)?.try_into().ok()?).ok()?;
        in_utc(day.to_datetime(time))
    };
    if first.len() == 4 && first.parse::<u16>().is_ok() {
        return time_of(first, second, third).map(Written::Plain);
    }
    let day_first = time_of(third, second, first);
    let month_first = time_of(third, first, second);
    // Those who write dots put the day first.
    if text.contains('.') || month_named(first).or(month_named(second)).is_some() {
        return day_first.or(month_first).map(Written::Plain);
    }
    match (day_first, month_first) {
        (Some(day_first), Some(month_first)) => Some(Written::Either {
            day_first,
            month_first,
        }),
        (Some(time), None) => Some(Written::Ordered(time, DateOrder::DayFirst)),
        (None, Some(time)) => Some(Written::Ordered(time, DateOrder::MonthFirst)),
        (None, None) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_with_one_meaning_agree() {
        let spellings = [
            "2024-03-15T19:00:00+01:00",
            "2024-03-15 18:00:00 UTC",
            "2024/3/15 18:00",
            "15.03.2024 18:00:00",
            "15/03/24 18:00",
            "3/15/2024 6:00 PM",
            "15-Mar-2024 18:00",
            "Friday, March 15th, 2024 at 6:00:00 pm",
            "Fri, 15 Mar 2024 18:00:00 GMT",
            "45366.75",
            "1710525600",
            "1710525600000",
            "1710525600000000",
            "20240315180000",
            "202403151800",
            "2024-03-15 19:00:00 +0100",
            "Fri Mar 15 18:00:00 +0000 2024",
        ];
        for text in spellings {
            assert_eq!(
                parse(text),
                Ok("2024-03-15T18:00:00Z".parse().unwrap()),
                "{text}"
            );
        }
    }

    #[test]
    fn others_are_not_guessed() {
        assert_eq!(parse("01/02/2024"), Err(DateError::Ambiguous));
        assert_eq!(parse("20241315180000"), Err(DateError::Unknown));
        assert_eq!(parse("0000-00-00 00:00:00"), Err(DateError::Unknown));
    }
}
