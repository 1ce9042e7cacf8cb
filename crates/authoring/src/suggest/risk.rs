//! How many ordinary posts a candidate can be expected to hit.
//!
//! Having hit none so far does not make a candidate safe: among very many, some miss every ordinary
//! post by chance. So the count is blended with what would be expected of such a word or phrase.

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

/// What a candidate hits in some folds.
pub(super) struct Tally {
    /// The weight of its spam.
    pub(super) spam: f32,
    /// Its groups of ordinary posts.
    pub(super) ordinary: u32,
}

pub(super) fn tally(candidate: &Candidate, held_out: Option<usize>) -> Tally {
    let mut sum = Tally {
        spam: 0.0,
        ordinary: 0,
    };
    for fold in (0..FOLDS).filter(|fold| Some(*fold) != held_out) {
        sum.spam += candidate.spam[fold];
        sum.ordinary += candidate.ordinary[fold];
    }
    sum
}

impl Training {
    /// A gamma prior on each rate of ordinary hits. A word is expected as often as in spam; a phrase as often
    /// as its safer part, times the share of that part's spam in which the phrase goes on so.
    pub(super) fn new(table: &Table, held_out: Option<usize>) -> Self {
        let mut risks: Vec<f32> = Vec::with_capacity(table.candidates.len());
        for candidate in &table.candidates {
            let Tally { spam, ordinary } = tally(candidate, held_out);
            // Parts come before their phrases, so their risks are known by now.
            let by_part = |&part: &u32| {
                let spam_of_part = tally(&table.candidates[part as usize], held_out).spam;
                risks[part as usize] * spam / spam_of_part.max(1.0)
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
