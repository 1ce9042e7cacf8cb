//! Runs lists on posts.
//!
//! The engine knows patterns and texts. This module knows which entries to run on which part of a
//! post, and what a match means:
//!
//! - `catalog` holds the lists compiled, and `lookups` finds the entries of block lists, which are no patterns;
//! - `texts` gives a view of each field, and `field` searches each form of it;
//! - `collector` puts each match to the `whitelist`, and `findings` turns what is left into hits;
//! - `ruling` does the same for the rules, which run last.
//!
//! A scan changes nothing and asks no server. The caller looks up DNS records and passes them in.

mod blocked_index;
mod byte_text;
pub(crate) mod catalog;
mod collector;
mod dns_checks;
mod dns_index;
mod field;
mod findings;
mod lookups;
mod number_index;
#[cfg(test)]
mod reader_tests;
pub(crate) mod ruling;
mod settings;
#[cfg(test)]
mod tests;
mod texts;
mod usage;
mod whitelist;

pub use settings::{ListSettings, Settings};

pub(crate) use catalog::Key;
pub(crate) use texts::each_searched_text;
pub use texts::views;

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use smokejumper_text::View;
use smokejumper_text::links::Link;

use crate::detections::{Detected, Detections};
use crate::dns::{Query, Records};
use crate::lists::{Entry, List, Problem};
use crate::rules::Circumstances;
use crate::{Excusal, Field, Incomplete, Origin, Outcome, Post, Verdict};
use catalog::Catalog;
use dns_checks::DnsChecks;
use field::Subject;
use findings::{Findings, Found};
use whitelist::Excused;

/// Lists, made ready to be run on any number of posts from any number of threads.
///
/// A clone shares nearly all of its memory, so to change a list while other threads scan, change a
/// clone and swap that in. The [crate's page](crate) has examples.
#[derive(Clone, Debug)]
pub struct Scanner {
    catalog: Catalog,
    sees_through_disguises: bool,
    detections: Option<Detections>,
    dns: Arc<DnsChecks>,
}

/// Why an entry could not be added or removed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EditError {
    /// The scanner has no list of this name.
    #[error("there is no list named {0}")]
    UnknownList(String),
    /// The entry does not compile.
    #[error("{0}")]
    BadEntry(Problem),
}

impl Scanner {
    /// Compiles `lists`. Each entry that does not compile is a problem, and is left out.
    pub fn new(lists: Vec<List>, settings: Settings) -> (Self, Vec<Problem>) {
        let (catalog, problems) = Catalog::new(lists, &settings);
        let scanner = Self {
            catalog,
            sees_through_disguises: !settings.as_written,
            detections: (!settings.as_written).then(|| Detections::new(&settings.detections)),
            dns: Arc::new(DnsChecks::new(&settings)),
        };
        (scanner, problems)
    }

    /// How many entries are live.
    pub fn entry_count(&self) -> usize {
        self.catalog.len()
    }

    /// Finds every entry, rule and detection that matches `post`, but for those that need DNS or earlier posts.
    pub fn scan(&self, post: &Post) -> Outcome {
        self.scan_whole(post, None)
    }

    fn scan_whole(&self, post: &Post, records: Option<&Records>) -> Outcome {
        let views = views(post);
        let mut outcome = self.scan_views(post, &views, records);
        self.apply_rules(post, &views, Circumstances::default(), &mut outcome);
        outcome
    }

