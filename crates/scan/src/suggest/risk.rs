//! How many ordinary posts a candidate can be expected to hit.

use super::features::Shape;
use super::table::{Candidate, FOLDS, Table};

/// How many ordinary hits the prior counts as. It is weak, since few words are as common in spam as elsewhere.
const PRIOR: f32 = 0.5;
/// A domain or a phone number is far less likely than a word to turn up by chance.
const NAME_RISK: f32 = 0.3;

/// The table without one fold, or whole.
pub(super) struct Training {
    pub(super) held_out: Option<usize>,
    /// For each candidate, the ordinary hits to expect in as many posts again.
    pub(super) risks: Vec<f32>,
}

/// The weight of its spam, and its groups of ordinary posts.
pub(super) fn counts(candidate: &Candidate, held_out: Option<usize>) -> (f32, u32) {
    let kept = (0..FOLDS).filter(|fold| Some(*fold) != held_out);
    kept.fold((0.0, 0), |sum, fold| {
        (
            sum.0 + candidate.spam[fold],
            sum.1 + candidate.ordinary[fold],
        )
    })
}

impl Training {
    /// A gamma prior on each rate of ordinary hits. A word is expected as often as in spam; a phrase as often
    /// as its safer part, times the share of that part's spam in which the phrase goes on so.
    pub(super) fn new(table: &Table, held_out: Option<usize>) -> Self {
        let mut risks: Vec<f32> = Vec::with_capacity(table.candidates.len());
        for candidate in &table.candidates {
            let (spam, ordinary) = counts(candidate, held_out);
            let by_part = |&part: &u32| {
                risks[part as usize] * spam
                    / counts(&table.candidates[part as usize], held_out)
                        .0
                        .max(1.0)
            };
            let expected = candidate
                .parts
                .iter()
                .map(by_part)
                .reduce(f32::min)
                .unwrap_or(spam * table.ordinary_odds);
            let is_name = matches!(candidate.form.shape, Shape::Domain | Shape::Phone);
            let prior = if is_name { PRIOR * NAME_RISK } else { PRIOR };
            risks.push((ordinary as f32 + prior) / (1.0 + prior / expected.max(1e-3)));
        }
        Self { held_out, risks }
    }
}
