//! Flags that are cast with volunteers' accounts, where the record has earned it.
//!
//! A flag is a row, queued in the transaction of its report ([`plan`]). A connector's thread takes it up, and
//! everything is judged once more straight before it is sent ([`casting`]).

mod casting;
mod credentials;
mod log;
mod mistakes;
mod plan;
mod rules;
#[cfg(test)]
mod simulation;
mod switch;
mod target;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod volunteers;
mod waves;

pub use credentials::Account;
pub use log::{Flag, FlagCause, FlagKind, FlagState, ReportFlags};
pub use rules::{Limits, Past, Terms};
pub use switch::{Mode, Turn};
pub use volunteers::Volunteer;
pub use waves::{NewWave, Wave, WavePreview, WaveTerms};
