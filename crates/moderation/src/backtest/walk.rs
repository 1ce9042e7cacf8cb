//! Scans a stretch of the stored posts for the entries of one list.

use std::collections::{BTreeSet, HashMap};
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use smokejumper_scan::internal::{Rated, views};
use smokejumper_scan::lists::{Format, List};
use smokejumper_scan::rules::Circumstances;
use smokejumper_scan::signature::{self, Needs};
use smokejumper_scan::{Field, Hit, Outcome, Post, Scanner};
use smokejumper_store::Db;
use smokejumper_store::posts::PostRow;
use smokejumper_store::reports::{Marks, ReportRow};
use smokejumper_text::View;

use super::Backtests;
use super::index::{POSTS_PER_BLOCK, ids_of};
use crate::hash::Hash;
use crate::identity::time_of;
use crate::{Error, Result, Time};

const BLOCKS_PER_CHUNK: i64 = 256;
/// Asking the index about more entries than this takes longer than reading the posts.
const MOST_NEEDS: usize = 1000;

/// A post that an entry hits.
#[derive(Clone)]
pub(super) struct Caught {
    pub(super) post: i64,
    pub(super) site: i64,
    pub(super) author: Option<Hash>,
    pub(super) at: Time,
    pub(super) report: Option<Reported>,
    /// The lines of the entries that hit it.
    pub(super) lines: BTreeSet<u32>,
    pub(super) first_hit: Place,
}

#[derive(Clone)]
pub(super) struct Place {
    pub(super) field: Field,
    pub(super) range: Range<usize>,
}

impl Caught {
    /// Without its report. `None` if there are no hits.
    pub(super) fn new(row: &PostRow, hits: &[Hit]) -> Option<Self> {
        let first = hits.first()?;
        let origins = hits.iter().filter_map(|hit| hit.origin.as_ref());
        Some(Self {
            post: row.id,
            site: row.site_id,
            author: row.author_key,
            at: Time(time_of(&row.post, row.received_at)),
            report: None,
            lines: origins.map(|origin| origin.line).collect(),
            first_hit: Place {
                field: first.field,
                range: first.start..first.end,
            },
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Reported {
    pub(super) id: i64,
    pub(super) marks: Marks,
    pub(super) first_weight: i64,
}

impl From<&ReportRow> for Reported {
    fn from(row: &ReportRow) -> Self {
        Self {
            id: row.id,
            marks: row.marks,
            first_weight: row.first_weight,
        }
    }
}

pub(super) struct Walk {
    /// By the id of each site.
    hosts: HashMap<i64, String>,
    pub(super) scanner: Scanner,
    pub(super) format: Format,
    /// Whether to judge all the links of an edit, and not only those that it added.
    pub(super) takes_old_links: bool,
    /// A chunk is read in one transaction.
    pub(super) blocks_per_chunk: i64,
    /// Those of each entry. With none, every post is read.
    needs: Vec<Needs>,
    started: Instant,
    time_limit: Duration,
    has_gaps: AtomicBool,
}

impl Walk {
    /// Takes the whitelist from `live`.
    pub(super) fn new(backtests: &Backtests, live: &Scanner, list: &List) -> Result<Self> {
        Ok(Self {
            hosts: backtests.sites.hosts_by_id(),
            scanner: live
                .trial_of(list.clone(), &backtests.scan)
                .map_err(|problem| Error::refused("syntax", problem.cause))?,
            format: list.format(),
            takes_old_links: false,
            blocks_per_chunk: BLOCKS_PER_CHUNK,
            needs: match list.entries().len() {
                ..=MOST_NEEDS => Needs::of_each(list),
                _ => Vec::new(),
            },
            started: Instant::now(),
            time_limit: backtests.policy.time_limit(),
            // What DNS said when a post was written is not kept.
            has_gaps: AtomicBool::new(list.format().is_dns()),
        })
    }

    /// A chunk's number is the id of any of its posts over this.
    pub(super) fn posts_per_chunk(&self) -> i64 {
        self.blocks_per_chunk * POSTS_PER_BLOCK
    }

    pub(super) fn is_out_of_time(&self) -> bool {
        let is_late = self.started.elapsed() >= self.time_limit;
        self.note_gap(is_late);
        is_late
    }

    pub(super) fn is_complete(&self) -> bool {
        !self.has_gaps.load(Ordering::Relaxed)
    }

    pub(super) fn note_gap(&self, is_gap: bool) {
        if is_gap {
            self.has_gaps.store(true, Ordering::Relaxed);
        }
    }

    /// Makes the post as a scan would have got it.
    pub(super) fn prepare(&self, row: &mut PostRow) {
        row.post.site = self.hosts.get(&row.site_id).cloned();
        row.post.previous_body.take_if(|_| self.takes_old_links);
    }

    /// Adds its hits to `outcome`, which has any other reasons that the post got.
    pub(super) fn apply_rules<'a>(
        &self,
        post: &'a Post,
        views: &[View<'a>],
        circumstances: Circumstances,
        outcome: &mut Outcome,
    ) -> Vec<Rated> {
        let rated = self
            .scanner
            .apply_rules(post, views, circumstances, outcome);
        self.note_gap(!outcome.incomplete.is_empty());
        rated
    }

    fn catch(&self, row: &PostRow) -> Option<Caught> {
        let views = views(&row.post);
        let mut outcome = self.scanner.scan_views(&row.post, &views, None);
        let circumstances = Circumstances {
            received_at: Some(row.received_at),
            learned: None,
        };
        self.apply_rules(&row.post, &views, circumstances, &mut outcome);
        Caught::new(row, &outcome.hits)
    }

    /// Visits the posts of a chunk that the entry hits, oldest first.
    pub(super) fn chunk(&self, db: &mut Db, chunk: i64, visit: impl FnMut(Caught)) -> Result<()> {
        let first = chunk * self.blocks_per_chunk;
        let end = (chunk + 1) * self.blocks_per_chunk;
        let ruled_out = match self.needs.is_empty() || self.needs.iter().any(Needs::is_empty) {
            true => Vec::new(),
            false => db.blocks_ruled_out(first..=end - 1, signature::VERSION, |bits| {
                self.needs.iter().any(|needs| needs.are_met_by(bits))
            })?,
        };
        let mut caught = Vec::new();
        let mut from = first;
        for stop in ruled_out.into_iter().chain([end]) {
            if from < stop {
                db.each_post(ids_of(from..=stop - 1), |mut row| {
                    self.prepare(&mut row);
                    caught.extend(self.catch(&row).map(|caught| (caught, row.report_id)));
                    if self.is_out_of_time() {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    }
                })?;
            }
            from = stop + 1;
        }

        let reports = db.reports(caught.iter().filter_map(|&(_, report)| report))?;
        let with_report = |(caught, id): (Caught, Option<i64>)| Caught {
            report: id.and_then(|id| reports.get(&id)).map(Reported::from),
            ..caught
        };
        caught.into_iter().map(with_report).for_each(visit);
        Ok(())
    }
}
