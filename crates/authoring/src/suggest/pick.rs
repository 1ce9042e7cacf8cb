//! Picks the candidates whose gain is worth their risk.
//!
//! It is a greedy cover. A candidate's gain is the spam that it adds to the picks so far, and its risk is the
//! ordinary posts that it can be expected to hit. Those that are fit for a blacklist go first, then a combination of
//! words for the spam that they leave, and then watches for what is still left.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use foldhash::HashSet;

use super::combination::{self, Combination};
use super::features::{Form, Member, Shape, Wording};
use super::risk::risks;
use super::standing::{Doubt, Record, Standard};
use super::strictness::{Others, Strictness};
use super::table::{Candidate, Table};
use super::{Class, Options};

/// The best of many candidates owes about this much of its gain to luck.
const LUCK: f32 = 1.2;
/// There are so many phrases that any two posts share some.
const LEAST_FOR_A_PHRASE: f32 = 2.5;
/// A post that another entry catches still counts for this much, since the next one may have only one of the two.
const SECOND_CATCH: f32 = 0.2;
/// But second catches at most triple an entry's gain.
const MOST_GAIN_FOR_NEW: f32 = 3.0;
/// Takes the safer of two candidates first, even at a somewhat smaller gain.
const CAUTION: f32 = 15.0;
/// A wrong block costs so many times as much as a wrong report.
const COST_OF_A_BLOCK: f32 = 2.5;
/// On little evidence, a word such as `to` is not even worth a watch.
const LEAST_LETTERS_OF_A_WATCH: usize = 4;
/// Two candidates catch the same spam if they share this much of the larger one's.
const MUCH_THE_SAME: f32 = 0.8;

/// An entry that is yet to be scanned for.
pub(super) struct Pick {
    /// It is one, unless the pick is a combination.
    pub(super) candidates: Vec<usize>,
    pub(super) form: Form,
    pub(super) missed: Vec<u32>,
    pub(super) doubt: Option<Doubt>,
}

pub(super) struct Picker<'a> {
    table: &'a Table,
    strictness: Strictness,
    standard: Standard,
    risks: Vec<f32>,
    options: &'a Options,
    banned: HashSet<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Block,
    Watch,
}

/// A post, while picks are made.
#[derive(Clone, Copy)]
struct Prize {
    /// What catching it is still worth.
    worth: f32,
    /// The roots of the picks that catch it.
    roots: u64,
}

/// A candidate in the queue. The greatest is of the highest value, and then the earliest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    /// The bits of its value. Those of positive floats are in the floats' order.
    value: u32,
    candidate: Reverse<usize>,
}

/// Between equal candidates, the plainer wins.
fn oddness(candidate: &Candidate) -> f32 {
    let form = &candidate.form;
    let by_shape = match form.shape {
        Shape::Domain | Shape::Phone => -0.05,
        Shape::Word => 0.0,
        Shape::Run(_) => 0.04,
        _ => 0.03 - 0.001 * form.keyword.len().min(25) as f32,
    };
    by_shape + 0.01 * form.terms as f32 + if form.is_loose { 0.5 } else { 0.0 }
}

/// Their families, the phrases that are built on those, and whatever else catches much the same spam.
fn like_the_turned_down(candidates: &[Candidate], families: &BTreeSet<String>) -> HashSet<usize> {
    let is_named = |candidate: &Candidate| families.contains(&*candidate.form.family);
    let named = candidates.iter().filter(|candidate| is_named(candidate));
    let spam =
        Vec::from_iter(named.map(|candidate| HashSet::from_iter(candidate.missed.iter().copied())));
    let mut banned = HashSet::default();
    for (at, candidate) in candidates.iter().enumerate() {
        let is_same = |other: &HashSet<u32>| {
            let is_most = |count: usize| {
                count as f32 >= MUCH_THE_SAME * other.len().max(candidate.missed.len()) as f32
            };
            let shared = candidate.missed.iter().filter(|post| other.contains(post));
            // The smaller of the two bounds what they share, which mostly spares the count.
            is_most(other.len().min(candidate.missed.len())) && is_most(shared.count())
        };
        // Parts come before their phrases, so theirs is already decided.
        let has_banned_part = candidate
            .parts
            .iter()
            .any(|part| banned.contains(&(*part as usize)));
        if is_named(candidate) || has_banned_part || spam.iter().any(is_same) {
            banned.insert(at);
        }
    }
    banned
}

