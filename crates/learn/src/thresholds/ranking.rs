//! Posts that were held out, in the order of their margins.

use crate::example::Class;

/// Beyond the highest post, a line must rise by so much for 1/e as many to cross it.
const TAIL: f32 = 0.1;
/// No line is drawn for fewer posts than this.
const LEAST_COUNT: f32 = 0.001;

/// An example that was held out.
#[derive(Clone, Copy)]
pub(crate) struct Trial {
    pub(crate) class: Class,
    /// Its part of one independent post.
    pub(crate) weight: f32,
    pub(crate) margin: f32,
}

impl Trial {
    pub(super) fn is_doubted_above(&self, line: f32) -> bool {
        self.class.may_be_missed_spam() && self.margin > line
    }
}

/// Highest first.
pub(crate) struct Ranking {
    trials: Vec<Trial>,
    pub(super) total: f32,
}

impl Ranking {
    pub(super) fn new(trials: impl Iterator<Item = Trial>) -> Self {
        let mut trials = Vec::from_iter(trials.filter(|trial| trial.weight > 0.0));
        trials.sort_by(|one, other| other.margin.total_cmp(&one.margin));
        let total = trials.iter().map(|trial| trial.weight).sum();
        Self { trials, total }
    }

    pub(super) fn of_class(&self, class: Class) -> Self {
        Self::new(
            self.trials
                .iter()
                .copied()
                .filter(|trial| trial.class == class),
        )
    }

    pub(super) fn weight_above(&self, line: f32) -> f32 {
        let above = self.trials.iter().take_while(|trial| trial.margin > line);
        above.fold(0.0, |sum, trial| sum + trial.weight)
    }

    pub(crate) fn share_above(&self, line: f32) -> f32 {
        self.weight_above(line) / self.total.max(f32::MIN_POSITIVE)
    }

    /// The margin of the `rank`-th highest post, from 1. Between two posts it is between their margins.
    pub(super) fn margin_at(&self, rank: f32) -> f32 {
        let mut passed = 0.0;
        let mut higher = self.trials.first().map_or(0.0, |first| first.margin);
        for trial in &self.trials {
            if passed + trial.weight >= rank {
                return higher + (trial.margin - higher) * (rank - passed).max(0.0) / trial.weight;
            }
            passed += trial.weight;
            higher = trial.margin;
        }
        higher
    }

    /// The line that `count` posts are expected to cross. For less than one, it lies above them all.
    pub(super) fn line_for(&self, count: f32) -> f32 {
        let beyond = TAIL * -count.clamp(LEAST_COUNT, 1.0).ln();
        self.margin_at(count.max(1.0)) + beyond
    }
}
