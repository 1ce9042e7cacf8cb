//! Picks the candidates whose gain is worth their risk, and tries that on posts that were held out.
//!
//! It is a greedy cover. A candidate's gain is the spam that it adds to the picks so far, and its risk
//! is the ordinary posts that it can be expected to hit. What an ordinary hit should cost is not
//! known beforehand, so a few costs are tried, each fold held out in turn, and the best is kept.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use foldhash::{HashMap, HashSet};

use super::features::Shape;
use super::risk::{Training, tally};
use super::strictness::Strictness;
use super::table::{Candidate, FOLDS, Table};
use super::{Class, Counts, Estimate, Options};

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
/// The costs of an ordinary hit that are tried, as multiples of the one that the precision implies.
const COSTS: [f32; 4] = [0.6, 1.0, 1.5, 2.2];
/// Two candidates catch the same spam if they share this much of the larger one's.
const MUCH_THE_SAME: f32 = 0.8;

/// What the picks of each fold came to on the posts that were held out.
#[derive(Default)]
pub(super) struct Trial {
    pub(super) estimate: Estimate,
    pub(super) by_candidate: HashMap<usize, Counts>,
}

pub(super) struct Picker<'a> {
    table: &'a Table,
    strictness: Strictness,
    most_entries: usize,
    cost: f32,
    banned: HashSet<usize>,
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
    let is_same = |part: &Candidate| part.ordinary == candidate.ordinary;
    candidate.form.is_loose
        && candidate
            .parts
            .iter()
            .any(|part| is_same(&all[*part as usize]))
}

impl<'a> Picker<'a> {
    pub(super) fn new(table: &'a Table, strictness: Strictness, options: &Options) -> Self {
        let banned = like_the_turned_down(&table.candidates, &options.turned_down);
        Self {
            table,
            strictness,
            most_entries: options.most_entries,
            cost: strictness.cost(),
            banned,
        }
    }

    pub(super) fn ban(&mut self, candidates: Vec<usize>) {
        self.banned.extend(candidates);
    }

    pub(super) fn pick(&self) -> Vec<usize> {
        self.greedy(&Training::new(self.table, None), self.cost)
    }

    /// Raises the cost of an ordinary hit while the precision is short of the aim, if that pays.
    pub(super) fn tune(&mut self) -> Trial {
        let trainings =
            Vec::from_iter((0..FOLDS).map(|fold| Training::new(self.table, Some(fold))));
        let worth = |trial: &Trial| {
            trial.estimate.hit.spam
                - f64::from(self.strictness.cost()) * trial.estimate.hit.ordinary
        };
        let mut best: Option<(f32, Trial)> = None;
        for cost in COSTS.map(|times| times * self.strictness.cost()) {
            let trial = self.trial(&trainings, cost);
            let is_enough = trial
                .estimate
                .precision()
                .is_none_or(|precision| precision >= self.strictness.precision.into());
            let is_best = best
                .as_ref()
                .is_none_or(|(_, best)| worth(&trial) > worth(best));
            if is_best {
                best = Some((cost, trial));
            }
            if is_enough {
                break;
            }
        }
        let (cost, trial) = best.unwrap_or_default();
        self.cost = cost;
        trial
    }

    /// Picks without each fold in turn, and counts what those picks hit in that fold.
    fn trial(&self, trainings: &[Training], cost: f32) -> Trial {
        let rows = &self.table.rows;
        let mut trial = Trial::default();
        let shares = |posts: &mut dyn Iterator<Item = u32>| {
            posts
                .map(|at| f64::from(rows[at as usize].share))
                .sum::<f64>()
        };
        let mut spam = vec![false; rows.len()];
        let mut ordinary = HashSet::default();
        for (fold, training) in trainings.iter().enumerate() {
            for pick in self.greedy(training, cost) {
                let candidate = &self.table.candidates[pick];
                let own = trial.by_candidate.entry(pick).or_default();
                let mut held_out = candidate
                    .missed
                    .iter()
                    .copied()
                    .filter(|at| rows[*at as usize].fold() == fold);
                for at in held_out.clone() {
                    spam[at as usize] = true;
                }
                own.spam += shares(&mut held_out);
                own.ordinary += f64::from(candidate.ordinary[fold]);
                for &group in &candidate.ordinary_groups {
                    if group as usize % FOLDS == fold {
                        ordinary.insert(group);
                    }
                }
            }
        }
        let of_class = |class| {
            shares(&mut (0..rows.len() as u32).filter(|at| rows[*at as usize].class == class))
        };
        let hit = Counts {
            spam: shares(&mut (0..rows.len() as u32).filter(|at| spam[*at as usize])),
            ordinary: ordinary.len() as f64,
        };
        let all = Counts {
            spam: of_class(Class::Missed),
            ordinary: of_class(Class::Ordinary),
        };
        trial.estimate = Estimate { hit, all };
        trial
    }

    fn greedy(&self, training: &Training, cost: f32) -> Vec<usize> {
        let Table {
            rows, candidates, ..
        } = self.table;
        let prizes = rows.iter().map(|row| {
            let is_held_out = Some(row.fold()) == training.held_out;
            Prize {
                worth: if is_held_out { 0.0 } else { row.weight() },
                roots: 0,
            }
        });
        let mut posts: Vec<Prize> = prizes.collect();
        // `None` if the candidate is not worth picking.
        let value = |at: usize, posts: &[Prize]| {
            let candidate = &candidates[at];
            let risk = training.risks[at];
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
            let net = gain - LUCK - cost * risk - oddness(candidate);
            let spam = tally(candidate, training.held_out).spam;
            let caution = (CAUTION * risk / spam).min(0.9);
            let has_enough = candidate.form.terms == 1 || new >= LEAST_FOR_A_PHRASE;
            (net > 0.0 && has_enough).then(|| Ranked {
                value: (net * (1.0 - caution)).to_bits(),
                candidate: Reverse(at),
            })
        };
        let is_eligible = |at: &usize| {
            let tally = tally(&candidates[*at], training.held_out);
            tally.ordinary <= self.strictness.most_ordinary(tally.spam)
                && !self.banned.contains(at)
                && !is_padded(&candidates[*at], candidates)
        };
        let mut queue = BinaryHeap::from_iter(
            (0..candidates.len())
                .filter(is_eligible)
                .filter_map(|at| value(at, &posts)),
        );
        let mut picks = Vec::new();
        // Values only fall, so one that is still the greatest when it is worked out afresh is the best.
        while picks.len() < self.most_entries
            && let Some(stale) = queue.pop()
        {
            let Reverse(at) = stale.candidate;
            match value(at, &posts) {
                Some(fresh) if queue.peek().is_some_and(|next| *next > fresh) => queue.push(fresh),
                Some(_) => {
                    for &post in &candidates[at].missed {
                        let prize = &mut posts[post as usize];
                        prize.worth *= SECOND_CATCH;
                        prize.roots |= candidates[at].roots;
                    }
                    picks.retain(|&earlier| !covers(&candidates[at], &candidates[earlier]));
                    picks.push(at);
                }
                None => {}
            }
        }
        picks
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
    let risks = Training::new(table, None).risks;
    let spam = table
        .rows
        .iter()
        .filter(|row| row.class == Class::Missed)
        .count();
    let is_wide = |candidate: &Candidate| {
        2 * candidate.missed.len() > spam && tally(candidate, None).ordinary == 0
    };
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
