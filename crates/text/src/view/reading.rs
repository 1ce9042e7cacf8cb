//! A field with some disguises undone, and what of it is worth searching.
//!
//! Most ordinary posts have a link in a sentence or a wrapped line, and searching each of them twice would
//! nearly double a scan. But a new match must cover or touch a place. So an [`Excerpt`] of the text around
//! the places is searched first, and the whole reading only for the entries that match there.

use std::ops::Range;

use memchr::{memchr, memrchr};

use crate::disguise::{Disguise, Disguises};
use crate::mapped::Mapped;
use crate::markup::INVISIBLES;
use crate::page::BLOCK_END;

/// How far from a place an excerpt goes, in characters, unless its block ends first.
const REACH: usize = 200;
/// The same for a place that nearly every post has. It holds any phrase, but no wide gap such as `.{0,100}`.
const EVERYDAY_REACH: usize = 80;
const EVERYDAY: Disguises = Disguises::of(&[
    Disguise::Markup,
    Disguise::Spacing,
    Disguise::TypographicMarks,
]);

/// Room for so many bytes spares most excerpts a second allocation.
const TYPICAL_EXCERPT: usize = 1000;

/// Those that nobody has by chance. A reading of the source that has one is searched whole.
const DELIBERATE: Disguises = Disguises::of(&[
    Disguise::StyledLetters,
    Disguise::LookAlikes,
    Disguise::Invisibles,
    Disguise::StackedMarks,
    Disguise::Markup,
]);

/// See the [module](self).
#[derive(Debug)]
pub struct Reading<'r, 'a> {
    /// It points into the field.
    pub text: &'r Mapped<'a>,
    pub(super) kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// With its tags, for the entries that rely on them.
    Source,
    Shown,
    /// With the invisible characters that some languages spell words with.
    WithInvisibles,
    /// With a weak disguise undone as well.
    Weak,
}

/// The part of a reading that has every match which counts.
#[derive(Debug, PartialEq, Eq)]
pub enum Excerpt {
    /// The places are so many that nothing would be saved.
    Whole,
    /// The stretches around the places, as blocks. A match here may be none in the whole text.
    Part(String),
}

impl Reading<'_, '_> {
    /// What was undone for a match at `range`. It is nothing if the match does not count, since another
    /// search has judged that text, or since it joins what a reader sees apart.
    pub fn disguises_of(&self, range: Range<usize>) -> Disguises {
        let matched = &self.text.text()[range.clone()];
        let around = self.text.disguises_around(range.clone());
        let counts = match self.kind {
            Kind::Source => true,
            _ if matched.trim_matches('\n').contains('\n') => false,
            Kind::Shown => true,
            Kind::WithInvisibles => {
                return match matched.contains(INVISIBLES) {
                    true => around | Disguise::Invisibles,
                    false => Disguises::NONE,
                };
            }
            Kind::Weak => self.text.disguises_inside(range).has(Disguises::WEAK),
        };
        if counts { around } else { Disguises::NONE }
    }

    /// What to search first.
    pub fn excerpt(&self) -> Excerpt {
        let text = self.text.text();
        let wanted = match self.kind {
            Kind::Source
                if self
                    .text
                    .places()
                    .any(|place| place.disguises.has(DELIBERATE)) =>
            {
                return Excerpt::Whole;
            }
            Kind::WithInvisibles => return Excerpt::Whole,
            Kind::Source | Kind::Shown => Disguises::ALL,
            Kind::Weak => Disguises::WEAK,
        };
        let mut excerpt = String::with_capacity(text.len().min(TYPICAL_EXCERPT));
        let mut copied_to = 0;
        for place in self
            .text
            .places()
            .filter(|place| place.disguises.has(wanted))
        {
            let reach = match place.disguises.is_within(EVERYDAY) {
                true => EVERYDAY_REACH,
                false => REACH,
            };
            let start = match copied_to < place.range.start {
                true => reach_back(text, copied_to..place.range.start, reach),
                false => copied_to,
            };
            let end = reach_on(text, place.range.end, reach);
            if end <= copied_to {
                continue;
            }
            if copied_to < start {
                excerpt.push_str(BLOCK_END);
            }
            excerpt.push_str(&text[start..end]);
            copied_to = end;
            if excerpt.len() > text.len() / 4 * 3 {
                return Excerpt::Whole;
            }
        }
        if copied_to < text.len() {
            excerpt.push_str(BLOCK_END);
        }
        Excerpt::Part(excerpt)
    }
}

/// Where in `range` the excerpt of a place at its end begins.
fn reach_back(text: &str, range: Range<usize>, reach: usize) -> usize {
    let before = &text[range.clone()];
    let near = &before[before.ceil_char_boundary(before.len().saturating_sub(reach))..];
    let len = if near.is_ascii() {
        near.len()
    } else {
        before.chars().rev().take(reach).map(char::len_utf8).sum()
    };
    let start = range.end - len;
    memrchr(b'\n', &text.as_bytes()[start..range.end])
        .map_or(start, |line_feed| start + line_feed + 1)
}

/// Where the excerpt of a place that ends at `start` ends.
fn reach_on(text: &str, start: usize, reach: usize) -> usize {
    let after = &text[start..];
    let near = &after[..after.ceil_char_boundary(reach)];
    let len = if near.is_ascii() {
        near.len()
    } else {
        after.chars().take(reach).map(char::len_utf8).sum()
    };
    start + memchr(b'\n', &after.as_bytes()[..len]).unwrap_or(len)
}