/// Whether it is a phrase with a gap that spares no ordinary post which one of its words would hit.
fn is_padded(candidate: &Candidate, all: &[Candidate]) -> bool {
    let is_same = |part: &Candidate| part.others == candidate.others;
    candidate.form.is_loose
        && candidate
            .parts
            .iter()
            .any(|part| is_same(&all[*part as usize]))
}

impl<'a> Picker<'a> {
    pub(super) fn new(table: &'a Table, strictness: Strictness, options: &'a Options) -> Self {
        let banned = like_the_turned_down(&table.candidates, &options.turned_down);
        Self {
            table,
            strictness,
            standard: Standard::new(table, strictness),
            risks: risks(table),
            options,
            banned,
        }
    }

    pub(super) fn ban(&mut self, candidates: Vec<usize>) {
        self.banned.extend(candidates);
    }

    /// Those for a blacklist come first.
    pub(super) fn pick(&self) -> Vec<Pick> {
        let prizes = self.table.rows.iter().map(|row| Prize {
            worth: row.weight(),
            roots: 0,
        });
        let mut posts = Vec::from_iter(prizes);
        let most = self.options.most_entries;
        let mut picks = self.greedy(&mut posts, most, Purpose::Block);
        for kind in [Member::Word, Member::Pair] {
            if picks.len() < most {
                picks.extend(self.combine(kind, &mut posts));
            }
        }
        picks.extend(self.greedy(&mut posts, most - picks.len(), Purpose::Watch));
        picks
    }

    fn doubt(&self, candidate: &Candidate) -> Option<Doubt> {
        self.standard.doubt(Record {
            form: &candidate.form,
            familiarity: self.table.familiarity(candidate),
            spam: candidate.spam,
            others: candidate.others,
        })
    }

    fn is_fit(&self, candidate: &Candidate, purpose: Purpose) -> bool {
        let Candidate { spam, others, .. } = *candidate;
        let is_admitted = self.strictness.admits_to_watchlist(spam, others);
        // Most candidates end here, which spares working out their doubts.
        if !is_admitted && !others.are_few(spam) {
            return false;
        }
        match self.doubt(candidate) {
            None => true,
            Some(_) if purpose == Purpose::Block => false,
            Some(Doubt::HitsOrdinary | Doubt::HitsSuspects) => true,
            Some(_) => is_admitted && candidate.form.letters >= LEAST_LETTERS_OF_A_WATCH,
        }
    }

    fn combine(&self, kind: Member, posts: &mut [Prize]) -> Option<Pick> {
        let worth = Vec::from_iter(posts.iter().map(|prize| prize.worth));
        let settled = HashSet::from_iter(
            self.options
                .turned_down
                .iter()
                .flat_map(|family| combination::words_of(family)),
        );
        let is_allowed = |at: usize| {
            let word = combination::spelling(&self.table.candidates[at].form);
            !self.banned.contains(&at) && !settled.contains(&*word)
        };
        let Combination {
            form,
            members,
            missed,
        } = combination::build(self.table, kind, &worth, is_allowed)?;
        let prizes = missed.iter().map(|&post| posts[post as usize]);
        let new: f32 = prizes
            .filter(|prize| prize.roots == 0)
            .map(|prize| prize.worth)
            .sum();
        if new < LEAST_FOR_A_PHRASE {
            return None;
        }
        let doubt = self.standard.doubt(Record {
            form: &form,
            familiarity: 0.0,
            spam: missed
                .iter()
                .map(|&post| self.table.rows[post as usize].weight())
                .sum(),
            others: Others::default(),
        });
        // A plain word is the better watch.
        if doubt.is_some() {
            return None;
        }
        for &post in &missed {
            posts[post as usize].claim(u64::MAX);
        }
        Some(Pick {
            candidates: members,
            form,
            missed,
            doubt,
        })
    }

