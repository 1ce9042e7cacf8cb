//! The lists of a scanner, compiled, and the way back from a pattern to its entry.
//!
//! The engine knows a pattern only by a number. Here that number is a [`Key`], which leads back to
//! the list and the entry. Patterns are grouped by [`Target`], not by list, so one pass over a text
//! serves every list that searches it. A block list has an index of its own, so that an edit of a small
//! one does not copy a large one.
//!
//! Invariant: a key never changes its meaning. An added entry is appended to its list, and a removed
//! one only leaves its index.

use std::sync::Arc;

use smokejumper_engine::{Pattern, PatternSet};

use super::Settings;
use super::blocked_index::BlockedIndex;
use super::dns_index::DnsIndex;
use super::number_index::NumberIndex;
use crate::dns::{Listed, RecordKind};
use crate::lists::blocked::{Blocked, BlockedKind};
use crate::lists::reading::Reading;
use crate::lists::usage::{Target, Usage};
use crate::lists::{Entry, Format, List, Problem};
use crate::rules::{self, Idle, Rule, Rulebook};
use crate::{Field, Origin, Post};

/// Names an entry: its list's place in the catalog, and its own place in that list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(pub(super) u64);

impl Key {
    fn new(list: usize, entry: usize) -> Self {
        Self((list as u64) << 32 | entry as u64)
    }

    pub(super) fn list(self) -> usize {
        (self.0 >> 32) as usize
    }

    fn entry(self) -> usize {
        self.0 as u32 as usize
    }
}

#[derive(Clone, Debug)]
pub(super) struct Catalog {
    lists: Vec<Compiled>,
    /// One for each target that has patterns, in the order of [`Target`].
    sets: [PatternSet; Target::WITH_PATTERNS],
    numbers: Arc<NumberIndex>,
    dns: Arc<DnsIndex>,
    rules: Arc<Rulebook>,
}

/// A list, with its format's usage as the settings have changed it.
#[derive(Clone, Debug)]
pub(super) struct Compiled {
    pub(super) usage: Usage,
    pub(super) reason: Arc<str>,
    pub(super) is_experimental: bool,
    list: Arc<List>,
    /// Entries added since. They are numbered on from those of `list`.
    added: Vec<Entry>,
    reading: Reading,
    /// Empty unless it is a block list.
    blocked: Arc<BlockedIndex>,
}

/// A list of domains or ranges.
pub(super) struct BlockList<'a> {
    number: usize,
    list: &'a Compiled,
    kind: BlockedKind,
    pub(super) index: &'a BlockedIndex,
}

impl BlockList<'_> {
    /// Its live entries that stand for `blocked`.
    pub(super) fn standing_for(&self, blocked: &Blocked<'_>) -> impl Iterator<Item = Key> {
        let is_it = move |&place: &usize| {
            let text = &self.list.entry(place).text;
            Blocked::parse(self.kind, text).is_ok_and(|listed| listed == *blocked)
        };
        let places = self.index.candidates(blocked).filter(is_it);
        places.map(|place| Key::new(self.number, place))
    }
}

impl Compiled {
    fn new(list: List, settings: &Settings) -> Self {
        let format = list.format();
        let mut usage = Usage::of(list.format());
        let changes = settings.lists.get(&format).cloned().unwrap_or_default();
        usage.limits.reputation = changes.reputation.unwrap_or(usage.limits.reputation);
        usage.limits.score = changes.score.unwrap_or(usage.limits.score);
        let is_always_experimental = changes.experimental.unwrap_or(format.is_experimental());
        let mut reason = changes.reason.as_deref().unwrap_or(usage.reason).to_owned();
        // A reason is experimental as a whole, so a list on trial cannot share that of its format.
        if list.is_on_trial && !is_always_experimental && !reason.is_empty() {
            reason.insert_str(0, "potentially ");
        }
        Self {
            usage,
            reason: reason.into(),
            is_experimental: is_always_experimental || list.is_on_trial,
            reading: Reading::new(format, list.named_lists()),
            list: Arc::new(list),
            added: Vec::new(),
            blocked: Arc::default(),
        }
    }

    pub(super) fn format(&self) -> Format {
        self.list.format()
    }

    pub(super) fn applies_to(&self, post: &Post, field: Field) -> bool {
        self.usage.fields.contains(&field) && self.usage.limits.cover(post)
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.list.entries().iter().chain(&self.added)
    }

    fn entry(&self, place: usize) -> &Entry {
        let loaded = self.list.entries();
        match loaded.get(place) {
            Some(entry) => entry,
            None => &self.added[place - loaded.len()],
        }
    }

