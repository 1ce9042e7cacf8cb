//! Takes the matches of one search into the findings, unless the whitelist excuses them.
//!
//! An entry hits a field once, so its search stops at the first match that counts. An excused match
//! does not stop it: a whitelisted link early in a post must not hide a listed one further on.

use std::ops::{ControlFlow, Range};

use smokejumper_engine::Visitor;

use super::catalog::{Compiled, Key};
use super::field::{Subject, Work};
use super::findings::{Findings, Found};
use super::lookups;
use super::usage::{self, Target};
use super::whitelist::Excused;

/// Where a match in the searched text is in other terms.
pub(super) struct Located {
    /// Where it begins, in the text that the whitelist was run on.
    pub(super) start: usize,
    /// What to report.
    pub(super) found: Found,
}

/// Takes a range of the searched text. Gives `None` if the match does not count.
pub(super) type Locate<'a> = &'a dyn Fn(Range<usize>) -> Option<Located>;

pub(super) struct Collector<'s, 'a, 'w> {
    subject: &'s Subject<'s, 'a>,
    work: &'s mut Work<'w>,
    /// Which lists take part.
    lists: fn(&Compiled) -> bool,
    /// Which of their entries, in order, if not all.
    only: Option<Vec<Key>>,
}

impl<'s, 'a, 'w> Collector<'s, 'a, 'w> {
    pub(super) fn new(
        subject: &'s Subject<'s, 'a>,
        work: &'s mut Work<'w>,
        lists: fn(&Compiled) -> bool,
    ) -> Self {
        Self {
            subject,
            work,
            lists,
            only: None,
        }
    }

    /// Leaves out of the search to come the entries that do not match `excerpt`. Says whether any are left.
    pub(super) fn narrow_to_matches_in(&mut self, excerpt: &str) -> bool {
        let mut trial = Trial {
            subject: self.subject,
            findings: self.work.findings,
            matched: Vec::new(),
        };
        let entries = self.subject.catalog.set(Target::Text);
        entries.search(excerpt, &mut self.work.budget, &mut trial);
        trial.matched.sort_unstable();
        !self.only.insert(trial.matched).is_empty()
    }

    /// `excused` is called only once there is something to excuse.
    pub(super) fn search<'e>(
        self,
        target: Target,
        text: &str,
        excused: &dyn Fn() -> &'e Excused,
        locate: Locate<'_>,
    ) {
        let Self {
            subject,
            work: Work { findings, budget },
            lists,
            only,
        } = self;
        let mut matches = Matches {
            subject,
            findings,
            lists,
            only,
            excused,
            locate,
        };
        let catalog = subject.catalog;
        match target {
            Target::Host => lookups::search_host(catalog, text, &mut matches),
            _ => catalog.set(target).search(text, budget, &mut matches),
        }
    }
}

struct Matches<'s, 'a, 'e> {
    subject: &'s Subject<'s, 'a>,
    findings: &'s mut Findings,
    lists: fn(&Compiled) -> bool,
    only: Option<Vec<Key>>,
    excused: &'s dyn Fn() -> &'e Excused,
    locate: Locate<'s>,
}

impl Visitor for Matches<'_, '_, '_> {
    fn wants(&self, key: u64) -> bool {
        let key = Key(key);
        let is_left = self
            .only
            .as_ref()
            .is_none_or(|only| only.binary_search(&key).is_ok());
        is_left
            && is_open(self.subject, self.findings, key)
            && (self.lists)(self.subject.catalog.list_of(key))
    }

    fn matched(&mut self, key: u64, range: Range<usize>) -> ControlFlow<()> {
        let Subject { catalog, field, .. } = self.subject;
        let key = Key(key);
        let Some(Located { start, found }) = (self.locate)(range) else {
            return ControlFlow::Continue(());
        };
        if usage::can_be_excused(catalog.list_of(key)) {
            let excused = (self.excused)();
            if let Some(by) = excused.by(start) {
                self.findings.excuse(*field, key, found, by);
                return ControlFlow::Continue(());
            }
            // A whitelist entry that ran out of steps might have excused this hit.
            for &entry in &excused.given_up {
                self.findings.give_up(*field, entry);
            }
        }
        self.findings.hit(*field, key, found);
        ControlFlow::Break(())
    }

    fn spent(&mut self, key: u64, steps: u64) {
        self.findings.spend(Key(key), steps);
    }

    fn gave_up(&mut self, key: u64) {
        self.findings.give_up(self.subject.field, Key(key));
    }
}

/// Whether the entry applies to the field, and has yet to hit there.
fn is_open(subject: &Subject<'_, '_>, findings: &Findings, key: Key) -> bool {
    let list = subject.catalog.list_of(key);
    list.applies_to(subject.post, subject.field) && !findings.is_settled(subject.field, key)
}

/// Notes which entries match an excerpt, or may.
struct Trial<'s, 'a> {
    subject: &'s Subject<'s, 'a>,
    findings: &'s mut Findings,
    matched: Vec<Key>,
}

impl Visitor for Trial<'_, '_> {
    fn wants(&self, key: u64) -> bool {
        is_open(self.subject, self.findings, Key(key))
    }

    fn matched(&mut self, key: u64, _: Range<usize>) -> ControlFlow<()> {
        self.matched.push(Key(key));
        ControlFlow::Break(())
    }

    fn spent(&mut self, key: u64, steps: u64) {
        self.findings.spend(Key(key), steps);
    }

    fn gave_up(&mut self, key: u64) {
        self.matched.push(Key(key));
    }
}
