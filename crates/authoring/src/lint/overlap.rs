//! Finds entries that add nothing: duplicates, and those that another entry covers.
//!
//! An entry is called covered only on proof. It must have few spellings, and the other must match
//! each of them in every kind of surroundings in which the entry itself does.

use foldhash::HashMap;
use smokejumper_engine::{Pattern, PatternSet};
use smokejumper_scan::internal::Target;

use super::breadth::matching;
use super::{Code, Compiled, Diagnostic};

pub(super) fn check(entries: &[Compiled<'_>]) -> Vec<Diagnostic> {
    let originals = originals(entries);
    let distinct = || (0..entries.len()).filter(|&index| originals[index].is_none());
    let set: PatternSet = distinct()
        .map(|index| (index as u64, entries[index].pattern.clone()))
        .collect();
    let covering: HashMap<_, _> = distinct()
        .map(|index| (index, covering(entries, index, &set)))
        .collect();

    let diagnose = |index: usize| {
        let checked = entries[index].checked;
        if let Some(original) = originals[index] {
            let message = format_args!(
                "{} is the same",
                entries[original].checked.seen_from(checked)
            );
            return Some(checked.diagnose(Code::Duplicate, message, "delete this one"));
        }
        // Of two that cover each other, the first stays.
        let other = covering[&index]
            .iter()
            .find(|&&other| other < index || !covering[&other].contains(&index))?;
        let other = entries[*other].checked;
        let message = format_args!(
            "{} catches all that this does: `{}`",
            other.seen_from(checked),
            other.entry.text
        );
        Some(checked.diagnose(
            Code::Covered,
            message,
            "delete this one, or narrow the other",
        ))
    };
    (0..entries.len()).filter_map(diagnose).collect()
}

/// For each entry, the earlier one that is written the same and read the same way.
fn originals(entries: &[Compiled<'_>]) -> Vec<Option<usize>> {
    let mut seen = HashMap::<_, Vec<usize>>::default();
    let mut originals = Vec::with_capacity(entries.len());
    for (index, Compiled { checked, .. }) in entries.iter().enumerate() {
        let entry = checked.entry;
        // In a regex, `\W` is not `\w`.
        let case_counts = entry.is_case_sensitive
            || (checked.reading.is_regex(entry)
                && (entry.text.contains("-i") || entry.text.replace(r"\.", "").contains('\\')));
        let text = if case_counts {
            entry.text.clone()
        } else {
            entry.text.to_ascii_lowercase()
        };
        let key = (
            text,
            entry.is_case_sensitive,
            checked.list.format().proven(),
        );
        let same = seen.entry(key).or_default();
        let original = same
            .iter()
            .copied()
            .find(|&other| entries[other].checked.can_stand_in_for(*checked));
        if original.is_none() {
            same.push(index);
        }
        originals.push(original);
    }
    originals
}

/// The other entries that match every text that this one does.
fn covering(entries: &[Compiled<'_>], index: usize, set: &PatternSet) -> Vec<usize> {
    let checked = entries[index].checked;
    let alone = checked
        .reading
        .alone(checked.entry)
        .ok()
        .filter(Pattern::is_local);
    let spellings = alone
        .and_then(|alone| alone.spellings())
        .unwrap_or_default();
    let (befores, afters): (&[&str], &[&str]) = match checked.usage.target {
        Target::Text | Target::Link => (
            &["", "q", "7", " ", ".", "_"],
            &["", "q", "7", " ", ".", "_"],
        ),
        _ => (
            &["http://", "http://q", "http://q.", "http://7", "http://_"],
            &["", "q", "7", "/", ".q", "_"],
        ),
    };
    let mut covering: Option<Vec<usize>> = None;
    for (spelling, before) in spellings
        .iter()
        .flat_map(|spelling| befores.iter().map(move |before| (spelling, before)))
    {
        for after in afters {
            let mut matched = matching(set, &format!("{before}{spelling}{after}"));
            if !matched.contains(&index) {
                continue;
            }
            matched.retain(|&other| match &covering {
                Some(so_far) => so_far.contains(&other),
                None => {
                    let Compiled {
                        checked: other_checked,
                        pattern,
                    } = &entries[other];
                    other != index && other_checked.can_stand_in_for(checked) && pattern.is_local()
                }
            });
            if matched.is_empty() {
                return matched;
            }
            matched.sort_unstable();
            covering = Some(matched);
        }
    }
    covering.unwrap_or_default()
}
