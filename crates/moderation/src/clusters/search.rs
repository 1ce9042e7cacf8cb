//! A round of the search. It reads in small parts, and keeps of each report only its clues.

use std::collections::{HashMap, HashSet};
use std::time::Instant;

use parking_lot::Mutex;
use smokejumper_store::clusters::SuspectRow;

use super::Clusters;
use super::addresses::{Answers, Hosts, MOST_HOSTS};
use super::clues::{self, Clue, TieKind};
use super::grouping::{self, Suspect};
use crate::Result;
use crate::likeness::{Index, Sketch};

const MOST_REPORTS: u16 = 20_000;
const MOST_GOOD_POSTS: i64 = 20_000;
const POSTS_PER_READ: i64 = 100;
/// The share of words, in percent, that a text has in common with the first of its kind.
const LIKENESS: usize = 50;
/// After a round, the search rests so many times as long as it took.
const REST: u32 = 20;

#[derive(Default)]
pub(crate) struct State {
    /// Held for a whole round.
    memory: Mutex<Memory>,
    rests_until: Mutex<Option<Instant>>,
}

#[derive(Default)]
struct Memory {
    /// The state of the reports that the last round saw.
    searched: Vec<Option<i64>>,
    answers: Answers,
}

impl Clusters {
    /// Forgets all, and keeps rounds from running while the result lives, so that none writes back what is
    /// erased meanwhile.
    pub(crate) fn pause(&self) -> impl Sized + '_ {
        let mut memory = self.state.memory.lock();
        *memory = Memory::default();
        memory
    }
}

/// What a round knows.
#[derive(Default)]
struct Survey {
    /// Newest first.
    suspects: Vec<Suspect>,
    clues: HashMap<Clue, Vec<usize>>,
    hosts: Hosts,
}

impl Clusters {
    /// Searches for clusters, in a small share of the time. Call it every few seconds.
    pub fn find_clusters_when_rested(&self) -> Result<()> {
        let start = Instant::now();
        if self.state.rests_until.lock().is_some_and(|end| start < end) {
            return Ok(());
        }
        let result = self.find_clusters();
        *self.state.rests_until.lock() = Some(Instant::now() + start.elapsed() * REST);
        result
    }

    /// Does a round, unless no report or verdict has changed since the last.
    pub(crate) fn find_clusters(&self) -> Result<()> {
        let mut memory = self.state.memory.lock();
        let state = self.store.read(|db| db.state_of_reports())?;
        if state == memory.searched {
            return Ok(());
        }
        let mut survey = self.survey_reports()?;
        if survey.suspects.len() > 1 {
            self.drop_common_clues(&mut survey)?;
        }
        let Survey {
            suspects,
            clues,
            hosts,
        } = survey;
        let mut shared = Vec::new();
        let mut is_done = true;
        if let Some(dns) = self
            .look_up
            .as_ref()
            .filter(|_| suspects.iter().any(|it| it.is_tp))
        {
            // Until every host is known, a shared address could pass for a spammer's own.
            is_done = memory.answers.refresh(&**dns, &hosts, self.clock.now());
            if is_done {
                shared = memory.answers.clues(&hosts, &suspects, &clues);
            }
        }
        shared.extend(clues.into_iter().filter(|(_, holders)| holders.len() > 1));
        let is_all = suspects.len() < MOST_REPORTS.into();
        let first = suspects
            .last()
            .filter(|_| !is_all)
            .map_or(0, |oldest| oldest.report);
        self.save_groups(first, &suspects, &grouping::group(&suspects, shared))?;
        memory.searched = if is_done { state } else { Vec::new() };
        Ok(())
    }

    fn survey_reports(&self) -> Result<Survey> {
        let mut survey = Survey::default();
        let mut texts = Index::new(MOST_REPORTS);
        let mut posts = HashSet::new();
        let mut before = i64::MAX;
        while survey.suspects.len() < MOST_REPORTS.into() {
            let rows = self
                .store
                .read(|db| db.suspects_before(before, POSTS_PER_READ))?;
            let Some(last) = rows.last() else { break };
            before = last.report;
            for mut row in rows {
                // A post that was reported again is still one post.
                let id = row.post.post.id.as_deref().unwrap_or_default();
                if posts.insert(crate::identity::post_key(row.post.site_id, id)) {
                    row.post.post.site = Some(self.sites.host_of_site(row.post.site_id));
                    survey.add(&row, &mut texts);
                }
            }
        }
        Ok(survey)
    }

    fn drop_common_clues(&self, survey: &mut Survey) -> Result<()> {
        let mut counts = HashMap::<Clue, usize>::new();
        let mut before = i64::MAX;
        for _ in 0..MOST_GOOD_POSTS / POSTS_PER_READ {
            let rows = self
                .store
                .read(|db| db.good_posts_before(before, POSTS_PER_READ))?;
            let Some(last) = rows.last() else { break };
            before = last.id;
            for row in rows {
                let found = clues::of_good_post(&row);
                for clue in found
                    .all
                    .into_iter()
                    .filter(|clue| survey.clues.contains_key(clue))
                {
                    *counts.entry(clue).or_default() += 1;
                }
                if survey.hosts.good.len() < MOST_HOSTS {
                    survey
                        .hosts
                        .good
                        .extend(found.hosts.into_iter().map(|(domain, host)| (host, domain)));
                }
            }
        }
        survey.clues.retain(|clue, holders| {
            !grouping::is_common(
                clue.kind,
                counts.get(clue).copied().unwrap_or(0),
                holders.len(),
            )
        });
        Ok(())
    }
}

impl Survey {
    fn add(&mut self, row: &SuspectRow, texts: &mut Index<i64>) {
        let place = self.suspects.len();
        let post = &row.post;
        let found = clues::of_suspect(&row.post);
        let at = post.post.created_at.map_or(post.received_at, |time| {
            time.as_second().min(post.received_at)
        });
        self.suspects.push(Suspect {
            report: row.report,
            at,
            is_tp: row.is_tp,
            account: post.author_key,
        });
        if self.hosts.reported.len() < MOST_HOSTS {
            self.hosts
                .reported
                .extend(found.hosts.into_iter().map(|(domain, host)| (host, domain)));
        }
        let text =
            Sketch::of(&post.post).map(|sketch| first_like(texts, sketch, row.report).to_string());
        let texts = text
            .into_iter()
            .chain(row.burst.map(|burst| format!("wave {burst}")));
        for clue in found.all.into_iter().chain(texts.map(|value| Clue {
            kind: TieKind::Text,
            value,
        })) {
            self.clues.entry(clue).or_default().push(place);
        }
    }
}

/// The first report with such a text. Only firsts are compared with, so a text cannot drift step by step.
fn first_like(firsts: &mut Index<i64>, sketch: Sketch, report: i64) -> i64 {
    let mut near = firsts
        .near(&sketch)
        .into_iter()
        .map(|slot| firsts.get(slot));
    let first = near
        .find(|(first, _)| first.is_like(&sketch, LIKENESS))
        .map(|(_, report)| *report);
    first.unwrap_or_else(|| {
        firsts.add(sketch, report);
        report
    })
}
