//! From examples to a model: tries it on posts that were held out, draws its lines, and fits it to all.

use foldhash::HashMap;

use crate::example::Example;
use crate::fit::Corpus;
use crate::model::{Level, Model, Rates, Summary};
use crate::shares::{Share, shares, trust_in};
use crate::thresholds::{Aim, Standings, Trial};

/// The spam posts that a model needs.
pub const FEWEST_SPAM: usize = 5;
/// The ordinary posts that a model needs.
pub const FEWEST_ORDINARY: usize = 50;
/// Each post is held out of one of so many fits.
const FOLDS: usize = 5;

/// There is too little to learn from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "a model needs {FEWEST_SPAM} spam and {FEWEST_ORDINARY} ordinary posts, and there are {spam} and {ordinary}"
)]
pub struct TooFew {
    /// How many spam posts there are.
    pub spam: usize,
    /// How many others.
    pub ordinary: usize,
}

/// A model, and what was seen while it was made.
#[derive(Debug)]
pub struct Lesson {
    /// It was trained on all examples, but for the missed spam.
    pub model: Model,
    /// One for each example.
    pub held_out: Vec<HeldOut>,
}

/// What a model made of an example without having been trained on it, or on a near-copy.
#[derive(Clone, Copy, Debug)]
pub struct HeldOut {
    /// From 0 to 1.
    pub score: f64,
    /// The line that it crossed.
    pub level: Level,
    /// Whether it was given as ordinary, and was taken for spam that nobody had marked.
    pub is_missed_spam: bool,
    /// Near-copies have the same number.
    pub family: usize,
}

/// Makes a model. Its time and memory grow with the examples, which a [`Syllabus`](crate::Syllabus) can bound.
pub fn learn(examples: &[Example], aim: Aim) -> Result<Lesson, TooFew> {
    let shares = shares(examples);
    let counted = examples
        .iter()
        .zip(&shares)
        .filter(|(_, share)| share.weight > 0.0);
    let spam = counted
        .clone()
        .filter(|(example, _)| example.class.is_spam())
        .count();
    let ordinary = counted.count() - spam;
    if spam < FEWEST_SPAM || ordinary < FEWEST_ORDINARY {
        return Err(TooFew { spam, ordinary });
    }
    let corpus = Corpus::new(examples);
    let weight_of = |(example, share): (&Example, &Share)| share.weight * trust_in(example.class);
    let mut weights = Vec::from_iter(examples.iter().zip(&shares).map(weight_of));
    let trials = hold_out(&corpus, examples, &shares, &weights);

    let standings = Standings::of(&trials);
    for (weight, trial) in weights.iter_mut().zip(&trials) {
        if standings.is_missed_spam(trial) {
            *weight = 0.0;
        }
    }
    let lines = standings.lines(aim);
    let rates = |line| Rates {
        spam: standings.spam.share_above(line),
        ordinary: standings.ordinary.share_above(line),
    };
    let summary = Summary {
        spam,
        ordinary,
        missed_spam: weights.iter().filter(|&&weight| weight == 0.0).count(),
        resembling: rates(lines.suspect),
        closely_resembling: rates(lines.close),
    };
    let model = Model {
        weights: corpus.fit(&weights),
        lines,
        summary,
    };
    let held_out = (0..examples.len()).map(|index| HeldOut {
        score: model.score_of(trials[index].margin),
        level: model.level_of(trials[index].margin),
        is_missed_spam: weights[index] == 0.0,
        family: shares[index].family,
    });
    let held_out = held_out.collect();
    Ok(Lesson { model, held_out })
}

fn hold_out(
    corpus: &Corpus<'_>,
    examples: &[Example],
    shares: &[Share],
    weights: &[f32],
) -> Vec<Trial> {
    let folds = folds(examples, shares);
    let trial_of = |(example, share): (&Example, &Share)| Trial {
        class: example.class,
        weight: share.weight,
        margin: 0.0,
    };
    let mut trials = Vec::from_iter(examples.iter().zip(shares).map(trial_of));
    for held in 0..FOLDS {
        let unless_held =
            |(&weight, &fold): (&f32, &usize)| if fold == held { 0.0 } else { weight };
        let fitted = corpus.fit(&Vec::from_iter(weights.iter().zip(&folds).map(unless_held)));
        for index in (0..examples.len()).filter(|&index| folds[index] == held) {
            trials[index].margin = fitted.weigh(&examples[index].features).margin;
        }
    }
    trials
}

/// Deals out the spam and then the rest, a family at a time, so that no post is tried on a model that knows its copy.
fn folds(examples: &[Example], shares: &[Share]) -> Vec<usize> {
    let mut folds = vec![0; examples.len()];
    let mut by_family = HashMap::default();
    for is_spam in [true, false] {
        let side = Vec::from_iter(
            (0..examples.len()).filter(|&index| examples[index].class.is_spam() == is_spam),
        );
        for &index in &side {
            let next = by_family.len() % FOLDS;
            folds[index] = *by_family.entry(shares[index].family).or_insert(next);
        }
        // A side that is all one family must be split after all, or one fit would lack it.
        let counted = Vec::from_iter(side.into_iter().filter(|&index| shares[index].weight > 0.0));
        if counted
            .iter()
            .all(|&index| folds[index] == folds[counted[0]])
        {
            for (place, &index) in counted.iter().enumerate() {
                folds[index] = place % FOLDS;
            }
        }
    }
    folds
}
