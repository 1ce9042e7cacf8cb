//! How much each example counts, so that no one text, author or address can swing the model.

use foldhash::{HashMap, HashSet};

use crate::copies::Families;
use crate::example::{Class, Example};

/// All the posts of one sender on one side count as much as so many.
const POSTS_PER_SENDER: f32 = 2.0;
/// A post that nobody has judged counts so much of one that somebody has.
const UNJUDGED: f32 = 0.5;

#[derive(Clone, Copy)]
pub(crate) struct Share {
    /// That of its near-copies.
    pub(crate) family: usize,
    /// Its part of one independent post. It is 0 for an ordinary post that is taken for a copy of spam.
    pub(crate) weight: f32,
}

/// One for each example.
pub(crate) fn shares(examples: &[Example]) -> Vec<Share> {
    let mut families = Families::default();
    let share_of = |example: &Example| Share {
        family: families.join(&example.outline),
        weight: 1.0,
    };
    let mut shares = Vec::from_iter(examples.iter().map(share_of));
    let spam = examples
        .iter()
        .zip(&shares)
        .filter(|(example, _)| example.class.is_spam());
    let spam_families = HashSet::from_iter(spam.map(|(_, share)| share.family));
    for (example, share) in examples.iter().zip(&mut shares) {
        if example.class == Class::Unjudged && spam_families.contains(&share.family) {
            share.weight = 0.0;
        }
    }
    for is_spam in [true, false] {
        let on_side = examples
            .iter()
            .zip(&mut shares)
            .filter(|(example, _)| example.class.is_spam() == is_spam);
        let mut side = Vec::from_iter(on_side);
        limit(&mut side, 1.0, |_, share| Some(share.family));
        for sender in 0..2 {
            limit(&mut side, POSTS_PER_SENDER, |example, _| {
                Some(example.senders[sender]? as usize)
            });
        }
    }
    shares
}

/// The weight of an example in a fit.
pub(crate) fn trust_in(class: Class) -> f32 {
    if class == Class::Unjudged {
        UNJUDGED
    } else {
        1.0
    }
}

/// Scales down each set of examples with one `key`, so that it weighs no more than `most`.
fn limit(
    side: &mut [(&Example, &mut Share)],
    most: f32,
    key: impl Fn(&Example, &Share) -> Option<usize>,
) {
    let mut totals = HashMap::<usize, f32>::default();
    for (example, share) in &*side {
        if let Some(key) = key(example, share) {
            *totals.entry(key).or_default() += share.weight;
        }
    }
    // What all posts have in common tells none apart, as when a site sends its own address with each.
    let all: f32 = side.iter().map(|(_, share)| share.weight).sum();
    if most > 1.0 && totals.len() == 1 && totals.values().all(|&total| total >= 0.99 * all) {
        return;
    }
    for (example, share) in side {
        if let Some(key) = key(example, share) {
            share.weight /= (totals[&key] / most).max(1.0);
        }
    }
}