    /// A scan without the rules, for a caller that goes on to read the same [`views`] of `post`.
    #[doc(hidden)]
    pub fn scan_views(
        &self,
        post: &Post,
        views: &[View<'_>],
        records: Option<&Records>,
    ) -> Outcome {
        let mut findings = Findings::default();
        let mut detected = Vec::new();
        let detections = self.detections.as_ref().map(|all| all.for_post(post));
        for view in views {
            self.search(post, view, &mut findings);
            if let Some(detections) = &detections {
                detections.run(view, &mut detected);
            }
        }
        let mut outcome = Outcome::default();
        findings.add_to(&mut outcome, &self.catalog, post);
        for Detected {
            reason,
            field,
            range,
            ..
        } in detected
        {
            let hit = Found::plain(range).to_hit(post, field, reason, None);
            outcome.add_hit(hit, Verdict::Suspect);
        }
        for &field in Field::ALL
            .iter()
            .filter(|&&field| texts::is_too_long(post, field))
        {
            outcome.add_incomplete(Incomplete {
                origin: None,
                field,
                cause: "it is too long to be searched".into(),
            });
        }
        if let Some(records) = records {
            self.dns.judge(&self.catalog, post, records, &mut outcome);
        }
        outcome
    }

    /// Whether the whitelist matches `link` up to the end of its host.
    #[doc(hidden)]
    pub fn whitelists(&self, link: &Link<'_>) -> bool {
        !Excused::find(&self.catalog, || [link], link.url.text()).is_nothing()
    }

    /// What [`scan_with`](Self::scan_with) needs to know about the hosts in `post`.
    pub fn hosts_to_look_up(&self, post: &Post) -> Vec<Query> {
        self.dns.queries(&self.catalog, post)
    }

    /// As [`scan`](Self::scan), and judges the hosts in `post` by their `records` too. A host that
    /// they lack makes the outcome incomplete.
    pub fn scan_with(&self, post: &Post, records: &Records) -> Outcome {
        self.scan_whole(post, Some(records))
    }

    /// The matches in `post` that the whitelist keeps from being hits: the first of each entry in each field.
    pub fn excusals(&self, post: &Post) -> Vec<Excusal> {
        let findings = self.search_all(post, Findings::default());
        findings.excusals(&self.catalog, post)
    }

    /// A scanner of `list` alone, with this one's whitelist and no built-in detections: what the list
    /// would add. Fails with the first entry that does not compile.
    #[doc(hidden)]
    pub fn trial_of(&self, list: List, settings: &Settings) -> Result<Self, Problem> {
        let catalog = self.catalog.whitelist_with(list, settings)?;
        Ok(Self {
            catalog,
            sees_through_disguises: !settings.as_written,
            detections: None,
            dns: Arc::clone(&self.dns),
        })
    }

    /// The steps of the matcher that each entry takes on `post`. Most take none, and are left out.
    #[doc(hidden)]
    pub fn work(&self, post: &Post) -> Vec<(Origin, u64)> {
        let mut steps = HashMap::default();
        self.measure(post, &mut steps);
        steps
            .into_iter()
            .map(|(key, steps)| (self.catalog.origin(key), steps))
            .collect()
    }

    /// Where entries hit `post`. Adds the work of each to `steps`.
    #[doc(hidden)]
    pub fn measure(
        &self,
        post: &Post,
        steps: &mut HashMap<Key, u64>,
    ) -> Vec<(Key, Field, Range<usize>)> {
        let mut findings = Findings::default();
        findings.steps = Some(std::mem::take(steps));
        let mut findings = self.search_all(post, findings);
        *steps = findings.steps.take().unwrap_or_default();
        let mut places = findings.places();
        places.extend(self.measure_rules(post, steps));
        places
    }

    /// The lists that it was made of.
    #[doc(hidden)]
    pub fn lists(&self) -> impl Iterator<Item = &List> {
        self.catalog.loaded_lists()
    }

    /// The file, the line and the text of an entry.
    #[doc(hidden)]
    pub fn place_of(&self, key: Key) -> (&str, u32, &str) {
        let (list, entry) = self.catalog.entry(key);
        (list.location(), entry.line, &entry.text)
    }

    fn search_all(&self, post: &Post, mut findings: Findings) -> Findings {
        for view in views(post) {
            self.search(post, &view, &mut findings);
        }
        findings
    }

    fn search(&self, post: &Post, view: &View<'_>, findings: &mut Findings) {
        let subject = Subject {
            catalog: &self.catalog,
            post,
            field: view.field(),
            view,
        };
        subject.search(self.sees_through_disguises, findings);
    }

    /// Adds an entry to the list with this name, without compiling the others again.
    pub fn add_entry(&mut self, list: &str, entry: Entry) -> Result<(), EditError> {
        self.catalog
            .add(self.find(list)?, entry)
            .map_err(EditError::BadEntry)
    }

    /// Removes from the list with this name every entry that reads `text`, and says how many did.
    /// In a DNS list, any spelling of the same names, range or number counts.
    pub fn remove_entry(&mut self, list: &str, text: &str) -> Result<usize, EditError> {
        Ok(self.catalog.remove(self.find(list)?, text))
    }

    fn find(&self, list: &str) -> Result<usize, EditError> {
        self.catalog
            .find(list)
            .ok_or_else(|| EditError::UnknownList(list.into()))
    }
}
