//! Says how rules fare on a post, check by check, and which starter rules there are.
//!
//! Rules are changed as entries are, in `lists`.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use serde::Serialize;
use smokejumper_scan::internal::Explanation;
use smokejumper_scan::lists::{Entry, Format, List, STARTER_RULES};
use smokejumper_scan::rules::{self, Circumstances};
use smokejumper_scan::{Post, Scanner};
use utoipa::ToSchema;

use crate::hits::Hits;
use crate::judging::{Judge, Judgement};
use crate::reports::{Case, learned};
use crate::shelf::LiveLists;
use crate::sites::Sites;
use crate::{Actor, Clock, Result, Role, Store};

/// Of the rules that do not hold, those that come nearest are explained.
const MOST_MISSES: usize = 10;

/// A rule that an owner can turn on, by adding it to its list.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct StarterRule {
    pub name: String,
    pub list: String,
    pub entry: String,
    /// Whether the list has it.
    pub is_on: bool,
}

/// Explains rules.
pub struct Rules {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) scan: Arc<smokejumper_scan::Settings>,
    pub(crate) sites: Arc<Sites>,
    pub(crate) shelf: Arc<LiveLists>,
    pub(crate) judge: Arc<Judge>,
}

impl Rules {
    pub fn starter_rules(&self, actor: &Actor) -> Result<Vec<StarterRule>> {
        actor.require(Role::Reviewer)?;
        let name = Format::Rules.file_name();
        let (own, _) = self
            .shelf
            .live()
            .shelf
            .get_or_empty(name, self.clock.now())?;
        let (starter, _) = List::parse(name, Format::Rules, STARTER_RULES);
        let described = starter.entries().iter().filter_map(|entry| {
            Some(StarterRule {
                name: rules::read(&entry.text).rule.ok()?.reason().into(),
                list: own.row.name.clone(),
                entry: entry.text.clone(),
                is_on: own.find(&entry.text).is_some(),
            })
        });
        Ok(described.collect())
    }

    /// For a post that was just scanned, with this result.
    pub fn explain_scan(
        &self,
        actor: &Actor,
        post: &Post,
        judged: &Judgement,
    ) -> Result<Vec<Explanation>> {
        let site = self.sites.site_of(actor, post.site.as_deref())?;
        let post = self.judge.as_received(post, site.as_ref());
        let circumstances = Circumstances {
            received_at: Some(self.clock.now().0),
            learned: judged.learned.as_ref().map(|learned| learned.score),
        };
        let outcome = &judged.outcome;
        let mut all = self
            .shelf
            .scanner()
            .explain_rules(&post, circumstances, &outcome.reasons);
        for explanation in &mut all {
            let origin = Some(&explanation.origin);
            if outcome.hits.iter().any(|hit| hit.origin.as_ref() == origin) {
                explanation.settle_as_hit();
            }
        }
        Ok(nearest(all))
    }

    /// The rules that hit the report's post, as they read then, and today's that come nearest.
    pub fn explain_report(&self, actor: &Actor, report: i64) -> Result<Vec<Explanation>> {
        actor.require(Role::Reviewer)?;
        let Case {
            report, post: row, ..
        } = self.store.read(|db| Case::load(db, actor, report))?;
        let mut post = row.post;
        post.site = Some(self.sites.host_of_site(row.site_id));
        let circumstances = Circumstances {
            received_at: Some(row.received_at),
            learned: learned::parse(&report, &post)?.map(|learned| learned.score),
        };
        let hits = Hits::parse(&report.hits)?;
        let reasons = Vec::from_iter(hits.reasons().into_iter().map(String::from));
        let explain = |scanner: &Scanner| scanner.explain_rules(&post, circumstances, &reasons);

        let mut all = explain(&self.scanner_of_rules_in(hits, &post));
        all.iter_mut().for_each(Explanation::settle_as_hit);
        let mut others = explain(&self.shelf.scanner());
        others.retain(|other| all.iter().all(|hit| hit.origin.entry != other.origin.entry));
        all.append(&mut others);
        Ok(nearest(all))
    }

    fn scanner_of_rules_in(&self, hits: Hits, post: &Post) -> Scanner {
        let live = self.shelf.live();
        let format_of = |name: &str| match live.shelf.find(name) {
            Some(list) => list.file.format,
            None => Format::of_file(name),
        };
        let lists = hits.shown(post).into_iter().filter_map(|hit| {
            let name = hit
                .list
                .filter(|name| format_of(name) == Some(Format::Rules))?;
            let entry = Entry::new(hit.line?, hit.entry?);
            Some(List::new(&name, &name, Format::Rules, vec![entry]))
        });
        let mut settings = smokejumper_scan::Settings::default();
        settings.as_written = self.scan.as_written;
        Scanner::new(lists.collect(), settings).0
    }
}

fn nearest(mut all: Vec<Explanation>) -> Vec<Explanation> {
    all.sort_by_key(|explanation| !explanation.holds);
    let holding = all.partition_point(|explanation| explanation.holds);
    all.truncate(holding + MOST_MISSES);
    all
}
