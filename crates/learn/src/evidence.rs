//! Says why: the words, hosts and traits of a post that weighed most.
//!
//! The model is linear, so these are no guesses at its reasons. Each weight is what that part added to the margin.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use smokejumper_scan::Field;
use smokejumper_text::View;

use crate::features::{Features, Group, Legend, Subject};
use crate::weights::{Scope, Weighing};

/// For a post that resembles spam, and for any other.
const MOST_PIECES: usize = 5;
const MOST_PIECES_IF_UNLIKE: usize = 3;
/// In bytes. A longer word is cut.
const LONGEST_TEXT: usize = 200;
/// A word of a script without spaces is shown with up to so many characters in all.
const LONGEST_JOINED: usize = 4;

/// A part of a post that moved its score.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = LearnedEvidence))]
pub struct Evidence {
    /// What sort of part it is.
    pub kind: EvidenceKind,
    /// The part of the field from `start` to `end`, or the name of a trait.
    pub text: String,
    /// Above 0 it speaks for spam, and below 0 against. About 2 lie between an ordinary post and typical spam.
    pub weight: f32,
    /// A trait has none.
    #[serde(flatten)]
    pub place: Option<Place>,
}

/// The sorts of evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
pub enum EvidenceKind {
    /// A word of the text, or the author's name.
    Word,
    /// The host of a link.
    Host,
    /// Something about the post as a whole, such as its many links.
    Trait,
}

/// Where evidence is in a post.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = EvidencePlace))]
pub struct Place {
    /// The field that it is in.
    pub field: Field,
    /// A byte offset into the field as the post gave it.
    pub start: usize,
    /// The offset just past it.
    pub end: usize,
}

#[derive(Clone, Copy)]
enum Part<'l> {
    /// Its place among the words.
    Word(usize),
    Noted(&'l Subject),
}

/// The heaviest parts so far, in order.
struct Heaviest<'l> {
    parts: Vec<(Part<'l>, f32)>,
    /// A post that is reported is shown what speaks against it. Any other is shown what weighs most either way.
    is_accused: bool,
    /// What a part must outweigh to be among them.
    least: f32,
}

impl<'l> Heaviest<'l> {
    #[inline]
    fn offer(&mut self, part: Part<'l>, weight: f32) {
        let size = if self.is_accused {
            weight
        } else {
            weight.abs()
        };
        if size > self.least {
            let place = self.parts.partition_point(|(_, known)| known.abs() >= size);
            self.parts.insert(place, (part, weight));
            let most = if self.is_accused {
                MOST_PIECES
            } else {
                MOST_PIECES_IF_UNLIKE
            };
            self.parts.truncate(most);
            self.least = self.parts.get(most - 1).map_or(0.0, |(_, last)| last.abs());
        }
    }
}

pub(crate) fn gather(
    weighing: &Weighing<'_>,
    features: &Features,
    legend: &Legend,
    views: &[View<'_>],
    is_accused: bool,
) -> Vec<Evidence> {
    // Padding is no part of the reason for a report.
    let passage = weighing.passage.clone().filter(|_| is_accused);
    let (span, scope) = match passage.clone() {
        Some(words) => (features.passage(words), Scope::Passage),
        None => (features.whole(), Scope::Whole),
    };
    let prices = weighing.prices(&span, scope);
    let mut heaviest = Heaviest {
        parts: Vec::with_capacity(MOST_PIECES + 1),
        is_accused,
        least: 0.0,
    };
    for word in passage.unwrap_or(0..features.word_count()) {
        let keys = features.of_words(word..word + 1);
        let worth_in = |group| weighing.worth_in(group, &keys[group], &prices);
        heaviest.offer(
            Part::Word(word),
            worth_in(Group::Letters) + worth_in(Group::Words),
        );
    }
    for note in &legend.notes {
        let is_within = |&group: &Group| {
            note.keys[group].is_empty() || span[group].contains(&note.keys[group].start)
        };
        if Group::ALL.iter().all(is_within) {
            heaviest.offer(
                Part::Noted(&note.subject),
                weighing.worth(&note.keys, &prices),
            );
        }
    }
    let pieces = heaviest
        .parts
        .into_iter()
        .filter_map(|(part, weight)| describe(part, weight, legend, views));
    let mut evidence: Vec<Evidence> = Vec::with_capacity(MOST_PIECES);
    for piece in pieces {
        match evidence
            .iter_mut()
            .find(|known| known.kind == piece.kind && known.text == piece.text)
        {
            Some(known) => known.weight += piece.weight,
            None => evidence.push(piece),
        }
    }
    evidence.sort_by(|one, other| other.weight.abs().total_cmp(&one.weight.abs()));
    evidence
}

fn describe(part: Part<'_>, weight: f32, legend: &Legend, views: &[View<'_>]) -> Option<Evidence> {
    let view_of = |field| views.iter().find(|view| view.field() == field);
    let placed = |kind, field, range: Range<usize>| {
        let source = view_of(field)?.source();
        let end = source.floor_char_boundary(range.end.min(range.start + LONGEST_TEXT));
        let place = Place {
            field,
            start: range.start,
            end,
        };
        Some(Evidence {
            kind,
            text: source.get(range.start..end)?.into(),
            weight,
            place: Some(place),
        })
    };
    match part {
        Part::Word(word) => {
            let field = legend.words[word].field;
            placed(
                EvidenceKind::Word,
                field,
                view_of(field)?.shown().source_range(joined(legend, word)),
            )
        }
        Part::Noted(Subject::Name(range)) => {
            placed(EvidenceKind::Word, Field::Author, range.clone())
        }
        Part::Noted(Subject::Host(field, range)) => {
            placed(EvidenceKind::Host, *field, range.clone())
        }
        Part::Noted(&Subject::Trait(name)) => Some(Evidence {
            kind: EvidenceKind::Trait,
            text: name.into(),
            weight,
            place: None,
        }),
    }
}

/// A word, and in a script without spaces the characters that touch it, since one alone says little.
fn joined(legend: &Legend, word: usize) -> Range<usize> {
    const ONE_CHARACTER: u32 = 3;
    let words = &legend.words;
    let touches_next = |word: usize| {
        let pair = words.get(word..word + 2);
        pair.is_some_and(|pair| {
            let are_characters = pair.iter().all(|it| it.end - it.start == ONE_CHARACTER);
            are_characters && pair[0].field == pair[1].field && pair[0].end == pair[1].start
        })
    };
    let first = word
        .checked_sub(1)
        .filter(|&before| touches_next(before))
        .unwrap_or(word);
    let mut last = word;
    while last + 1 - first < LONGEST_JOINED && touches_next(last) {
        last += 1;
    }
    words[first].start as usize..words[last].end as usize
}
