//! Takes the matches of one search into the findings, unless the whitelist excuses them.

use std::ops::{ControlFlow, Range};

use smokejumper_engine::Visitor;

use super::catalog::{Compiled, Key};
use super::field::{Subject, Work};
use super::findings::{Findings, Found};
use super::rules::{self, Target};
use super::whitelist::Excused;

/// Takes a range of the searched text. Gives where it begins for the whitelist, and what to report,
/// unless it does not count.
pub(super) type Locate<'a> = &'a dyn Fn(Range<usize>) -> Option<(usize, Found)>;

pub(super) struct Collector<'s, 'a, 'w> {
    subject: &'s Subject<'a>,
    work: &'s mut Work<'w>,
    /// Which lists take part.
    lists: fn(&Compiled) -> bool,
}

impl<'s, 'a, 'w> Collector<'s, 'a, 'w> {
    pub(super) fn new(
        subject: &'s Subject<'a>,
        work: &'s mut Work<'w>,
        lists: fn(&Compiled) -> bool,
    ) -> Self {
        Self {
            subject,
            work,
            lists,
        }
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
        } = self;
        subject.catalog.set(target).search(
            text,
            budget,
            &mut Matches {
                subject,
                findings,
                lists,
                excused,
                locate,
            },
        );
    }
}

struct Matches<'s, 'a, 'e> {
    subject: &'s Subject<'a>,
    findings: &'s mut Findings,
    lists: fn(&Compiled) -> bool,
    excused: &'s dyn Fn() -> &'e Excused,
    locate: Locate<'s>,
}

impl Visitor for Matches<'_, '_, '_> {
    fn wants(&self, key: u64) -> bool {
        let Subject {
            catalog,
            post,
            field,
            ..
        } = *self.subject;
        let list = catalog.list_of(Key(key));
        list.applies_to(post, field)
            && (self.lists)(list)
            && !self.findings.is_settled(field, Key(key))
    }

    fn matched(&mut self, key: u64, range: Range<usize>) -> ControlFlow<()> {
        let Subject { catalog, field, .. } = self.subject;
        let key = Key(key);
        let Some((start, found)) = (self.locate)(range) else {
            return ControlFlow::Continue(());
        };
        if rules::can_be_excused(catalog.list_of(key)) {
            let excused = (self.excused)();
            if let Some(by) = excused.by(start) {
                self.findings.excuse(*field, key, found, by);
                return ControlFlow::Continue(());
            }
            excused
                .given_up
                .iter()
                .for_each(|&entry| self.findings.give_up(*field, entry));
        }
        self.findings.hit(*field, key, found);
        ControlFlow::Break(())
    }

    fn spent(&mut self, key: u64, steps: u64) {
        if let Some(by_entry) = &mut self.findings.steps {
            *by_entry.entry(Key(key)).or_default() += steps;
        }
    }

    fn gave_up(&mut self, key: u64) {
        self.findings.give_up(self.subject.field, Key(key));
    }
}
