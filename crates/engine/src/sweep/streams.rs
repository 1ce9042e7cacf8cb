//! Runs a [`Plan`] over a text. Bit `i` of a stream is the position before symbol `i`.
//!
//! The *marks* are the positions that a match may have reached, at first all of them. For `ab+`:
//!
//! ```text
//! text         x a b b y
//! at first     1 1 1 1 1 1
//! after `a`    . . 1 . . .
//! after `b+`   . . . 1 1 .
//! ```
//!
//! A text is admitted if a mark is left at the end. So a shortcut may add marks, but never drop one.
//! The functions that move marks say whether any are left.

use super::plan::{Class, Plan, Step};
use crate::simd::{BLOCK, Simd};
use crate::symbols;
use crate::syntax::UNBOUNDED;
use crate::view::Shown;

/// A loop that has not settled after this many rounds is taken to reach everywhere ahead.
pub(super) const MOST_ROUNDS: u32 = 6;
/// How many classes keep their streams, for the next step or pattern that has the same class.
const CACHED_CLASSES: usize = 256;
/// This many words of a stream take about as long as a step of the matcher.
const WORDS_PER_STEP: u64 = 4;

type Stream = Vec<u64>;

/// What a sweep found out.
pub(crate) struct Swept {
    /// Whether the text may have a match.
    pub(crate) is_admitted: bool,
    /// The work it took, in steps of the matcher.
    pub(crate) steps: u64,
}

/// The positions in the current text that hold a member of a class.
#[derive(Debug, Default)]
struct CachedClass {
    id: Option<u32>,
    members: Stream,
}

/// Sweeps one text for many patterns, which share its symbols and the streams of their classes.
#[derive(Debug, Default)]
pub(crate) struct Sweeper {
    /// Padded to whole blocks, with room for the position at the end. Empty until a sweep needs it.
    symbols: Vec<u8>,
    /// The number of symbols, without the padding.
    len: usize,
    /// Each class has one slot that it may be in.
    cache: Vec<CachedClass>,
    /// Buffers to use again.
    spare: Vec<Stream>,
    steps: u64,
    most_steps: u64,
}

impl Sweeper {
    pub(crate) fn forget_text(&mut self) {
        self.symbols.clear();
    }

    /// Sweeps the text with this folded view.
    /// A sweep that runs out of `budget` admits the text.
    pub(crate) fn admits(&mut self, plan: &Plan, folded: &Shown, simd: Simd, budget: u64) -> Swept {
        if self.symbols.is_empty() {
            symbols::spell(&folded.padded()[..folded.len()], &mut self.symbols);
            self.len = self.symbols.len();
            self.symbols.resize((self.len / BLOCK + 1) * BLOCK, 0);
            self.cache.resize_with(CACHED_CLASSES, Default::default);
            for cached in &mut self.cache {
                cached.id = None;
            }
        }
        let work_per_step = 1 + (self.len / BLOCK) as u64 / WORDS_PER_STEP;
        self.steps = 0;
        self.most_steps = budget / work_per_step;
        let mut marks = self.everywhere();
        let is_admitted = self.follow(&plan.0, &mut marks, simd) || self.steps > self.most_steps;
        self.spare.push(marks);
        Swept {
            is_admitted,
            steps: self.steps * work_per_step,
        }
    }

    /// Moves `marks`, of which there are some, over `steps`. Says whether any are left; if not, `marks` is spoilt.
    fn follow(&mut self, steps: &[Step], marks: &mut Stream, simd: Simd) -> bool {
        steps.iter().all(|step| {
            self.steps += 1;
            match step {
                _ if self.steps > self.most_steps => false,
                Step::Run {
                    class,
                    min: 1,
                    max: 1,
                } => advance(marks, self.members(class, simd)),
                Step::Run { class, min, max } => self.run(class, *min, *max, marks, simd),
                Step::Either(branches) => self.either(branches, marks, simd),
                Step::Repeat { body, min, max } => self.repeat(body, *min, *max, marks, simd),
                Step::Outside(class) => keep_outside(marks, self.members(class, simd)),
                Step::Behind(steps) => self.behind(steps, marks, simd),
                Step::AtStart => keep_only(marks, [0, 0]),
                Step::NearEnd => keep_only(marks, [self.len.saturating_sub(1), self.len]),
            }
        })
    }

