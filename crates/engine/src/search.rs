//! One search of one text: views, then literals, then the matcher on each candidate.
//!
//! A text is searched for many patterns and matches few, so the work follows the literals that were
//! found, not the patterns. Only those with no trigger are visited for every text. Buffers are kept
//! for the thread's next search.

use std::cell::{LazyCell, RefCell};
use std::hint::black_box;
use std::ops::{ControlFlow, Range};

use crate::budget::Budget;
use crate::byte_set::ByteSet;
use crate::index::{Index, view_of};
use crate::literals::{Occurrence, Stages};
use crate::simd::Simd;
use crate::verify::{Candidate, Verifier};
use crate::view::{self, Shown, View};

/// Takes the results of a search.
pub trait Visitor {
    /// Whether the pattern with this key should run at all.
    fn wants(&self, _key: u64) -> bool {
        true
    }

    /// Takes a pattern's first match. `Continue` asks for the next one that starts later.
    fn matched(&mut self, key: u64, range: Range<usize>) -> ControlFlow<()>;

    /// Says that a pattern ran out of its budget of work, so a match may have been missed.
    fn gave_up(&mut self, key: u64);

    /// Says how many steps of the budget a pattern took. Most patterns never run, and are not named.
    fn spent(&mut self, _key: u64, _steps: u64) {}
}

/// Buffers grow with the text, and a server has hundreds of threads that would each keep their largest.
const LONGEST_TEXT_OF_A_SPARE: usize = 32 << 10;

thread_local! {
    /// More than one only if a visitor starts a search of its own.
    static SPARE: RefCell<Vec<Box<Scratch>>> = const { RefCell::new(Vec::new()) };
}

#[derive(Default)]
struct Scratch {
    views: [Shown; 2],
    stages: Stages,
    found: Vec<Occurrence>,
    triggered: Vec<Triggered>,
    verifier: Verifier,
}

/// A member, and the part of `found` that has one of its trigger's literals.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Triggered {
    member: u32,
    first: u32,
    count: u32,
}

/// A text with its views made, which can be searched with one index after another.
pub(crate) struct Search<'a> {
    text: &'a str,
    scratch: &'a mut Scratch,
    simd: Simd,
}

/// Lends the letters and digits of `text`, without case, in UTF-8. The text must be shorter than 4 GiB.
pub fn with_skeleton<T>(text: &str, read: impl FnOnce(&[u8]) -> T) -> T {
    Search::with(text, |search| {
        let skeleton = &search.scratch.views[View::Skeleton as usize];
        read(&skeleton.padded()[..skeleton.len()])
    })
}

impl Search<'_> {
    /// The text must be shorter than 4 GiB.
    pub(crate) fn with<T>(text: &str, work: impl FnOnce(&mut Search<'_>) -> T) -> T {
        let mut scratch = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
        let simd = Simd::best();
        view::show(text, &mut scratch.views, simd);
        scratch.verifier.sweeper.forget_text();
        let result = work(&mut Search {
            text,
            scratch: &mut scratch,
            simd,
        });
        if text.len() <= LONGEST_TEXT_OF_A_SPARE {
            SPARE.with_borrow_mut(|spare| spare.push(scratch));
        }
        result
    }

    /// Finds the literals of `index`, and gives how many occurrences there are.
    pub(crate) fn find_literals(&mut self, index: &Index) -> usize {
        let Scratch {
            views,
            stages,
            found,
            ..
        } = self.scratch;
        found.clear();
        for (literals, view) in index.literals.iter().zip(views) {
            literals.find(view, stages, self.simd, found);
        }
        found.len()
    }

    /// Verifies the candidates of `index`: the triggered ones in order of key, and then those with no
    /// trigger. `is_live` says which keys still count.
    pub(crate) fn run(
        &mut self,
        index: &Index,
        is_live: impl Fn(u64) -> bool,
        budget: &mut Budget,
        visitor: &mut impl Visitor,
    ) {
        self.find_literals(index);
        let Self {
            text,
            scratch:
                Scratch {
                    views,
                    found,
                    triggered,
                    verifier,
                    ..
                },
            simd,
        } = self;
        found.sort_unstable();

        // Turns "this literal is at these places" into "this member has these literals".
        triggered.clear();
        let mut first = 0;
        for same in found.chunk_by(|a, b| a.literal() == b.literal()) {
            let members = index.triggered_by(same[0].literal());
            let count = same.len() as u32;
            triggered.extend(members.iter().map(|&member| Triggered {
                member,
                first,
                count,
            }));
            first += count;
        }
        triggered.sort_unstable();
        // Fetches them all into the cache, before a mispredicted branch can make each wait for the last.
        let patterns = triggered
            .iter()
            .map(|own| &index.members[own.member as usize].pattern);
        black_box(patterns.fold(false, |any, pattern| any | pattern.is_anchored()));

        let with_trigger = triggered
            .chunk_by(|a, b| a.member == b.member)
            .map(|own| (own[0].member, own));
        // Many of those without a trigger look for a script that the text has nothing of.
        let bytes = LazyCell::new(|| ByteSet::covering(text));
        let may_begin = |member: &&u32| {
            let program = index.members[**member as usize].pattern.program();
            program.may_begin_among(&bytes)
        };
        let without_trigger = index.untriggered.iter().filter(may_begin);
        let without_trigger = without_trigger.map(|&member| (member, &[][..]));
        for (member, own) in with_trigger.chain(without_trigger) {
            let member = &index.members[member as usize];
            let is_wanted = visitor.wants(member.key) && is_live(member.key);
            if !is_wanted || !member.meets_conditions(found) {
                continue;
            }
            let locate = |places: &mut Vec<u32>| {
                let occurrences = own
                    .iter()
                    .flat_map(|own| &found[own.first as usize..][..own.count as usize]);
                places.extend(
                    occurrences
                        .map(|found| views[view_of(found.literal()) as usize].origin(found.at())),
                );
            };
            let spent_before = budget.spent();
            let candidate = Candidate {
                pattern: &member.pattern,
                text,
                folded: &views[View::Folded as usize],
                locate: &locate,
            };
            let mut matched = |range| visitor.matched(member.key, range);
            let verified = verifier.verify(candidate, *simd, budget, &mut matched);
            if verified.is_err() {
                visitor.gave_up(member.key);
            }
            visitor.spent(member.key, budget.spent() - spent_before);
        }
    }
}
