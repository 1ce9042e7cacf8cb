//! Picks the candidates whose gain is worth their risk, and tries that on posts that were held out.

use std::collections::{BTreeSet, BinaryHeap};

use foldhash::{HashMap, HashSet};

use super::features::Shape;
use super::risk::{Training, counts};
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
            is_most(other.len().min(candidate.missed.len()))
                && is_most(
                    candidate
                        .missed
                        .iter()
                        .filter(|post| other.contains(post))
                        .count(),
                )
        };
        if is_named(candidate)
            || candidate
                .parts
                .iter()
                .any(|part| banned.contains(&(*part as usize)))
            || spam.iter().any(is_same)
        {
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
            if best
                .as_ref()
                .is_none_or(|(_, best)| worth(&trial) > worth(best))
            {
                best = Some((cost, trial));
            }
            if is_enough {
                break;
            }
        }
        let trial;
        (self.cost, trial) = best.unwrap_or_default();
        trial
    }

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
                let held_out = candidate
                    .missed
                    .iter()
                    .copied()
                    .filter(|at| rows[*at as usize].fold() == fold);
                own.spam += shares(&mut held_out.inspect(|at| spam[*at as usize] = true));
                own.ordinary += f64::from(candidate.ordinary[fold]);
                ordinary.extend(
                    candidate
                        .ordinary_groups
                        .iter()
                        .filter(|group| **group as usize % FOLDS == fold)
                        .copied(),
                );
            }
        }
        let of_class = |class| {
            shares(&mut (0..rows.len() as u32).filter(|at| rows[*at as usize].class == class))
        };
        let hit = Counts {
            spam: shares(&mut (0..rows.len() as u32).filter(|at| spam[*at as usize])),
            ordinary: ordinary.len() as f64,
        };
        Trial {
            estimate: Estimate {
                hit,
                all: Counts {
                    spam: of_class(Class::Missed),
                    ordinary: of_class(Class::Ordinary),
                },
            },
            ..trial
        }
    }

    fn greedy(&self, training: &Training, cost: f32) -> Vec<usize> {
        let Table {
            rows, candidates, ..
        } = self.table;
        // For each post: what catching it is still worth, and the roots of the picks that do.
        let mut posts = Vec::from_iter(rows.iter().map(|row| {
            (
                if Some(row.fold()) == training.held_out {
                    0.0
                } else {
                    row.weight()
                },
                0_u64,
            )
        }));
        let value = |at: usize, posts: &[(f32, u64)]| {
            let candidate = &candidates[at];
            let risk = training.risks[at];
            let mut new = 0.0;
            let mut again = 0.0;
            for &(worth, roots) in candidate.missed.iter().map(|post| &posts[*post as usize]) {
                match roots {
                    0 => new += worth,
                    // With a word in common, it is most likely the same words that both catch.
                    _ if roots & candidate.roots == 0 => again += worth,
                    _ => {}
                }
            }
            let net = f32::min(new + again, new * MOST_GAIN_FOR_NEW)
                - LUCK
                - cost * risk
                - oddness(candidate);
            let caution = (CAUTION * risk / counts(candidate, training.held_out).0).min(0.9);
            // The bits of positive floats are in the floats' order.
            (net > 0.0 && (candidate.form.terms == 1 || new >= LEAST_FOR_A_PHRASE))
                .then(|| ((net * (1.0 - caution)).to_bits(), std::cmp::Reverse(at)))
        };
        let is_eligible = |at: &usize| {
            let (spam, ordinary) = counts(&candidates[*at], training.held_out);
            ordinary <= self.strictness.most_ordinary(spam)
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
        while let Some((_, std::cmp::Reverse(at))) =
            queue.pop().filter(|_| picks.len() < self.most_entries)
        {
            match value(at, &posts) {
                Some(fresh) if queue.peek().is_some_and(|next| *next > fresh) => queue.push(fresh),
                Some(_) => {
                    for &post in &candidates[at].missed {
                        let (worth, roots) = &mut posts[post as usize];
                        *worth = *worth * SECOND_CATCH;
                        *roots = *roots | candidates[at].roots;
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

fn covers(wide: &Candidate, narrow: &Candidate) -> bool {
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
    let is_wide =
        |candidate: &Candidate| 2 * candidate.missed.len() > spam && counts(candidate, None).1 == 0;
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
    wide.into_iter()
        .filter(|(_, candidate)| families.insert(&candidate.form.family))
        .map(|(at, _)| at)
        .collect()
}
