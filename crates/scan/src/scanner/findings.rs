//! Collects the hits of one post, and turns them into its outcome.
//!
//! While a post is searched, a hit is only a key and a range. Reasons and texts are made at the end,
//! after a sort by field and position, so the outcome does not show the order of the searches.

use std::collections::BTreeMap;
use std::ops::Range;

use foldhash::{HashMap, HashSet};
use smokejumper_text::Disguises;

use super::catalog::{Catalog, Key};
use crate::{Excusal, Field, Hit, Incomplete, Kind, Origin, Outcome, Post, Verdict};

pub(super) const OUT_OF_STEPS: &str = "the entry took too many steps on this text";

/// Where in a field something matched, and what had to be undone first.
pub(super) struct Found {
    pub(super) range: Range<usize>,
    pub(super) disguises: Disguises,
}

impl Found {
    pub(super) fn plain(range: Range<usize>) -> Self {
        Self {
            range,
            disguises: Disguises::NONE,
        }
    }

    pub(super) fn is_weak(&self) -> bool {
        self.disguises.has(Disguises::WEAK)
    }

    /// `reason` has `{}` for the place.
    pub(super) fn to_hit(
        &self,
        post: &Post,
        field: Field,
        reason: &str,
        origin: Option<Origin>,
    ) -> Hit {
        let disguised = !self.disguises.is_empty();
        let reason = reason.replace("{}", place(field, post.kind));
        Hit {
            // A reason is experimental as a whole, so a weak hit needs one of its own.
            reason: match disguised {
                true if self.is_weak() => format!("disguised {reason} (weak)"),
                true => format!("disguised {reason}"),
                false => reason,
            },
            origin,
            field,
            text: post.field(field).unwrap_or_default()[self.range.clone()].into(),
            start: self.range.start,
            end: self.range.end,
            disguised,
            experimental: false,
            disguises: self.disguises.to_vec(),
        }
    }

    fn to_entry_hit(&self, catalog: &Catalog, post: &Post, field: Field, key: Key) -> Hit {
        let reason = &catalog.list_of(key).reason;
        self.to_hit(post, field, reason, Some(catalog.origin(key)))
    }
}

/// A hit of a list entry, before it has a reason.
struct EntryHit {
    field: Field,
    key: Key,
    found: Found,
}

/// A match that the whitelist kept from being a hit.
struct ExcusedMatch {
    found: Found,
    /// The whitelist's entry.
    by: Key,
}

#[derive(Default)]
pub(super) struct Findings {
    hits: Vec<EntryHit>,
    given_up: Vec<(Field, Key)>,
    settled: HashSet<(Field, Key)>,
    /// The first match of each entry that was excused.
    excused: BTreeMap<(Field, Key), ExcusedMatch>,
    /// The steps that each entry took, if they are wanted.
    pub(super) steps: Option<HashMap<Key, u64>>,
}

impl Findings {
    /// Whether the entry has hit or given up in this field, and so need not run there again.
    pub(super) fn is_settled(&self, field: Field, key: Key) -> bool {
        // Most posts have no hit, and are spared the hashing.
        !self.settled.is_empty() && self.settled.contains(&(field, key))
    }

    pub(super) fn hit(&mut self, field: Field, key: Key, found: Found) {
        self.settled.insert((field, key));
        self.hits.push(EntryHit { field, key, found });
    }

    pub(super) fn excuse(&mut self, field: Field, key: Key, found: Found, by: Key) {
        self.excused
            .entry((field, key))
            .or_insert(ExcusedMatch { found, by });
    }

    pub(super) fn give_up(&mut self, field: Field, key: Key) {
        if self.settled.insert((field, key)) {
            self.given_up.push((field, key));
        }
    }

    pub(super) fn spend(&mut self, key: Key, steps: u64) {
        if let Some(by_entry) = &mut self.steps {
            *by_entry.entry(key).or_default() += steps;
        }
    }

    pub(super) fn places(&self) -> Vec<(Key, Field, Range<usize>)> {
        self.hits
            .iter()
            .map(|hit| (hit.key, hit.field, hit.found.range.clone()))
            .collect()
    }

    pub(super) fn excusals(&self, catalog: &Catalog, post: &Post) -> Vec<Excusal> {
        let excusals = self.excused.iter().map(|(&(field, key), excused)| Excusal {
            hit: excused.found.to_entry_hit(catalog, post, field, key),
            by: catalog.origin(excused.by),
        });
        excusals.collect()
    }

    pub(super) fn add_to(mut self, outcome: &mut Outcome, catalog: &Catalog, post: &Post) {
        self.hits
            .sort_unstable_by_key(|hit| (hit.field, hit.found.range.start, hit.key));
        self.given_up.sort_unstable();

        for EntryHit { field, key, found } in self.hits {
            let is_experimental = catalog.list_of(key).is_experimental;
            let verdict = if is_experimental || found.is_weak() {
                Verdict::Suspect
            } else {
                Verdict::Spam
            };
            outcome.add_hit(found.to_entry_hit(catalog, post, field, key), verdict);
        }
        for (field, key) in self.given_up {
            outcome.add_incomplete(Incomplete {
                origin: Some(catalog.origin(key)),
                field,
                cause: OUT_OF_STEPS.into(),
            });
        }
    }
}

/// What a reason calls a field.
fn place(field: Field, kind: Kind) -> &'static str {
    match field {
        Field::Title => "title",
        Field::Body if kind == Kind::Answer => "answer",
        Field::Body => "body",
        Field::Author => "username",
        Field::AuthorUrl => "author URL",
        Field::AuthorEmail => "author e-mail",
        Field::AuthorIp => "author IP",
        Field::UserAgent => "user agent",
        other => other.name(),
    }
}