    fn index_blocked(&mut self, kind: BlockedKind, problems: &mut Vec<Problem>) {
        let mut index = BlockedIndex::with_capacity(self.list.entries().len());
        for (place, entry) in self.entries().enumerate() {
            match self.blocked(kind, entry) {
                Ok(blocked) => index.insert(place, &blocked),
                Err(problem) => problems.push(problem),
            }
        }
        self.blocked = Arc::new(index);
    }

    /// Says how many live entries read `text`.
    fn remove_blocked(&mut self, kind: BlockedKind, text: &str) -> usize {
        let Ok(blocked) = Blocked::parse(kind, text) else {
            return 0;
        };
        let candidates = self.blocked.candidates(&blocked);
        let places = Vec::from_iter(candidates.filter(|&place| self.entry(place).text == text));
        for &place in &places {
            Arc::make_mut(&mut self.blocked).remove(place);
        }
        places.len()
    }

    fn blocked(&self, kind: BlockedKind, entry: &Entry) -> Result<Blocked<'static>, Problem> {
        Blocked::parse(kind, &entry.text)
            .map_err(|cause| Problem::at(&self.list, entry.line, cause))
    }

    fn listed(&self, kind: RecordKind, entry: &Entry) -> Result<Listed, Problem> {
        Listed::parse(kind, &entry.text).map_err(|cause| Problem::at(&self.list, entry.line, cause))
    }

    /// `None` if it is no mistake, but does not run.
    fn rule(&self, entry: &Entry) -> Result<Option<Arc<Rule>>, Problem> {
        match rules::read(&entry.text).rule {
            Ok(rule) => Ok(Some(Arc::new(rule))),
            Err(Idle::Harmless | Idle::Lacking(_)) => Ok(None),
            Err(Idle::Mistake(fault)) => {
                let line = entry.line + fault.line - 1;
                Err(Problem::at(&self.list, line, fault.cause))
            }
        }
    }

    fn compile(&self, entry: &Entry) -> Result<Pattern, Problem> {
        self.reading.pattern(entry).compile().map_err(|error| {
            let cause = format_args!("{error} in `{}`; {}", entry.text, error.advice());
            Problem::at(&self.list, entry.line, cause)
        })
    }
}

impl Catalog {
    pub(super) fn new(lists: Vec<List>, settings: &Settings) -> (Self, Vec<Problem>) {
        let mut compiled = Vec::new();
        let mut problems = Vec::new();
        let mut patterns = <[Vec<_>; Target::WITH_PATTERNS]>::default();
        let mut numbers = NumberIndex::default();
        let mut dns = DnsIndex::default();
        let mut rules = Vec::new();
        for (number, list) in lists.into_iter().enumerate() {
            let mut list = Compiled::new(list, settings);
            let usage = list.usage;
            if let Some(kind) = usage.target.blocked_kind() {
                list.index_blocked(kind, &mut problems);
                compiled.push(list);
                continue;
            }
            for (index, entry) in list.entries().enumerate() {
                let key = Key::new(number, index);
                if usage.target == Target::Number {
                    numbers.insert(key, &entry.text);
                    continue;
                }
                if usage.target == Target::Post {
                    match list.rule(entry) {
                        Ok(rule) => rules.extend(rule.map(|rule| (key.0, rule))),
                        Err(problem) => problems.push(problem),
                    }
                    continue;
                }
                if let Some(kind) = usage.target.record_kind() {
                    match list.listed(kind, entry) {
                        Ok(listed) => dns.insert(key, listed),
                        Err(problem) => problems.push(problem),
                    }
                    continue;
                }
                match list.compile(entry) {
                    Ok(pattern) => patterns[usage.target as usize].push((key.0, pattern)),
                    Err(problem) => problems.push(problem),
                }
            }
            compiled.push(list);
        }
        let catalog = Self {
            lists: compiled,
            sets: patterns.map(PatternSet::from_iter),
            numbers: Arc::new(numbers),
            dns: Arc::new(dns),
            rules: Arc::new(Rulebook::new(rules)),
        };
        (catalog, problems)
    }

    /// A catalog of `list` and of this one's whitelists.
    pub(super) fn whitelist_with(&self, list: List, settings: &Settings) -> Result<Self, Problem> {
        let whitelist = self.set(Target::Whitelist);
        let mut lists = vec![list];
        for (number, compiled) in self.lists.iter().enumerate() {
            if compiled.usage.target != Target::Whitelist {
                continue;
            }
            // A removed entry is still in its list, so the set says which are live.
            let mut live = Vec::new();
            for (index, entry) in compiled.entries().enumerate() {
                if whitelist.contains(Key::new(number, index).0) {
                    live.push(entry.clone());
                }
            }
            lists.push(compiled.list.with_entries(live));
        }
        let (catalog, problems) = Self::new(lists, settings);
        match problems.into_iter().next() {
            Some(problem) => Err(problem),
            None => Ok(catalog),
        }
    }

