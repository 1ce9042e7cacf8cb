//! Undoes the tricks that hide a word or a link from a list but not from a reader.
//!
//! Entries are never changed, and nothing that ordinary writing does is undone: accents stay, and so
//! do words that are wholly in another script.
//!
//! A field is undone in two layers. First disguised links are replaced by their readings, and tags
//! inside words are dropped. Then the result is decoded, and its letters are made plain. Each layer
//! notes where it changed something, so that a hit can name the disguises that it went through.

mod letters;
pub mod link;
mod look_alikes;
mod tags;
#[cfg(test)]
mod tests;
mod words;

use std::fmt;
use std::ops::Range;

use serde::Serialize;

pub use letters::is_invisible;
pub use tags::{inline_tag_len, without_tags};

use crate::mapped::{Mapped, Rewriter};
use crate::{BodyFormat, markup};

/// A way of hiding text from a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Disguise {
    /// Bold, circled, full-width and other styled letters.
    StyledLetters,
    /// Letters of another script inside a word.
    LookAlikes,
    /// Characters that take no room.
    Invisibles,
    /// Combining marks piled on a letter.
    StackedMarks,
    /// Tags or comments inside a word or a number.
    Markup,
    /// Letters or symbols in place of digits.
    DigitLookAlikes,
    /// `%70` for `p` in a link.
    PercentEncoding,
    /// An international host in its other spelling.
    Punycode,
    /// `。` for `.` in a host.
    DotLookAlikes,
    /// A dot after a host.
    FinalDot,
    /// `user@` before a host.
    UserInfo,
    /// A link that is encoded inside another.
    CarriedLink,
}

impl fmt::Display for Disguise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::StyledLetters => "styled letters",
            Self::LookAlikes => "look-alike letters",
            Self::Invisibles => "invisible characters",
            Self::StackedMarks => "stacked marks",
            Self::Markup => "markup",
            Self::DigitLookAlikes => "look-alike digits",
            Self::PercentEncoding => "percent-encoding",
            Self::Punycode => "punycode",
            Self::DotLookAlikes => "look-alike dots",
            Self::FinalDot => "a final dot",
            Self::UserInfo => "a user name before the host",
            Self::CarriedLink => "a link inside a link",
        })
    }
}

/// A set of disguises.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Disguises(u16);

impl Disguises {
    pub const NONE: Self = Self(0);

    pub fn add(&mut self, more: impl Into<Self>) {
        self.0 |= more.into().0;
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn to_vec(self) -> Vec<Disguise> {
        use Disguise::*;
        let in_text = [
            StyledLetters,
            LookAlikes,
            Invisibles,
            StackedMarks,
            Markup,
            DigitLookAlikes,
        ];
        let in_links = [
            PercentEncoding,
            Punycode,
            DotLookAlikes,
            FinalDot,
            UserInfo,
            CarriedLink,
        ];
        in_text
            .into_iter()
            .chain(in_links)
            .filter(|&one| self.0 & Self::from(one).0 != 0)
            .collect()
    }
}

impl From<Disguise> for Disguises {
    fn from(disguise: Disguise) -> Self {
        Self(1 << disguise as u16)
    }
}

/// A range in which something was undone.
struct Place {
    range: Range<usize>,
    disguises: Disguises,
}

/// In order and apart.
type Places = Vec<Place>;

/// A field with its disguises undone.
pub struct Undone<'a> {
    pub text: Mapped<'a>,
    /// Those of links and tags, and those of letters.
    places: [Places; 2],
}

/// A link of the field that has disguises.
#[derive(Clone)]
pub struct DisguisedLink<'a> {
    pub range: Range<usize>,
    /// What it may be read as.
    pub readings: &'a [link::Reading],
}

impl<'a> Undone<'a> {
    /// Undoes `source`, unless it has no disguise. `format` is that of a body, and `written` is the
    /// field as entries first see it.
    pub fn of(
        source: &'a str,
        format: Option<BodyFormat>,
        written: &Mapped<'a>,
        links: &[DisguisedLink<'_>],
    ) -> Option<Self> {
        let has_tags = format.is_some_and(|format| format != BodyFormat::Text);
        let tags = if has_tags {
            tags::inside_words(source)
        } else {
            Vec::new()
        };
        let (rewritten, outer_places) = rewrite_links_and_tags(source, links, tags);
        let redecoded = (!outer_places.is_empty()).then(|| match format {
            Some(format) => rewritten.compose(markup::as_written(rewritten.text(), format)),
            None => rewritten.clone(),
        });
        let outer = redecoded.as_ref().unwrap_or(written);

        let (inner, mut inner_places) = words::undo(outer.text());
        if outer_places.is_empty() && inner_places.is_empty() {
            return None;
        }
        for place in &mut inner_places {
            place.range = outer.source_range(place.range.clone());
        }
        Some(Self {
            text: outer.compose(inner),
            places: [outer_places, inner_places],
        })
    }

    /// The disguises that a range of the field covers or touches.
    pub fn around(&self, range: &Range<usize>) -> Disguises {
        let mut found = Disguises::NONE;
        for places in &self.places {
            let first = places.partition_point(|place| place.range.end < range.start);
            let touched = places[first..]
                .iter()
                .take_while(|place| place.range.start <= range.end);
            for place in touched {
                found.add(place.disguises);
            }
        }
        found
    }
}

/// Drops `tags`, and puts in place of each link all its readings, with spaces between them.
fn rewrite_links_and_tags<'a>(
    source: &'a str,
    links: &[DisguisedLink<'_>],
    mut tags: Vec<Range<usize>>,
) -> (Mapped<'a>, Places) {
    // A tag that holds a disguised link stays, so that the link is searched.
    tags.retain(|tag| {
        let passed = links.partition_point(|link| link.range.end <= tag.start);
        links
            .get(passed)
            .is_none_or(|link| link.range.start >= tag.end)
    });
    // A tag is rewritten like a link that reads as nothing.
    let tags = tags.into_iter().map(|range| DisguisedLink {
        range,
        readings: &[],
    });
    let mut edits: Vec<_> = tags.chain(links.iter().cloned()).collect();
    edits.sort_by_key(|edit| edit.range.start);

    let mut rewriter = Rewriter::new(source, 0..source.len());
    let mut places = Places::new();
    for DisguisedLink { range, readings } in edits {
        let overlaps = places
            .last()
            .is_some_and(|last| last.range.end > range.start);
        if overlaps {
            continue;
        }
        let mut disguises = Disguises::NONE;
        if readings.is_empty() {
            disguises.add(Disguise::Markup);
        }
        for reading in readings {
            disguises.add(reading.disguises);
        }
        let urls: Vec<_> = readings.iter().map(|reading| &*reading.url).collect();
        rewriter.replace(range.clone(), &urls.join(" "));
        places.push(Place { range, disguises });
    }
    (rewriter.finish(), places)
}
