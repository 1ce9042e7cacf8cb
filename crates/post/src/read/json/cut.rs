//! Cuts a stream of JSON into one record for each post, holding at most one post between calls.
//!
//! Cutting is serial, so it only finds where each post ends, and leaves parsing to other threads.
//! It is a state machine because input can stop anywhere, and because a broken post must cost only
//! itself: the cutter then gives up on brackets, and goes by layout until the next post.

use std::ops::Range;

use super::envelope::{Envelope, Opened, Reached};
use super::extent::{Extent, Progress};
use super::resync::{Resume, Resync};
use super::wrapper::{self, Opening};
use crate::read::MAX_POST_BYTES;
use crate::read::position::{Position, is_line_end};

/// Files that were joined with `cat` keep their byte-order marks.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// The bytes of what should be one post.
pub(super) struct Record {
    pub(super) range: Range<usize>,
    pub(super) start: Position,
    /// What is already known to be wrong with it.
    pub(super) flaw: Option<Flaw>,
}

/// The whole records at the start of some bytes.
pub(super) struct Cuts {
    pub(super) records: Vec<Record>,
    /// How many of the bytes were used up. The next call must begin with the rest.
    pub(super) consumed: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Flaw {
    NotAnObject,
    TooLarge,
    TooDeep,
    UnclosedArray,
}

#[derive(Default)]
enum State {
    #[default]
    Between,
    /// In a record, of which `seen` bytes have been looked through.
    Holding { extent: Extent, seen: usize },
    /// In a record that was refused for its size and began in `column`, or in the end of a wrapper.
    Dropping { extent: Extent, column: usize },
    /// In an envelope, after an array of posts.
    Enveloped(Envelope),
    /// After a broken post, looking for the next.
    Lost(Resync),
}

#[derive(Default)]
pub(super) struct Cutter {
    state: State,
    /// The position of the first byte that has not been consumed.
    position: Position,
    in_array: bool,
    /// Whether the array is the `items` of an API reply.
    in_wrapper: bool,
    /// What the array is in, if that is any other object.
    envelope: Option<Envelope>,
    /// Once a post has come without a wrapper, `items` is just another unknown key.
    is_unwrapped: bool,
    /// Where the array began, unless its `]` may have been skipped along with a broken post.
    unclosed_array: Option<Position>,
}

/// What one step did with the bytes before it.
enum Step {
    Skip(usize),
    Cut(usize, Option<Flaw>),
    /// Skip this much, then wait for more input.
    Wait(usize),
}

impl Cutter {
    pub(super) fn cut(&mut self, bytes: &[u8], is_last: bool) -> Cuts {
        let mut records = Vec::new();
        let mut at = 0;
        while at < bytes.len() {
            let step = self.step(&bytes[at..], is_last);
            let (Step::Skip(len) | Step::Cut(len, _) | Step::Wait(len)) = step;
            if let Step::Cut(_, flaw) = step {
                records.push(Record {
                    range: at..at + len,
                    start: self.position,
                    flaw,
                });
            }
            self.position.advance(&bytes[at..at + len]);
            at += len;
            if matches!(step, Step::Wait(_)) {
                break;
            }
        }
        if is_last && let Some(start) = self.unclosed_array.take() {
            records.push(Record {
                range: at..at,
                start,
                flaw: Some(Flaw::UnclosedArray),
            });
        }
        Cuts {
            records,
            consumed: at,
        }
    }

    fn step(&mut self, bytes: &[u8], is_last: bool) -> Step {
        match std::mem::take(&mut self.state) {
            State::Between => self.between(bytes, is_last),
            State::Holding { extent, seen } => self.hold(bytes, extent, seen, is_last),
            State::Dropping { mut extent, column } => match extent.advance(bytes) {
                Progress::Complete(len) => Step::Skip(len),
                Progress::Unfinished(len) => {
                    self.state = State::Dropping { extent, column };
                    Step::Wait(len)
                }
                Progress::Broken(len) | Progress::TooDeep(len) => {
                    self.lose_track(Resume::LeadingBrace, column);
                    Step::Skip(bytes[..len].trim_ascii_end().len())
                }
            },
            State::Enveloped(mut envelope) => match envelope.advance(bytes, is_last) {
                Reached::Posts(len) => self.enter(Opened { envelope, len }),
                Reached::End(len) => Step::Skip(len),
                Reached::Unfinished(len) => {
                    self.state = State::Enveloped(envelope);
                    Step::Wait(len)
                }
            },
            State::Lost(mut resync) => match resync.find(bytes) {
                Ok(len) => Step::Skip(len),
                Err(len) => {
                    self.state = State::Lost(resync);
                    Step::Wait(len)
                }
            },
        }
    }

