//! All the rules of a scanner, with their patterns in one set for each subject.

use std::sync::Arc;

use smokejumper_engine::PatternSet;

use super::rule::{Rule, Subject};

/// It is built anew for each change. That takes milliseconds, since the patterns are kept.
#[derive(Debug, Default)]
pub(crate) struct Rulebook {
    pub(super) rules: Vec<Listed>,
    pub(super) searches: Vec<Numbered>,
    /// The key of a pattern has the number of its search in its upper half.
    sets: [PatternSet; Subject::COUNT],
}

/// A rule, with what is asked of it for every post close at hand.
#[derive(Debug)]
pub(super) struct Listed {
    /// The caller's name for it.
    pub(super) key: u64,
    pub(super) rule: Arc<Rule>,
    /// The number of its first search.
    pub(super) first_search: usize,
    /// The number of a search without whose match it cannot hold.
    pub(super) gate: Option<usize>,
    pub(super) is_by_link: bool,
    pub(super) needs_reasons: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Numbered {
    /// The place of its rule.
    pub(super) rule: usize,
    pub(super) is_negated: bool,
}

impl Rulebook {
    pub(crate) fn new(rules: impl IntoIterator<Item = (u64, Arc<Rule>)>) -> Self {
        let mut book = Self::default();
        let mut patterns = <[Vec<_>; Subject::COUNT]>::default();
        for (key, rule) in rules {
            let first_search = book.searches.len();
            for search in &rule.searches {
                let keys = (book.searches.len() as u64) << 32..;
                for &subject in &search.subjects {
                    let keyed = keys.clone().zip(search.patterns.iter().cloned());
                    patterns[subject as usize].extend(keyed);
                }
                book.searches.push(Numbered {
                    rule: book.rules.len(),
                    is_negated: search.is_negated,
                });
            }
            book.rules.push(Listed {
                key,
                first_search,
                gate: rule.gate().map(|search| first_search + search),
                is_by_link: rule.is_by_link(),
                needs_reasons: rule.needs_reasons(),
                rule,
            });
        }
        book.sets = patterns.map(PatternSet::from_iter);
        book
    }

    pub(crate) fn len(&self) -> usize {
        self.rules.len()
    }

    /// Each with its key.
    pub(crate) fn rules(&self) -> impl Iterator<Item = (u64, &Arc<Rule>)> {
        self.rules.iter().map(|listed| (listed.key, &listed.rule))
    }

    /// `None` if no rule searches it.
    pub(super) fn set(&self, subject: Subject) -> Option<&PatternSet> {
        Some(&self.sets[subject as usize]).filter(|set| !set.is_empty())
    }

    pub(super) fn search_of(pattern: u64) -> usize {
        (pattern >> 32) as usize
    }
}
