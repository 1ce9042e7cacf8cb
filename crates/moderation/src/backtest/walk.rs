//! Scans a stretch of the stored posts for the entries of one list.

use std::collections::{BTreeSet, HashMap};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use smokejumper_scan::Scanner;
use smokejumper_scan::lists::{Format, List};
use smokejumper_scan::signature::{self, Needs};
use smokejumper_store::Db;
use smokejumper_store::reports::Marks;

use super::Backtests;
use super::index::{POSTS_PER_BLOCK, ids_of};
use crate::hash::Hash;
use crate::{Error, Result, Time};

const BLOCKS_PER_CHUNK: i64 = 256;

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
}

#[derive(Clone, Copy)]
pub(super) struct Reported {
    pub(super) id: i64,
    pub(super) marks: Marks,
    pub(super) first_weight: i64,
}

pub(super) struct Walk {
    pub(super) scanner: Scanner,
    pub(super) format: Format,
    /// Whether to judge all the links of an edit, and not only those that it added.
    pub(super) takes_old_links: bool,
    /// A chunk is read in one transaction.
    pub(super) blocks_per_chunk: i64,
    /// Those of each entry.
    needs: Vec<Needs>,
    started: Instant,
    time_limit: Duration,
    has_gaps: AtomicBool,
}

impl Walk {
    /// Takes the whitelist from `live`.
    pub(super) fn new(backtests: &Backtests, live: &Scanner, list: &List) -> Result<Self> {
        Ok(Self {
            scanner: live
                .trial_of(list.clone(), &backtests.scan)
                .map_err(|problem| Error::refused("syntax", problem.cause))?,
            format: list.format(),
            takes_old_links: false,
            blocks_per_chunk: BLOCKS_PER_CHUNK,
            needs: Needs::of_each(list),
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

    fn note_gap(&self, is_gap: bool) {
        if is_gap {
            self.has_gaps.store(true, Ordering::Relaxed);
        }
    }

    /// Visits the posts of a chunk that the entry hits, oldest first.
    pub(super) fn chunk(&self, db: &mut Db, chunk: i64, visit: impl FnMut(Caught)) -> Result<()> {
        let first = chunk * self.blocks_per_chunk;
        let end = (chunk + 1) * self.blocks_per_chunk;
        let ruled_out = match self.needs.iter().any(Needs::is_empty) {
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
                    row.post.previous_body =
                        row.post.previous_body.filter(|_| !self.takes_old_links);
                    let outcome = self.scanner.scan(&row.post);
                    self.note_gap(!outcome.incomplete.is_empty());
                    if !outcome.hits.is_empty() {
                        let at = Time(row.post.created_at.map_or(row.received_at, |time| {
                            time.as_second().min(row.received_at)
                        }));
                        caught.push((
                            Caught {
                                post: row.id,
                                site: row.site_id,
                                author: row.author_key,
                                at,
                                report: None,
                                lines: outcome
                                    .hits
                                    .iter()
                                    .filter_map(|hit| Some(hit.origin.as_ref()?.line))
                                    .collect(),
                            },
                            row.report_id,
                        ));
                    }
                    if self.is_out_of_time() {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    }
                })?;
            }
            from = stop + 1;
        }

        let mut reports = HashMap::new();
        for id in caught.iter().filter_map(|&(_, report)| report) {
            reports.extend(db.report(id)?.map(|row| {
                (
                    id,
                    Reported {
                        id,
                        marks: row.marks,
                        first_weight: row.first_weight,
                    },
                )
            }));
        }
        let with_report = |(caught, id): (Caught, Option<i64>)| Caught {
            report: id.and_then(|id| reports.get(&id).copied()),
            ..caught
        };
        caught.into_iter().map(with_report).for_each(visit);
        Ok(())
    }
}
