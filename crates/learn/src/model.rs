//! A model, and what it says of a post.

use serde::{Deserialize, Serialize};
use smokejumper_scan::internal::views;
use smokejumper_scan::{Field, Hit, Outcome, Post, Scanner, Verdict};
use smokejumper_text::View;
use smokejumper_text::links::Link;

use crate::evidence::{self, Evidence};
use crate::features::Reader;
use crate::thresholds::Lines;
use crate::weights::Weights;

/// The reason of a post that crosses the lower line.
pub const SUSPECT_REASON: &str = "resembles known spam";
/// The reason of a post that crosses the upper line.
pub const CLOSE_REASON: &str = "closely resembles known spam";
/// So much of each field is judged.
const MOST_BYTES: usize = 60_000;
/// How fast the score leaves one half. A margin of 1 beyond the lower line scores 0.98.
const STEEPNESS: f64 = 4.0;

/// What was learned from a site's posts. It holds hashes and numbers, and no text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub(crate) weights: Weights,
    pub(crate) lines: Lines,
    pub(crate) summary: Summary,
}

/// What a model learned from, and how it did on those posts while each was held out.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = ModelSummary))]
pub struct Summary {
    /// How many spam posts it learned from.
    pub spam: usize,
    /// How many others.
    pub ordinary: usize,
    /// How many of the others it took for spam that nobody had marked, and left out.
    pub missed_spam: usize,
    /// The posts that got either of its reasons.
    pub resembling: Rates,
    /// The posts that got the stronger one.
    pub closely_resembling: Rates,
}

/// Shares from 0 to 1, with near-copies counted once.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = ModelRates))]
pub struct Rates {
    /// Of the spam.
    pub spam: f32,
    /// Of the ordinary posts.
    pub ordinary: f32,
}

/// How much a post resembles known spam.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// No more than ordinary posts do.
    Unlike,
    /// More than all but a few of them.
    Resembles,
    /// More than nearly any.
    CloselyResembles,
}

/// Whether `reason` is one of the model's two.
pub fn is_models_reason(reason: &str) -> bool {
    matches!(reason, SUSPECT_REASON | CLOSE_REASON)
}

/// What the model makes of a post.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Learned {
    /// From 0 to 1. Above 0.5, the post resembles known spam. It is no probability.
    pub score: f64,
    /// What weighed most, the heaviest first.
    pub evidence: Vec<Evidence>,
}

/// The same, with the line that the post has crossed.
#[derive(Clone, Debug, PartialEq)]
pub struct Assessment {
    /// What a result shows.
    pub learned: Learned,
    /// What decides the reason.
    pub level: Level,
}

impl Model {
    /// Judges a post by itself, with no whitelist.
    pub fn assess(&self, post: &Post) -> Assessment {
        self.assess_views(post, &views(post), &|_| false)
    }

    /// Judges a post whose [`views`] a scan has used. The links that `scanner` whitelists do not count.
    pub fn assess_after(&self, scanner: &Scanner, post: &Post, views: &[View<'_>]) -> Assessment {
        self.assess_views(post, views, &|link| scanner.whitelists(link))
    }

    fn assess_views(
        &self,
        post: &Post,
        views: &[View<'_>],
        is_whitelisted: &dyn Fn(&Link<'_>) -> bool,
    ) -> Assessment {
        let reader = Reader {
            most_bytes: MOST_BYTES,
            is_whitelisted,
        };
        let (features, legend) = reader.read(post, views);
        let weighing = self.weights.weigh(&features);
        let level = self.level_of(weighing.margin);
        let is_accused = level > Level::Unlike;
        let learned = Learned {
            score: self.score_of(weighing.margin),
            evidence: evidence::gather(&weighing, &features, &legend, views, is_accused),
        };
        Assessment { learned, level }
    }

    /// What it learned from, and how well it did.
    pub fn summary(&self) -> Summary {
        self.summary
    }

    /// The score above which a post closely resembles known spam.
    pub fn close_score(&self) -> f64 {
        self.score_of(self.lines.close)
    }

    /// The memory that it takes.
    pub fn size_in_bytes(&self) -> usize {
        size_of::<Self>() + self.weights.table.size_in_bytes()
    }

    pub(crate) fn score_of(&self, margin: f32) -> f64 {
        1.0 / (1.0 + (-STEEPNESS * f64::from(margin - self.lines.suspect)).exp())
    }

    pub(crate) fn level_of(&self, margin: f32) -> Level {
        match margin {
            _ if margin > self.lines.close => Level::CloselyResembles,
            _ if margin > self.lines.suspect => Level::Resembles,
            _ => Level::Unlike,
        }
    }
}

impl Assessment {
    /// What it comes to on a site that the model did not learn from. Ordinary posts are different there, and up to
    /// one in five would cross the lower line. So the upper line takes its place.
    pub fn borrowed(self) -> Self {
        let level = match self.level {
            Level::CloselyResembles => Level::Resembles,
            Level::Resembles | Level::Unlike => Level::Unlike,
        };
        Self { level, ..self }
    }

    /// Adds the model's hit, if it has one, at the heaviest evidence that has a place. Its verdict is at most `worst`.
    pub fn add_to(&self, outcome: &mut Outcome, worst: Verdict) {
        let (reason, verdict) = match self.level {
            Level::Unlike => return,
            Level::Resembles => (SUSPECT_REASON, Verdict::Suspect),
            Level::CloselyResembles => (CLOSE_REASON, Verdict::Spam),
        };
        let mut hit = Hit::without_text(reason, Field::Body);
        let mut placed = self
            .learned
            .evidence
            .iter()
            .filter_map(|it| Some((&it.text, it.place?)));
        if let Some((text, place)) = placed.next() {
            hit.field = place.field;
            hit.start = place.start;
            hit.end = place.end;
            hit.text.clone_from(text);
        }
        outcome.add_hit(hit, verdict.min(worst));
    }
}
