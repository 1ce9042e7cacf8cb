//! One mining from end to end: count, pick, verify, and gather the evidence.

use super::opinion::Opinion;
use super::pick::Picker;
use super::strictness::Strictness;
use super::table::Table;
use super::{Example, Options, Suggestion, evidence, verify};

/// Picks that fail in a real scan are replaced so many times, and then just dropped.
const ROUNDS: usize = 4;

pub(super) fn mine(
    examples: &[Example<'_>],
    opinion: &Opinion,
    options: &Options,
) -> Vec<Suggestion> {
    let strictness = Strictness::of(options.precision);
    let table = Table::count(examples, opinion, strictness);
    let mut picker = Picker::new(&table, strictness, options);
    let mut verified = Vec::new();
    for _ in 0..ROUNDS {
        let checked = verify::entries(examples, &table, picker.pick(), strictness);
        verified = checked.verified;
        if checked.failed.is_empty() {
            break;
        }
        picker.ban(checked.failed);
    }
    evidence::gather(examples, &table, verified)
}
