//! Fits the weights to some examples.

mod solver;

use foldhash::HashMap;

use crate::example::Example;
use crate::features::{ByGroup, Group, Span};
use crate::weights::{Blend, Entry, Table, UNKNOWN_SCALE, Weights};
use solver::{Balance, Row, solve};

/// A passage has this share of the words of a typical spam post, within the limits below.
const PASSAGE_OF_SPAM: f32 = 0.7;
const SHORTEST_PASSAGE: usize = 6;
const LONGEST_PASSAGE: usize = 24;
/// These keep a quiet site's model under 200 KB, and any under 8 MB.
const SLOTS_PER_POST: usize = 70;
const FEWEST_SLOTS: usize = 24_000;
const MOST_SLOTS: usize = 900_000;

/// Examples whose keys are numbered from 0, once for all fits.
pub(crate) struct Corpus<'e> {
    examples: &'e [Example],
    /// For each example, the numbers of its keys.
    numbers: Vec<ByGroup<Vec<u32>>>,
    /// For each number, its key.
    keys: Vec<u32>,
}

/// Which examples of a fit have a key.
#[derive(Clone, Copy, Default)]
struct Holders {
    /// Their weights, ordinary first.
    weights: [f32; 2],
    ordinary: u32,
}

impl<'e> Corpus<'e> {
    pub(crate) fn new(examples: &'e [Example]) -> Self {
        let mut keys = Vec::new();
        let mut by_key = HashMap::default();
        let mut number = |&key: &u32| {
            *by_key.entry(key).or_insert_with(|| {
                keys.push(key);
                keys.len() as u32 - 1
            })
        };
        let numbers = examples.iter().map(|example| {
            ByGroup::from_fn(|group| {
                example.features.keys[group]
                    .iter()
                    .map(&mut number)
                    .collect()
            })
        });
        Self {
            examples,
            numbers: numbers.collect(),
            keys,
        }
    }

    /// `weights` has one for each example. Both sides need one above 0.
    pub(crate) fn fit(&self, weights: &[f32]) -> Weights {
        let taken = Vec::from_iter((0..self.examples.len()).filter(|&index| weights[index] > 0.0));
        let mut holders = vec![Holders::default(); self.keys.len()];
        let mut totals = [0.0; 2];
        for &index in &taken {
            let is_spam = self.examples[index].class.is_spam();
            totals[usize::from(is_spam)] += weights[index];
            for &number in Group::ALL
                .iter()
                .flat_map(|&group| &self.numbers[index][group])
            {
                let holders = &mut holders[number as usize];
                holders.weights[usize::from(is_spam)] += weights[index];
                holders.ordinary += u32::from(!is_spam);
            }
        }
        let scales = Vec::from_iter(holders.iter().map(|holders| holders.squared_scale(totals)));
        let row =
            |index: usize, span: Span, weight| self.row(index, &span, weight, &holders, &scales);

        let wholes = taken
            .iter()
            .map(|&index| row(index, self.examples[index].features.whole(), weights[index]));
        let of_wholes = solve(&Vec::from_iter(wholes), &scales, Balance::Even);

        let passage_len = self.passage_len(&taken);
        let mut passages = Vec::new();
        for &index in &taken {
            let Example {
                features, class, ..
            } = &self.examples[index];
            let all = || features.passages(passage_len, passage_len);
            // Every passage of an ordinary post is ordinary, but only some of a spam post are spam.
            let parts = if class.is_spam() { all().count() } else { 1 };
            passages.extend(all().map(|words| {
                row(
                    index,
                    features.passage(words),
                    weights[index] / parts as f32,
                )
            }));
        }
        let of_passages = solve(&passages, &scales, Balance::AsGiven);

        let held = (0..self.keys.len()).filter(|&number| holders[number].weights != [0.0; 2]);
        let entries = held.map(|number| Entry {
            key: self.keys[number],
            weights: [of_wholes.weight(number), of_passages.weight(number)],
            squared_scale: scales[number],
            is_novel: holders[number].ordinary == 0,
        });
        let most_slots = (SLOTS_PER_POST * self.examples.len()).clamp(FEWEST_SLOTS, MOST_SLOTS);
        Weights {
            table: Table::new(entries.collect(), most_slots),
            offsets: [of_wholes.offsets, of_passages.offsets],
            passage_len,
        }
    }

    fn row(
        &self,
        index: usize,
        span: &Span,
        weight: f32,
        holders: &[Holders],
        scales: &[f32],
    ) -> Row<'_> {
        let is_spam = self.examples[index].class.is_spam();
        let numbers = ByGroup::from_fn(|group| &self.numbers[index][group][span[group].clone()]);
        let mut row = Row::new(numbers, is_spam, weight);
        for group in Group::ALL {
            let blend = Blend::of(group);
            let keys = numbers[group].iter().map(|&number| number as usize);
            let squares: f32 = keys.clone().map(|number| scales[number]).sum();
            row.set_factor(group, blend.factor(squares), squares);
            let per_novel_key = blend.per_novel_key(keys.len());
            if per_novel_key > 0.0 {
                // A new post is not among the holders, so this one does not count itself.
                let novel = keys.filter(|&number| holders[number].ordinary == u32::from(!is_spam));
                row.set_novelty(group, per_novel_key * novel.count() as f32);
            }
        }
        row
    }

    fn passage_len(&self, taken: &[usize]) -> usize {
        let spam = taken
            .iter()
            .map(|&index| &self.examples[index])
            .filter(|example| example.class.is_spam());
        let mut lengths = Vec::from_iter(spam.map(|example| example.features.word_count()));
        lengths.sort_unstable();
        let median = lengths.get(lengths.len() / 2).copied().unwrap_or(0);
        ((median as f32 * PASSAGE_OF_SPAM) as usize).clamp(SHORTEST_PASSAGE, LONGEST_PASSAGE)
    }
}

impl Holders {
    /// How far apart the key's shares of the two sides are, as naive Bayes would weigh it.
    fn squared_scale(self, totals: [f32; 2]) -> f32 {
        if self.weights == [0.0; 2] {
            return UNKNOWN_SCALE;
        }
        let smoothing = 1.0 / (totals[0] + totals[1]);
        let [ordinary, spam] = [0, 1].map(|side| self.weights[side] / totals[side] + smoothing);
        (spam / ordinary).ln().abs()
    }
}
