//! How alike two posts are, for showing the known spam that is nearest to a new one.

use foldhash::HashMap;

use crate::example::Example;
use crate::features::Group;

const COMPARED: [Group; 4] = [Group::Letters, Group::Words, Group::Domains, Group::Links];

/// For each of `others`, from 0 to 1: the cosine of its keys and those of `post`. A key counts for less the more of
/// them have it, but never for nothing, since they may all be of one campaign.
pub fn likeness(post: &Example, others: &[Example]) -> Vec<f32> {
    let mut holders = HashMap::<u32, u32>::default();
    for key in others.iter().chain([post]).flat_map(keys_of) {
        *holders.entry(key).or_default() += 1;
    }
    let count = others.len() as f32 + 1.0;
    let square_of = |key: u32| (1.0 + (count / holders[&key] as f32).ln()).powi(2);
    let own = HashMap::from_iter(keys_of(post).map(|key| (key, square_of(key))));
    let own_squares: f32 = keys_of(post).map(square_of).sum();
    let cosine = |other: &Example| {
        let shared: f32 = keys_of(other).filter_map(|key| own.get(&key)).sum();
        let squares: f32 = keys_of(other).map(square_of).sum();
        (shared / (own_squares * squares).sqrt().max(f32::MIN_POSITIVE)).clamp(0.0, 1.0)
    };
    others.iter().map(cosine).collect()
}

fn keys_of(example: &Example) -> impl Iterator<Item = u32> {
    COMPARED
        .iter()
        .flat_map(|&group| &example.features.keys[group])
        .copied()
}
