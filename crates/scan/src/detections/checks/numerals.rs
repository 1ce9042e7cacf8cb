//! Tells versions, builds, dates and IP addresses from the telephone numbers that have as many digits.

use std::ops::Range;

use super::is_listed;

/// Words that say that the number after them is a program's.
const LABELS: &str = "v ver version build builds rev revision release kb patch firmware kernel cve";

/// Whether the digits in `range` of `text` are written as something else is.
pub(super) fn is_no_telephone(text: &str, range: Range<usize>) -> bool {
    let from_digit = text[range.clone()].trim_start_matches(|c: char| !c.is_ascii_digit());
    let before = &text[..range.end - from_digit.len()];
    if before.ends_with('+') {
        return false;
    }
    ends_in_label(before) || has_dotted_version(from_digit) || has_date(from_digit)
}

fn ends_in_label(text: &str) -> bool {
    let text = text.trim_end_matches([' ', '.', ':', '#', '-', '(']);
    let mut words = text.rsplit(|c: char| !c.is_alphabetic());
    words.next().is_some_and(|word| is_listed(word, LABELS))
}

/// Whether dots join groups of digits in a way that telephone numbers are not grouped.
fn has_dotted_version(number: &str) -> bool {
    // Letters stand for digits in a disguised number.
    let chains = number.split(|c: char| !c.is_ascii_alphanumeric() && c != '.');
    chains.map(|chain| chain.trim_matches('.')).any(|chain| {
        let groups = chain.split('.').filter(|group| !group.is_empty());
        let lengths = Vec::from_iter(groups.map(str::len));
        let is_dialled = match lengths[..] {
            [] | [_] => true,
            [1, 3] | [1, 3, 3] => chain.starts_with("1.8"),
            [3, 3 | 4 | 7] | [5, 5] | [1..=3, 10] | [2, 5, 5] => true,
            [3 | 4, 3, 4] | [1..=3, 3, 3, 4] => true,
            // In pairs as in France, or digit by digit to pass a filter.
            _ => lengths.len() >= 5 && lengths.iter().all(|&length| length == lengths[1]),
        };
        !is_dialled
    })
}

fn has_date(number: &str) -> bool {
    let groups = number.split(|c: char| !c.is_ascii_digit());
    let groups = Vec::from_iter(groups.filter(|group| !group.is_empty()));
    let is_parted_date = |three: &[&str]| {
        let [first, second, third] = [three[0], three[1], three[2]];
        is_date(first, second, third)
            || is_date(third, second, first)
            || is_date(third, first, second)
    };
    let is_stamp =
        |group: &&str| group.len() >= 8 && is_date(&group[..4], &group[4..6], &group[6..8]);
    groups.windows(3).any(is_parted_date)
        || groups.iter().any(is_stamp)
        || groups.iter().filter(|group| is_year(group)).count() >= 2
}

fn is_date(year: &str, month: &str, day: &str) -> bool {
    let is_up_to = |digits: &str, most: u8| {
        digits.len() <= 2
            && digits
                .parse()
                .is_ok_and(|value| (1..=most).contains(&value))
    };
    is_year(year) && is_up_to(month, 12) && is_up_to(day, 31)
}

fn is_year(digits: &str) -> bool {
    digits.len() == 4 && ("1970"..="2039").contains(&digits)
}
