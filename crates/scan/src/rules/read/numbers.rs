//! Comparisons such as `< 2 days`, and rates.

use std::cmp::Ordering;

use super::key::{Pair, pairs_of};
use crate::rules::rule::{Comparison, Rate, RateKey};
use crate::yaml::Fault;

const DAY: f64 = 86_400.0;
const UNITS: [(&str, f64); 7] = [
    ("second", 1.0),
    ("minute", 60.0),
    ("hour", 3600.0),
    ("day", DAY),
    ("week", 7.0 * DAY),
    ("month", 30.0 * DAY),
    ("year", 365.0 * DAY),
];
const RATE_KEYS: [(&str, RateKey); 5] = [
    ("author", RateKey::Author),
    ("ip", RateKey::Ip),
    ("network", RateKey::Network),
    ("domain", RateKey::Domain),
    ("text", RateKey::Text),
];
/// These two bound what counting takes.
const MOST_POSTS_OF_A_RATE: u32 = 1_000;
const LONGEST_RATE_DAYS: f64 = 30.0;

pub(super) fn of_count(pair: &Pair) -> Result<Comparison, Fault> {
    let (wanted, rest) = operator(pair)?;
    let advice = || pair.fault(r#"is a comparison such as "< 10", "> 2" or "= 0", in quotes"#);
    Ok(Comparison {
        wanted,
        bound: number(rest).ok_or_else(advice)?,
        unit: None,
    })
}

pub(super) fn of_time(pair: &Pair) -> Result<Comparison, Fault> {
    let (wanted, rest) = operator(pair)?;
    let advice = || pair.fault(r#"is a comparison such as "< 2 days" or "> 1 hour", in quotes"#);
    let (count, unit) = duration(rest).ok_or_else(advice)?;
    Ok(Comparison {
        wanted,
        bound: count * unit,
        unit: Some(unit),
    })
}

/// For `body_longer_than` and `body_shorter_than`.
pub(super) fn of_length(pair: &Pair, wanted: Ordering) -> Result<Comparison, Fault> {
    let bound = pair.value.scalar().and_then(number);
    Ok(Comparison {
        wanted,
        bound: bound.ok_or_else(|| pair.fault("is a number of characters"))?,
        unit: None,
    })
}

pub(super) fn rate(pair: &Pair, warnings: &mut Vec<Fault>) -> Result<Rate, Fault> {
    let shape = || pair.fault("is written as {posts: 5, within: 1 minute, by: author}");
    let parts = pairs_of(&pair.value, warnings)?;
    let part = |key| parts.iter().find(|it| it.key == key).ok_or_else(shape);
    let (posts, within, by) = (part("posts")?, part("within")?, part("by")?);
    if parts.len() > 3 {
        return Err(shape());
    }
    let text = |part: &Pair| part.value.scalar().unwrap_or_default().to_lowercase();

    let count = text(posts).parse().ok();
    let count = count.filter(|count| (1..=MOST_POSTS_OF_A_RATE).contains(count));
    // A bare number would pass for days, where seconds may be meant.
    let time = duration(&text(within)).filter(|_| text(within).contains(' '));
    let seconds = time.map(|(count, unit)| count * unit);
    let seconds = seconds.filter(|seconds| (1.0..=LONGEST_RATE_DAYS * DAY).contains(seconds));
    let key = RATE_KEYS.iter().find(|(name, _)| *name == text(by));

    let bad_count = || posts.fault(format_args!("is from 1 to {MOST_POSTS_OF_A_RATE}"));
    let bad_time = || {
        within.fault(format_args!(
            "is a time such as `10 minutes`, of up to {LONGEST_RATE_DAYS} days"
        ))
    };
    let bad_key = || by.fault("is author, ip, network, domain or text");
    Ok(Rate {
        posts: count.ok_or_else(bad_count)?,
        within: seconds.ok_or_else(bad_time)? as i64,
        by: key.ok_or_else(bad_key)?.1,
    })
}

/// And what follows it.
fn operator(pair: &Pair) -> Result<(Ordering, &str), Fault> {
    let text = pair.value.scalar().unwrap_or_default().trim();
    if text.starts_with("<=") || text.starts_with(">=") {
        return Err(pair.fault("takes `<`, `>` or `=`; there is no `<=` or `>=`"));
    }
    let wanted = match text.chars().next() {
        Some('<') => Ordering::Less,
        Some('>') => Ordering::Greater,
        _ => Ordering::Equal,
    };
    let mut rests = ["==", "=", "<", ">"].iter().map(|it| text.strip_prefix(it));
    Ok((wanted, rests.find_map(|rest| rest).unwrap_or(text)))
}

fn number(text: &str) -> Option<f64> {
    let number = text.trim().parse::<f64>().ok();
    number.filter(|number| number.is_finite())
}

/// A count, and the seconds of its unit.
fn duration(text: &str) -> Option<(f64, f64)> {
    let text = text.trim();
    let (count, unit) = text.split_once(' ').unwrap_or((text, "day"));
    let unit = unit.trim().to_lowercase();
    let singular = unit.strip_suffix('s').unwrap_or(&unit);
    let (_, seconds) = UNITS.iter().find(|(name, _)| *name == singular)?;
    Some((number(count)?, *seconds))
}
