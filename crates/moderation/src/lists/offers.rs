//! The entries that have earned a blacklist, or have ceased to earn their place. People decide.

use std::collections::{BTreeMap, HashMap};
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use serde::Serialize;
use smokejumper_scan::lists::{Entry, Format, List};
use utoipa::ToSchema;

use super::draft::Note;
use super::{ListedEntry, Lists};
use crate::criteria::{self, Criteria, Upkeep};
use crate::evidence::Record;
use crate::shelf::{Live, Stored};
use crate::{Actor, DAY, Found, Page, Paging, Result, Role, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Advice {
    Demote,
    Promote,
    Remove,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Offer {
    pub advice: Advice,
    pub why: &'static str,
    #[serde(flatten)]
    pub entry: ListedEntry,
    /// The list that it would move to.
    pub to: Option<&'static str>,
    /// For a promotion.
    pub criteria: Option<Criteria>,
}

/// Each watch's latest backtest, which stands for a day or until its record changes.
#[derive(Default)]
pub(crate) struct Promotions(Mutex<HashMap<(String, String), Judged>>);

#[derive(Clone)]
struct Judged {
    counts: (i64, i64),
    at: Time,
    criteria: Criteria,
}

struct Candidate<'a> {
    upkeep: Upkeep,
    list: &'a Stored,
    format: Format,
    entry: &'a Entry,
    counts: (i64, i64),
    in_campaign: bool,
}

impl Lists {
    /// Demotions first, since they cost good posts. Watches are backtested for at most `patience`, or
    /// else the usual time limit.
    pub fn offers(
        &self,
        actor: &Actor,
        paging: Paging,
        patience: Option<Duration>,
    ) -> Result<Found<Offer>> {
        actor.require(Role::Reviewer)?;
        let live = self.shelf.live();
        let patience = patience.unwrap_or(self.policy.time_limit());
        let candidates = self.candidates(&live)?;
        let mut complete = self.judge_watches(&live, &candidates, patience)?;
        let mut offered = Vec::new();
        for (at, candidate) in (1..)
            .zip(candidates)
            .skip(paging.cursor.unwrap_or(0).max(0) as usize)
        {
            let criteria = self.promotions.known(&candidate, self.clock.now());
            complete &= criteria.is_some() || candidate.upkeep != Upkeep::Promote;
            if candidate.upkeep != Upkeep::Promote
                || criteria.as_ref().is_some_and(|criteria| criteria.met)
            {
                offered.push((at, candidate, criteria));
            }
            if offered.len() as i64 > paging.limit() {
                break;
            }
        }
        let Page { items, next } = Page::of(offered, paging, |item| item.0);
        let entries = self.describe(
            items
                .iter()
                .map(|(_, candidate, _)| (candidate.list, candidate.entry)),
        )?;
        let items = items.into_iter().zip(entries).map(
            |((_, Candidate { upkeep, format, .. }, criteria), entry)| {
                let to = match upkeep {
                    Upkeep::Promote => Some(format.proven()),
                    Upkeep::Demote => format.watchlist(),
                    Upkeep::Remove => None,
                };
                Offer {
                    advice: advice(upkeep),
                    why: upkeep.why(),
                    entry,
                    to: to.map(Format::file_name),
                    criteria,
                }
            },
        );
        Ok(Found {
            items: items.collect(),
            next,
            complete,
            time_limit_ms: patience.as_millis() as u64,
        })
    }

    fn candidates<'a>(&self, live: &'a Live) -> Result<Vec<Candidate<'a>>> {
        let records = self.records.records_with_hits()?;
        let mut found = Vec::new();
        let records: HashMap<_, _> = records
            .iter()
            .map(|it| ((&*it.list, &*it.entry), &it.record))
            .collect();
        let now = self.clock.now();
        let no_note = Note::default();
        for (list, format) in live
            .shelf
            .0
            .values()
            .filter_map(|list| Some((&**list, list.file.format?)))
        {
            let notes = self.notes_of(list)?;
            for entry in &list.entries {
                let note = notes.get(&entry.text).unwrap_or(&no_note);
                let mut record = records
                    .get(&(&*list.row.name, &*entry.text))
                    .map_or_else(Record::default, |&record| record.clone());
                if format.is_experimental() {
                    record.tp += note.earlier_tp;
                }
                let rate = record
                    .reason
                    .as_deref()
                    .and_then(|reason| self.weights.reason_rate(reason));
                let since = note.added_at.unwrap_or(Time(list.row.replaced_at));
                let upkeep = criteria::upkeep(
                    &self.settings.criteria,
                    format,
                    &record,
                    rate,
                    Some(since),
                    now,
                );
                let upkeep =
                    upkeep.filter(|upkeep| *upkeep != Upkeep::Promote || format.proven() != format);
                let counts = (record.tp, record.fp);
                let in_campaign = note.campaign.is_some();
                found.extend(upkeep.map(|upkeep| Candidate {
                    upkeep,
                    list,
                    format,
                    entry,
                    counts,
                    in_campaign,
                }));
            }
        }
        found.sort_by_key(|candidate| advice(candidate.upkeep));
        Ok(found)
    }

    /// Backtests the watches that have no recent result, all of one format in one pass over the posts: a
    /// pass for each would take minutes with SmokeDetector's watchlist. Says whether every pass was whole.
    fn judge_watches(
        &self,
        live: &Live,
        candidates: &[Candidate<'_>],
        patience: Duration,
    ) -> Result<bool> {
        let started = Instant::now();
        let promotions = &self.promotions;
        let mut by_blacklist = BTreeMap::<_, Vec<_>>::new();
        for watch in candidates
            .iter()
            .filter(|candidate| candidate.upkeep == Upkeep::Promote)
        {
            if promotions.known(watch, self.clock.now()).is_none() {
                by_blacklist
                    .entry(watch.format.proven())
                    .or_default()
                    .push(watch);
            }
        }
        let mut is_whole = true;
        for (blacklist, watches) in by_blacklist
            .into_iter()
            .take_while(|_| started.elapsed() < patience)
        {
            let entries = (1..)
                .zip(&watches)
                .map(|(line, watch)| Entry::new(line, &*watch.entry.text));
            let mut list = List::new(
                blacklist.file_name(),
                blacklist.file_name(),
                blacklist,
                entries.collect(),
            );
            list.set_named_lists(live.shelf.named_lists());
            for (watch, evidence) in watches
                .into_iter()
                .zip(self.backtests.evidence_of_each(&list)?)
            {
                // What DNS said is not kept, so those backtests are never whole, however long they take.
                is_whole &= evidence.complete || blacklist.is_dns();
                let in_campaign = watch.in_campaign || self.campaign_of(&evidence)?.is_some();
                let criteria = self.criteria_for(blacklist, &evidence, in_campaign)?;
                promotions.0.lock().insert(
                    watch.key(),
                    Judged {
                        counts: watch.counts,
                        at: self.clock.now(),
                        criteria,
                    },
                );
            }
        }
        Ok(is_whole)
    }
}

impl Promotions {
    fn known(&self, watch: &Candidate<'_>, now: Time) -> Option<Criteria> {
        let judged = self.0.lock().get(&watch.key()).cloned()?;
        let is_current = judged.counts == watch.counts && now.since(judged.at) < DAY;
        (watch.upkeep == Upkeep::Promote && is_current).then_some(judged.criteria)
    }
}

impl Candidate<'_> {
    fn key(&self) -> (String, String) {
        (self.list.row.key.clone(), self.entry.text.clone())
    }
}

fn advice(upkeep: Upkeep) -> Advice {
    match upkeep {
        Upkeep::Demote => Advice::Demote,
        Upkeep::Promote => Advice::Promote,
        Upkeep::Remove => Advice::Remove,
    }
}
