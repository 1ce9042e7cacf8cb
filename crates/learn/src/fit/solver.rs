//! A linear support vector machine with a squared hinge loss, solved by coordinate descent on its dual.
//!
//! That is the method of Hsieh, Chang, Lin, Keerthi and Sundararajan (2008). It needs no step size, and a row that
//! is well on its own side costs one look a round.

use crate::features::{ByGroup, Group};
use crate::weights::Offsets;

/// What an error costs, against the size of the weights.
const COST: f32 = 5.0;
const ROUNDS: usize = 8;
/// A row that is this far beyond the margin, after the first rounds, is not looked at again.
const SETTLED: f32 = 1.25;
const FULL_ROUNDS: usize = 2;

/// An example, or a passage of one. The value of each key is its scale times the factor of its group.
pub(super) struct Row<'r> {
    numbers: ByGroup<&'r [u32]>,
    factors: ByGroup<f32>,
    novelty: ByGroup<f32>,
    /// Of all its values, and of the 1 that the bias weighs.
    squares: f32,
    is_spam: bool,
    weight: f32,
}

impl<'r> Row<'r> {
    pub(super) fn new(numbers: ByGroup<&'r [u32]>, is_spam: bool, weight: f32) -> Self {
        Self {
            numbers,
            factors: ByGroup::default(),
            novelty: ByGroup::default(),
            squares: 1.0,
            is_spam,
            weight,
        }
    }

    /// `squares` are those of the group's scales.
    pub(super) fn set_factor(&mut self, group: Group, factor: f32, squares: f32) {
        self.factors[group] = factor;
        self.squares += factor * factor * squares;
    }

    pub(super) fn set_novelty(&mut self, group: Group, novelty: f32) {
        self.novelty[group] = novelty;
        self.squares += novelty * novelty;
    }
}

pub(super) struct Solution {
    /// For each key, its weight times its scale.
    weights: Vec<f32>,
    pub(super) offsets: Offsets,
}

impl Solution {
    pub(super) fn weight(&self, number: usize) -> f32 {
        self.weights[number]
    }

    fn margin_of(&self, row: &Row<'_>) -> f32 {
        let of_group = |&group: &Group| {
            let weights: f32 = row.numbers[group]
                .iter()
                .map(|&number| self.weights[number as usize])
                .sum();
            weights * row.factors[group] + self.offsets.novelty[group] * row.novelty[group]
        };
        self.offsets.bias + Group::ALL.iter().map(of_group).sum::<f32>()
    }

    fn add(&mut self, row: &Row<'_>, times: f32, squared_scales: &[f32]) {
        self.offsets.bias += times;
        for group in Group::ALL {
            self.offsets.novelty[group] += times * row.novelty[group];
            let step = times * row.factors[group];
            for &number in row.numbers[group] {
                self.weights[number as usize] += step * squared_scales[number as usize];
            }
        }
    }
}

/// How much each side weighs in all.
#[derive(Clone, Copy)]
pub(super) enum Balance {
    /// The same, however few the spam.
    Even,
    AsGiven,
}

pub(super) fn solve(rows: &[Row<'_>], squared_scales: &[f32], balance: Balance) -> Solution {
    let mut totals = [0.0; 2];
    for row in rows {
        totals[usize::from(row.is_spam)] += row.weight;
    }
    let costs = totals.map(|total| match balance {
        Balance::Even => COST * (totals[0] + totals[1]) / (2.0 * total),
        Balance::AsGiven => COST,
    });

    let mut solution = Solution {
        weights: vec![0.0; squared_scales.len()],
        offsets: Offsets::default(),
    };
    let mut duals = vec![0.0_f32; rows.len()];
    let mut order = Vec::from_iter(0..rows.len());
    let mut random = fastrand::Rng::with_seed(1);
    for round in 1..=ROUNDS {
        random.shuffle(&mut order);
        order.retain(|&index| {
            let row = &rows[index];
            let sign = if row.is_spam { 1.0 } else { -1.0 };
            let slack = 0.5 / (costs[usize::from(row.is_spam)] * row.weight);
            let margin = sign * solution.margin_of(row);
            let gradient = margin - 1.0 + slack * duals[index];
            let dual = (duals[index] - gradient / (row.squares + slack)).max(0.0);
            if dual != duals[index] {
                solution.add(row, sign * (dual - duals[index]), squared_scales);
                duals[index] = dual;
            }
            round < FULL_ROUNDS || dual > 0.0 || margin < SETTLED
        });
    }
    solution
}
