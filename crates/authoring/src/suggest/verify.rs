//! Runs the picks as real entries, keeps ordinary posts out of them, and gathers their evidence.
//!
//! Counts on tokens only approximate a scan, which also undoes disguises and has its own edges. So
//! each pick is scanned for. If it hits a few ordinary posts, look-arounds are added to keep them
//! out, as in `casino(?!\W+royale\b)`. One that then loses too much of its spam fails.

use std::ops::Range;

use foldhash::{HashMap, HashSet};
use smokejumper_scan::internal::Key;
use smokejumper_scan::lists::{Entry, Format, List};
use smokejumper_scan::{Field, Post, Scanner};

use super::features::escaped;
use super::pick::Trial;
use super::strictness::Strictness;
use super::table::Table;
use super::words::{is_word_char, stands_alone};
use super::{Class, Draft, Example, Suggestion};
use crate::everybody::for_everybody;
use crate::lint;

const MOST_EXCEPTIONS: usize = 3;
/// What an exception costs is tried on so much of an entry's spam.
const SPAM_TRIED: usize = 200;
/// An entry that keeps less of its spam than this was not what it seemed.
const LEAST_KEPT: f32 = 0.85;
const EXAMPLES: usize = 2;
/// In characters, on either side.
const CONTEXT: usize = 30;

pub(super) struct Verified {
    candidate: usize,
    keyword: String,
    excepted: Vec<String>,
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

struct Hit<'a> {
    /// The entry's place among those that are run.
    entry: usize,
    field: &'a str,
    range: Range<usize>,
}

/// Keywords as they are run, but on everybody's posts.
struct Keywords(Scanner);

impl Keywords {
    fn new<'a>(keywords: impl IntoIterator<Item = &'a str>) -> Self {
        let settings = for_everybody([Format::BadKeywords]);
        Self(Scanner::new(vec![list(keywords)], settings).0)
    }

    /// The first of each entry.
    fn hits<'a>(&self, post: &'a Post) -> Vec<Hit<'a>> {
        let hit = |(key, field, range): (Key, Field, _)| {
            let (_, line, _) = self.0.place_of(key);
            Hit {
                entry: line as usize - 1,
                field: post.field(field).unwrap_or_default(),
                range,
            }
        };
        let places = self.0.measure(post, &mut HashMap::default());
        let mut hits: Vec<_> = places.into_iter().map(hit).collect();
        hits.sort_by_key(|hit| hit.entry);
        hits.dedup_by_key(|hit| hit.entry);
        hits
    }

    fn count(&self, posts: &[&Post]) -> usize {
        posts
            .iter()
            .filter(|post| !self.hits(post).is_empty())
            .count()
    }
}

fn list<'a>(keywords: impl IntoIterator<Item = &'a str>) -> List {
    let format = Format::BadKeywords;
    let entries = (1..)
        .zip(keywords)
        .map(|(line, keyword)| Entry::new(line, keyword));
    List::new(
        format.file_name(),
        format.file_name(),
        format,
        entries.collect(),
    )
}

impl Hit<'_> {
    fn in_context(&self) -> String {
        let before = &self.field[..self.range.start];
        let after = &self.field[self.range.end..];
        let start = before
            .char_indices()
            .rev()
            .nth(CONTEXT - 1)
            .map_or(0, |(at, _)| at);
        let text = self.field[self.range.clone()].chars().take(4 * CONTEXT);
        let after = after.chars().take(CONTEXT);
        let line = format!(
            "{}«{}»{}",
            &before[start..],
            String::from_iter(text),
            String::from_iter(after)
        );
        Vec::from_iter(line.split_whitespace()).join(" ")
    }

    /// `keyword` without this hit: by its own text, by the word after it, or by the word before it.
    fn exceptions(&self, keyword: &str) -> Vec<String> {
        let is_gap = |c: char| !is_word_char(c);
        let is_usable =
            |word: &&str| (1..=24).contains(&word.len()) && !word.contains(stands_alone);
        let spelled = |word: Option<&str>| {
            word.filter(is_usable)
                .map(|word| escaped(&word.to_lowercase()))
        };
        let own = Some(&self.field[self.range.clone()])
            .filter(|text| text.chars().all(|c| is_word_char(c) || c == '.'));
        let after = self.field[self.range.end..]
            .split(is_gap)
            .find(|word| !word.is_empty());
        let before = self.field[..self.range.start]
            .rsplit(is_gap)
            .find(|word| !word.is_empty());
        let ways = [
            spelled(own).map(|own| format!(r"(?!{own}\b){keyword}")),
            spelled(after).map(|after| format!(r"{keyword}(?!\W+{after}\b)")),
            spelled(before).map(|before| format!(r"(?<!\b{before}\W+){keyword}")),
        ];
        ways.into_iter().flatten().collect()
    }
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
        let tried = hit
            .exceptions(&keyword)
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

