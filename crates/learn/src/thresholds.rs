//! Draws the two lines, from the margins of posts that the model had not been trained on.
//!
//! A line at the k-th highest of n ordinary posts lets about k in n + 1 new ones cross it. Two things spoil that. Some
//! "ordinary" posts are missed spam, which would push the lines up among the spam. And ordinary posts that the
//! model itself has reported are missing, which would pull them down a little more with each lesson.

use serde::{Deserialize, Serialize};

use crate::example::Class;

fn k(name: &str, usual: f32) -> f32 {
    std::env::var(name).map_or(usual, |v| v.parse().unwrap())
}

/// The share of ordinary posts that may closely resemble spam.
const CLOSE_AIM: f32 = 0.001;
/// So much of the spam may have been missed. That is twice what the model must bear.
const MOST_MISSED: f32 = 0.1;
/// Reported posts that nobody has judged may use up so much of what the unjudged posts allow.
const MOST_WITHHELD: f32 = 0.8;

/// What the lines are drawn for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aim {
    /// The share of ordinary posts that may resemble spam.
    pub ordinary_share: f32,
    /// How many recent posts the model alone has reported, with no verdict yet. Nothing else is known of them.
    pub unjudged_reports: usize,
}

impl Default for Aim {
    fn default() -> Self {
        Self {
            ordinary_share: 0.01,
            unjudged_reports: 0,
        }
    }
}

/// An example that was held out.
#[derive(Clone, Copy)]
pub(crate) struct Trial {
    pub(crate) class: Class,
    pub(crate) weight: f32,
    pub(crate) margin: f32,
}

/// The margins above which a post resembles spam, and closely resembles it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Lines {
    pub(crate) suspect: f32,
    pub(crate) close: f32,
}

/// The trials of one side, highest first.
pub(crate) struct Ranking {
    trials: Vec<Trial>,
    pub(crate) total: f32,
}

impl Ranking {
    pub(crate) fn new(trials: impl Iterator<Item = Trial>) -> Self {
        let mut trials = Vec::from_iter(trials.filter(|trial| trial.weight > 0.0));
        trials.sort_by(|one, other| other.margin.total_cmp(&one.margin));
        let total = trials.iter().map(|trial| trial.weight).sum();
        Self { trials, total }
    }

    pub(crate) fn share_above(&self, line: f32) -> f32 {
        let above = self.trials.iter().take_while(|trial| trial.margin > line);
        above.fold(0.0, |sum, trial| sum + trial.weight) / self.total.max(f32::MIN_POSITIVE)
    }

    /// The margin of the `rank`-th highest post, from 1. Between two posts it is between their margins.
    fn margin_at(&self, rank: f32) -> f32 {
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
    fn line_for(&self, count: f32) -> f32 {
        self.margin_at(count.max(1.0)) + k("TAIL", 0.1) * (1.0 / count.max(0.001)).ln().max(0.0)
    }
}

/// Which of `trials` are taken for missed spam: those that nobody has cleared, and that look worse than most spam.
pub(crate) fn missed_spam(trials: &[Trial]) -> Vec<bool> {
    let spam = Ranking::new(trials.iter().copied().filter(|trial| trial.class.is_spam()));
    let typical = spam
        .margin_at(spam.total * k("TYP", 0.5))
        .max(k("TYPF", 0.3));
    let doubted = Ranking::new(
        trials
            .iter()
            .copied()
            .filter(|trial| trial.class.may_be_missed_spam()),
    );
    let line = typical.max(doubted.margin_at(1.0 + MOST_MISSED * spam.total));
    trials
        .iter()
        .map(|trial| trial.class.may_be_missed_spam() && trial.margin > line)
        .collect()
}

/// `missed` is the weight of the posts that were taken for missed spam, which `ordinary` lacks.
pub(crate) fn draw(spam: &Ranking, ordinary: &Ranking, missed: f32, aim: Aim) -> Lines {
    let unjudged = ordinary
        .trials
        .iter()
        .filter(|trial| trial.class == Class::Unjudged);
    let unjudged: f32 = unjudged.map(|trial| trial.weight).sum();
    let share = aim.ordinary_share * k("SAFE", 0.8);
    let withheld = (aim.unjudged_reports as f32).min(MOST_WITHHELD * share * unjudged);
    let allowed = share * ordinary.total - withheld;

    // Only the worse half of the missed spam was found. The other half lies as the lower half of the known spam does.
    let unfound = (missed - k("DOUBT", 1.0) * missed.sqrt()).max(0.0);
    let mut suspect = ordinary.line_for(allowed);
    for _ in 0..20 {
        let found = k("TYP", 0.5);
        let unfound_above = unfound * (spam.share_above(suspect) - found).max(0.0) / found;
        suspect = ordinary.line_for(allowed + unfound_above);
    }
    // A post that somebody has cleared is never explained away.
    let cleared = Ranking::new(
        ordinary
            .trials
            .iter()
            .copied()
            .filter(|trial| trial.class == Class::Cleared),
    );
    if cleared.total >= allowed.max(1.0) {
        suspect = suspect.max(cleared.line_for(allowed));
    }
    let suspect = suspect.max(k("FLOOR", -0.6));

    let close = ordinary.line_for(CLOSE_AIM * k("SAFE2", 0.5) * ordinary.total);
    Lines {
        suspect,
        close: close.max(suspect + k("GAP", 0.3)).max(k("FLOOR2", 0.3)),
    }
}
