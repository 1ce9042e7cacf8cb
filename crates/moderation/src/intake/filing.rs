//! Stores a batch of posts and their reports, in a fixed number of statements.
//!
//! What the store has of these posts is read once. Each post is then placed in memory, against that and
//! against those before it in the batch: is it new, and does it need a report? Last, all is written.

use std::collections::{BTreeSet, HashMap};

use smokejumper_learn::is_models_reason;
use smokejumper_scan::{Field, Hit, Kind, Outcome, Verdict};
use smokejumper_store::Db;
use smokejumper_store::author_records::Arrival;
use smokejumper_store::posts::{Coverage, NewPost};
use smokejumper_store::reports::ReportRow;

use super::{Scanned, Source};
use crate::events::{Event, Posted, Reported};
use crate::hash::Hash;
use crate::hits::{BLACKLISTED_REASON, Hits, LazyHits};
use crate::identity::{author_key, digest_with_body, time_of};
use crate::judging::Judgement;
use crate::reports::learned;
use crate::weights::Weights;
use crate::{Result, Time};

/// A post or a report, whether or not it has an id yet. A later one is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Id {
    Stored(i64),
    /// Its place among the batch's new ones.
    New(usize),
}

impl Id {
    fn among(self, new_ids: &[i64]) -> i64 {
        match self {
            Self::Stored(id) => id,
            Self::New(place) => new_ids[place],
        }
    }
}

/// A revision that is stored, or earlier in the batch.
#[derive(Clone, Copy)]
pub(crate) struct Known {
    id: Id,
    pub(crate) digest: Hash,
    report: Option<Id>,
    is_archive: bool,
    is_counted: bool,
    author_key: Option<Hash>,
    written_at: Option<i64>,
    received_at: i64,
}

impl Known {
    /// Whether `scanned` is plainly this post again, perhaps edited, and not another with the same number.
    pub(crate) fn is_same_post(&self, scanned: &Scanned) -> bool {
        let post = &scanned.post;
        let is_its_edit = post
            .previous_body
            .as_ref()
            .is_some_and(|body| digest_with_body(post, body) == self.digest);
        let is_same_author = self.author_key.is_some() && self.author_key == author_of(scanned);
        let is_same_time = self.written_at.is_some() && self.written_at == written_at(scanned);
        is_its_edit || (is_same_author && is_same_time)
    }

    /// Whether something shows that `scanned` is not this post, although they say the same.
    pub(crate) fn is_other_post(&self, scanned: &Scanned) -> bool {
        let authors = self.author_key.zip(author_of(scanned));
        let times = self.written_at.zip(written_at(scanned));
        authors.is_some_and(|(one, other)| one != other)
            || times.is_some_and(|(one, other)| one != other)
    }

    /// `None` also if its report is made in this batch.
    pub(crate) fn stored_report(&self) -> Option<i64> {
        if let Some(Id::Stored(id)) = self.report {
            Some(id)
        } else {
            None
        }
    }
}

/// What decides whether a later revision can share a report.
struct Cover {
    reasons: BTreeSet<String>,
    is_dismissed: bool,
    is_counted: bool,
}

/// A post of the batch, placed.
struct Placed {
    scanned: Scanned,
    id: Id,
    is_new: bool,
    /// The revision before it.
    earlier: Option<Id>,
    report: Option<Id>,
}

/// Where a post is in the store. Its report is in the judgement.
pub(crate) struct Filed {
    pub(crate) judgement: Judgement,
    pub(crate) post: i64,
    pub(crate) is_new: bool,
    /// What it adds to its author's record, if anything.
    pub(crate) arrival: Option<Arrival>,
}

pub(crate) struct Filing<'a> {
    weights: &'a Weights,
    now: Time,
    /// By the post's key, oldest first.
    revisions: HashMap<Hash, Vec<Known>>,
    covers: HashMap<Id, Cover>,
    placed: Vec<Placed>,
    new_posts: usize,
    /// Each with the post that it is for.
    new_reports: Vec<(Id, Reported)>,
    /// The posts that come to share the report of another revision.
    newly_covered: HashMap<Id, Id>,
    newly_archived: Vec<i64>,
}

