//! Drops covered entries from the lists that are looked up by key: numbers and DNS records.

use foldhash::HashMap;
use smokejumper_scan::internal::{Listed, RecordKind};
use smokejumper_scan::lists::Entry;
use smokejumper_text::numbers::NumberEntry;

use super::Fate;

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

/// A record is covered by a wider one, such as an address by its range.
pub(super) fn drop_records(kind: RecordKind, entries: &[Entry], fates: &mut [Fate]) {
    let mut firsts = HashMap::<Listed, usize>::default();
    for (index, entry) in entries.iter().enumerate() {
        let Ok(listed) = Listed::parse(kind, &entry.text) else {
            fates[index] = Fate::Broken;
            continue;
        };
        let first = *firsts.entry(listed).or_insert(index);
        if first != index {
            fates[index] = Fate::Duplicate(first);
        }
    }
    for (listed, &index) in &firsts {
        let wider = listed.wider();
        if let Some(&widest) = wider.iter().rev().find_map(|wider| firsts.get(wider)) {
            fates[index] = Fate::Covered(vec![widest]);
        }
    }
}
