//! How many ordinary posts a candidate can be expected to hit.
//!
//! Having hit none so far does not make a candidate safe: among very many, some miss every ordinary
//! post by chance. So the count is blended with what would be expected of such a word or phrase.

use super::features::Shape;
use super::table::Table;

/// How many ordinary hits the prior counts as. It is weak, since few words are as common in spam as elsewhere.
const PRIOR: f32 = 0.5;
/// A domain or a phone number is far less likely than a word to turn up by chance.
const NAME_RISK: f32 = 0.3;

/// For each candidate, the ordinary hits to expect in as many posts again.
///
/// There is a gamma prior on each rate of ordinary hits. A word is expected as often as in spam; a phrase as often
/// as its safer part, times the share of that part's spam in which the phrase goes on so.
pub(super) fn risks(table: &Table) -> Vec<f32> {
    let mut risks: Vec<f32> = Vec::with_capacity(table.candidates.len());
    for candidate in &table.candidates {
        // Parts come before their phrases, so their risks are known by now.
        let by_part = |&part: &u32| {
            let spam_of_part = table.candidates[part as usize].spam;
            risks[part as usize] * candidate.spam / spam_of_part.max(1.0)
        };
        let by_parts = candidate.parts.iter().map(by_part).reduce(f32::min);
        let expected = by_parts.unwrap_or(candidate.spam * table.ordinary_odds);
        let is_name = matches!(candidate.form.shape, Shape::Domain | Shape::Phone);
        let prior = if is_name { PRIOR * NAME_RISK } else { PRIOR };
        risks.push((candidate.others.ordinary as f32 + prior) / (1.0 + prior / expected.max(1e-3)));
    }
    risks
}
