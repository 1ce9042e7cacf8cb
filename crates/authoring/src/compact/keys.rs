//! Drops covered entries from the lists that are looked up by key: numbers, DNS records, domains and ranges.

use foldhash::HashMap;
use smokejumper_scan::lists::Entry;
use smokejumper_text::numbers::NumberEntry;

use super::Fate;
use super::surroundings::Surroundings;
use crate::nested::Nested;

/// A number is covered by one that stands for all its forms. An exact spelling only decides which of
/// them a hit names.
pub(super) fn drop_numbers(entries: &[Entry], fates: &mut [Fate]) {
    let forms = Vec::from_iter(
        entries
            .iter()
            .map(|entry| NumberEntry::new(&entry.text).forms),
    );
    let mut widest_first = Vec::from_iter(0..entries.len());
    widest_first.sort_by_key(|&index| std::cmp::Reverse(forms[index].len()));
    let mut kept = HashMap::<_, Vec<usize>>::default();
    for index in widest_first {
        let Some(first) = forms[index].first() else {
            continue;
        };
        let covers = |&&other: &&usize| forms[index].iter().all(|form| forms[other].contains(form));
        match kept.get(first).into_iter().flatten().find(covers) {
            Some(&other) if forms[other].len() == forms[index].len() => {
                fates[index] = Fate::Duplicate(other)
            }
            Some(&other) => fates[index] = Fate::Covered(vec![other]),
            None => {
                for &form in forms[index].iter() {
                    kept.entry(form).or_default().push(index);
                }
            }
        }
    }
}

/// An entry is covered by a wider one, such as an address by its range.
pub(super) fn drop_nested<T: Nested>(
    parsed: impl Iterator<Item = Result<T, String>>,
    surroundings: &[Surroundings],
    fates: &mut [Fate],
) {
    let can_yield = |one: usize, other: usize| surroundings[one].can_yield_to(&surroundings[other]);
    let mut firsts = HashMap::<T, usize>::default();
    for (index, listed) in parsed.enumerate() {
        let Ok(listed) = listed else {
            fates[index] = Fate::Broken;
            continue;
        };
        let first = *firsts.entry(listed).or_insert(index);
        if first != index && can_yield(index, first) {
            fates[index] = Fate::Duplicate(first);
        }
    }
    for (listed, &index) in &firsts {
        let wider = listed.wider();
        let mut widest_first = wider.iter().rev().filter_map(|wider| firsts.get(wider));
        if let Some(&widest) = widest_first.find(|&&other| can_yield(index, other)) {
            fates[index] = Fate::Covered(vec![widest]);
        }
    }
}