    #[inline]
    fn members(&mut self, class: &Class, simd: Simd) -> &[u64] {
        let CachedClass { id, members } = &mut self.cache[class.id as usize % CACHED_CLASSES];
        if *id != Some(class.id) {
            *id = Some(class.id);
            members.resize(self.symbols.len() / BLOCK, 0);
            simd.classify(&class.table, self.symbols.as_chunks().0, members);
            // The padding is a member of no class.
            members[self.len / BLOCK] &= (1 << (self.len % BLOCK)) - 1;
        }
        members
    }

    /// A quick look at the first step, which spares most branches a copy of the marks.
    fn may_begin(&mut self, steps: &[Step], marks: &[u64], simd: Simd) -> bool {
        match steps.first() {
            Some(Step::Run {
                class, min: 1.., ..
            }) => {
                self.steps += 1;
                let pairs = marks.iter().zip(self.members(class, simd));
                let on_members = pairs.fold(0, |any, (marks, members)| any | marks & members);
                on_members != 0
            }
            Some(Step::Either(branches)) => branches
                .iter()
                .any(|branch| self.may_begin(branch, marks, simd)),
            _ => true,
        }
    }

    fn everywhere(&mut self) -> Stream {
        let mut marks = self.spare.pop().unwrap_or_default();
        marks.clear();
        marks.resize(self.symbols.len() / BLOCK, u64::MAX);
        marks
    }

    /// Keeps the marks at which `steps`, begun anywhere, can end.
    fn behind(&mut self, steps: &[Step], marks: &mut [u64], simd: Simd) -> bool {
        let mut ends = self.everywhere();
        let is_alive = self.follow(steps, &mut ends, simd) && intersect(marks, &ends);
        self.spare.push(ends);
        is_alive
    }

    fn copy_of(&mut self, stream: &[u64]) -> Stream {
        let mut copy = self.spare.pop().unwrap_or_default();
        stream.clone_into(&mut copy);
        copy
    }

    fn run(&mut self, class: &Class, min: u32, max: u32, marks: &mut Stream, simd: Simd) -> bool {
        let mut scratch = self.spare.pop().unwrap_or_default();
        let members = self.members(class, simd);
        // Asking for fewer, and allowing more, is always safe.
        let needed = min.min(BLOCK as u32);
        let is_alive = (0..needed).all(|_| advance(marks, members));
        match max - needed {
            _ if !is_alive => {}
            0 => {}
            // Below 128 the longest stride is 64, which is as far as a word can take from the one before.
            more @ ..128 if max != UNBOUNDED => spread_up_to(more, marks, members, &mut scratch),
            _ => spread(marks, members),
        }
        self.steps += u64::from(needed);
        self.spare.push(scratch);
        is_alive
    }

    /// Moves a copy of the marks over each branch, and unites what is left of them.
    fn either(&mut self, branches: &[Vec<Step>], marks: &mut Stream, simd: Simd) -> bool {
        let before = std::mem::replace(marks, self.spare.pop().unwrap_or_default());
        let mut moved = self.spare.pop().unwrap_or_default();
        let mut is_alive = false;
        for branch in branches {
            if !self.may_begin(branch, &before, simd) {
                continue;
            }
            moved.clone_from(&before);
            if self.follow(branch, &mut moved, simd) {
                if is_alive {
                    for (marks, moved) in marks.iter_mut().zip(&moved) {
                        *marks |= moved;
                    }
                } else {
                    std::mem::swap(marks, &mut moved);
                }
                is_alive = true;
            }
        }
        self.spare.extend([before, moved]);
        is_alive
    }