/// Scans for the picks, and narrows those that hit more ordinary posts than are tolerated.
pub(super) fn entries(
    examples: &[Example<'_>],
    table: &Table,
    picks: &[usize],
    strictness: Strictness,
) -> Checked {
    let keyword_of = |pick: &usize| &*table.candidates[*pick].form.keyword;
    let keywords = Keywords::new(picks.iter().map(keyword_of));
    let mut ordinary = vec![Vec::new(); picks.len()];
    for &(post, class) in examples {
        if class != Class::Ordinary {
            continue;
        }
        for hit in keywords.hits(post) {
            ordinary[hit.entry].push(post);
        }
    }
    let mut verified = Vec::new();
    let mut failed = Vec::new();
    for (&candidate, mut ordinary) in picks.iter().zip(ordinary) {
        let missed = &table.candidates[candidate].missed;
        let stride = missed.len().div_ceil(SPAM_TRIED).max(1);
        let sample = missed.iter().step_by(stride);
        let spam: Vec<_> = sample.map(|at| examples[*at as usize].0).collect();
        if ordinary.len() <= strictness.tolerated(missed.len() as f32) as usize {
            ordinary.clear();
        }
        let is_sound = |narrowed: &Narrowed| {
            let diagnostics = lint::check(&[list([&*narrowed.keyword])]);
            diagnostics
                .iter()
                .all(|found| found.severity < lint::Severity::Error)
        };
        match except(keyword_of(&candidate).into(), &spam, &ordinary).filter(is_sound) {
            Some(Narrowed { keyword, excepted }) => verified.push(Verified {
                candidate,
                keyword,
                excepted,
            }),
            None => failed.push(candidate),
        }
    }
    Checked { verified, failed }
}

/// Counts and quotes the hits of each entry. One that adds no spam to those before it is left out.
pub(super) fn evidence(
    examples: &[Example<'_>],
    table: &Table,
    verified: Vec<Verified>,
    trial: &Trial,
) -> Vec<Suggestion> {
    let keywords = Keywords::new(verified.iter().map(|entry| &*entry.keyword));
    let mut suggestions = Vec::with_capacity(verified.len());
    for Verified {
        candidate,
        keyword,
        excepted,
    } in verified
    {
        let form = &table.candidates[candidate].form;
        // Only a keyword list can have exceptions.
        let draft = if excepted.is_empty() {
            form.draft()
        } else {
            Draft {
                entry: keyword.clone(),
                format: Format::BadKeywords,
            }
        };
        let family = form.family.to_string();
        let held_out = trial
            .by_candidate
            .get(&candidate)
            .copied()
            .unwrap_or_default();
        suggestions.push(Suggestion {
            keyword,
            draft,
            family,
            spam: 0,
            new_spam: 0,
            ordinary: 0,
            held_out,
            examples: Vec::new(),
            counterexamples: excepted,
        });
    }
    let mut quoted = HashSet::default();
    for ((post, class), row) in examples.iter().zip(&table.rows) {
        for (at, hit) in keywords.hits(post).into_iter().enumerate() {
            let suggestion = &mut suggestions[hit.entry];
            let is_new = at == 0 && *class == Class::Missed;
            suggestion.new_spam += usize::from(is_new);
            let (count, quotes) = match class {
                Class::Ordinary => (&mut suggestion.ordinary, &mut suggestion.counterexamples),
                _ => (&mut suggestion.spam, &mut suggestion.examples),
            };
            *count += 1;
            let is_quotable = is_new || *class == Class::Ordinary;
            if is_quotable && quotes.len() < EXAMPLES && quoted.insert((hit.entry, row.group)) {
                quotes.push(hit.in_context());
            }
        }
    }
    suggestions.retain(|suggestion| suggestion.new_spam > 0);
    suggestions
}
