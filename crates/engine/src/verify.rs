//! Decides whether a candidate pattern matches.
//!
//! Most candidates fail within a few steps of the matcher, so that is tried first. One that would
//! take longer is swept, and only what the sweep admits gets the matcher's full budget.

use std::ops::{ControlFlow, Range};

use crate::budget::Budget;
use crate::pattern::Pattern;
use crate::simd::Simd;
use crate::sweep::{Sweeper, Swept};
use crate::view::Shown;
use crate::vm::{Exhausted, Machine, Memory};

/// A trial ends once it has cost about what a sweep would: this many steps, and one more for so many
/// bytes of text.
const TRIAL_STEPS: u64 = 30;
const BYTES_PER_TRIAL_STEP: u64 = 32;

#[derive(Default)]
pub(crate) struct Verifier {
    memory: Memory,
    /// Where in the text the literals of the candidate's trigger are, in order. Empty until needed.
    places: Vec<u32>,
    pub(crate) sweeper: Sweeper,
}

#[derive(Clone, Copy)]
pub(crate) struct Candidate<'a> {
    pub(crate) pattern: &'a Pattern,
    pub(crate) text: &'a str,
    pub(crate) folded: &'a Shown,
    /// Adds where in the text the literals of its trigger are. Most that are swept never need it.
    pub(crate) locate: &'a dyn Fn(&mut Vec<u32>),
}

impl Verifier {
    /// Gives `matched` each match from left to right, until it breaks.
    pub(crate) fn verify(
        &mut self,
        candidate: Candidate<'_>,
        simd: Simd,
        budget: &mut Budget,
        matched: &mut dyn FnMut(Range<usize>) -> ControlFlow<()>,
    ) -> Result<(), Exhausted> {
        let Candidate {
            pattern,
            text,
            folded,
            ..
        } = candidate;
        self.places.clear();
        let trial_steps = TRIAL_STEPS + text.len() as u64 / BYTES_PER_TRIAL_STEP;
        let trial = if pattern.starts_are_few() {
            self.locate(candidate);
            // A trial reports nothing: the full run finds its match again.
            let mut stop = |_| ControlFlow::Break(());
            self.run(candidate, trial_steps, budget, &mut stop)
        } else {
            Err(Exhausted)
        };
        let may_match = trial.unwrap_or_else(|Exhausted| {
            let Swept { is_admitted, steps } =
                self.sweeper
                    .admits(pattern.plan(), folded, simd, budget.grant(0));
            budget.spend(steps);
            is_admitted
        });
        if !may_match {
            return Ok(());
        }
        self.locate(candidate);
        let granted = budget.grant(self.places.len());
        self.run(candidate, granted, budget, matched)?;
        Ok(())
    }

    /// Fills `places`, once. An anchored pattern has one start, and needs none.
    fn locate(&mut self, candidate: Candidate<'_>) {
        if self.places.is_empty() && !candidate.pattern.is_anchored() {
            (candidate.locate)(&mut self.places);
            self.places.sort_unstable();
        }
    }

    /// Runs the matcher for up to `steps`. Says whether `matched` broke.
    fn run(
        &mut self,
        candidate: Candidate<'_>,
        steps: u64,
        budget: &mut Budget,
        matched: &mut dyn FnMut(Range<usize>) -> ControlFlow<()>,
    ) -> Result<bool, Exhausted> {
        let mut machine = Machine::new(
            candidate.pattern.program(),
            candidate.text,
            &mut self.memory,
            steps,
        );
        let result = candidate.try_starts(&self.places, |mut starts| {
            while let Some(range) = machine.find(starts.clone())? {
                starts.start = range.start + 1;
                if matched(range).is_break() {
                    return Ok(true);
                }
            }
            Ok(false)
        });
        budget.spend(machine.steps_taken());
        result
    }
}

impl Candidate<'_> {
    /// Gives `attempt` the starts that the trigger allows, from left to right and each once, until it
    /// says that it is done.
    fn try_starts(
        self,
        places: &[u32],
        mut attempt: impl FnMut(Range<usize>) -> Result<bool, Exhausted>,
    ) -> Result<bool, Exhausted> {
        let trigger = match &self.pattern.gate().trigger {
            _ if self.pattern.is_anchored() => return attempt(0..1),
            None => return attempt(0..self.text.len() + 1),
            Some(trigger) => trigger,
        };
        // The starts below this have been tried for an earlier place.
        let mut floor = 0;
        for &place in places {
            let starts = trigger.reach.starts(self.text, place as usize, floor);
            floor = starts.end;
            if attempt(starts)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
