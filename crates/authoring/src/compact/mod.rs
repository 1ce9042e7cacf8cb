//! Shortens a list without changing which posts it hits.
//!
//! Entries that others provably cover are dropped, and then neighbours are merged. No proof rests on
//! sample texts: each is an argument about how two entries are built. What cannot be proved stays.

mod cover;
mod keys;
mod merge;
pub(crate) mod pieces;
mod placement;
mod surroundings;
#[cfg(test)]
mod tests;

use foldhash::HashMap;
use smokejumper_scan::internal::{Blocked, Change, Listed, Reading, Target, Usage};
use smokejumper_scan::lists::{Entry, List, ListFile, Unwritable};

use surroundings::Surroundings;

/// What became of an entry. The numbers are places in the entries of the original list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fate {
    /// It stays as it is.
    Kept,
    /// It stays, but does not compile.
    Broken,
    /// It is dropped, as this one is the same.
    Duplicate(usize),
    /// It is dropped, as these catch all that it does.
    Covered(Vec<usize>),
    /// It now reads so, and stands for its neighbours too.
    Widened(String),
    /// It is now a part of this one.
    Merged(usize),
}

/// A shorter list.
#[derive(Clone, Debug)]
pub struct Compacted {
    /// In the format and the encoding of the original.
    pub bytes: Vec<u8>,
    /// One for each entry of the original.
    pub fates: Vec<Fate>,
}

/// Shortens `list`, which was read from `file`. It fails only if the file's layout cannot be edited.
pub fn compact(list: &List, file: &ListFile, merges: bool) -> Result<Compacted, Unwritable> {
    let entries = list.entries();
    let target = Usage::of(list.format()).target;
    let surroundings = surroundings::of(list, file)?;
    let mut fates = vec![Fate::Kept; entries.len()];
    if let Some(kind) = target.record_kind() {
        let parsed = entries.iter().map(|entry| Listed::parse(kind, &entry.text));
        keys::drop_nested(parsed, &surroundings, &mut fates);
    } else if let Some(kind) = target.blocked_kind() {
        let parsed = entries
            .iter()
            .map(|entry| Blocked::parse(kind, &entry.text));
        keys::drop_nested(parsed, &surroundings, &mut fates);
    } else if target == Target::Number {
        keys::drop_numbers(entries, &mut fates);
    } else if target != Target::Post {
        compact_patterns(list, &surroundings, merges, &mut fates);
    }
    let changes = fates.iter().map(|fate| match fate {
        Fate::Kept | Fate::Broken => Change::Keep,
        Fate::Duplicate(_) | Fate::Covered(_) => Change::Retire,
        Fate::Merged(_) => Change::Remove,
        Fate::Widened(text) => Change::Replace(text),
    });
    let bytes = file.with_changes(entries, &Vec::from_iter(changes))?.bytes;
    Ok(Compacted { bytes, fates })
}

fn compact_patterns(list: &List, surroundings: &[Surroundings], merges: bool, fates: &mut [Fate]) {
    let reading = Reading::new(list.format(), list.named_lists());
    let compiles =
        |entry: &Entry| !reading.is_regex(entry) || reading.pattern(entry).compile().is_ok();
    let mut firsts = HashMap::<_, usize>::default();
    for (index, entry) in list.entries().iter().enumerate() {
        let first = *firsts
            .entry((&entry.text, entry.is_case_sensitive))
            .or_insert(index);
        if !compiles(entry) {
            fates[index] = Fate::Broken;
        } else if first != index && surroundings[index].can_yield_to(&surroundings[first]) {
            fates[index] = Fate::Duplicate(first);
        }
    }
    // What a whitelist excuses depends on where its match ends, which any other change could move.
    if Usage::of(list.format()).target == Target::Whitelist {
        return;
    }
    let sources = Vec::from_iter(
        list.entries()
            .iter()
            .map(|entry| pieces::source(list, &reading, entry)),
    );
    let shapes = sources.iter().zip(&*fates).map(|(source, fate)| {
        source
            .as_deref()
            .filter(|_| *fate == Fate::Kept)
            .and_then(pieces::Shape::of)
    });
    let shapes = Vec::from_iter(shapes);
    cover::drop_covered(list.format(), &shapes, surroundings, fates);
    // Only a format that reads `|` as a choice can hold a merged entry.
    if merges && reading.is_regex(&Entry::new(1, "a|b")) {
        let text_compiles = |text: &str| compiles(&Entry::new(1, text));
        merge::merge(list.format(), &shapes, surroundings, fates, &text_compiles);
    }
}
