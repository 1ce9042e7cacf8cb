//! Draws the two lines, from the margins of posts that the model had not been trained on.
//!
//! A line at the k-th highest of n ordinary posts lets about k in n new ones cross it. Three things spoil that.
//!
//! - Some "ordinary" posts are missed spam, which would push the lines up among the spam.
//! - With few posts, the k-th is a matter of luck.
//! - Ordinary posts that the model has reported are missing, which would pull the lines down with each lesson.

mod ranking;

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

pub(crate) use ranking::{Ranking, Trial};

use crate::example::Class;

/// The share of ordinary posts that may closely resemble spam.
const CLOSE_AIM: f32 = 0.001;
/// Later posts differ from earlier ones, so the lines are drawn for so much of their aims.
const SAFETY: f32 = 0.7;
const CLOSE_SAFETY: f32 = 0.3;
/// As margins: the least that each line may be, and the least between them.
const LOWEST_SUSPECT: f32 = -0.6;
const LOWEST_CLOSE: f32 = 0.5;
const LEAST_GAP: f32 = 0.4;

/// So much of the spam may have been missed. That is twice what the model must bear.
const MOST_MISSED: f32 = 0.1;
/// Missed spam is looked for among the margins of this share of the known spam, and not under the margin below.
const SEARCHED_SHARE: f32 = 0.85;
const LOWEST_MISSED: f32 = 0.4;

/// The middle between the two sides counts for as much as so many ordinary posts above the line.
const WEIGHT_OF_THE_MIDDLE: f32 = 3.0;
/// The model knows a quarter more spam than those that were tried, and so scores all a little higher. This is
/// divided by the root of the number of spam posts.
const GROWTH: f32 = 0.3;
/// Reported posts that nobody has judged may use up so much of what the unjudged posts allow.
const MOST_WITHHELD: f32 = 0.8;

/// What the lines are drawn for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aim {
    /// The share of ordinary posts that may resemble spam.
    pub ordinary_share: f32,
    /// How many recent posts the model has reported, with no verdict yet. Nothing else is known of them.
    pub unjudged_reports: usize,
}

impl Aim {
    /// One ordinary post in a hundred.
    pub const USUAL_SHARE: f32 = 0.01;
    /// The shares that people may ask for, in percent.
    pub const PERCENTAGES: RangeInclusive<f64> = 0.01..=20.0;
}

impl Default for Aim {
    fn default() -> Self {
        Self {
            ordinary_share: Self::USUAL_SHARE,
            unjudged_reports: 0,
        }
    }
}

/// The margins above which a post resembles spam, and closely resembles it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Lines {
    pub(crate) suspect: f32,
    pub(crate) close: f32,
}

/// The trials of a lesson, sorted out.
pub(crate) struct Standings {
    pub(crate) spam: Ranking,
    /// Without those that are taken for missed spam.
    pub(crate) ordinary: Ranking,
    /// Without only those that look worse than most spam.
    possibly_ordinary: Ranking,
    /// Above this margin, a post that nobody has cleared is taken for missed spam.
    missed_above: f32,
    /// The weight of those posts.
    missed: f32,
}

impl Standings {
    pub(crate) fn of(trials: &[Trial]) -> Self {
        let ranking =
            |test: &dyn Fn(&Trial) -> bool| Ranking::new(trials.iter().copied().filter(test));
        let spam = ranking(&|trial| trial.class.is_spam());
        let doubted = ranking(&|trial| trial.class.may_be_missed_spam());
        let typical = spam.margin_at(0.5 * spam.total).max(LOWEST_MISSED);
        // Half of any missed spam looks worse than typical spam, and hardly any ordinary post does.
        let most = (1.0 + 2.5 * doubted.weight_above(typical)).min(MOST_MISSED * spam.total);
        let searched = spam
            .margin_at(SEARCHED_SHARE * spam.total)
            .max(LOWEST_MISSED);
        let missed_above = searched.max(doubted.margin_at(1.0 + most));
        let ordinary_up_to =
            |line: f32| ranking(&|trial| !trial.class.is_spam() && !trial.is_doubted_above(line));
        Self {
            ordinary: ordinary_up_to(missed_above),
            possibly_ordinary: ordinary_up_to(missed_above.max(typical)),
            missed: doubted.weight_above(missed_above),
            missed_above,
            spam,
        }
    }

    pub(crate) fn is_missed_spam(&self, trial: &Trial) -> bool {
        trial.is_doubted_above(self.missed_above)
    }

    pub(crate) fn lines(&self, aim: Aim) -> Lines {
        let suspect = self.suspect_line(aim);
        let ordinary = &self.possibly_ordinary;
        let close = ordinary.line_for(CLOSE_SAFETY * CLOSE_AIM * ordinary.total);
        // An owner who holds more posts has not asked to block more.
        let usual = self.suspect_line(Aim {
            ordinary_share: Aim::USUAL_SHARE,
            ..aim
        });
        let lowest = LOWEST_CLOSE.max(usual + LEAST_GAP).max(suspect);
        Lines {
            suspect,
            close: close.max(lowest),
        }
    }

    fn suspect_line(&self, aim: Aim) -> f32 {
        let Self { spam, ordinary, .. } = self;
        let share = SAFETY * aim.ordinary_share;
        let unjudged = ordinary.of_class(Class::Unjudged).total;
        let withheld = (aim.unjudged_reports as f32).min(MOST_WITHHELD * share * unjudged);
        let allowed = share * ordinary.total - withheld;

        // The missed spam that was not found lies as the rest of the known spam does.
        let found = spam.share_above(self.missed_above).max(0.3);
        let surely_missed = (self.missed - 0.5 * self.missed.sqrt()).max(0.0);
        let unfound_above =
            |line| surely_missed * (spam.share_above(line) - found).max(0.0) / found;
        // A lower line has more of it above, so this is repeated until it settles.
        let counted = (0..10).fold(ordinary.line_for(allowed), |line, _| {
            ordinary.line_for(allowed + unfound_above(line))
        });

        let middle =
            (ordinary.margin_at(0.1 * ordinary.total) + spam.margin_at(0.5 * spam.total)) / 2.0;
        // Where the sides overlap, the middle is among the ordinary posts.
        let middle = middle.max(ordinary.line_for(3.0 * allowed + unfound_above(counted)));
        let steadied =
            (allowed * counted + WEIGHT_OF_THE_MIDDLE * middle) / (allowed + WEIGHT_OF_THE_MIDDLE);
        let line = (steadied + GROWTH / spam.total.sqrt()).max(LOWEST_SUSPECT);

        // What people have cleared is never explained away.
        let cleared = ordinary.of_class(Class::Cleared);
        let most_cleared = aim.ordinary_share * ordinary.total;
        match cleared.weight_above(line) > most_cleared.max(1.0) {
            true => cleared.margin_at(most_cleared.max(1.0)),
            false => line,
        }
    }
}