    /// Follows `body` for the required rounds, and then for as long as it reaches new positions.
    fn repeat(
        &mut self,
        body: &[Step],
        min: u32,
        max: u32,
        marks: &mut Stream,
        simd: Simd,
    ) -> bool {
        let needed = min.min(MOST_ROUNDS);
        if !(0..needed).all(|_| self.follow(body, marks, simd)) {
            return false;
        }
        if max == needed || !self.may_begin(body, marks, simd) {
            return true;
        }
        let mut newest = self.copy_of(marks);
        for round in 0..max - needed {
            if round == MOST_ROUNDS {
                // Marks only move forward, so this covers whatever more rounds could reach.
                let first = marks.iter().position(|&word| word != 0).unwrap_or(0);
                marks[first..].fill(u64::MAX);
                break;
            }
            if !(self.follow(body, &mut newest, simd) && merge_new(marks, &mut newest)) {
                break;
            }
        }
        self.spare.push(newest);
        true
    }
}

/// Moves each mark over one member, or drops it.
fn advance(marks: &mut [u64], members: &[u64]) -> bool {
    let mut carry = 0;
    let mut any = 0;
    for (marks, members) in marks.iter_mut().zip(members) {
        let moving = *marks & members;
        *marks = moving << 1 | carry;
        carry = moving >> 63;
        any |= moving;
    }
    any != 0
}

/// Adds every position that a mark can reach over members.
///
/// Adding a mark to a run of ones carries to just past the run's end. The bits that the addition
/// changed are the positions on the way.
fn spread(marks: &mut [u64], members: &[u64]) {
    let mut carry = false;
    for (marks, &members) in marks.iter_mut().zip(members) {
        let sum;
        (sum, carry) = (*marks & members).carrying_add(members, carry);
        *marks |= sum ^ members;
    }
}

/// Adds the positions that a mark can reach over `most` members, by strides that double. The last
/// stride may overshoot.
fn spread_up_to(most: u32, marks: &mut [u64], members: &[u64], runs: &mut Stream) {
    // `runs` has the positions that follow a whole stride of members.
    runs.clear();
    runs.resize(marks.len(), u64::MAX);
    advance(runs, members);
    let mut stride = 1;
    let mut covered = 0;
    while covered < most {
        let mut lower_marks = 0;
        let mut lower_runs = 0;
        for (marks, runs) in marks.iter_mut().zip(runs.iter_mut()) {
            let shifted = |word: u64, lower: u64| {
                ((u128::from(word) << 64 | u128::from(lower)) << stride >> 64) as u64
            };
            let new_marks = *marks | shifted(*marks, lower_marks) & *runs;
            let new_runs = *runs & shifted(*runs, lower_runs);
            lower_marks = *marks;
            lower_runs = *runs;
            *marks = new_marks;
            *runs = new_runs;
        }
        covered += stride;
        stride *= 2;
    }
}

fn intersect(marks: &mut [u64], other: &[u64]) -> bool {
    let mut any = 0;
    for (marks, other) in marks.iter_mut().zip(other) {
        *marks &= other;
        any |= *marks;
    }
    any != 0
}

/// Drops the marks that have a member on both sides.
fn keep_outside(marks: &mut [u64], members: &[u64]) -> bool {
    let mut carry = 0;
    let mut any = 0;
    for (marks, members) in marks.iter_mut().zip(members) {
        *marks &= !(members & (members << 1 | carry));
        carry = members >> 63;
        any |= *marks;
    }
    any != 0
}

/// Drops all marks but those at `positions`.
fn keep_only(marks: &mut [u64], positions: [usize; 2]) -> bool {
    let kept = positions.map(|at| (at / BLOCK, marks[at / BLOCK] & 1 << (at % BLOCK)));
    marks.fill(0);
    kept.iter().for_each(|&(word, bit)| marks[word] |= bit);
    kept.iter().any(|&(_, bit)| bit != 0)
}

/// Adds `newest` to `marks`, and leaves in it only what was not there before.
fn merge_new(marks: &mut [u64], newest: &mut [u64]) -> bool {
    let mut any = 0;
    for (marks, newest) in marks.iter_mut().zip(newest) {
        let known = *marks;
        *marks = known | *newest;
        *newest &= !known;
        any |= *newest;
    }
    any != 0
}
