//! Says how the blacklist's entries will do on later posts.
//!
//! The whole mining is done again without the latest posts, and its entries are scanned for in the posts that came
//! next. Holding out posts at random would promise too much, since a campaign's later posts would then help to catch
//! its earlier ones.

use std::ops::{Range, RangeInclusive};

use foldhash::{HashMap, HashSet};

use super::keywords::Keywords;
use super::opinion::Opinion;
use super::{Class, Example, Options, Suggestion, combination, copies, mining};

/// The tenths of the posts that are held out in turn, each from a mining of all before it.
const SMALL_STEPS: &[Range<usize>] = &[6..7, 7..8, 8..9, 9..10];
/// With many posts one mining says enough, and four would take too long.
const ONE_STEP: &[Range<usize>] = &[Range { start: 8, end: 10 }];
const MANY_POSTS: usize = 10_000;
/// Of fewer posts than this, a share says nothing.
const LEAST_POSTS: f64 = 10.0;
/// Standard errors on either side. It is 1.96 times the root of two, since the posts to come are a sample too.
const WIDTH: f64 = 2.77;

/// Of posts, with near-copies counted once.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Counts {
    pub spam: f64,
    pub ordinary: f64,
}

/// How the whole method did on posts that came after those that it mined.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    pub hit: Counts,
    pub all: Counts,
    /// The share of the same spam that the final entries catch. They were mined from it, so this flatters them.
    pub hindsight: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Share {
    /// Among the posts that were held out.
    pub seen: f64,
    /// What to expect among later ones.
    pub range: RangeInclusive<f64>,
}

#[derive(Default)]
pub(super) struct Trial<'a> {
    held_out: Vec<Weighed<'a>>,
    pub(super) estimate: Estimate,
    by_family: HashMap<String, Counts>,
}

struct Weighed<'a> {
    example: Example<'a>,
    /// One over the number of its near-copies.
    share: f64,
}

impl Counts {
    fn add(&mut self, class: Class, share: f64) {
        match class {
            Class::Missed => self.spam += share,
            Class::Cleared | Class::Ordinary | Class::Unjudged => self.ordinary += share,
            Class::Caught => {}
        }
    }
}

impl Estimate {
    /// `None` if too few posts were hit, or too few ordinary ones tried, to promise anything.
    pub fn precision(&self) -> Option<Share> {
        let hits = self.hit.spam + self.hit.ordinary;
        let is_enough = hits.round() >= LEAST_POSTS && self.all.ordinary.round() >= LEAST_POSTS;
        is_enough.then(|| Share::of(self.hit.spam / hits, hits))
    }

    /// `None` if too little spam was held out to promise anything.
    pub fn recall(&self) -> Option<Share> {
        let spam = self.all.spam;
        if spam.round() < LEAST_POSTS {
            return None;
        }
        // More posts carry more entries, so the final ones do better than those of the trial, but worse than hindsight.
        let seen = self.hit.spam / spam;
        let lower = Share::of(seen.min(self.hindsight), spam).range;
        let upper = Share::of(seen.max(self.hindsight), spam).range;
        let range = *lower.start()..=*upper.end();
        Some(Share { seen, range })
    }
}

impl Share {
    /// By Wilson's interval, which holds near 0 and 1 too.
    fn of(seen: f64, posts: f64) -> Self {
        let pull = WIDTH * WIDTH / posts;
        let middle = (seen + pull / 2.0) / (1.0 + pull);
        let reach = (pull * seen * (1.0 - seen) + pull * pull / 4.0).sqrt() / (1.0 + pull);
        let range = (middle - reach).max(0.0)..=(middle + reach).min(1.0);
        Self { seen, range }
    }
}

/// The tenth that each example is in. Spam and the rest are cut apart, since they often come in files of their own.
fn tenths(examples: &[Example<'_>]) -> Vec<usize> {
    let side = |example: &Example<'_>| usize::from(example.class.is_spam());
    let mut totals = [0; 2];
    for example in examples {
        totals[side(example)] += 1;
    }
    let mut before = [0; 2];
    let tenth_of = |example| {
        let side = side(example);
        let tenth = before[side] * 10 / totals[side];
        before[side] += 1;
        tenth
    };
    examples.iter().map(tenth_of).collect()
}

pub(super) fn on_later_posts<'a>(examples: &[Example<'a>], options: &Options) -> Trial<'a> {
    let tenths = tenths(examples);
    let within = |wanted: Range<usize>| {
        let chosen = examples
            .iter()
            .zip(&tenths)
            .filter(|(_, tenth)| wanted.contains(tenth));
        Vec::from_iter(chosen.map(|(example, _)| *example))
    };
    let steps = if examples.len() < MANY_POSTS {
        SMALL_STEPS
    } else {
        ONE_STEP
    };
    // Near-copies share one count, whichever steps they are in.
    let held_out = Vec::from_iter(steps.iter().flat_map(|step| within(step.clone())));
    let shares = copies::shares(&copies::groups(&held_out));
    let weighed =
        Vec::from_iter(
            held_out
                .into_iter()
                .zip(shares)
                .map(|(example, share)| Weighed {
                    example,
                    share: share.into(),
                }),
        );

    let mut trial = Trial::default();
    let mut rest = &weighed[..];
    for step in steps {
        let earlier = within(0..step.start);
        let (next, after) = rest.split_at(within(step.clone()).len());
        trial.add(
            &mining::mine(&earlier, &Opinion::of(&earlier), options),
            next,
        );
        rest = after;
    }
    trial.held_out = weighed;
    trial
}

impl Trial<'_> {
    /// `mined` is what came of all the examples.
    pub(super) fn look_back(&mut self, mined: &[Suggestion]) {
        let mut again = Trial::default();
        again.add(mined, &self.held_out);
        self.estimate.hindsight = again.estimate.hit.spam / again.estimate.all.spam.max(1.0);
    }

    /// Those of the entries of its family.
    pub(super) fn hits_of(&self, suggestion: &Suggestion) -> Counts {
        let hits = self.by_family.get(combination::lasting(&suggestion.family));
        hits.copied().unwrap_or_default()
    }

    fn add(&mut self, suggestions: &[Suggestion], posts: &[Weighed<'_>]) {
        let keywords = Keywords::new(suggestions.iter().map(|found| &*found.keyword));
        for &Weighed { example, share } in posts {
            let hits = keywords.hits(example.post);
            let hitting = hits.iter().map(|hit| &suggestions[hit.entry]);
            let families = hitting
                .clone()
                .map(|found| combination::lasting(&found.family));
            for family in HashSet::from_iter(families) {
                let own = self.by_family.entry(family.into()).or_default();
                own.add(example.class, share);
            }
            self.estimate.all.add(example.class, share);
            if hitting.clone().any(|found| found.doubt.is_none()) {
                self.estimate.hit.add(example.class, share);
            }
        }
    }
}