impl<'a> Filing<'a> {
    pub(super) fn begin(
        db: &mut Db,
        keys: &[Hash],
        weights: &'a Weights,
        now: Time,
    ) -> Result<Self> {
        let keys = Vec::from_iter(BTreeSet::from_iter(keys.iter().copied()));
        db.lock_posts(&keys)?;
        let rows = db.revisions_of_all(&keys)?;
        let mut covers = HashMap::new();
        for (id, report) in db.reports(rows.iter().filter_map(|row| row.report_id))? {
            let cover = Cover {
                reasons: Hits::parse(&report.hits)?
                    .reasons()
                    .into_iter()
                    .map(String::from)
                    .collect(),
                is_dismissed: report.marks.is_fp || report.marks.is_naa || report.marks.is_ignored,
                is_counted: report.is_counted,
            };
            covers.insert(Id::Stored(id), cover);
        }
        let mut revisions = HashMap::<_, Vec<_>>::new();
        for row in rows {
            revisions.entry(row.key).or_default().push(Known {
                id: Id::Stored(row.id),
                digest: row.digest,
                report: row.report_id.map(Id::Stored),
                is_archive: row.is_archive,
                is_counted: row.is_counted,
                author_key: row.author_key,
                written_at: row.created_at,
                received_at: row.received_at,
            });
        }
        Ok(Self {
            weights,
            now,
            revisions,
            covers,
            placed: Vec::new(),
            new_posts: 0,
            new_reports: Vec::new(),
            newly_covered: HashMap::new(),
            newly_archived: Vec::new(),
        })
    }

    /// Oldest first, with those of the batch so far.
    pub(crate) fn revisions(&self, key: Hash) -> &[Known] {
        self.revisions.get(&key).map_or(&[], Vec::as_slice)
    }

    /// When the post was written. An edit without a date is as old as the first revision.
    pub(super) fn time_of(&self, scanned: &Scanned) -> i64 {
        let first = self.revisions(scanned.name.key).first();
        time_of(
            &scanned.post,
            first.map_or(self.now.0, |first| first.received_at),
        )
    }

    /// Stores a revision unless it is there, and reports it if it has a reason that the post had not.
    pub(crate) fn add(&mut self, scanned: Scanned) -> Result<()> {
        self.place(scanned, false)
    }

    /// The same, but a post that nothing hits is reported by hand.
    pub(crate) fn add_as_spam(&mut self, scanned: Scanned) -> Result<()> {
        self.place(scanned, true)
    }

    fn place(&mut self, scanned: Scanned, needs_report: bool) -> Result<()> {
        let revisions = self.revisions.entry(scanned.name.key).or_default();
        let earlier = revisions.last().map(|revision| revision.id);
        let twin = revisions
            .iter()
            .position(|revision| revision.digest == scanned.name.digest);
        let is_archive = scanned.source == Source::Archive;
        if twin.is_none() {
            revisions.push(Known {
                id: Id::New(self.new_posts),
                digest: scanned.name.digest,
                report: None,
                is_archive,
                is_counted: scanned.source != Source::Reviewer,
                author_key: author_of(&scanned),
                written_at: written_at(&scanned),
                received_at: self.now.0,
            });
            self.new_posts += 1;
        }
        let place = twin.unwrap_or(revisions.len() - 1);
        let mut own = revisions[place];
        if let Id::Stored(id) = own.id
            && is_archive
            && !own.is_archive
        {
            own.is_archive = true;
            self.newly_archived.push(id);
        }
        if own.report.is_none() {
            let reports_before = self.new_reports.len();
            own.report = self.report_for(&scanned, own, needs_report)?;
            if let Some(report) = own.report
                && self.new_reports.len() == reports_before
            {
                self.newly_covered.insert(own.id, report);
            }
        }
        self.revisions.entry(scanned.name.key).or_default()[place] = own;
        self.placed.push(Placed {
            scanned,
            id: own.id,
            is_new: twin.is_none(),
            earlier,
            report: own.report,
        });
        Ok(())
    }

