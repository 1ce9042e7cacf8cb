//! Faults of the entries of number lists.

use foldhash::HashMap;
use smokejumper_text::numbers::{LENGTHS, NumberEntry};

use super::{Checked, Code, Diagnostic};

/// A pattern may follow a country code of up to this many digits.
const LONGEST_PREFIX: usize = 3;
/// Fewer digits than this fall into a pattern by chance.
const SHORTEST_PATTERN: usize = 8;

pub(super) fn check(entries: &[Checked<'_>]) -> Vec<Diagnostic> {
    let numbers: Vec<_> = entries
        .iter()
        .map(|checked| NumberEntry::new(&checked.entry.text))
        .collect();
    let mut by_digits = HashMap::<_, Vec<usize>>::default();
    for (index, number) in numbers.iter().enumerate() {
        for form in &number.forms {
            by_digits.entry(form).or_default().push(index);
        }
    }
    let covers = |wide: usize, narrow: usize| {
        entries[wide].can_stand_in_for(entries[narrow])
            && numbers[narrow]
                .forms
                .iter()
                .all(|form| numbers[wide].forms.contains(form))
    };
    let diagnose = |(index, (&checked, number)): (usize, (&Checked<'_>, &NumberEntry))| {
        let Some(form) = number.forms.first() else {
            let count = number.digits.len();
            let least = LENGTHS.start();
            let most = LENGTHS.end();
            let message =
                format_args!("this has {count} digits, and only {least} to {most} are looked for");
            return Some(checked.diagnose(Code::NeverMatches, message, "put it in a keyword list"));
        };
        if is_patterned(number.digits.as_bytes()) {
            let message = "a number that repeats or counts turns up in examples and test data";
            return Some(checked.diagnose(
                Code::PatternedNumber,
                message,
                "write a keyword that has the words around it too",
            ));
        }
        // Of two that cover each other, the first stays.
        let is_better =
            |&&other: &&usize| covers(other, index) && (other < index || !covers(index, other));
        let other = entries[*by_digits[form].iter().find(is_better)?];
        let message = format_args!("{} has the same number", other.seen_from(checked));
        Some(checked.diagnose(Code::Duplicate, message, "delete this one"))
    };
    entries
        .iter()
        .zip(&numbers)
        .enumerate()
        .filter_map(diagnose)
        .collect()
}

/// Whether the digits count up or down, repeat two or three, or come in runs, perhaps after a prefix.
fn is_patterned(digits: &[u8]) -> bool {
    let tails = (0..=LONGEST_PREFIX)
        .filter(|&prefix| prefix == 0 || prefix + SHORTEST_PATTERN <= digits.len());
    tails.map(|prefix| &digits[prefix..]).any(|digits| {
        let steps_by = |step| {
            digits
                .windows(2)
                .all(|pair| (pair[0] - b'0' + step) % 10 == pair[1] - b'0')
        };
        let has_period = |period: usize| digits[period..] == digits[..digits.len() - period];
        let is_in_runs = digits.chunk_by(u8::eq).all(|run| run.len() >= 3);
        steps_by(1)
            || steps_by(9)
            || has_period(2)
            || (digits.len() >= 9 && has_period(3))
            || is_in_runs
    })
}
