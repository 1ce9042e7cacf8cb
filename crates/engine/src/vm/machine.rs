//! Runs a [`Program`] on a text.
//!
//! Choices wait on a stack in the heap. The machine calls itself only for a look-around or an atomic
//! group, so the depth of the call stack is bounded by the nesting of the pattern, whatever the text.
//!
//! The stack also holds notes, which are acted on when backtracking reaches them. A note to record
//! a failure lies under the choices that follow from it, so it is reached only once all of them
//! have failed. A success drops it unread. That is why every recorded failure is a true one.

use std::ops::Range;

use super::cursor::{self, Cursor, Passed};
use super::ends::Ends;
use super::failures::Failures;
use super::program::{END_OF_TEXT, MemoRow, Op, Program};
use crate::byte_set::ByteSet;
use crate::char_set::CharSet;
use crate::syntax::{Greed, UNBOUNDED};
use crate::unicode::boundary;

/// In bytes, where a match cannot begin with ASCII.
const SKIPPED_AT_ONCE: usize = 8;
/// The most choices that may wait at once: 80 MB of them.
const DEEPEST_STACK: usize = 1 << 22;
/// A search that has taken this many steps, and one more for each byte, starts its tables.
const STEPS_BEFORE_TABLE: u64 = if cfg!(test) { 10 } else { 2_000 };
/// Comparing or skipping this many bytes takes about as long as an instruction.
const BYTES_PER_STEP: usize = 4;
/// A possessive loop is charged one step for this many rounds that take its shortcut.
const SHORTCUTS_PER_STEP: u64 = 2;
/// In a register. No text is long enough for it to be a position.
const UNSET: u32 = u32::MAX;

/// The budget ran out before the answer was known.
#[derive(Debug)]
pub(crate) struct Exhausted;

/// The machine's buffers, kept from one search to the next.
#[derive(Debug, Default)]
pub(crate) struct Memory {
    stack: Vec<Frame>,
    registers: Vec<u32>,
    failures: Failures,
    ends: Ends,
}

/// What to do when the way taken fails.
#[derive(Clone, Copy, Debug)]
enum Frame {
    /// Takes the other side of a split.
    Resume { pc: u32, at: u32 },
    /// The greedy run at `pc`, which spans `from` to `end`, gives back what it took before `at`.
    GiveBack {
        pc: u32,
        from: u32,
        at: u32,
        end: u32,
    },
    /// The lazy run at `pc`, which began at `from`, takes up to `left` more after `at`.
    TakeMore {
        pc: u32,
        from: u32,
        at: u32,
        left: u32,
    },
    /// Notes that a possessive run fails from anywhere between `from` and `end`.
    RecordStretch { row: u32, from: u32, end: u32 },
    /// Notes that the instruction with this row fails at `at`.
    RecordFailure { row: u32, at: u32 },
    /// Undoes a change to a register.
    Restore { register: u32, value: u32 },
}

/// An instruction, and the position in the text at which to run it.
struct State {
    pc: u32,
    at: usize,
}

/// What an [`Op::Run`] may take.
struct RunOf<'a> {
    set: &'a CharSet,
    max: u32,
    greed: Greed,
}

