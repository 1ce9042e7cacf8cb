//! What the model sees of a post: hashed keys in groups, and what each stretch of keys stands for.
//!
//! A key is there once however often its word is, so repeating something gains nothing. No word of any language
//! is built in.
//!
//! Models that are stored hold these keys. Whatever changes a key needs a new [version](crate::file).

mod author;
mod keys;
mod links;
mod reader;
mod style;
mod words;

use std::ops::{Index, IndexMut, Range};

use smokejumper_scan::Field;

pub(crate) use keys::hash;
pub(crate) use reader::Reader;

/// Each group is brought to the same length by itself, so that a long text does not drown its one link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    /// Every four letters in a row, counting the space at either end of a word.
    Letters,
    /// Words, pairs of words, and the shapes of numbers.
    Words,
    /// The registered domains of links.
    Domains,
    /// The other parts of links.
    Links,
    Author,
    Style,
}

impl Group {
    pub(crate) const ALL: [Self; 6] = [
        Self::Letters,
        Self::Words,
        Self::Domains,
        Self::Links,
        Self::Author,
        Self::Style,
    ];
    /// Those whose keys are in the order of the text.
    const PLACED: [Self; 4] = [Self::Letters, Self::Words, Self::Domains, Self::Links];
}

/// Something for each group.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct ByGroup<T>([T; Group::ALL.len()]);

impl<T> ByGroup<T> {
    pub(crate) fn from_fn(make: impl FnMut(Group) -> T) -> Self {
        Self(Group::ALL.map(make))
    }
}

impl<T> Index<Group> for ByGroup<T> {
    type Output = T;

    fn index(&self, group: Group) -> &T {
        &self.0[group as usize]
    }
}

impl<T> IndexMut<Group> for ByGroup<T> {
    fn index_mut(&mut self, group: Group) -> &mut T {
        &mut self.0[group as usize]
    }
}

/// Some of a post's keys: a range of each group.
pub(crate) type Span = ByGroup<Range<usize>>;

/// How many keys each of the [placed](Group::PLACED) groups has up to some point of the text.
type Mark = [u32; Group::PLACED.len()];

/// The keys of one post.
#[derive(Clone, Debug, Default)]
pub(crate) struct Features {
    pub(crate) keys: ByGroup<Vec<u32>>,
    /// One for the end of each word.
    marks: Vec<Mark>,
}

impl Features {
    pub(crate) fn word_count(&self) -> usize {
        self.marks.len()
    }

    pub(crate) fn whole(&self) -> Span {
        Span::from_fn(|group| 0..self.keys[group].len())
    }

    /// The keys that came with these words, and none that is about the whole post.
    pub(crate) fn of_words(&self, words: Range<usize>) -> Span {
        let before = words
            .start
            .checked_sub(1)
            .map_or(Mark::default(), |last| self.marks[last]);
        let is_last = words.end == self.marks.len();
        let mut span = Span::default();
        for (place, group) in Group::PLACED.into_iter().enumerate() {
            let end = match is_last {
                true => self.keys[group].len(),
                false => self.marks[words.end - 1][place] as usize,
            };
            span[group] = before[place] as usize..end;
        }
        span
    }

    /// Stretches of `len` words that begin `step` apart. The last ends with the text.
    pub(crate) fn passages(
        &self,
        len: usize,
        step: usize,
    ) -> impl Iterator<Item = Range<usize>> + use<> {
        let count = self.word_count();
        let last = count.saturating_sub(len);
        let starts = (0..last).step_by(step).chain([last]);
        starts.map(move |start| start..count.min(start + len))
    }

    /// What would be left of the post without its other words. Padding changes its style, but not its author.
    pub(crate) fn passage(&self, words: Range<usize>) -> Span {
        let mut span = self.of_words(words);
        span[Group::Author] = 0..self.keys[Group::Author].len();
        span
    }

    /// Keeps the room that it needs, and no more.
    pub(crate) fn shrink(&mut self) {
        self.marks.shrink_to_fit();
        for group in Group::ALL {
            self.keys[group].shrink_to_fit();
        }
    }
}

/// What the keys of a post stand for. Evidence is made of it.
#[derive(Debug, Default)]
pub(crate) struct Legend {
    /// In order.
    pub(crate) words: Vec<WordPlace>,
    pub(crate) notes: Vec<Note>,
}

/// Where a word is in the shown text of its field.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordPlace {
    pub(crate) field: Field,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// Keys that stand for something other than a word of the text.
#[derive(Debug)]
pub(crate) struct Note {
    pub(crate) keys: Span,
    pub(crate) subject: Subject,
}

/// Ranges are those of the field as the post gave it.
#[derive(Debug)]
pub(crate) enum Subject {
    Host(Field, Range<usize>),
    Name(Range<usize>),
    Trait(&'static str),
}
