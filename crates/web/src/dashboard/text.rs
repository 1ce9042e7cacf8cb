//! Text that someone else wrote, and numbers and times for people.
//!
//! maud escapes markup, but a spammer also has characters that cannot be seen, or that turn the
//! text around them backwards. A reviewer must see those, so they are spelled out, as in `U+202E`.

use std::ops::Range;

use maud::{Markup, html};
use smokejumper_moderation::{DAY, Time};

/// Those that take no room, or turn the text around them.
fn is_hidden(c: char) -> bool {
    (c.is_control() && !matches!(c, '\n' | '\r' | '\t'))
        || matches!(c, '\u{ad}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}' | '\u{e0000}'..='\u{e007f}')
}

fn spelled_out(text: &str) -> Markup {
    html! {
        @for piece in text.split_inclusive(is_hidden) {
            @match piece.chars().next_back().filter(|last| is_hidden(*last)) {
                Some(last) => {
                    (&piece[..piece.len() - last.len_utf8()])
                    span.control { (format!("U+{:04X}", u32::from(last))) }
                }
                None => (piece),
            }
        }
    }
}

/// Inert, and with what cannot be seen spelled out.
pub(super) fn shown(text: &str) -> Markup {
    html! { bdi { (spelled_out(text)) } }
}

pub(super) fn code(text: &str) -> Markup {
    html! { code { (spelled_out(text)) } }
}

/// The same, with ranges marked. They may overlap, or lie outside the text.
pub(super) fn marked(text: &str, ranges: impl Iterator<Item = Range<usize>>) -> Markup {
    let is_usable = |range: &Range<usize>| !range.is_empty() && text.get(range.clone()).is_some();
    let mut ranges: Vec<_> = ranges.filter(is_usable).collect();
    ranges.sort_by_key(|range| range.start);
    let mut pieces = Vec::new();
    let mut done = 0;
    for range in ranges {
        let start = range.start.max(done);
        if start < range.end {
            pieces.push(spelled_out(&text[done..start]));
            pieces.push(html! { mark { (spelled_out(&text[start..range.end])) } });
            done = range.end;
        }
    }
    pieces.push(spelled_out(&text[done..]));
    html! { bdi { @for piece in pieces { (piece) } } }
}

/// One of the service's messages, in which backticks quote.
pub(super) fn sentence(message: &str) -> Markup {
    let mut message = format!("{}.", message.trim_end_matches('.'));
    message.get_mut(..1).map(str::make_ascii_uppercase);
    html! {
        @for (at, piece) in message.split('`').enumerate() {
            @if at % 2 == 1 { (code(piece)) } @else { (spelled_out(piece)) }
        }
    }
}

pub(super) fn url(path: &str, query: &[(&str, &str)]) -> String {
    let query = serde_urlencoded::to_string(query).unwrap_or_default();
    format!("{path}?{query}")
}

/// One segment of a path.
pub(super) fn segment(text: &str) -> String {
    percent_encoding::utf8_percent_encode(text, percent_encoding::NON_ALPHANUMERIC).to_string()
}

pub(super) fn count(number: impl TryInto<i64>) -> String {
    let digits = number.try_into().unwrap_or(i64::MAX).to_string();
    let comma = |at: usize| (at > 0 && (digits.len() - at).is_multiple_of(3)).then_some(',');
    digits
        .chars()
        .enumerate()
        .flat_map(|(at, digit)| comma(at).into_iter().chain([digit]))
        .collect()
}

/// For a noun whose plural takes an `s`.
pub(super) fn counted(number: impl TryInto<i64>, noun: &str) -> String {
    match count(number).as_str() {
        "0" => format!("no {noun}s"),
        "1" => format!("1 {noun}"),
        many => format!("{many} {noun}s"),
    }
}

pub(super) fn percent(part: i64, whole: i64) -> String {
    // Rounded down, so that 100% means all.
    if whole == 0 {
        "–".into()
    } else {
        format!("{}%", (part * 1000 / whole) as f64 / 10.0)
    }
}

pub(super) fn date(time: Time) -> String {
    time.to_string()
        .split('T')
        .next()
        .unwrap_or_default()
        .into()
}

pub(super) fn duration(seconds: i64) -> String {
    match seconds {
        ..60 => format!("{seconds} s"),
        60..3600 => format!("{} min", seconds / 60),
        3600..DAY => format!("{} h", seconds / 3600),
        _ => format!("{} d", seconds / DAY),
    }
}

pub(super) fn ago(time: Time, now: Time) -> Markup {
    let words = match now.since(time) {
        -5..60 => "just now".into(),
        seconds if (0..14 * DAY).contains(&seconds) => format!("{} ago", duration(seconds)),
        _ => date(time),
    };
    html! { time datetime=(time) title=(time) { (words) } }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_may_overlap_be_empty_or_miss_and_nothing_becomes_markup() {
        let page = marked(
            "<b>é\u{202e}xy",
            [1..3, 2..5, 4..5, 8..8, 9..10, 90..99].into_iter(),
        )
        .into_string();
        assert_eq!(
            page,
            r#"<bdi>&lt;<mark>b&gt;</mark><mark>é</mark><span class="control">U+202E</span>x<mark>y</mark></bdi>"#
        );
    }
}
