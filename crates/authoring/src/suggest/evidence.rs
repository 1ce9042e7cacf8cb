//! Counts and quotes what each entry hits.

use foldhash::HashSet;
use smokejumper_scan::lists::Format;

use super::keywords::Keywords;
use super::table::Table;
use super::verify::Verified;
use super::{Class, Counts, Draft, Example, Suggestion};

const EXAMPLES: usize = 2;

fn without_evidence(verified: Verified) -> Suggestion {
    let Verified {
        pick,
        keyword,
        excepted,
    } = verified;
    // Only a keyword list can have exceptions.
    let draft = if excepted.is_empty() {
        pick.form.draft()
    } else {
        Draft {
            entry: keyword.clone(),
            format: Format::BadKeywords,
        }
    };
    Suggestion {
        keyword,
        draft,
        family: pick.form.family.into(),
        doubt: pick.doubt,
        spam: 0,
        new_spam: 0,
        ordinary: 0,
        suspects: Vec::new(),
        held_out: Counts::default(),
        examples: Vec::new(),
        counterexamples: Vec::new(),
        excepted,
    }
}

/// An entry that adds no spam to those before it is left out.
pub(super) fn gather(
    examples: &[Example<'_>],
    table: &Table,
    verified: Vec<Verified>,
) -> Vec<Suggestion> {
    let keywords = Keywords::new(verified.iter().map(|entry| &*entry.keyword));
    let mut suggestions = Vec::from_iter(verified.into_iter().map(without_evidence));
    let mut quoted = HashSet::default();
    for (place, (example, row)) in examples.iter().zip(&table.rows).enumerate() {
        for (rank, hit) in keywords.hits(example.post).into_iter().enumerate() {
            let suggestion = &mut suggestions[hit.entry];
            let mut quote = |quotes: &mut Vec<String>| {
                if quotes.len() < EXAMPLES && quoted.insert((hit.entry, row.group)) {
                    quotes.push(hit.in_context());
                }
            };
            if row.class.is_spam() {
                suggestion.spam += 1;
            } else {
                suggestion.ordinary += 1;
            }
            if row.is_suspect {
                suggestion.suspects.push(place);
            } else if !row.class.is_spam() {
                quote(&mut suggestion.counterexamples);
            } else if rank == 0 && row.class == Class::Missed {
                suggestion.new_spam += 1;
                quote(&mut suggestion.examples);
            }
        }
    }
    suggestions.retain(|suggestion| suggestion.new_spam > 0);
    suggestions
}
