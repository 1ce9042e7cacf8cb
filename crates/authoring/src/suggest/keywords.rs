//! Runs drafted keywords in the real scanner, and quotes their hits.

use std::ops::Range;

use foldhash::HashMap;
use smokejumper_scan::internal::Key;
use smokejumper_scan::lists::{Entry, Format, List};
use smokejumper_scan::{Field, Post, Scanner};

use crate::everybody::for_everybody;

/// In characters, on either side.
const CONTEXT: usize = 30;

pub(super) struct Hit<'a> {
    /// The entry's place among those that are run.
    pub(super) entry: usize,
    pub(super) field: &'a str,
    pub(super) range: Range<usize>,
}

/// Keywords as they are run, but on everybody's posts.
pub(super) struct Keywords(Scanner);

impl Keywords {
    pub(super) fn new<'a>(keywords: impl IntoIterator<Item = &'a str>) -> Self {
        let settings = for_everybody([Format::BadKeywords]);
        Self(Scanner::new(vec![list(keywords)], settings).0)
    }

    /// The first of each entry.
    pub(super) fn hits<'a>(&self, post: &'a Post) -> Vec<Hit<'a>> {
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

    pub(super) fn count(&self, posts: &[&Post]) -> usize {
        posts
            .iter()
            .filter(|post| !self.hits(post).is_empty())
            .count()
    }
}

pub(super) fn list<'a>(keywords: impl IntoIterator<Item = &'a str>) -> List {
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
    pub(super) fn in_context(&self) -> String {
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
}