/// One search for one pattern. The text must be shorter than 4 GiB.
pub(crate) struct Machine<'a> {
    program: &'a Program,
    text: &'a str,
    memory: &'a mut Memory,
    steps: u64,
    budget: u64,
    /// When to look up from the work: to start the tables, and later to stop.
    alarm: u64,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        program: &'a Program,
        text: &'a str,
        memory: &'a mut Memory,
        budget: u64,
    ) -> Self {
        memory.failures.forget();
        memory.ends.forget();
        memory.registers.resize(program.registers, UNSET);
        // Tests start the tables almost at once, so that short texts use them too.
        let steps_for_text = if cfg!(test) { 0 } else { text.len() as u64 };
        let alarm = budget.min(STEPS_BEFORE_TABLE + steps_for_text);
        Self {
            program,
            text,
            memory,
            steps: 0,
            budget,
            alarm,
        }
    }

    pub(crate) fn steps_taken(&self) -> u64 {
        self.steps
    }

    /// The first match that begins within `starts`.
    pub(crate) fn find(&mut self, starts: Range<usize>) -> Result<Option<Range<usize>>, Exhausted> {
        self.steps += (starts.len() / BYTES_PER_STEP) as u64;
        self.check_alarm()?;
        self.memory.stack.clear();
        self.memory.registers.fill(UNSET);
        let skips_ascii = !self.program.steps[0].viable.meets(&ByteSet::ASCII);
        let mut start = starts.start;
        while start < starts.end {
            let ahead = self.text.as_bytes().get(start..start + SKIPPED_AT_ONCE);
            if skips_ascii && ahead.is_some_and(<[u8]>::is_ascii) {
                start += SKIPPED_AT_ONCE;
                continue;
            }
            if self.is_viable(Cursor::<false>(self.text), 0, start)
                && self.text.is_char_boundary(start)
                && let Some(end) = self.run::<false>(0, start)?
            {
                return Ok(Some(start..end));
            }
            start += 1;
        }
        Ok(None)
    }

    /// Whether the next byte leaves any hope of a match from `pc`.
    #[inline]
    fn is_viable<const BACKWARD: bool>(
        &self,
        cursor: Cursor<'_, BACKWARD>,
        pc: u32,
        at: usize,
    ) -> bool {
        let viable = &self.program.steps[pc as usize].viable;
        viable.contains(cursor.byte(at).unwrap_or(END_OF_TEXT))
    }

    #[inline]
    fn check_alarm(&mut self) -> Result<(), Exhausted> {
        if self.steps <= self.alarm && self.memory.stack.len() < DEEPEST_STACK {
            Ok(())
        } else {
            self.ring()
        }
    }

    /// Stops a search that is over its limits. Otherwise it has proved hard, and gets its tables.
    #[cold]
    fn ring(&mut self) -> Result<(), Exhausted> {
        if self.steps > self.budget || self.memory.stack.len() >= DEEPEST_STACK {
            self.memory.stack = Vec::new();
            return Err(Exhausted);
        }
        self.memory
            .failures
            .start_table(self.program.memo_rows, self.text.len());
        self.memory
            .ends
            .start_table(self.program.loop_rows, self.text.len());
        self.alarm = self.budget;
        Ok(())
    }

    /// Runs from `pc` to its `Done`, and gives the position there.
    fn run<const BACKWARD: bool>(
        &mut self,
        mut pc: u32,
        mut at: usize,
    ) -> Result<Option<usize>, Exhausted> {
        let program = self.program;
        let cursor = Cursor::<BACKWARD>(self.text);
        // The frames below this belong to the callers.
        let base = self.memory.stack.len();
        loop {
            self.steps += 1;
            self.check_alarm()?;
            let mut next = pc + 1;
            let reached = match &program.steps[pc as usize].op {
                Op::Literal { text, case } => self.charge(at, cursor.literal(at, text, *case)),
                Op::Class { set, count: 1 } => cursor.member(at, set),
                Op::Class { set, count } => {
                    let Passed { end, missing } = cursor.members(at, set, *count, usize::MAX);
                    self.charge(at, if missing == 0 { Ok(end) } else { Err(end) })
                }
                Op::Run {
                    set,
                    max,
                    greed,
                    memo,
                } => {
                    let run = RunOf {
                        set,
                        max: *max,
                        greed: *greed,
                    };
                    self.begin_run(cursor, pc, at, run, *memo)
                }
                Op::Assert(assertion) => {
                    self.steps += boundary::extra_steps(self.text, at);
                    assertion.holds(self.text, at).then_some(at)
                }
                &Op::Split {
                    first,
                    second,
                    memo,
                } => {
                    // A side that the next byte rules out is neither tried nor kept for later.
                    next = if self.is_viable(cursor, first, at) {
                        first
                    } else {
                        second
                    };
                    let is_choice = next == first && self.is_viable(cursor, second, at);
                    if self.has_failed_before(memo, at) {
                        None
                    } else {
                        if is_choice {
                            self.memory.stack.push(Frame::Resume {
                                pc: second,
                                at: at as u32,
                            });
                        }
                        Some(at)
                    }
                }
                &Op::Jump(target) => {
                    next = target;
                    Some(at)
                }
                &Op::Mark(register) => {
                    self.set(register, at as u32);
                    Some(at)
                }
                &Op::Again { mark, head } => {
                    if self.memory.registers[mark as usize] != at as u32 {
                        next = head;
                    }
                    Some(at)
                }
                &Op::Capture { registers } => {
                    let mark = self.memory.registers[registers as usize];
                    // In a look-behind the group was entered at its right end.
                    self.set(registers + 1, mark.min(at as u32));
                    self.set(registers + 2, mark.max(at as u32));
                    Some(at)
                }
                &Op::Backreference { registers, case } => {
                    let start = self.memory.registers[registers as usize + 1] as usize;
                    let end = self.memory.registers[registers as usize + 2] as usize;
                    // A group that has not captured is `UNSET`, which is outside the text, so this fails.
                    self.text
                        .get(start..end)
                        .and_then(|text| self.charge(at, cursor.literal(at, text, case)))
                }
                &Op::IsCaptured { registers } => {
                    (self.memory.registers[registers as usize + 1] != UNSET).then_some(at)
                }
                &Op::Atomic { then } => {
                    next = then;
                    self.run::<BACKWARD>(pc + 1, at)?
                }
                &Op::Loop {
                    ref shortcut,
                    is_optional,
                    row,
                    then,
                } => {
                    next = then;
                    let end = self.run_loop(cursor, pc + 1, at, shortcut.as_deref(), row)?;
                    (is_optional || end != at).then_some(end)
                }
                &Op::Look {
                    behind,
                    negated,
                    then,
                } => {
                    next = then;
                    let end = if behind {
                        self.run::<true>(pc + 1, at)
                    } else {
                        self.run::<false>(pc + 1, at)
                    }?;
                    (end.is_some() != negated).then_some(at)
                }
                Op::Done => {
                    self.drop_choices(base);
                    return Ok(Some(at));
                }
            };
            let state = match reached {
                Some(at) => State { pc: next, at },
                None => match self.backtrack(cursor, base) {
                    Some(state) => state,
                    None => return Ok(None),
                },
            };
            pc = state.pc;
            at = state.at;
        }
    }

    /// Runs `body` for as many rounds as it matches, and gives the position after them.
    fn run_loop<const BACKWARD: bool>(
        &mut self,
        cursor: Cursor<'_, BACKWARD>,
        body: u32,
        mut at: usize,
        shortcut: Option<&CharSet>,
        row: Option<u32>,
    ) -> Result<usize, Exhausted> {
        let row = row.filter(|_| self.memory.ends.has_table());
        let outer = self.memory.ends.open_rounds();
        let mut shortcuts = 0;
        let end = loop {
            if let Some(end) = row.and_then(|row| self.memory.ends.get_or_open(row, at)) {
                break end;
            }
            if let Some(next) = shortcut.and_then(|set| cursor.member(at, set)) {
                at = next;
                shortcuts += 1;
            } else if self.is_viable(cursor, body, at)
                && let Some(next) = self.run::<BACKWARD>(body, at)?
            {
                at = next;
            } else {
                break at;
            }
        };
        self.steps += shortcuts / SHORTCUTS_PER_STEP;
        if let Some(row) = row {
            self.memory.ends.close(row, outer, end);
        }
        Ok(end)
    }

    /// Charges for the bytes from `from` to where a comparison ended, well or badly.
    #[inline]
    fn charge(&mut self, from: usize, comparison: cursor::Comparison) -> Option<usize> {
        let (Ok(end) | Err(end)) = comparison;
        self.steps += (end.abs_diff(from) / BYTES_PER_STEP) as u64;
        comparison.ok()
    }

    /// Changes a register until the machine backtracks past here.
    fn set(&mut self, register: u32, value: u32) {
        let value = std::mem::replace(&mut self.memory.registers[register as usize], value);
        self.memory.stack.push(Frame::Restore { register, value });
    }

    /// Drops the choices above `base`. Captures must still be undone if what follows fails.
    #[inline]
    fn drop_choices(&mut self, base: usize) {
        if self.memory.failures.has_table() {
            self.record_approaches(base);
        }
        let stack = &mut self.memory.stack;
        if self.program.has_captures {
            let restores: Vec<_> = stack
                .drain(base..)
                .filter(|f| matches!(f, Frame::Restore { .. }))
                .collect();
            stack.extend(restores);
        } else {
            stack.truncate(base);
        }
    }

    /// Each lazy run above `base` has failed all the way to where it is now.
    fn record_approaches(&mut self, base: usize) {
        for &frame in &self.memory.stack[base..] {
            if let Frame::TakeMore { pc, from, at, .. } = frame
                && from != at
                && let Some(row) = self.stretch_row(pc)
            {
                self.memory.failures.approaches.record(row, from, at);
            }
        }
    }

    /// Whether this instruction is known to fail at `at`. If not, arranges for a failure from here to
    /// be remembered.
    #[inline]
    fn has_failed_before(&mut self, memo: MemoRow, at: usize) -> bool {
        let Some(row) = memo.filter(|_| self.memory.failures.has_table()) else {
            return false;
        };
        let has_failed = self.memory.failures.contains(row, at);
        if !has_failed {
            self.memory
                .stack
                .push(Frame::RecordFailure { row, at: at as u32 });
        }
        has_failed
    }

    /// The row in which the run at `pc` keeps its stretch, if it keeps one.
    ///
    /// Only an unbounded run does. From later in a stretch it can end only where it could from
    /// earlier, whereas a bounded one would reach further.
    #[inline]
    fn stretch_row(&self, pc: u32) -> MemoRow {
        match self.program.steps[pc as usize].op {
            Op::Run {
                max: UNBOUNDED,
                memo,
                ..
            } => memo,
            _ => None,
        }
    }

    /// Takes the first way through the run at `pc`, and leaves a frame for the others.
    #[inline]
    fn begin_run<const BACKWARD: bool>(
        &mut self,
        cursor: Cursor<'_, BACKWARD>,
        pc: u32,
        at: usize,
        RunOf { set, max, greed }: RunOf<'_>,
        memo: MemoRow,
    ) -> Option<usize> {
        if cursor.member(at, set).is_none() {
            return Some(at);
        }
        let row = self.stretch_row(pc);
        let failed = self.memory.failures.stretches.get(row);
        if failed.is_some_and(|failed| failed.contains::<BACKWARD>(at))
            || self.has_failed_before(memo, at)
        {
            return None;
        }
        let from = at as u32;
        if greed == Greed::Lazy {
            // What follows is known to fail before the end of an approach, so the run skips to there.
            let latest = self.memory.failures.approaches.get(row);
            let approach = latest.filter(|known| known.contains::<BACKWARD>(at));
            let at = approach.map_or(from, |approach| approach.last);
            self.memory.stack.push(Frame::TakeMore {
                pc,
                from,
                at,
                left: max,
            });
            return Some(at as usize);
        }
        // A run that reaches a failed stretch need not go through it again.
        let stop = failed.map_or(usize::MAX, |failed| failed.first as usize);
        let reached = cursor.members(at, set, max, stop).end;
        self.charge(at, Ok(reached));
        let joined = failed.filter(|failed| failed.first as usize == reached);
        let end = joined.map_or(reached as u32, |failed| failed.last);
        let frame = match greed {
            Greed::Possessive => row.map(|row| Frame::RecordStretch { row, from, end }),
            _ => Some(Frame::GiveBack {
                pc,
                from,
                at: reached as u32,
                end,
            }),
        };
        if let Some(frame) = frame {
            self.memory.stack.push(frame);
        }
        // The start of a failed stretch is known to fail, so a run that joined one backtracks at once.
        joined.is_none().then_some(reached)
    }

    /// The next way to try, if any is left above `base`.
    #[inline]
    fn backtrack<const BACKWARD: bool>(
        &mut self,
        cursor: Cursor<'_, BACKWARD>,
        base: usize,
    ) -> Option<State> {
        while self.memory.stack.len() > base {
            // Only a run that has no way left gets past this `match`, with the stretch that it failed from.
            let (pc, from, end) = match self.memory.stack.pop()? {
                Frame::Resume { pc, at } => {
                    return Some(State {
                        pc,
                        at: at as usize,
                    });
                }
                Frame::GiveBack { pc, from, at, end } => match self.give_back(cursor, pc, from, at)
                {
                    Some(at) => {
                        self.memory.stack.push(Frame::GiveBack {
                            pc,
                            from,
                            at: at as u32,
                            end,
                        });
                        return Some(State { pc: pc + 1, at });
                    }
                    None => (pc, from, end),
                },
                Frame::TakeMore { pc, from, at, left } => {
                    match self.take_more(cursor, pc, at, left) {
                        Ok(Passed {
                            end: at,
                            missing: left,
                        }) => {
                            self.memory.stack.push(Frame::TakeMore {
                                pc,
                                from,
                                at: at as u32,
                                left,
                            });
                            return Some(State { pc: pc + 1, at });
                        }
                        Err(end) => (pc, from, end as u32),
                    }
                }
                Frame::RecordStretch { row, from, end } => {
                    self.memory.failures.stretches.record(row, from, end);
                    continue;
                }
                Frame::RecordFailure { row, at } => {
                    self.memory.failures.record(row, at as usize);
                    continue;
                }
                Frame::Restore { register, value } => {
                    self.memory.registers[register as usize] = value;
                    continue;
                }
            };
            if let Some(row) = self.stretch_row(pc) {
                self.memory.failures.stretches.record(row, from, end);
            }
        }
        None
    }

    /// The last position from `from` to before `at` at which the run at `pc` could be followed.
    fn give_back<const BACKWARD: bool>(
        &mut self,
        cursor: Cursor<'_, BACKWARD>,
        pc: u32,
        from: u32,
        at: u32,
    ) -> Option<usize> {
        let mut back = at as usize;
        while back != from as usize {
            back = cursor.retreat(back);
            if self.is_viable(cursor, pc + 1, back) {
                return self.charge(at as usize, Ok(back));
            }
        }
        self.charge(at as usize, Err(back))
    }

    /// The next position at which the run at `pc` could be followed, or else the run's end.
    fn take_more<const BACKWARD: bool>(
        &mut self,
        cursor: Cursor<'_, BACKWARD>,
        pc: u32,
        at: u32,
        mut left: u32,
    ) -> Result<Passed, usize> {
        let mut at = at as usize;
        let Op::Run { set, .. } = &self.program.steps[pc as usize].op else {
            return Err(at);
        };
        let row = self.stretch_row(pc);
        let failures = &self.memory.failures;
        let failed = failures.stretches.get(row);
        let approach = failures.approaches.get(row);
        while let Some(next) = cursor.member(at, set).filter(|_| left > 0) {
            at = next;
            left -= 1;
            self.steps += 1;
            match (failed, approach) {
                (Some(failed), _) if failed.contains::<BACKWARD>(at) => {
                    return Err(failed.last as usize);
                }
                (_, Some(known)) if known.contains::<BACKWARD>(at) => {
                    return Ok(Passed {
                        end: known.last as usize,
                        missing: left,
                    });
                }
                _ if self.is_viable(cursor, pc + 1, at) => {
                    return Ok(Passed {
                        end: at,
                        missing: left,
                    });
                }
                _ => {}
            }
        }
        Err(at)
    }
}