    /// `None` if the candidate is not worth picking.
    fn value(&self, at: usize, posts: &[Prize], purpose: Purpose) -> Option<Ranked> {
        let candidate = &self.table.candidates[at];
        let risk = self.risks[at];
        let mut new = 0.0;
        let mut again = 0.0;
        for &post in &candidate.missed {
            let Prize { worth, roots } = posts[post as usize];
            match roots {
                0 => new += worth,
                // With a word in common, it is most likely the same words that both catch.
                _ if roots & candidate.roots == 0 => again += worth,
                _ => {}
            }
        }
        let gain = f32::min(new + again, new * MOST_GAIN_FOR_NEW);
        let cost = match purpose {
            Purpose::Block => self.strictness.cost() * COST_OF_A_BLOCK,
            Purpose::Watch => self.strictness.cost(),
        };
        // One post is reason enough to watch a name that the model points to.
        let is_vouched_for = purpose == Purpose::Watch
            && candidate.is_lead
            && candidate.form.wording == Wording::Name;
        let luck = if is_vouched_for { 0.0 } else { LUCK };
        let net = gain - luck - cost * risk - oddness(candidate);
        let caution = (CAUTION * risk / candidate.spam).min(0.9);
        let has_enough = candidate.form.terms == 1 || new >= LEAST_FOR_A_PHRASE;
        (net > 0.0 && has_enough).then(|| Ranked {
            value: (net * (1.0 - caution)).to_bits(),
            candidate: Reverse(at),
        })
    }

    fn greedy(&self, posts: &mut [Prize], most: usize, purpose: Purpose) -> Vec<Pick> {
        let candidates = &self.table.candidates;
        let is_eligible = |at: &usize| {
            let candidate = &candidates[*at];
            self.is_fit(candidate, purpose)
                && !self.banned.contains(at)
                && !is_padded(candidate, candidates)
        };
        let eligible = (0..candidates.len()).filter(is_eligible);
        let mut queue =
            BinaryHeap::from_iter(eligible.filter_map(|at| self.value(at, posts, purpose)));
        let mut picks = Vec::new();
        // Values only fall, so one that is still the greatest when it is worked out afresh is the best.
        while picks.len() < most
            && let Some(stale) = queue.pop()
        {
            let Reverse(at) = stale.candidate;
            match self.value(at, posts, purpose) {
                Some(fresh) if queue.peek().is_some_and(|next| *next > fresh) => queue.push(fresh),
                Some(_) => {
                    for &post in &candidates[at].missed {
                        posts[post as usize].claim(candidates[at].roots);
                    }
                    picks.retain(|&earlier| !covers(&candidates[at], &candidates[earlier]));
                    picks.push(at);
                }
                None => {}
            }
        }
        let pick = |at: usize| Pick {
            candidates: vec![at],
            form: candidates[at].form.clone(),
            missed: candidates[at].missed.clone(),
            doubt: match purpose {
                Purpose::Block => None,
                Purpose::Watch => self.doubt(&candidates[at]).or(Some(Doubt::AddsLittle)),
            },
        };
        picks.into_iter().map(pick).collect()
    }
}

impl Prize {
    fn claim(&mut self, roots: u64) {
        self.worth *= SECOND_CATCH;
        self.roots |= roots;
    }
}

/// Whether the two have a root in common, and `wide` catches all the missed spam that `narrow` does.
fn covers(wide: &Candidate, narrow: &Candidate) -> bool {
    // Both lists are in the same order, so one pass over each is enough.
    let mut posts = wide.missed.iter();
    wide.roots & narrow.roots != 0
        && narrow
            .missed
            .iter()
            .all(|post| posts.any(|other| other == post))
}

/// The candidates that have most of the spam and no ordinary post, the widest and safest first, no two alike.
pub(super) fn widest(table: &Table) -> Vec<usize> {
    let risks = risks(table);
    let spam = table
        .rows
        .iter()
        .filter(|row| row.class == Class::Missed)
        .count();
    let is_wide =
        |candidate: &Candidate| 2 * candidate.missed.len() > spam && candidate.others.ordinary == 0;
    let mut wide = Vec::from_iter(
        table
            .candidates
            .iter()
            .enumerate()
            .filter(|(_, candidate)| is_wide(candidate)),
    );
    let doubt = |&(at, candidate): &(usize, &Candidate)| {
        risks[at] + oddness(candidate) - candidate.missed.len() as f32
    };
    wide.sort_by(|a, b| doubt(a).total_cmp(&doubt(b)));
    let mut families = HashSet::default();
    let mut widest = Vec::new();
    for (at, candidate) in wide {
        if families.insert(&candidate.form.family) {
            widest.push(at);
        }
    }
    widest
}