    fn report_for(
        &mut self,
        scanned: &Scanned,
        own: Known,
        needs_report: bool,
    ) -> Result<Option<Id>> {
        let outcome = &scanned.judgement.outcome;
        if outcome.hits.is_empty() {
            return needs_report
                .then(|| self.open_report(scanned, own, &by_hand(scanned), Verdict::Clean))
                .transpose();
        }
        let earlier = self.earlier_reports(scanned, own);
        let covers = Vec::from_iter(earlier.iter().filter_map(|report| self.covers.get(report)));
        let is_old = |reason| {
            covers
                .iter()
                .any(|cover| cover.is_dismissed || cover.reasons.contains(reason))
        };
        match earlier.last() {
            Some(&latest) if outcome.reasons.iter().all(is_old) => Ok(Some(latest)),
            _ => {
                // What hits it now did not when it came.
                let was_let_through = needs_report && matches!(own.id, Id::Stored(_));
                let verdict = if was_let_through {
                    Verdict::Clean
                } else {
                    outcome.verdict
                };
                self.open_report(scanned, own, outcome, verdict).map(Some)
            }
        }
    }

    /// The reports that a revision may share. An archive may have used its id for another post, and a
    /// reviewer may have made a post up under it. New spam must vanish into the report of neither.
    fn earlier_reports(&self, scanned: &Scanned, own: Known) -> BTreeSet<Id> {
        let is_this_post = |other: &&Known| {
            scanned.source == Source::Archive || !other.is_archive || other.is_same_post(scanned)
        };
        let counts_as_much = |report: &Id| {
            !own.is_counted || self.covers.get(report).is_some_and(|it| it.is_counted)
        };
        let revisions = self.revisions(scanned.name.key).iter().filter(is_this_post);
        revisions
            .filter_map(|revision| revision.report)
            .filter(counts_as_much)
            .collect()
    }

    /// `verdict` is what the post was taken for when it came.
    fn open_report(
        &mut self,
        scanned: &Scanned,
        own: Known,
        outcome: &Outcome,
        verdict: Verdict,
    ) -> Result<Id> {
        let is_archive = scanned.source == Source::Archive;
        let written_at = written_at(scanned).filter(|_| is_archive);
        // A report by hand has no hit of the scan's, and one verdict is enough to blacklist a user.
        // The model is a guess, however good its record.
        let is_proof = |hit: &Hit| {
            !hit.experimental && hit.reason != BLACKLISTED_REASON && !is_models_reason(&hit.reason)
        };
        let report = ReportRow {
            site_id: scanned.site_id,
            created_at: written_at.map_or(self.now.0, |time| time.min(self.now.0)),
            first_weight: self.weights.weigh(&outcome.reasons),
            reputation: scanned.post.author.reputation,
            reason_count: outcome.reasons.len() as i64,
            is_proven: scanned.judgement.outcome.hits.iter().any(is_proof),
            is_counted: own.is_counted,
            verdict: (!own.is_archive && own.is_counted).then(|| verdict.to_string()),
            hits: Hits::of(&outcome.hits)?.to_json()?,
            learned: scanned
                .judgement
                .learned
                .as_ref()
                .map(learned::to_stored)
                .transpose()?,
            ..ReportRow::default()
        };
        let experimental = outcome
            .hits
            .iter()
            .filter(|hit| hit.experimental)
            .map(|hit| hit.reason.clone());
        let reported = Reported {
            report,
            reasons: outcome.reasons.clone(),
            experimental: BTreeSet::from_iter(experimental).into_iter().collect(),
            is_archive,
            is_vouched: scanned.source == Source::Vouched,
            verdict,
            was_asked: scanned.was_asked,
            hits: LazyHits::default(),
        };
        let id = Id::New(self.new_reports.len());
        let reasons = outcome.reasons.iter().cloned().collect();
        self.covers.insert(
            id,
            Cover {
                reasons,
                is_dismissed: false,
                is_counted: own.is_counted,
            },
        );
        self.new_reports.push((own.id, reported));
        Ok(id)
    }