    pub(super) fn len(&self) -> usize {
        let patterns: usize = self.sets.iter().map(PatternSet::len).sum();
        let blocked: usize = self.lists.iter().map(|list| list.blocked.len()).sum();
        patterns + blocked + self.numbers.len() + self.dns.len() + self.rules.len()
    }

    /// Those that are matched against `target`.
    pub(super) fn block_lists(&self, target: Target) -> impl Iterator<Item = BlockList<'_>> {
        let numbered = self.lists.iter().enumerate();
        let of_target = numbered.filter(move |(_, list)| list.usage.target == target);
        of_target.filter_map(move |(number, list)| {
            Some(BlockList {
                number,
                list,
                kind: target.blocked_kind()?,
                index: &list.blocked,
            })
        })
    }

    pub(super) fn rules(&self) -> &Rulebook {
        &self.rules
    }

    pub(super) fn dns(&self) -> &DnsIndex {
        &self.dns
    }

    pub(super) fn numbers(&self) -> &NumberIndex {
        &self.numbers
    }

    pub(super) fn set(&self, target: Target) -> &PatternSet {
        &self.sets[target as usize]
    }

    pub(super) fn lists(&self) -> impl Iterator<Item = &Compiled> {
        self.lists.iter()
    }

    pub(super) fn list_of(&self, key: Key) -> &Compiled {
        &self.lists[key.list()]
    }

    pub(super) fn entry(&self, key: Key) -> (&List, &Entry) {
        let compiled = self.list_of(key);
        (&compiled.list, compiled.entry(key.entry()))
    }

    /// As they were loaded, without later edits.
    pub(super) fn loaded_lists(&self) -> impl Iterator<Item = &List> {
        self.lists.iter().map(|compiled| &*compiled.list)
    }

    pub(super) fn origin(&self, key: Key) -> Origin {
        let (list, entry) = self.entry(key);
        Origin {
            list: list.name().into(),
            line: entry.line,
            entry: entry.text.clone(),
        }
    }

    /// The place of the first list with this name.
    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.lists
            .iter()
            .position(|compiled| compiled.list.name() == name)
    }

    /// Adds `entry` to the list at `number`. One that does not compile is not added.
    pub(super) fn add(&mut self, number: usize, entry: Entry) -> Result<(), Problem> {
        let list = &mut self.lists[number];
        let key = Key::new(number, list.list.entries().len() + list.added.len());
        let target = list.usage.target;
        if let Some(kind) = target.record_kind() {
            Arc::make_mut(&mut self.dns).insert(key, list.listed(kind, &entry)?);
        } else if let Some(kind) = target.blocked_kind() {
            let blocked = list.blocked(kind, &entry)?;
            Arc::make_mut(&mut list.blocked).insert(key.entry(), &blocked);
        } else if target == Target::Post {
            let new = list.rule(&entry)?.map(|rule| (key.0, rule));
            let old = self
                .rules
                .rules()
                .map(|(key, rule)| (key, Arc::clone(rule)));
            self.rules = Arc::new(Rulebook::new(old.chain(new)));
        } else if target == Target::Number {
            Arc::make_mut(&mut self.numbers).insert(key, &entry.text);
        } else {
            self.sets[target as usize].insert(key.0, list.compile(&entry)?);
        }
        list.added.push(entry);
        Ok(())
    }

    /// Removes the entries that read `text` from the list at `number`, and counts those that were live.
    pub(super) fn remove(&mut self, number: usize, text: &str) -> usize {
        if self.lists[number].usage.target == Target::Post {
            return self.remove_rule(number, text);
        }
        let list = &mut self.lists[number];
        if let Some(kind) = list.usage.target.blocked_kind() {
            return list.remove_blocked(kind, text);
        }
        if let Some(kind) = list.usage.target.record_kind() {
            let Ok(listed) = Listed::parse(kind, text) else {
                return 0;
            };
            return Arc::make_mut(&mut self.dns).remove(number, &listed);
        }
        let mut remove = |key: Key| match list.usage.target {
            Target::Number => Arc::make_mut(&mut self.numbers).remove(key),
            target => self.sets[target as usize].remove(key.0),
        };
        let mut removed = 0;
        for (index, entry) in list.entries().enumerate() {
            if entry.text == text && remove(Key::new(number, index)) {
                removed += 1;
            }
        }
        removed
    }

    fn remove_rule(&mut self, list: usize, text: &str) -> usize {
        let is_it = |key: Key| key.list() == list && self.entry(key).1.text == text;
        let others = self.rules.rules().filter(|&(key, _)| !is_it(Key(key)));
        let rules = Rulebook::new(others.map(|(key, rule)| (key, Arc::clone(rule))));
        let removed = self.rules.len() - rules.len();
        self.rules = Arc::new(rules);
        removed
    }
}
