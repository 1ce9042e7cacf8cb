//! What a fit has learned, and the arithmetic that turns a post's keys into a margin.
//!
//! Each key has a *scale*, which is larger the better it tells spam from ordinary posts. A group's keys are a vector
//! of their scales, brought to length one. The margin is about 1 for typical spam and about -1 for an ordinary post.

mod table;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub(crate) use table::{Entry, Table};

use crate::features::{ByGroup, Features, Group, Span};
use table::Sums;

/// The squared scale of a key that no example had.
pub(crate) const UNKNOWN_SCALE: f32 = 0.09;
/// A passage's margin counts for so much, and that of its whole post for the rest.
const PASSAGE_SHARE: f32 = 0.7;
/// A long post has many passages, and so many chances for one to look bad.
const PASSAGE_HANDICAP: f32 = 0.1;

/// How a group enters the margin.
#[derive(Clone, Copy)]
pub(crate) struct Blend {
    /// The length of its vector.
    length: f32,
    /// It is as if it had this much more in its squares, so that a few keys say less than many.
    padding: f32,
    /// The length of a further feature: the share of its keys that no ordinary post has.
    novelty: f32,
}

impl Blend {
    pub(crate) fn of(group: Group) -> Self {
        let blend = |length, padding, novelty| Self {
            length,
            padding,
            novelty,
        };
        match group {
            Group::Letters => blend(1.0, 10.0, 0.0),
            Group::Words => blend(0.7, 3.0, 0.5),
            Group::Domains => blend(0.3, 1.0, 0.5),
            Group::Links | Group::Author => blend(0.4, 1.0, 0.0),
            Group::Style => blend(0.6, 1.0, 0.0),
        }
    }

    /// What each scale is multiplied by, if their squares add up to `squares`.
    pub(crate) fn factor(self, squares: f32) -> f32 {
        self.length / (squares + self.padding).sqrt()
    }

    /// What each novel key among `count` adds to the further feature.
    pub(crate) fn per_novel_key(self, count: usize) -> f32 {
        self.novelty / (count as f32 + self.padding)
    }
}

/// The two classifiers, which share their keys and scales.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    Whole,
    Passage,
}

/// The weights of a classifier that belong to no key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Offsets {
    pub(crate) bias: f32,
    pub(crate) novelty: ByGroup<f32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Weights {
    pub(crate) table: Table,
    /// By [`Scope`].
    pub(crate) offsets: [Offsets; 2],
    /// In words.
    pub(crate) passage_len: usize,
}

/// A post, weighed.
pub(crate) struct Weighing<'w> {
    weights: &'w Weights,
    /// Of each group's first `n` keys, for any `n`. So any range of keys is a subtraction away.
    running: ByGroup<Vec<Sums>>,
    pub(crate) margin: f32,
    /// The passage that raised the margin, if one did.
    pub(crate) passage: Option<Range<usize>>,
}

/// What one unit of a group's sums adds to a margin.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prices {
    /// By [`Scope`].
    weight: [f32; 2],
    novel: f32,
}

impl Weights {
    pub(crate) fn weigh(&self, features: &Features) -> Weighing<'_> {
        let running = ByGroup::from_fn(|group| self.table.running_sums(&features.keys[group]));
        let mut weighing = Weighing {
            weights: self,
            running,
            margin: 0.0,
            passage: None,
        };
        let whole = weighing.margin_of(&features.whole(), Scope::Whole);
        weighing.margin = whole;
        if features.word_count() <= self.passage_len {
            return weighing;
        }
        for words in features.passages(self.passage_len, self.passage_len / 2) {
            let own = weighing.margin_of(&features.passage(words.clone()), Scope::Passage);
            let margin = PASSAGE_SHARE * own + (1.0 - PASSAGE_SHARE) * whole - PASSAGE_HANDICAP;
            if margin > weighing.margin {
                weighing.margin = margin;
                weighing.passage = Some(words);
            }
        }
        weighing
    }
}

impl Weighing<'_> {
    fn margin_of(&self, span: &Span, scope: Scope) -> f32 {
        self.weights.offsets[scope as usize].bias + self.worth(span, &self.prices(span, scope))
    }

    /// The prices in the classifier of `scope`, when it is given `span`.
    pub(crate) fn prices(&self, span: &Span, scope: Scope) -> ByGroup<Prices> {
        let Weights { table, offsets, .. } = self.weights;
        ByGroup::from_fn(|group| {
            let mut prices = Prices::default();
            if !span[group].is_empty() {
                let blend = Blend::of(group);
                let squares = self.sums(group, &span[group]).squares();
                prices.weight[scope as usize] = table.unit() * blend.factor(squares);
                prices.novel =
                    offsets[scope as usize].novelty[group] * blend.per_novel_key(span[group].len());
            }
            prices
        })
    }

    /// What the keys of `span` add to a margin at these prices.
    #[inline]
    pub(crate) fn worth(&self, span: &Span, prices: &ByGroup<Prices>) -> f32 {
        Group::ALL
            .iter()
            .map(|&group| self.worth_in(group, &span[group], prices))
            .sum()
    }

    #[inline]
    pub(crate) fn worth_in(
        &self,
        group: Group,
        keys: &Range<usize>,
        prices: &ByGroup<Prices>,
    ) -> f32 {
        let sums = self.sums(group, keys);
        let Prices { weight, novel } = prices[group];
        weight[0] * sums.weights[0] as f32
            + weight[1] * sums.weights[1] as f32
            + novel * sums.novel as f32
    }

    #[inline]
    fn sums(&self, group: Group, keys: &Range<usize>) -> Sums {
        let running = &self.running[group];
        running[keys.end].minus(running[keys.start])
    }
}