    /// Writes all, and says where each post went, in order.
    pub(crate) fn finish(self, db: &mut Db, events: &mut Vec<Event>) -> Result<Vec<Filed>> {
        let new_posts = self.placed.iter().filter(|placed| placed.is_new);
        let post_ids = db.add_posts(&Vec::from_iter(
            new_posts.map(|placed| new_post(placed, self.now)),
        ))?;
        db.keep_posts_as_archive(&self.newly_archived)?;

        let with_post = |(post, new): &(Id, Reported)| ReportRow {
            post_id: post.among(&post_ids),
            ..new.report.clone()
        };
        let mut reports = Vec::from_iter(self.new_reports.iter().map(with_post));
        db.add_reports(&mut reports)?;
        let report_ids = Vec::from_iter(reports.iter().map(|report| report.id));
        let coverage = |(post, report): (&Id, &Id)| Coverage {
            post: post.among(&post_ids),
            report: report.among(&report_ids),
        };
        db.cover_posts(&Vec::from_iter(self.newly_covered.iter().map(coverage)))?;

        let mut filed = Vec::new();
        for Placed {
            scanned,
            id,
            is_new,
            earlier,
            report,
        } in self.placed
        {
            let post = id.among(&post_ids);
            let report = report.map(|report| report.among(&report_ids));
            if is_new && scanned.source != Source::Archive {
                let earlier = earlier.map(|earlier| earlier.among(&post_ids));
                events.push(Event::Posted(Posted {
                    post,
                    site: scanned.site_id,
                    earlier,
                }));
            }
            if let (Some(report), Some(group)) = (report, scanned.group) {
                events.push(Event::Grouped { report, group });
            }
            let is_arrival = is_new && earlier.is_none() && scanned.source != Source::Reviewer;
            filed.push(Filed {
                arrival: arrival(&scanned, post, self.now).filter(|_| is_arrival),
                judgement: Judgement {
                    report,
                    ..scanned.judgement
                },
                post,
                is_new,
            });
        }
        for (report, (_, reported)) in reports.into_iter().zip(self.new_reports) {
            events.push(Event::Reported(Reported { report, ..reported }));
        }
        Ok(filed)
    }
}

fn arrival(scanned: &Scanned, id: i64, now: Time) -> Option<Arrival> {
    Some(Arrival {
        id,
        author_key: author_of(scanned)?,
        post_key: scanned.name.key,
        known_since: time_of(&scanned.post, now.0) - scanned.post.author.record?.seen_for,
    })
}

fn new_post(placed: &Placed, now: Time) -> NewPost<'_> {
    let scanned = &placed.scanned;
    NewPost {
        is_repeat: placed.earlier.is_some(),
        name: scanned.name,
        site_id: scanned.site_id,
        content_key: scanned.content_key,
        author_key: author_of(scanned),
        received_at: now.0,
        is_archive: scanned.source == Source::Archive,
        is_counted: scanned.source != Source::Reviewer,
        post: &scanned.post,
    }
}

fn by_hand(scanned: &Scanned) -> Outcome {
    let reason = match scanned.post.kind {
        Kind::Question => "manually reported question",
        Kind::Answer => "manually reported answer",
        _ => "manually reported post",
    };
    let mut outcome = Outcome::default();
    outcome.add_hit(Hit::without_text(reason, Field::Body), Verdict::Suspect);
    outcome
}

fn author_of(scanned: &Scanned) -> Option<Hash> {
    author_key(scanned.site_id, &scanned.post.author)
}

fn written_at(scanned: &Scanned) -> Option<i64> {
    scanned.post.created_at.map(|time| time.as_second())
}
