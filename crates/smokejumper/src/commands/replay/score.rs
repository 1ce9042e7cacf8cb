//! Counts what became of the posts of a replay.

use serde::Serialize;
use smokejumper_moderation::replay::Step;
use smokejumper_scan::{Label, Verdict};

const ROWS: usize = 10;
const MOST_POINTS: usize = 60;
/// A point of the curve has about so many spam posts at least, or it would show only luck.
const SPAM_PER_POINT: usize = 10;

#[derive(Serialize)]
pub(super) struct Score {
    pub(super) total: Stretch,
    /// The same posts in equal parts.
    pub(super) table: Vec<Stretch>,
    pub(super) curve: Vec<Stretch>,
    pub(super) wrongly_blocked: Vec<Mistake>,
    #[serde(skip)]
    pub(super) is_sorted_by_label: bool,
}

/// Some posts in a row.
#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Stretch {
    /// Their places in the archive, from 1.
    pub(super) first: usize,
    pub(super) last: usize,
    pub(super) spam: Fates,
    pub(super) ordinary: Fates,
    pub(super) unlabelled: Fates,
}

#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Fates {
    pub(super) blocked: usize,
    pub(super) held: usize,
    pub(super) passed: usize,
}

#[derive(Serialize)]
pub(super) struct Mistake {
    pub(super) id: String,
    pub(super) reasons: Vec<String>,
}

impl Score {
    pub(super) fn of(steps: &[Step]) -> Self {
        let total = Stretch::of(steps, 0);
        let points = (total.spam.total() / SPAM_PER_POINT).clamp(ROWS, MOST_POINTS);
        let is_mistake =
            |step: &&Step| step.label == Some(Label::Ham) && step.verdict == Verdict::Spam;
        let mistake = |step: &Step| Mistake {
            id: step.id.clone(),
            reasons: step.reasons.clone(),
        };
        let mut runs = Vec::from_iter(steps.iter().filter_map(|step| step.label));
        runs.dedup();
        Self {
            total,
            table: stretches(steps, ROWS),
            curve: stretches(steps, points),
            wrongly_blocked: steps.iter().filter(is_mistake).map(mistake).collect(),
            is_sorted_by_label: runs.len() == 2
                && total.spam.total().min(total.ordinary.total()) >= ROWS,
        }
    }
}

/// Fewer than `count` only if there are fewer steps.
fn stretches(steps: &[Step], count: usize) -> Vec<Stretch> {
    let count = count.min(steps.len());
    let start_of = |part: usize| part * steps.len() / count;
    let stretch = |part| Stretch::of(&steps[start_of(part)..start_of(part + 1)], start_of(part));
    (0..count).map(stretch).collect()
}

impl Stretch {
    fn of(steps: &[Step], before: usize) -> Self {
        let mut stretch = Self {
            first: before + 1,
            last: before + steps.len(),
            ..Self::default()
        };
        for step in steps {
            let fates = match step.label {
                Some(Label::Spam) => &mut stretch.spam,
                Some(Label::Ham) => &mut stretch.ordinary,
                None => &mut stretch.unlabelled,
            };
            match step.verdict {
                Verdict::Spam => fates.blocked += 1,
                Verdict::Suspect => fates.held += 1,
                Verdict::Clean => fates.passed += 1,
            }
        }
        stretch
    }
}

impl Fates {
    pub(super) fn total(self) -> usize {
        self.blocked + self.held + self.passed
    }
}
