//! Runs the picks as real entries, and keeps ordinary posts out of them.
//!
//! Counts on tokens only approximate a scan, which also undoes disguises and has its own edges. So
//! each pick is scanned for. If it hits a few ordinary posts, look-arounds are added to keep them
//! out, as in `casino(?!\W+royale\b)`. One that then loses too much of its spam fails.

use smokejumper_scan::Post;

use super::Example;
use super::features::{Wording, escaped};
use super::keywords::{Hit, Keywords, list};
use super::pick::Pick;
use super::standing::Doubt;
use super::strictness::{MOST_VETOES, Strictness};
use super::table::{Row, Table};
use super::words::{is_word_char, stands_alone};
use crate::lint;

const MOST_EXCEPTIONS: usize = 3;
/// What an exception costs is tried on so much of an entry's spam.
const SPAM_TRIED: usize = 200;
/// An entry that keeps less of its spam than this was not what it seemed.
const LEAST_KEPT: f32 = 0.85;

pub(super) struct Verified {
    pub(super) pick: Pick,
    pub(super) keyword: String,
    pub(super) excepted: Vec<String>,
}

/// The picks, sorted by a real scan.
pub(super) struct Checked {
    pub(super) verified: Vec<Verified>,
    /// The candidates that do not hold as entries.
    pub(super) failed: Vec<usize>,
}

/// A keyword with its exceptions.
struct Narrowed {
    keyword: String,
    /// The hits that were excepted, in their context.
    excepted: Vec<String>,
}

/// `keyword` without `hit`: by its own text, by the word after it, or by the word before it.
fn exceptions(hit: &Hit<'_>, keyword: &str) -> Vec<String> {
    let is_gap = |c: char| !is_word_char(c);
    let is_usable = |word: &&str| (1..=24).contains(&word.len()) && !word.contains(stands_alone);
    let spelled = |word: Option<&str>| {
        word.filter(is_usable)
            .map(|word| escaped(&word.to_lowercase()))
    };
    let own = Some(&hit.field[hit.range.clone()])
        .filter(|text| text.chars().all(|c| is_word_char(c) || c == '.'));
    let after = hit.field[hit.range.end..]
        .split(is_gap)
        .find(|word| !word.is_empty());
    let before = hit.field[..hit.range.start]
        .rsplit(is_gap)
        .find(|word| !word.is_empty());
    let ways = [
        spelled(own).map(|own| format!(r"(?!{own}\b){keyword}")),
        spelled(after).map(|after| format!(r"{keyword}(?!\W+{after}\b)")),
        spelled(before).map(|before| format!(r"(?<!\b{before}\W+){keyword}")),
    ];
    ways.into_iter().flatten().collect()
}

/// Narrows `keyword` until it hits none of `ordinary`, each time in the way that keeps the most spam.
fn except(mut keyword: String, spam: &[&Post], ordinary: &[&Post]) -> Option<Narrowed> {
    let mut excepted = Vec::new();
    loop {
        let keywords = Keywords::new([&*keyword]);
        let first_hit = ordinary
            .iter()
            .find_map(|post| Some((post, keywords.hits(post).pop()?)));
        let Some((post, hit)) = first_hit else {
            let keeps_enough = keywords.count(spam) as f32 >= LEAST_KEPT * spam.len() as f32;
            return keeps_enough.then_some(Narrowed { keyword, excepted });
        };
        if excepted.len() == MOST_EXCEPTIONS {
            return None;
        }
        excepted.push(hit.in_context());
        // Reversed, since `max_by_key` takes the last of equals and the first way is preferred.
        let tried = exceptions(&hit, &keyword)
            .into_iter()
            .map(|way| (Keywords::new([&*way]), way))
            .rev();
        let working = tried.filter(|(narrower, _)| {
            narrower
                .hits(post)
                .pop()
                .is_none_or(|other| other.range != hit.range)
        });
        let (_, best) = working.max_by_key(|(narrower, _)| narrower.count(spam))?;
        keyword = best;
    }
}

/// Whether a post that the pick hits has to be kept out. A watch is meant to bring suspects before people.
fn speaks_against(row: &Row, pick: &Pick) -> bool {
    let is_excused = row.is_overlooked() || (row.is_suspect && pick.doubt.is_some());
    !is_excused
}

/// Scans for the picks, and narrows those that hit more ordinary posts than are tolerated.
pub(super) fn entries(
    examples: &[Example<'_>],
    table: &Table,
    picks: Vec<Pick>,
    strictness: Strictness,
) -> Checked {
    let keywords = Keywords::new(picks.iter().map(|pick| &*pick.form.keyword));
    let mut ordinary = vec![Vec::new(); picks.len()];
    for (example, row) in examples.iter().zip(&table.rows) {
        if example.class.is_spam() {
            continue;
        }
        for hit in keywords.hits(example.post) {
            if speaks_against(row, &picks[hit.entry]) {
                ordinary[hit.entry].push(example.post);
            }
        }
    }
    let mut verified = Vec::new();
    let mut failed = Vec::new();
    for (pick, mut ordinary) in picks.into_iter().zip(ordinary) {
        let stride = pick.missed.len().div_ceil(SPAM_TRIED).max(1);
        let sample = pick.missed.iter().step_by(stride);
        let spam: Vec<_> = sample.map(|at| examples[*at as usize].post).collect();
        let tolerated = match pick.doubt {
            Some(Doubt::HitsOrdinary) => MOST_VETOES,
            _ => strictness.tolerated(pick.missed.len() as f32),
        };
        if ordinary.len() <= tolerated as usize {
            ordinary.clear();
        }
        let is_sound = |narrowed: &Narrowed| {
            let diagnostics = lint::check(&[list([&*narrowed.keyword])]);
            diagnostics
                .iter()
                .all(|found| found.severity < lint::Severity::Error)
        };
        if pick.form.wording == Wording::Combination && !ordinary.is_empty() {
            failed.extend(words_to_blame(&pick, table, &ordinary));
            continue;
        }
        match except(pick.form.keyword.to_string(), &spam, &ordinary).filter(is_sound) {
            Some(Narrowed { keyword, excepted }) => verified.push(Verified {
                pick,
                keyword,
                excepted,
            }),
            None => failed.extend(pick.candidates),
        }
    }
    Checked { verified, failed }
}

/// The words of a combination that are in the `ordinary` posts that it hits. It is built anew without them.
fn words_to_blame(pick: &Pick, table: &Table, ordinary: &[&Post]) -> Vec<usize> {
    let keyword_of = |at: &usize| &*table.candidates[*at].form.keyword;
    let words = Keywords::new(pick.candidates.iter().map(keyword_of));
    let hits = ordinary.iter().flat_map(|post| words.hits(post));
    hits.map(|hit| pick.candidates[hit.entry]).collect()
}