    /// Decides what the byte after a post, or before the first, begins.
    fn between(&mut self, bytes: &[u8], is_last: bool) -> Step {
        // 0x1a ends a DOS file; 0x1e begins a record of RFC 7464.
        let is_filler =
            |byte: &&u8| byte.is_ascii_whitespace() || matches!(byte, b',' | 0x1a | 0x1e);
        match (bytes[0], self.in_array) {
            (b'{', false) if !self.is_unwrapped => match wrapper::opening(bytes) {
                Opening::Len(len) => {
                    self.in_array = true;
                    self.in_wrapper = true;
                    self.unclosed_array = Some(self.position);
                    Step::Skip(len)
                }
                Opening::Undecided if !is_last => Step::Wait(0),
                Opening::Undecided | Opening::Absent => {
                    self.hold(bytes, Extent::default(), 0, is_last)
                }
            },
            (b']', true) if let Some(envelope) = self.envelope.take() => {
                self.in_array = false;
                self.unclosed_array = None;
                self.state = State::Enveloped(envelope);
                Step::Skip(1)
            }
            (b']', true) if self.in_wrapper => {
                self.in_array = false;
                self.in_wrapper = false;
                self.unclosed_array = None;
                self.state = State::Dropping {
                    extent: wrapper::after_items(),
                    column: self.position.column,
                };
                Step::Skip(1)
            }
            (b'{', _) | (b'[' | b'"', true) => self.hold(bytes, Extent::default(), 0, is_last),
            (b'[', false) | (b']', true) => {
                self.in_array = !self.in_array;
                self.unclosed_array = self.in_array.then_some(self.position);
                Step::Skip(1)
            }
            _ if is_filler(&&bytes[0]) => Step::Skip(bytes.iter().take_while(is_filler).count()),
            _ if bytes.starts_with(BYTE_ORDER_MARK) => Step::Skip(BYTE_ORDER_MARK.len()),
            _ if BYTE_ORDER_MARK.starts_with(bytes) && !is_last => Step::Wait(0),
            _ => {
                let resume = if self.in_array {
                    Resume::AfterScalar
                } else {
                    Resume::NextLine
                };
                self.state = State::Lost(Resync::new(resume, self.position.column));
                Step::Cut(1, Some(Flaw::NotAnObject))
            }
        }
    }

    fn enter(&mut self, Opened { envelope, len }: Opened) -> Step {
        self.envelope = Some(envelope);
        self.in_array = true;
        self.unclosed_array = Some(self.position);
        Step::Skip(len)
    }

    /// Looks on for the end of the record that begins `bytes`, past the `seen` bytes of earlier calls.
    fn hold(&mut self, bytes: &[u8], mut extent: Extent, seen: usize, is_last: bool) -> Step {
        let is_full = bytes.len() > MAX_POST_BYTES;
        let bytes = &bytes[..bytes.len().min(MAX_POST_BYTES)];
        let progress = extent.advance(&bytes[seen..]);
        let stop = match progress {
            Progress::Unfinished(len) if !is_full && !is_last => {
                self.state = State::Holding {
                    extent,
                    seen: seen + len,
                };
                return Step::Wait(0);
            }
            Progress::Complete(len)
            | Progress::Unfinished(len)
            | Progress::Broken(len)
            | Progress::TooDeep(len) => seen + len,
        };
        let is_whole = matches!(progress, Progress::Complete(_));
        // The first object may be no post, but hold the posts.
        if !self.in_array && !self.is_unwrapped {
            let is_too_large = is_full && matches!(progress, Progress::Unfinished(_));
            let is_damaged = !is_whole && !is_too_large;
            match Envelope::open(&bytes[..stop], is_whole, is_damaged) {
                Some(opened) => return self.enter(opened),
                None => self.is_unwrapped = true,
            }
        }
        if is_whole {
            return Step::Cut(stop, (bytes[0] != b'{').then_some(Flaw::NotAnObject));
        }

        // A post that was cut short after `:` or `[` has taken the next posts for its own values.
        let column = self.position.column;
        let through_stop = &bytes[..bytes.len().min(stop + 1)];
        if let Ok(next_post) = Resync::new(Resume::LeadingBrace, column).find(through_stop) {
            return Step::Cut(next_post, None);
        }
        let is_one_line = !bytes[..stop].iter().any(is_line_end);
        let resume = if is_one_line {
            Resume::NextLine
        } else {
            Resume::LeadingBrace
        };
        match progress {
            Progress::Unfinished(_) if is_full => {
                self.state = State::Dropping { extent, column };
                Step::Cut(stop, Some(Flaw::TooLarge))
            }
            Progress::TooDeep(_) => {
                self.lose_track(resume, column);
                Step::Cut(stop, Some(Flaw::TooDeep))
            }
            // An element that lacks its `}` runs into the next one.
            Progress::Broken(_)
                if self.in_array && bytes[stop] == b'{' && extent.is_after_comma() =>
            {
                Step::Cut(stop, None)
            }
            _ => {
                self.lose_track(resume, column);
                // The parser words the cause, so it gets the offending byte unless `Resync` needs it.
                let takes_offender = bytes.get(stop).is_some_and(|byte| !b"\n\r}".contains(byte));
                Step::Cut(stop + usize::from(takes_offender), None)
            }
        }
    }

    fn lose_track(&mut self, resume: Resume, column: usize) {
        let resume = if self.in_array {
            Resume::NextElement
        } else {
            resume
        };
        self.state = State::Lost(Resync::new(resume, column));
        self.unclosed_array = None;
    }
}
