//! Learns what a site's spam looks like from its own posts, and says why a new post resembles it.
//!
//! | Step | Module | Makes |
//! |---|---|---|
//! | Read | `features` | The words, letters, links and traits of a post, as hashed keys |
//! | Choose | `syllabus`, `copies`, `shares` | The posts to learn from, and how much each counts |
//! | Fit | `fit` | Two linear classifiers: one for whole posts, and one for passages, which padding cannot dilute |
//! | Calibrate | `lesson`, `thresholds` | The two lines, from the scores of posts that were held out |
//! | Judge | `weights`, `model`, `evidence` | A score, a level, and what weighed most |
//!
//! Start at [`learn`] and [`Model::assess`]. Learning is a pure function: the same examples give the same model.
//!
//! This crate serves Smokejumper's other crates, and may change in any release.

mod copies;
mod evidence;
mod example;
mod features;
mod file;
mod fit;
mod lesson;
mod likeness;
mod model;
mod shares;
mod syllabus;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
#[cfg(test)]
mod tests;
mod thresholds;
mod weights;

pub use evidence::{Evidence, EvidenceKind, Place};
pub use example::{Class, Example};
pub use file::FileError;
pub use lesson::{FEWEST_ORDINARY, FEWEST_SPAM, HeldOut, Lesson, TooFew, learn};
pub use likeness::likeness;
pub use model::{
    Assessment, CLOSE_REASON, Learned, Level, Model, Rates, SUSPECT_REASON, Summary,
    is_models_reason,
};
pub use syllabus::Syllabus;
pub use thresholds::Aim;
