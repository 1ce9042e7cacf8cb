//! A second filter, for patterns that literals say little about, such as `[asdf]{40}` or
//! `f[^a-z]*r[^a-z]*e+`.
//!
//! It follows a pattern from every position of the text at once. A *stream* has a bit for each
//! position; matching a character is an `and` and a shift, and a run is an addition, whose carries
//! ripple through it. A step costs nanoseconds for a whole post, and most patterns have no bit left
//! after a few steps.
//!
//! Invariant: like a gate, a sweep may admit too much, but never turns away a match. It ignores
//! letter case, most look-arounds and possessiveness, and tells few characters beyond ASCII apart.

mod plan;
mod streams;

pub(crate) use plan::Plan;
pub(crate) use streams::{Sweeper, Swept};
